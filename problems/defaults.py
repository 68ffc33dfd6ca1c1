"""The limits that hold where a problem is silent, and the scale that they are reckoned from."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from fourbar.arrays import bounding_box
from fourbar.dwell.starts import MOST_WOBBLE
from fourbar.loading import ACTUATOR, SPRING
from fourbar.motion import LENGTHS, LINKS
from fourbar.topologies import LINK_ENDS, on_four_bar
from objectives import MEASURES, Conditions
from objectives.goals import LINE, DwellGoal, FunctionGoal, Goal, MotionGoal, PathGoal, PlacesGoal, PosesGoal
from objectives.sampling import FINE_SAMPLES
from objectives.strokes import Strokes
from problems import making
from problems.errors import ProblemError, shown
from problems.goal_tables import PosesTable
from problems.hardware import SAFETY
from problems.loading import sought
from problems.refit import Refit
from problems.regions import Box, Region
from problems.tables import Build, Space
from problems.targets import Target, joined, overlap, spread
from problems.units import MILLIMETRES

LINK_RATIO = 5.0
TRANSMISSION = 15.0
LEVEL_SPACING, LEAST_LEVEL_SPACING = 1 / 3, 0.01  # of the input: room for two bearings, and for two holes at all
DEVIATION, ENOUGH_DEVIATION = 1e-2, 1e-6  # of the scale
STROKE, TRADED_STROKE = 0.25, 0.05  # of the scale
SIZE_PER_SPAN = 3.0  # of a path or of poses
MISFIT, AIMED_MISFIT = 0.1, 0.01  # of the span, or of a function's swing: the default limit, and what is worth building
POSE_ANGLE, TRADED_POSE_ANGLE, ENOUGH_ANGLE = 1.0, 10.0, 1e-5  # degrees
ARC_ARM = 0.25  # of the span
# Limits that a job might do without, rather than meet halfway at the cost of another.
DISPENSABLE = ("speed_variation", "coupler_rotation", "overtravel", "amplification", "rms_deviation")
FUNCTION_GROUND, GROUND = 100.0, 0.2  # millimetres, as a function has no scale of its own; and of the scale
# A dwell's output has a long lever, and the longer for a small swing. The second is times degrees of that.
DWELL_LINK_RATIO, _RATIO_BY_SWING = 15.0, 150.0
SIZE_PER_TRAVEL = 10.0  # of a dwell's slider
# Longest over shortest. A cylinder's rod must fit in its barrel, and a spring that hardly moves must be very strong.
SPRING_RATIOS, ACTUATOR_RATIO = {"gas": (1.3, 1.8), "coil": (1.2, 2.0)}, 1.8
ANCHOR_SPACING = 0.08  # of the mean bar, from a strut's hole to any other in its plate
STRUT_GAP = 0.05  # of the size
EDGE_GAP = 0.05  # of a link's width, for its errors as built
_SPARE_TRAVEL = 1.001  # times that asked for: a peak cannot be hit to the last digit
_RIGHT_ROUND = 359.0  # degrees of travel, which only an output that turns fully has
_LIKELY_MISFIT = 1e-3  # of the span, where the deviation is made least
_REFIT_ROOM = 1.5  # times what the machine has now, for a limit that the user did not give
_REACH = 3.0  # sizes: about the furthest that a tracer gets from a pivot at the default link ratio
_AT_ANY_SCALE = {"transmission", "link_ratio", "input_angle", "sweep", "swing", "time_ratio", "toggle", "start_toggle"}
_AT_ANY_SCALE |= {"coupler_rotation", "joint_rotation"}
_OPEN = Target.model_construct()
_WORDS = {"min": "at least {}", "max": "at most {}", "exact": "exactly {}", "enough": "of {} is enough"}


class Stated(making.Made, Protocol):
    """What the user wrote, as far as the defaults depend on it."""

    objectives: tuple[str, ...]
    equal: tuple[tuple[str, ...], ...]
    targets: dict[str, Target]
    poses: PosesTable | None
    space: Space
    build: Build

    @property
    def goal(self) -> Goal: ...
    @property
    def eased(self) -> Mapping[str, float]: ...
    @property
    def states_a_need(self) -> bool: ...
    @property
    def holds_linkage(self) -> bool: ...
    @property
    def marks_out_tracer(self) -> bool: ...
    @property
    def refit(self) -> Refit | None: ...


@dataclass(frozen=True)
class Limits:
    targets: Mapping[str, Target]
    defaults: tuple[str, ...]
    scale: float
    lever: float
    """Of poses: the length that an error of a radian is worth."""


class _Defaults:
    """The targets, as defaults join them, and a sentence for each of those."""

    def __init__(self, problem: Stated) -> None:
        self.problem, self.targets, self.sentences = problem, spread(problem.targets), list[str]()
        self.lever, self.link_ratio = 0.0, LINK_RATIO

    def __getitem__(self, name: str) -> Target:
        return self.targets.get(name, _OPEN)

    def add(self, name: str, key: str, value: float, why: str = "", unit: str | None = None) -> None:
        """`key` is that of a `Target`, or "exact". Without a `unit`, the value is a length."""
        if name in self.problem.eased:
            value, why = self.problem.eased[name], f"the usual {_figure(value)} gave way to your lengths and pivots"
            why += "; the amplification says whether it jams" * (name == "transmission")
        bounds = dict.fromkeys(("min", "max") if key == "exact" else (key,), value)
        self.targets[name] = self[name].model_copy(update=bounds)
        figure = _figure(value) + (f" {self.problem.unit}" if unit is None else unit)
        self.sentences.append(f"{name} {_WORDS[key].format(figure)}" + (f" ({why})" if why else ""))

    def at_most(self, name: str, usual: float, why: str = "", unit: str | None = None) -> float:
        """The limit in force."""
        if self[name].max is None:
            self.add(name, "max", *_ceiling(self[name], usual, why), unit)
        return self[name].max or 0.0

    def enough(self, name: str, usual: float, why: str = "", unit: str | None = None) -> None:
        if self[name].enough is None and name in self.problem.objectives:
            enough = min(max(usual, self[name].min or 0.0), self[name].max or usual)
            self.add(name, "enough", enough, why if enough == usual else "", unit)


def work_out(problem: Stated) -> Limits:
    found, refit, goal = _Defaults(problem), problem.refit, problem.goal
    _for_struts(found)
    if problem.holds_linkage and (machine := problem.machine):
        return _for_held(found, goal, float(machine.scale))
    if (most := found["size"].max) is not None:
        scale = most
    elif bounds := _bounds_on_scale(problem, found.targets):
        usual = refit.size if refit else _usual_size(problem)[0]
        scale = usual or max(min(bounds), _least_size(problem, found.targets))
    else:
        scale, why = _default_size(problem, found.targets)
        found.add("size", "max", scale, why)
    basis = "the size limit" if found["size"].max else f"a typical size, {_figure(scale)} {problem.unit}"
    _FOR_GOAL[goal.kind](found, goal, scale, basis)
    _for_parts(found)

    for name in transmissions(problem):
        if found[name].min is None:
            least, why = TRANSMISSION, ""
            if refit and refit.input_turn and 1 <= (own := _own(problem, refit, "transmission")) < least:
                least, why = math.floor(own), "which the existing linkage has"
            found.add(name, "min", *_floor(found[name], least, why), "°")
    if problem.level and found["level_spacing"].min is None:
        why = "of the input's length, to keep its three holes apart"
        found.add("level_spacing", "min", *_floor(found["level_spacing"], LEVEL_SPACING, why), "")
    if found["link_ratio"].max is None:
        most, why = _ceiling(found["link_ratio"], found.link_ratio)
        if refit and (roomy := _REFIT_ROOM * _own(problem, refit, "link_ratio")) > most:
            most, why = math.ceil(roomy), "to leave the existing linkage room"
        found.add("link_ratio", "max", most, why, "")
    return Limits(found.targets, tuple(found.sentences), scale, found.lever)


def _own(problem: Stated, refit: Refit, name: str) -> float:
    """A measure of the existing linkage, over its stroke if that is given."""
    stroke = refit.machine[None], np.radians([refit.input_turn or 1.0]), Conditions(problem.drive)
    return float(f"{MEASURES[name].value(Strokes.of(*stroke, FINE_SAMPLES))[0]:.12g}")


def _for_struts(found: _Defaults) -> None:
    struts, spring = sought(found.problem), found.problem.spring
    if ACTUATOR in struts:
        found.at_most("actuator_ratio", ACTUATOR_RATIO, "for its rod to fit in its barrel", "")
    if not (spring and SPRING in struts):
        return
    usual, allowed = SPRING_RATIOS[spring.kind][0], found.at_most("spring_ratio", SPRING_RATIOS[spring.kind][1], "", "")
    if found["spring_ratio"].min is None:
        found.add("spring_ratio", "min", min(usual, (1 + allowed) / 2), "", "")
    if spring.force:
        least, most = overlap([spring.force, found["spring_force"]])
        if least and most and least > most:
            raise ProblemError("no force meets both this and the target for spring_force", "keep one", "spring.force")
        found.targets["spring_force"] = found["spring_force"].model_copy(update={"min": least, "max": most})


def _for_parts(found: _Defaults) -> None:
    problem = found.problem
    parts, joints, unit, space = problem.parts, problem.joints, problem.unit, problem.space
    if (
        (width := problem.link_width or making.motor_radius(problem))
        and space.is_fenced
        and found["space_gap"].min is None
    ):
        found.add("space_gap", "min", EDGE_GAP * width, "from the edges of the parts")
    if (spacing := parts.spacing(joints, unit)) and found["hole_spacing"].min is None:
        found.add("hole_spacing", "min", spacing, "for the hardware")
    if (motor := parts.motor(unit)) and found["motor_spacing"].min is None:
        found.add("motor_spacing", "min", making.room_for(motor, problem), f"for the {motor.name}")
    first, *others = [each.bearing for each in parts.fasteners(joints, unit)] or [None]
    if first and set(others) <= {first} and problem.load and found["pin_force"].max is None:
        found.add("pin_force", "max", first.rating / SAFETY, f"half of what a {first.name} bearing is rated for", " N")


def _for_held(found: _Defaults, goal: Goal, scale: float) -> Limits:
    """A linkage that cannot change is held to no limit of ours. Its poses are timed as they would be."""
    usual = _Defaults(found.problem)
    if yielding(found.problem):
        found.add("space_gap", "min", STRUT_GAP * scale, "for the width of a strut")
    if isinstance(goal, PosesGoal):
        _for_poses(usual, goal, scale, "")
    return Limits(found.targets, tuple(found.sentences), scale, usual.lever)


def transmissions(problem: Stated) -> tuple[str, ...]:
    """The measures that are its transmission angles."""
    return ("transmission", "level_transmission") if problem.level else ("transmission",)


def _for_line(found: _Defaults, goal: Goal, scale: float, basis: str) -> None:
    problem, refit = found.problem, found.problem.refit
    if refit and refit.input_turn and not (problem.line or problem.named & {"stroke", "sweep"}):
        found.add("sweep", "exact", abs(refit.input_turn), "the linkage's input_turn", "°")
    stroke = found["stroke"]
    if not stroke.min and problem.line is None:
        share = TRADED_STROKE if "stroke" in problem.objectives or (refit and "sweep" in found.targets) else STROKE
        least, why = _floor(stroke, share * scale, f"{share:.0%} of {basis}")
        if refit and refit.input_turn:
            now = abs(np.diff(refit.machine.move(np.radians([0, refit.input_turn])).tracer).item())
            least, why = _floor(stroke, now / 2, "half that of the existing linkage")
        found.add("stroke", "min", least, why)
    found.at_most("deviation", DEVIATION * scale, f"{DEVIATION:.0%} of {basis}")
    if len(problem.objectives) > 1:
        found.enough("deviation", ENOUGH_DEVIATION * scale, f"a millionth of {basis}")


def _for_places(found: _Defaults, goal: Goal, scale: float, basis: str) -> None:
    span, objectives = goal.span or scale, found.problem.objectives
    why = f"{MISFIT:.0%} of {'the span' if goal.span else basis}"
    most = found.at_most("deviation", MISFIT * span, why)
    if "rms_deviation" in objectives:
        found.at_most("rms_deviation", max(most, MISFIT * span), why * (most <= MISFIT * span))
    for name in ("deviation", "rms_deviation"):
        found.enough(name, ENOUGH_DEVIATION * span, f"a millionth of {'the span' if goal.span else basis}")


def _for_path(found: _Defaults, goal: PathGoal, scale: float, basis: str) -> None:
    _for_places(found, goal, scale, basis)
    span, most = goal.span or scale, found["deviation"].max or 0.0
    if not goal.curve:
        gap = float(abs(goal.sides).max())
        found.at_most("excursion", gap / 2 + most, "half the widest gap between points, beyond the deviation")
    arms_given = found.problem.refit or found.problem.named & {"arm_a", "arm_b", "along", "across"}
    if goal.is_arc and not arms_given:
        for arm in ("arm_a", "arm_b"):
            found.add(arm, "min", ARC_ARM * span, "a pin alone would draw this arc, and give no dwell")


def _for_poses(found: _Defaults, goal: PosesGoal, scale: float, basis: str) -> None:
    _for_places(found, goal, scale, basis)
    span, most, objectives = goal.span or scale, found["deviation"].max or 0.0, found.problem.objectives
    angle = found.at_most(
        "angle_deviation", TRADED_POSE_ANGLE if "angle_deviation" in objectives else POSE_ANGLE, "", "°"
    )
    found.enough("angle_deviation", ENOUGH_ANGLE, "", "°")
    aimed = min(most, _LIKELY_MISFIT * span) if "deviation" in objectives else most
    found.lever = min(aimed / math.radians(angle), span)


def _for_ground(found: _Defaults, goal: Goal, scale: float, basis: str) -> None:
    """Angles alone would let the linkage shrink to nothing."""
    problem, space = found.problem, found.problem.space
    anchored = sum(map(bool, (space.ground_a, space.ground_b, space.pin_a, space.pin_b))) > 1
    if not (problem.refit or anchored or found["size"].min or any(found[name].min for name in LENGTHS)):
        least, why = _floor(found["ground"], GROUND * scale, f"{GROUND:.0%} of {basis}")
        # Where nothing pulls on the scale, it would be left to chance.
        free = {*problem.objectives, *problem.targets} <= {*goal.measures, *_AT_ANY_SCALE}
        found.add("ground", "exact" if free and not space.regions else "min", least, why)


def _for_function(found: _Defaults, goal: FunctionGoal, scale: float, basis: str) -> None:
    if not goal.travel:
        _for_ground(found, goal, scale, basis)
    if goal.dimension == "length":
        found.at_most("deviation", MISFIT * goal.swing, f"{MISFIT:.0%} of the slide's travel")
        found.enough("deviation", ENOUGH_DEVIATION * goal.swing, "a millionth of the slide's travel")
        return
    found.at_most("angle_deviation", MISFIT * goal.swing, f"{MISFIT:.0%} of the {goal.names[1]}'s swing", "°")
    found.enough("angle_deviation", ENOUGH_ANGLE, "", "°")


def _for_dwell(found: _Defaults, goal: DwellGoal, scale: float, basis: str) -> None:
    turns, travel = goal.dimension == "angle", goal.travel
    unit, found.link_ratio = "°" if turns else None, DWELL_LINK_RATIO
    if turns:
        _for_ground(found, goal, scale, basis)
        found.link_ratio = max(DWELL_LINK_RATIO, math.ceil(_RATIO_BY_SWING / travel))
    if found["travel"].min is None:
        found.add("travel", "min", *_floor(found["travel"], min(travel, _RIGHT_ROUND) if turns else travel), unit)
    if "travel" not in found.problem.named:
        found.add("travel", "max", _SPARE_TRAVEL * travel, "", unit)
    found.at_most("deviation", MOST_WOBBLE / 2 * travel, f"a wobble of {MOST_WOBBLE:.0%} of the travel", unit)
    found.enough("deviation", ENOUGH_DEVIATION * travel, "a millionth of the travel", unit)


def _for_motion(found: _Defaults, goal: Goal, scale: float, basis: str) -> None:
    if goal.dimension == "angle":
        _for_ground(found, goal, scale, basis)


_FOR_GOAL: Mapping[str, Callable[[_Defaults, Any, float, str], None]] = {
    "line": _for_line,
    "path": _for_path,
    "poses": _for_poses,
    "function": _for_function,
    "dwell": _for_dwell,
    "motion": _for_motion,
}


def _figure(value: float) -> str:
    return shown(float(f"{value:.4g}"))


def _floor(target: Target, usual: float, why: str = "") -> tuple[float, str]:
    """A default min that leaves room under what the user wrote, and the reason for it."""
    if target.max is not None and target.max <= usual:
        usual, why = target.max / 2, "half its max"
    return (target.enough, "which is enough") if target.enough and target.enough < usual else (usual, why)


def _ceiling(target: Target, usual: float, why: str = "") -> tuple[float, str]:
    if target.min is not None and target.min >= usual:
        usual, why = target.min * 2, "twice its min"
    return (target.enough, "which is enough") if target.enough and target.enough > usual else (usual, why)


def stroke_target(problem: Stated) -> float:
    """Zero if there is none."""
    stroke = problem.targets.get("stroke", _OPEN)
    return max(stroke.min or 0.0, problem.line.length if problem.line else 0.0) or stroke.enough or stroke.max or 0.0


def _usual_size(problem: Stated) -> tuple[float, str]:
    """Zero if nothing that is to be drawn has a length."""
    if (goal := problem.goal).has_place:
        return SIZE_PER_SPAN * goal.span, "three times the span"
    if isinstance(goal, FunctionGoal):  # A link that turns little must be long to move a slide far.
        return SIZE_PER_SPAN * goal.travel / min(math.radians(goal.sweep), 1), "three times the slide's travel a radian"
    if isinstance(goal, MotionGoal):
        return SIZE_PER_SPAN * (problem.targets.get("slide", _OPEN).min or 0.0), "three times the slide's travel"
    if goal != LINE:
        return SIZE_PER_TRAVEL * goal.whole(0.0) * (goal.dimension == "length"), "ten times the travel"
    return 2 * stroke_target(problem), "twice the stroke"


def _default_size(problem: Stated, targets: Mapping[str, Target]) -> tuple[float, str]:
    if refit := problem.refit:
        usual, why = _REFIT_ROOM * _own(problem, refit, "size"), "half as much again as the existing linkage"
    elif (drawn := _usual_size(problem))[0]:
        usual, why = drawn
    elif problem.linkage and problem.goal != LINE and on_four_bar(problem.linkage.to_machine().topology):
        usual, why = problem.linkage.to_linkage().ground / GROUND, "five times the existing ground link"
    elif machine := problem.machine:
        usual, why = float(machine.scale), "that of the existing linkage"
    else:
        ground = float(f"{FUNCTION_GROUND / MILLIMETRES[problem.unit]:.0e}")
        usual, why = ground / GROUND if problem.goal != LINE else 0.0, "nothing sets the scale"
    least = _least_size(problem, targets)
    if usual < 1.5 * least:
        usual, why = 3 * least, "three times the least that the other demands allow"
    return _ceiling(targets.get("size", _OPEN), usual or 1.0, why)


def _least_size(problem: Stated, targets: Mapping[str, Target]) -> float:
    """Roughly, the size below which some demand cannot be met; zero if there is none."""
    least = {name: max(targets.get(name, _OPEN).min or 0.0, problem.build.round_to or 0.0) for name in LINK_ENDS}
    least |= {name: max(least[name], gap) for name, gap in _gaps(problem).items()}
    least |= {name: max(least[name], problem.parts.spacing(problem.joints, problem.unit) or 0.0) for name in LINKS}
    if motor := problem.parts.motor(problem.unit):
        least["ground"] = max(least["ground"], making.room_for(motor, problem))
    for group in joined(problem.equal):
        least |= dict.fromkeys(group, max(least[name] for name in group))
    if problem.marks_out_tracer:
        place = (targets.get(name, _OPEN) for name in ("along", "across"))
        least["arm_a"] = max(least["arm_a"], math.hypot(*(max(it.min or 0, -(it.max or 0), 0) for it in place)))
    arm = max(least["arm_a"] + least["arm_b"], least["coupler"]) / 2
    shortest = max(arm, *(least[link] for link in LINKS)) / (targets.get("link_ratio", _OPEN).max or LINK_RATIO)
    sizes = [(sum(max(least[link], shortest) for link in LINKS) + max(arm, shortest / 2)) / 5]
    size = targets.get("size", _OPEN)
    lift = max(targets.get(name, _OPEN).min or 0.0 for name in {"lift"} | problem.named & {"step_height"})
    sizes += [(size.min or size.enough or 0.0) / 1.5, lift / _REACH]
    ends = [complex(*problem.line.start), complex(*problem.line.end)] if problem.line else []
    ends += problem.goal.thinned.points if isinstance(problem.goal, PlacesGoal) else []
    homes = filter(None, (problem.space.ground_a, problem.space.ground_b))
    sizes += [float(home.outside(np.array(ends)).max()) / _REACH for home in homes if ends]
    return max(sizes)


def _gaps(problem: Stated) -> dict[str, float]:
    """By link, about how far apart the regions of its ends are, where one of those is a moving pin."""
    on_body = {**problem.poses.pins, "tracer": Box(0j, 0j)} if problem.poses else {}
    in_space = {name: region for name, region in problem.space if isinstance(region, Region)}
    return {
        name: max(float(places[tail].outside(places[head].outline()).max(axis=-1).min()), 0.0)
        for name, (tail, head) in LINK_ENDS.items()
        for places in (in_space, on_body)
        if name != "ground" and {tail, head} <= places.keys()
    }


def _bounds_on_scale(problem: Stated, targets: Mapping[str, Target]) -> list[float]:
    """A typical size from each demand that keeps the linkage from growing without end."""
    space = problem.space
    tied = {*LINKS, *(name for group in joined(problem.equal) if set(group) & set(LINKS) for name in group)}
    longest = [most for name in LENGTHS if name in tied and (most := targets.get(name, _OPEN).max)]
    bounds = [sum(longest) / len(longest)] if longest else []
    bounds += [_diagonal(region) / 2 for region in (space.envelope, space.stowed, space.pivots) if region]
    if space.ground_a and space.ground_b:
        bounds.append(_diagonal(space.ground_a, space.ground_b))
    return bounds


def _diagonal(*regions: Region) -> float:
    low, high = bounding_box([region.bounds for region in regions])
    return abs(high - low)


def is_default(problem: Stated, name: str, value: float) -> bool:
    """Whether the limit that `value` of this measure breaks is a default, not one that the user wrote."""
    if name == "spring_force":
        return False
    limit, written = (targets.get(name, _OPEN) for targets in (work_out(problem).targets, spread(problem.targets)))
    return limit.max != written.max if limit.max is not None and value > limit.max else limit.min != written.min


def yielding(problem: Stated) -> list[str]:
    """The defaults that give way if they block: those on proportions, once the user has laid down lengths or pivots."""
    targets, space = spread(problem.targets), problem.space
    if problem.holds_linkage:  # No house rule keeps its struts off the edges of [space].
        return ["space_gap"] if space.is_fenced and problem.states_a_need and "space_gap" not in targets else []
    tracer_placed = problem.refit or targets.keys() & {"arm_a", "arm_b", "along", "across"}
    spacing = ["level_spacing"] * bool(
        problem.level and tracer_placed and targets.get("level_spacing", _OPEN).min is None
    )
    if not (targets.keys() & LENGTHS or space.ground_a or space.ground_b or space.pivots or _gaps(problem)):
        return spacing
    # A guide is pushed at its tracer, so a poor angle at a pin need not jam it. Pins on a body may leave no choice.
    angle = problem.drive == "tracer" or bool(problem.poses and problem.poses.pins)
    angle &= targets.get("transmission", _OPEN).min is None
    return ["link_ratio"] * (targets.get("link_ratio", _OPEN).max is None) + ["transmission"] * angle + spacing


def eased(name: str, needed: float) -> float:
    """A round limit that leaves the objectives some room beyond the least that a design needs."""
    if name == "space_gap":
        return float(f"{needed - abs(needed) / 6:.2g}")
    if name == "level_spacing":
        return max(math.floor(100 * needed / 1.5) / 100, LEAST_LEVEL_SPACING)
    return float(math.ceil(1.5 * needed) if name == "link_ratio" else math.floor(needed / 1.5))
