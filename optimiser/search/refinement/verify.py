"""From a row of genes to a design in the user's coordinates, measured over its continuous motion."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fourbar import Line, LinkageError
from fourbar.arrays import Points, Reals, batches, denoised
from fourbar.kernel import Machine
from fourbar.level import without_platform
from fourbar.synthesis import FAMILIES
from objectives.sampling import EXACT_SAMPLES
from objectives.strokes import Strokes
from objectives.transmission import check_motion, driven
from optimiser.results.design import Design, conditions_of, machines_of, measured_under, timing_of
from optimiser.results.measuring import EXACT_BATCH, measured_last
from optimiser.search.model import genes
from optimiser.search.model.constraints import EQUALITY_TOLERANCE, Evaluation
from optimiser.search.model.formulation import Model
from optimiser.search.seeds.members import parameters

_SAME = 3e-10  # a figure this near a value that was fixed is that value, but for rounding
_HELD = 1e-8  # likewise for what a refit holds, in scales and radians


@dataclass(frozen=True)
class Solution:
    design: Design
    row: Reals | None
    """None if it cannot be a start for another."""
    values: Reals
    """The model's objectives, in its frame."""
    excesses: Reals
    """Of each constraint, and last of deviation."""
    feasible: bool
    gaining: float = 0.0
    """In cost, over the second half of its refinement, if that was cut short."""


def rows_of(solutions: Iterable[Solution | None], then: Reals) -> Reals:
    """The rows of those that can be starts, and `then` these."""
    return np.vstack([*(each.row for each in solutions if each and each.row is not None), then])


def verify(model: Model, rows: Reals) -> list[Solution | None]:
    """None for a row that is no working linkage at all."""
    if not len(rows):
        return []
    problem, frame = model.problem, model.frame
    # A spring is sized by its extremes.
    strokes = model.evaluate(model.layout.upright(rows), EXACT_SAMPLES if model.struts else 3).strokes
    joints = frame.points_out(strokes.placed(strokes.joints))
    for region, (pivot, *_) in problem.homes.values():
        if (fixed := region.point) is not None:
            index = model.encoding.topology.columns.index(pivot)
            joints[np.abs(joints[:, index] - fixed) < EQUALITY_TOLERANCE * frame.scale, index] = fixed
    timing = np.empty((len(rows), 0)) if strokes.timing is None else np.degrees(strokes.timing)
    designs = [_design(model, *each) for each in zip(rows, joints, strokes.turn, timing, strict=True)]
    if (load := problem.new_loading) and (found := strokes.conditions.load):
        load = load.with_struts(list(found.in_unit(1 / frame.scale).struts.values()))
        designs = [replace(design, load=load.row(index)) for index, design in enumerate(designs)]
    return measured(model, designs, rows)


def measured(model: Model, designs: Sequence[Design | None], rows: Reals) -> list[Solution | None]:
    """Each design with its line and its figures worked out from its points and its turn alone.

    Those that are slow, and that nothing in the search asks for, wait for `results.measuring.completed`.
    """
    moving = [(index, design) for index, design in enumerate(designs) if design and _moves(design)]
    found: dict[int, Solution | None] = {}
    for part in batches(len(moving), EXACT_BATCH):
        batch = dict(moving[part])
        found.update(zip(batch, _solutions(model, list(batch.values()), rows[list(batch)]), strict=True))
    return [found.get(index) for index in range(len(designs))]


def _design(model: Model, row: Reals, joints: Points, turn: float, timing: Reals) -> Design:
    if model.problem.holds_linkage and (machine := model.problem.machine):
        joints = machine.points
    elif model.refit:
        joints = model.refit.restored(joints[None], _HELD * model.frame.scale, _HELD)[0]
    sweep, asked = _snapper(model, "sweep")(math.degrees(abs(turn))), model.layout.sweep
    input_turn = math.copysign(asked if asked and math.isclose(asked, sweep) else sweep, turn)
    origin = model.origins[int(row[genes.FAMILY])]
    exact_member = model.parametric and origin in FAMILIES
    values = parameters(FAMILIES[origin], row[genes.PARAMETERS : model.layout.width]) if exact_member else {}
    return Design(
        0,
        origin,
        Machine(model.encoding.topology, joints.copy()),
        input_turn,
        Line(0j, 0.0),
        {},
        values,
        model.problem.unit,
        input_turns=tuple(timing.tolist()),
    )


def _moves(design: Design) -> bool:
    try:
        check_motion(without_platform(design.machine), design.input_turn)
    except LinkageError:
        return False
    return True


def _solutions(model: Model, designs: list[Design], rows: Reals) -> Iterator[Solution | None]:
    problem, frame, conditions = model.problem, model.frame, conditions_of(designs, model.problem.conditions)
    strokes = Strokes.of(
        machines_of(designs), np.radians([each.input_turn for each in designs]), conditions, timing=timing_of(designs)
    )
    if not problem.is_placed:  # Lay the middle of the narrowest strip exactly on the x axis.
        strokes = replace(strokes, origin=np.zeros(len(rows), complex), direction=np.ones(len(rows), complex))
    later = measured_last(problem) - {*problem.objectives, *model.limits}
    terms = {name: measure.terms(strokes) for name, measure in problem.measures.items() if name not in later}
    worst = {name: model.measures[name].worst(each) for name, each in terms.items()}
    deviation = worst.get(model.deviation.name, np.zeros(len(rows)))
    if model.deviation.name in worst and model.deviation.dimension == "length":  # An exact line has only rounding.
        deviation = worst[model.deviation.name] = denoised(deviation, strokes.machine.scale)
    figures = {name: list(map(_snapper(model, name), each.tolist())) for name, each in worst.items()}
    working = np.isfinite(list(figures.values())).all(axis=0) & (driven(strokes).min(axis=-1) > 0)
    poses = strokes.poses.mapped(lambda track: track * (1 / frame.scale))
    in_frame = replace(strokes, poses=poses, origin=frame.points_in(strokes.origin), conditions=model.conditions)
    in_frame = in_frame.loaded(conditions.load and conditions.load.in_unit(frame.scale))
    known = {name: each / frame.unit_of(model.measures[name]) for name, each in terms.items()}
    batch = Evaluation(rows, in_frame, known)
    crooked = model.deviation_excess(deviation / frame.unit_of(model.deviation))
    excesses, values = np.column_stack([model.excesses(batch), crooked]), model.values(batch)
    met = excesses <= [*(constraint.tolerance for constraint in model.constraints), 0.0]
    timing = model.layout.timing(strokes).tolist()
    for index, design in enumerate(designs):
        if not working[index]:
            yield None
            continue
        machine = design.machine if problem.is_placed else strokes.machine[index].mapped(np.copy)
        line = Line(complex(strokes.origin[index]), float(np.angle(strokes.direction[index], deg=True)))
        design = replace(design, machine=machine, line=line, measures={name: figures[name][index] for name in figures})
        design = measured_under(design, replace(conditions, load=design.load), timing[index])
        yield Solution(design, rows[index].copy(), values[index], excesses[index], bool(met[index].all()))


def _snapper(model: Model, name: str) -> Callable[[float], float]:
    target, grid = model.limits.get(name), model.problem.build.round_to
    fixed = [target.min, target.max] if target is not None and name != model.deviation.name else []
    if model.refit and name in model.refit.held:
        fixed.append(model.refit.dimensions.get(name))
    least = model.frame.scale if name in ("along", "across") else 0.0

    def snapped(value: float) -> float:
        on_grid = grid and name in model.problem.gridded and math.isfinite(value)
        places = [*fixed, float(f"{round(value / grid) * grid:.14g}") if grid and on_grid else None]
        near = (each for each in places if each is not None and abs(value - each) <= _SAME * max(abs(each), least))
        return next(near, value)

    return snapped
