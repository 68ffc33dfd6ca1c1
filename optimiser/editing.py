"""From a design in hand: measure it afresh, or find the best one near it. Both are quick enough for an editor."""

import cmath
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Complex

import numpy as np

from fourbar import InputError
from fourbar.kernel import Machine
from fourbar.level import without_platform
from fourbar.loading import Loading
from fourbar.spelling import meant
from objectives import Measure, measure_stroke
from optimiser.results.design import Design, measured_under
from optimiser.results.front import Front, NoDesignError, Obstacle
from optimiser.results.hiding import hidden_design, hidden_front
from optimiser.results.measuring import completed
from optimiser.search.blas import one_blas_thread
from optimiser.search.model.formulation import Model
from optimiser.search.nearby import best_near, misses_near, recommended_near
from optimiser.search.relaxation import obstacles
from optimiser.text.obstacles import obstacle_message
from optimiser.text.recommendation import concessions
from problems import Problem, Target, read_problem
from problems.loading import check_new_designs
from problems.reading import Source


def remeasure(
    design: Design, problem: Source, *, moved: Mapping[str, complex] = {}, measures: Iterable[Measure] = ()
) -> Design:
    """The design with every figure worked out afresh under this problem, whether or not it meets the targets.

    `moved` gives new places for any of its points at the start; its input turns as far as before.
    Raises `LinkageError` if it then cannot make that turn.
    """
    asked = _checked(problem, design, measures)
    own, machine = asked.unhidden, without_platform(design.machine)
    places = machine.places | _places(machine, moved)
    aims = [machine.start[it.aim][0] - machine.places[it.point] + places[it.point] for it in machine.topology.slides]
    machine = Machine(machine.topology, np.array([*places.values(), *aims]))
    # A recommended design's allowance is for the limit that it was designed to, unless the user has written one.
    limit = design.max_deviation and (own.targets.get(own.deviation, Target()).max or design.max_deviation)
    conditions = replace(own.conditions, load=_load(own, design))
    conditions = replace(conditions, max_deviation=limit) if limit else conditions
    timing = design.input_turns if len(design.input_turns) == len(conditions.goal) else ()
    figures, line = measure_stroke(machine, design.input_turn, conditions, own.own_measures, input_turns=timing)
    fresh = replace(design, machine=machine, line=line, measures=figures, max_deviation=limit, hidden={})
    fresh = measured_under(replace(fresh, parameters={}) if moved else fresh, conditions, timing)
    return hidden_design(fresh, asked) if asked.hides else fresh


def reoptimise(
    design: Design, problem: Source, *, held: Mapping[str, complex] = {}, measures: Iterable[Measure] = ()
) -> Front:
    """The best design near this one under a problem that has changed a little, as the `recommended` of a front of one.

    `held` gives places that any of its points must have at the start. It makes no search of other basins: `solve` does.
    Raises `NoDesignError` if none nearby meets the targets.
    """
    asked = _checked(problem, design, measures)
    if not asked.search.refine or any(each.budget for each in asked.own_measures):
        cause = "a measure with a budget" if asked.search.refine else "refine = false"
        raise InputError(f"a problem with {cause} needs a whole search; give the design to solve among its seeds")
    if (topology := design.machine.topology) not in asked.topologies:
        raise InputError(f"the problem does not ask for a {topology.name} like this one; solve it afresh")
    own, design = asked.unhidden.on(topology), design.unhidden
    check_new_designs(own)
    holding = own.holding(_places(without_platform(design.machine), held), design.line)
    front = Front(asked.unhidden, (), asked.search.seed)
    with np.errstate(all="ignore"), one_blas_thread():
        if not own.wants_recommending:
            if best := best_near(holding, design):
                return hidden_front(replace(front, designs=completed(own, [best])))
        elif found := recommended_near(holding, design):
            front = replace(front, designs=(found.design,), recommendation=replace(found.design, id=1))
            return hidden_front(replace(front, concessions=concessions(own, found.design, found.broken)))
        model = Model.of(holding)
        blocked = obstacles(model, [each for each in misses_near(model, design) if not each.feasible])
    reasons = tuple(Obstacle(obstacle_message(own, miss, needs), needs, miss.id) for miss, needs in blocked)
    raise NoDesignError(hidden_front(replace(front, misses=tuple(miss for miss, _ in blocked), obstacles=reasons)))


def _checked(source: Source, design: Design, measures: Iterable[Measure]) -> Problem:
    if not isinstance(design, Design):
        raise InputError(f"a {type(design).__name__} is not a Design; give one of a front, such as its recommended")
    problem = read_problem(source, measures=tuple(measures))
    if design.unit != problem.unit:
        raise InputError(f"the design is in {design.unit} and the problem in {problem.unit}; use the same unit")
    return problem


def _places(machine: Machine, given: Mapping[str, complex]) -> dict[str, complex]:
    names = machine.topology.points
    for name, place in given.items():
        if name not in names:
            close = " or ".join(meant(str(name), names))
            remedy = f"did you mean {close}?" if close else f"use one of {', '.join(names)}"
            raise InputError(f"the design has no point {name!r}; {remedy}")
        if not (isinstance(place, Complex) and cmath.isfinite(place)):
            raise InputError(f"{name} is at {place!r}; give a point as a complex number, such as 10 + 20j")
    return {name: complex(place) for name, place in given.items()}


def _load(problem: Problem, design: Design) -> Loading | None:
    """The problem's, with the springs and the actuator that the design has."""
    load, own = problem.new_loading, design.load or Loading()
    return load and replace(load, springs=own.springs, actuator=own.actuator)
