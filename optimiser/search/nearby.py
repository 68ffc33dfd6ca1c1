"""The best design near one in hand. Refinement alone finds it, so it is quick and keeps to the same basin."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from fourbar.arrays import Reals
from optimiser.results.design import Design
from optimiser.search.given import row_of
from optimiser.search.model.candidates import Candidates
from optimiser.search.model.formulation import Model
from optimiser.search.model.relaxed import least_violation
from optimiser.search.model.subproblems import Subproblems
from optimiser.search.plan import Plan
from optimiser.search.recommending.brief import Brief
from optimiser.search.recommending.finding import Recommendation
from optimiser.search.refinement.refine import best_of, refine
from optimiser.search.refinement.rounding import rounded
from optimiser.search.refinement.verify import Solution, verify
from optimiser.search.relaxation import missed
from optimiser.search.settle import settle
from problems import Problem, house_rules

_ASTRAY = 3.0  # times the limit on deviation: a start that is further from its ridge is settled first
_SETTLING_STEPS = 8
_LEVELS_GIVEN = np.array([0.0, 0.1, 0.4])  # of their scales: what the other objectives may give up, least first
_AIMS_GIVEN = 1.0, 1.25, 2.0, 3.0  # factors on our own aims for deviation and effort, likewise
_ROOM = 0.005  # of a rule that gives way, so that there is something left to refine


def best_near(problem: Problem, design: Design) -> Design | None:
    """In the problem's first objective; any others stay as good as they are in that design, or nearly."""
    model = Model.of(problem)
    row = _start(model, design)
    values = Candidates.of(model, row[None]).values
    worse = np.array(
        [each.measure.sign * each.scale(value) for each, value in zip(model.objectives, values[0], strict=True)]
    )
    for given in _LEVELS_GIVEN[: None if model.objectives[1:] else 1]:
        if found := _refined(model, row, Subproblems.at(model, values + given * worse)):
            return found.design
    return None


def recommended_near(need: Problem, design: Design) -> Recommendation | None:
    """Under the house rules. As in a full search, our own aims give way before those do."""
    for brief, names in _ever_easier(need, design):
        model = brief.model()
        row = _start(model, design)
        if names:
            nearest = _least_missing(model, row, names)
            if not (nearest and nearest.row is not None and set(missed(model, nearest)) <= set(names)):
                continue
            brief = brief.admitting(nearest.design, _ROOM)
            model, row = brief.model(), nearest.row
        if found := _refined(model, row, Subproblems.plain(model)):
            return Recommendation.of(brief, found.design)
    return None


def misses_near(model: Model, design: Design) -> list[Solution]:
    """Those that miss by least: the limit on deviation alone, and all the limits together."""
    names = [model.deviation.name] if model.deviation.name in model.measures else []
    every = [*names, *(each.name for each in model.constraints if each.kind != "motion")]
    row = _start(model, design)
    return list(filter(None, (_least_missing(model, row, each) for each in (names, every) if each)))


def _ever_easier(need: Problem, design: Design) -> Iterator[tuple[Brief, Collection[str]]]:
    """Each brief to try, with the rules that may give way in it: at first, only those that the design breaks."""
    stroke = house_rules.stroke_asked(need) or design.measures["stroke"]
    brief = Brief.of(need, stroke, design.deviation)
    limits, effort = house_rules.limits_as_built(need), house_rules.spared_effort(need)
    is_ours = brief.max_deviation and not (need.deviation in need.targets and need.targets[need.deviation].max)
    if is_ours and design.max_deviation:
        brief = replace(brief, max_deviation=max(design.max_deviation, brief.aim))
    broken, eased = [name for name in brief.shortfalls(design) if name not in limits], brief
    for factor in _AIMS_GIVEN if is_ours or effort in design.measures else _AIMS_GIVEN[:1]:
        most = min(float(f"{factor * brief.max_deviation:.3g}"), need.conditions.max_deviation or 0.0)
        most = most if is_ours and factor > 1 else brief.max_deviation
        held = {effort: factor * (1 + _ROOM) * design.measures[effort]} if effort and effort in design.measures else {}
        yield (eased := replace(brief, max_deviation=most, held=held)), broken
    yield eased, [name for name in eased.wanted if name not in limits]
    if limits.keys() & eased.wanted.keys():
        yield eased, list(eased.wanted)


def _start(model: Model, design: Design) -> Reals:
    origin = design.family if design.family in model.origins else "user"
    row = row_of(model, design.machine, design.input_turn, origin, design.load)
    start = Candidates.of(model, row[None])
    if start.deviation[0] > _ASTRAY * model.max_deviation:
        return np.asarray(settle(model, row[None], Subproblems.plain(model), _SETTLING_STEPS).rows[0])
    return row


def _refined(model: Model, row: Reals, subproblem: Subproblems) -> Solution | None:
    care = Plan.of(model.problem).nearby_care
    # Where samples misjudge a limit, refinement may back off to worse than the design in hand.
    both = filter(None, [*refine(model, row[None], subproblem, care), *verify(model, row[None])])
    found = best_of(model, (each for each in both if each.feasible), subproblem)
    if found and found.row is not None and model.grid:
        return rounded(model, found.row, subproblem, np.random.default_rng(0), thorough=False, care=care)
    return found


def _least_missing(model: Model, row: Reals, names: Collection[str]) -> Solution | None:
    """Judged by the model itself."""
    relaxed = least_violation(model, names)
    found = _refined(relaxed, row, Subproblems.plain(relaxed))
    return verify(model, found.row[None])[0] if found and found.row is not None else None
