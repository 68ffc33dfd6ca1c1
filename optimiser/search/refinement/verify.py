"""From a row of genes to a design in the user's coordinates, measured over its continuous motion."""

from dataclasses import dataclass, replace

import numpy as np

from fourbar import Line, Linkage, LinkageError, Poses
from fourbar.arrays import Reals
from fourbar.synthesis import FAMILIES
from objectives.strokes import Strokes
from objectives.transmission import driven
from optimiser.results.design import Design
from optimiser.results.measuring import measured_last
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


def verify(model: Model, row: Reals) -> Solution | None:
    """None if the row is no working linkage at all."""
    problem, frame = model.problem, model.frame
    strokes = model.evaluate(_upright(model, row[None]), 3).strokes
    joints = frame.points_out(strokes.placed(strokes.joints))
    for index, region in ((0, problem.space.ground_a), (3, problem.space.ground_b)):
        fixed = region.point if region else None
        if fixed is not None and abs(joints[0, index] - fixed) < EQUALITY_TOLERANCE * frame.scale:
            joints[0, index] = fixed
    if model.refit:
        joints = model.refit.restored(joints, _HELD * frame.scale, _HELD)
    sweep = _snapped(model, "sweep", float(np.degrees(abs(strokes.turn[0]))))
    input_turn = float(np.copysign(sweep, strokes.turn[0]))
    try:
        linkage = Linkage.from_points(joints[0])
    except LinkageError:
        return None
    origin = model.origins[int(row[genes.FAMILY])]
    exact_member = model.parametric and origin in FAMILIES
    values = parameters(FAMILIES[origin], row[genes.PARAMETERS :]) if exact_member else {}
    return measured(model, Design(0, origin, linkage, input_turn, Line(0j, 0.0), {}, values, problem.unit), row)


def measured(model: Model, design: Design, row: Reals) -> Solution | None:
    """The design with its line and its figures worked out from its five points and its turn alone.

    Those that are slow, and that nothing in the search asks for, wait for `results.measuring.completed`.
    """
    problem, frame = model.problem, model.frame
    try:
        design.linkage.poses(design.input_turn)
    except LinkageError:
        return None
    strokes = Strokes.of(design.linkage.joints[None], np.radians([design.input_turn]), problem.conditions)
    if not problem.is_placed:  # Lay the middle of the narrowest strip exactly on the x axis.
        strokes = replace(strokes, origin=np.zeros(1, complex), direction=np.ones(1, complex))
        design = replace(design, linkage=Linkage.from_points(strokes.joints[0]))
    design = replace(design, line=Line(complex(strokes.origin[0]), float(np.angle(strokes.direction[0], deg=True))))
    later = measured_last(problem) - model.used
    terms = {name: measure.terms(strokes) for name, measure in problem.measures.items() if name not in later}
    figures = {name: _snapped(model, name, float(model.measures[name].worst(each)[0])) for name, each in terms.items()}
    if not np.isfinite(list(figures.values())).all() or driven(strokes).min() <= 0:
        return None
    poses = Poses(*(joint / frame.scale for joint in strokes.poses))
    in_frame = replace(strokes, poses=poses, origin=frame.points_in(strokes.origin), conditions=model.conditions)
    known = {name: each / frame.unit_of(model.measures[name]) for name, each in terms.items()}
    batch = Evaluation(row[None], in_frame, known)
    excesses = np.append(model.excesses(batch)[0], model.deviation_excess(figures["deviation"] / frame.scale))
    met = excesses <= [*(constraint.tolerance for constraint in model.constraints), 0.0]
    return Solution(replace(design, measures=figures), row, model.values(batch)[0], excesses, bool(met.all()))


def _upright(model: Model, rows: Reals) -> Reals:
    """Of four mirror twins that do the same job, the one with its pivots below the line and ground_a on the left."""
    if model.oriented:
        return rows
    ground_a, ground_b = genes.poses(rows, 3).at(0)[:, [0, 3]].T
    # Turning end for end also changes the side; a stroke with one stop has no such twin.
    reverse = np.where((ground_a.real > ground_b.real) & (model.problem.stops != 1), -1.0, 1.0)
    return genes.reoriented(rows, np.where((ground_a + ground_b).imag * reverse > 0, -1.0, 1.0), reverse)


def _snapped(model: Model, name: str, value: float) -> float:
    target, grid = model.limits.get(name), model.problem.build.round_to
    fixed = [target.min, target.max] if target is not None and name != "deviation" else []
    if model.refit and name in model.refit.held:
        fixed.append(model.refit.dimensions.get(name))
    if grid and name in model.problem.gridded:
        fixed.append(float(f"{round(value / grid) * grid:.14g}"))
    least = model.frame.scale if name in ("along", "across") and model.measures[name].built_in else 0.0
    near = (each for each in fixed if each is not None and abs(value - each) <= _SAME * max(abs(each), least))
    return next(near, value)
