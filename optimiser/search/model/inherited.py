"""What a problem still asks of a four-bar that is changed for its dwell. The dwell stands for the stroke."""

from dataclasses import replace
from functools import partial

import numpy as np

from fourbar.arrays import Reals
from fourbar.dwell import Dwell
from fourbar.kernel import Machine, Poses
from fourbar.motion import DIMENSIONS, LENGTHS
from fourbar.topologies import FOUR_BAR, JOINTS
from objectives import MEASURES
from objectives.goals import LINE
from objectives.strokes import Strokes
from optimiser.search.model import genes
from optimiser.search.model.constraints import CLOSED_FORM_MARGIN, TRANSMISSION_SCALE, Constraint, Evaluation
from optimiser.search.model.formulation import Model
from optimiser.search.model.frame import Frame
from optimiser.search.model.goal_layout import GoalLayout
from problems import Problem, Target, defaults, house_rules
from problems.mechanisms import USUAL
from problems.targets import spread

# The first words of the demands that do not depend on which part of the curve is used.
_OF_THE_MACHINE = {"transmission", "size", "link_ratio", "pivot_gap", "equal", "space", "linkage", "branch"}
_OF_THE_MACHINE |= {"space_gap", "hole_spacing", "motor_spacing", *LENGTHS, *DIMENSIONS}
_OF_THE_SEARCH = {"assembly", "contacts", "order"}  # which no problem writes, and no dwell needs
_ROUNDING = 1e-7  # an excess that is no miss: a design comes back from its file with about this much


def cranked(problem: Problem) -> Model:
    """Whatever drove the problem's stroke, a dwell's crank goes right round."""
    search = problem.search.model_copy(update={"refine": True})
    plain = problem.model_copy(update={"drive": "crank", "search": search, "spring": None, "actuator": None})
    plain = plain if plain.mechanism == USUAL else plain.on(FOUR_BAR)
    objectives = tuple(name for name in problem.objectives if name in plain.measures)
    return Model.of(plain if objectives == problem.objectives else plain.model_copy(update={"objectives": ("size",)}))


def held(model: Model, start: Dwell) -> list[list[Constraint]]:
    """The demands to keep; and if `start` misses a written limit on the machine, a second choice that forgives it.

    A limit on the machine that is forgiven gets no worse. One on the stroke goes if it is missed, and all of those go
    unless the dwell is on the stroke.
    """
    demands = _excesses(model, start)
    astray = any(each.name == model.deviation.name and excess > _ROUNDING for each, excess in demands)
    astray |= start.dyad.kind == "pinned" and model.problem.goal == LINE
    # Transmission may sink neither to the low default, nor to where a start at a change point has it.
    written = model.problem.targets.get("transmission", Target()).min
    least = min(written or house_rules.TRANSMISSION, max(start.four_bar_transmission, defaults.TRANSMISSION))
    kept, unmet = [_transmission(least)], [_transmission(written)] if written and written > least else []
    for demand, excess in demands:
        if (demand.name, demand.kind) == ("transmission", "min") or (astray and not _of_the_machine(demand.name)):
            continue
        if excess <= _ROUNDING:
            kept.append(demand)
        elif _of_the_machine(demand.name) and not demand.equality:
            kept.append(replace(demand, excess=partial(_eased, demand, excess)))
            unmet += [demand] * (demand.name in spread(model.problem.targets) or demand.name.startswith("space"))
    return [[*kept, *unmet], kept] if unmet else [kept]


def inheriting(model: Model, start: Reals, base: Model, demands: list[Constraint]) -> Model:
    """The six-bars' `model`, with those demands of the four-bars' `base`. Unless that places them, the `start` does."""
    layout = GoalLayout(model.problem, model.frame, model.encoding)
    layout.hold([] if base.problem.is_placed else genes.PLACING, start)
    own = (replace(each, excess=partial(_on_four_bars, model.frame, base.frame, each), budget=None) for each in demands)
    return replace(model, layout=layout, constraints=[*model.constraints, *own], max_link_ratio=base.max_link_ratio)


def _on_four_bars(frame: Frame, base: Frame, demand: Constraint, batch: Evaluation) -> Reals:
    if batch.four_bars is None:
        batch.four_bars = Evaluation(batch.rows, _four_bars(batch.strokes, frame, base))
    return demand.excess(batch.four_bars)


def _four_bars(strokes: Strokes, frame: Frame, base: Frame) -> Strokes:
    tracks = {name: base.points_in(frame.points_out(strokes.placed(strokes.poses[name]))) for name in JOINTS}
    poses, conditions = Poses(FOUR_BAR, tracks), base.conditions
    if strokes.exact or conditions.goal != LINE or conditions.line:
        return Strokes.of(Machine(FOUR_BAR, poses.at(0)), strokes.turn, conditions, strokes.samples)
    # Each one's own best line, found once for a design and its nudged copies, takes a quarter off the search's time.
    origin, direction = poses.tracer[:, :1], np.sign(poses.tracer[:, -1:] - poses.tracer[:, :1])
    on_chord = poses.mapped(lambda track: (track - origin) * np.conj(direction))
    return Strokes(on_chord, strokes.turn, origin[:, 0], direction[:, 0], conditions, strokes.probed).levelled()


def missed_demands(problem: Problem, dwell: Dwell) -> list[str]:
    """By name, those that its four-bar does not meet."""
    model = cranked(problem)
    missed = [each.name for each, excess in _excesses(model, dwell) if excess > _ROUNDING]
    if grid := problem.build.round_to:
        strokes = _strokes(model, dwell)
        steps = np.array([MEASURES[name].value(strokes) for name in problem.gridded]) * model.frame.scale / grid
        missed += ["build.round_to"] * bool(np.abs(steps - steps.round()).max() > _ROUNDING)
    return [name for name in dict.fromkeys(missed) if name != "forward"]


def _excesses(model: Model, dwell: Dwell) -> list[tuple[Constraint, float]]:
    """Each demand with its worst excess. Where no stroke is asked for, the defaults on one are left out."""
    problem = model.problem
    demands = [*model.constraints, Constraint(model.deviation.name, "max", partial(_crooked, model))]
    asked = not problem.fits_its_line or problem.stops or problem.return_side
    asked = asked or not all(map(_of_the_machine, spread(problem.targets)))
    demands = [each for each in demands if each.name not in _OF_THE_SEARCH and (asked or _of_the_machine(each.name))]
    with np.errstate(all="ignore"):
        batch = Evaluation(np.empty((1, 0)), _strokes(model, dwell))
        found = [(np.abs if each.equality else np.asarray)(each.excess(batch)).max() for each in demands]
    return list(zip(demands, np.nan_to_num(found, nan=np.inf).tolist(), strict=True))


def _strokes(model: Model, dwell: Dwell) -> Strokes:
    machine = dwell.linkage.machine[None].mapped(model.frame.points_in)
    return Strokes.of(machine, np.radians([dwell.input_turn]), model.conditions)


def _of_the_machine(name: str) -> bool:
    return name.partition(".")[0] in _OF_THE_MACHINE


def _transmission(least: float) -> Constraint:
    def below(batch: Evaluation) -> Reals:
        return (least - batch.terms(MEASURES["transmission"])) / TRANSMISSION_SCALE

    return Constraint("transmission", "min", below, margin=CLOSED_FORM_MARGIN)


def _crooked(model: Model, batch: Evaluation) -> Reals:
    return model.deviation_excess(batch.terms(model.deviation))


def _eased(demand: Constraint, excess: float, batch: Evaluation) -> Reals:
    return demand.excess(batch) - excess
