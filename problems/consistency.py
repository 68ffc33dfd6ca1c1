"""Demands that are each well written, but that mean nothing or cannot hold together."""

import math
from collections.abc import Mapping
from itertools import product
from typing import Protocol, Self

import numpy as np

from fourbar import LinkageError
from fourbar.kernel import Topology
from fourbar.level import LEVEL_COORDINATES, check_platform, with_platform
from fourbar.topologies import FOUR_BAR, LEVEL
from objectives import MEASURES, Conditions, Measure
from objectives.goals import LINE, FromSlide, PosesGoal
from objectives.strokes import Side
from objectives.table import applicable, check_stroke, measures_for
from objectives.transmission import check_slider
from problems import loading
from problems.defaults import LEAST_LEVEL_SPACING, Stated
from problems.errors import ProblemError, shown
from problems.existing import as_mistake
from problems.tables import Search
from problems.targets import Target, joined, misses, overlap, spread

_LOAD = "give force = [fx, fy], mass or link_weight under [load]"
_NEEDS = {
    "crank": ("a crank", 'set drive = "crank"'),
    "line": ("a line", "give start and end under [line]"),
    "tolerance": ("a tolerance or a clearance", "give tolerance or clearance under [build]"),
    "limit": ("a limit on deviation", "give one under [targets]"),
    "load": ("a load", _LOAD),
    "motor": ("a load that a motor drives", f"{_LOAD}, with no actuator"),
    "turning motor": ("a load on a crank", f'set drive = "crank" and {_LOAD}'),
    "hand": ("a load that is pushed at the tracer", f'set drive = "tracer" and {_LOAD}'),
    "slider": ("a load that is pushed at the slider", f'set drive = "slider" and {_LOAD}'),
    "pace": ("a mass that moves", "give a mass, and a speed or a stroke_time, under [load]"),
    "spring": ("a spring", "add a [spring] table"),
    "actuator": ("an actuator", "add an [actuator] table"),
    "goal": ("a [path], [poses], [function] or [dwell]", "give the one that has it"),
    "space": ("an envelope, a stowed or a keep_out region", "give one under [space]"),
    "parts": ("links of a known width", "give link_width, or a bolt or a bearing for joint, under [parts]"),
    "mounted": ("a motor on the ground", 'write mounting = "NEMA 17" or "servo" under [parts]'),
    "slide": ("a slide", 'set mechanism = "slider-crank" or "swinging-block"'),
    "link": ("a linkage that has that length", "choose one that has"),
    "pivots": ("a link that could pass over a ground pivot", "choose a linkage that has one"),
    "level": ("a level platform", "set level = true at the top of the file"),
    "built level": ("a level platform and a tolerance", "set level = true, and give tolerance under [build]"),
    "body": ("a body and a region to keep out of", "give outline under [poses], and body_keep_out under [space]"),
    "follower": ("a follower", "choose a linkage that has one, or call the body that swings output"),
    "return": ("a crank, and a line, a follower or a slide", 'set drive = "crank"'),
    "rod": ("a link that the input pushes lengthwise", "choose a linkage that has one"),
}
_NEVER_LEVEL = {
    "function": "a [function] has no tracer to hang a level platform from",
    "poses": "the body of [poses] is the coupler, and not a level platform",
    "dwell": "the tracer of a [dwell] drives its output, and not a level platform",
}
_SAME = 1e-9  # of the size: a dimension this near its target meets it


class Checked(Stated, Protocol):
    mechanism: tuple[str, ...]
    stops: int
    return_side: Side | None
    search: Search

    @property
    def measures(self) -> Mapping[str, Measure]: ...
    @property
    def conditions(self) -> Conditions: ...
    @property
    def own_measures(self) -> tuple[Measure, ...]: ...
    @property
    def input_range(self) -> tuple[float, float] | None: ...
    @property
    def topologies(self) -> tuple[Topology, ...]: ...
    @property
    def gridded(self) -> tuple[str, ...]: ...
    @property
    def homes(self) -> Mapping[str, object]: ...
    @property
    def body_pins(self) -> Mapping[str, object]: ...
    def on(self, topology: Topology) -> Self: ...


def check_mechanisms(problem: Checked) -> None:
    """That each kind can do the job at all. Raises ProblemError."""
    goal, search, others = problem.goal, problem.search, [kind for kind in problem.mechanism if kind != "four-bar"]
    if others and problem.linkage and problem.linkage.vary:
        raise ProblemError("a refit keeps the kind of its [linkage]", "leave it out", "mechanism")
    if others and problem.level:
        raise ProblemError("a level platform is added to a four-bar", "leave out level or mechanism", "mechanism")
    if others and not search.refine:
        raise ProblemError("only a four-bar can stay an exact member of its family", "leave it out", "search.refine")
    if goal.kind == "dwell" and set(others) - {"six-bar"}:
        raise ProblemError("a [dwell] needs a six-bar", 'write "six-bar", or leave it out', "mechanism")
    if search.families:
        from fourbar.synthesis.table import BY_NAME  # Most problems name none, and need not load them.

        for name in search.families:
            if (kind := BY_NAME[name].mechanism) not in ("four-bar", *problem.mechanism):
                raise ProblemError(f"{name} is a {kind}", f'add "{kind}" to mechanism', "search.families")
    if isinstance(goal, FromSlide) != (problem.drive == "slider") and goal.kind == "function":
        remedy = 'write both drive = "slider" and, under [function], input = "slide"; or neither'
        raise ProblemError("the drive is not the input of the [function]", remedy, "drive")
    for topology in () if problem.level and goal.kind in _NEVER_LEVEL else problem.topologies:
        try:
            goal.check_topology(topology)
            if problem.drive == "slider":
                check_slider(topology)
        except LinkageError as error:
            raise as_mistake(error, "").under("linkage" if problem.linkage and not others else "mechanism") from None
    for point in ("ground_a", "ground_b", "pin_a", "pin_b"):
        key = f"space.{point}"
        if getattr(problem.space, point) and not any(key in problem.on(each).homes for each in problem.topologies):
            remedy = "leave it out" + "; pivots holds all that it has" * point.startswith("ground")
            raise ProblemError(f"a {problem.topology.name} has no {point}", remedy, key)
    for topology, pin in product(problem.topologies, problem.poses.pins if problem.poses else ()):
        if f"poses.{pin}" not in problem.on(topology).body_pins:
            raise ProblemError(f"the body of a {topology.name} has only one pin", "leave it out", f"poses.{pin}")


def check(problem: Checked) -> None:
    """Raises ProblemError."""
    targets = spread(problem.targets)
    _goal(problem, targets)
    _body(problem)
    _level(problem, targets)
    _own_linkage(problem)
    loading.check(problem)
    _needs(problem)
    _equal(problem, targets)
    _grid(problem, targets)
    _stroke(problem, targets)
    _refit(problem, targets)


def _goal(problem: Checked, targets: Mapping[str, Target]) -> None:
    if (goal := problem.goal) == LINE:
        return
    table = f"[{goal.kind}]" if goal.measures else "problem with no line"
    for name in sorted(problem.named & (MEASURES.keys() - measures_for(goal).keys())):
        remedy = "leave it out" + f"; a {table} has {', '.join(goal.measures[:3])}" * bool(goal.measures)
        raise ProblemError(f"a {table} has no {name}", remedy, f"targets.{name}" if name in targets else "objectives")
    search = problem.search
    for key, given in (
        ("stops", problem.stops),
        ("return_side", problem.return_side),
        ("search.families", search.families),
        ("search.refine", not search.refine),
    ):
        if given:
            raise ProblemError(f"this is for a straight line, not a {table}", "leave it out", key)
    if goal.sweep and misses(goal.sweep, targets.get("sweep", Target())):
        raise ProblemError(
            f"the {table} turns the input by {shown(goal.sweep)} degrees", "leave it out", "targets.sweep"
        )
    if "travel" in goal.measures and problem.drive != "crank":
        raise ProblemError(f"the input of a {table} turns fully", 'write "crank", or leave it out', "drive")
    if machine := problem.machine:
        try:
            goal.check_topology(machine.topology)
        except LinkageError as error:
            raise as_mistake(error, "").under("linkage") from None
    if problem.linkage and problem.linkage.input_turn:
        try:
            goal.check_turn(problem.linkage.input_turn)
        except LinkageError as error:
            raise as_mistake(error, "").under("linkage", "input_turn") from None


def _body(problem: Checked) -> None:
    """That it is not asked to be where it may not."""
    conditions = problem.conditions
    if problem.space.body_keep_out and not conditions.goal.outline:
        raise ProblemError("no body has an outline", "give one under [poses], or use keep_out", "space.body_keep_out")
    if not (isinstance(goal := conditions.goal, PosesGoal) and goal.outline):
        return
    corners = np.array(goal.points)[:, None] + np.exp(1j * np.radians(goal.angles))[:, None] * goal.outline
    play = (conditions.max_deviation or 0.0) + math.radians(goal.angle_limit) * np.abs(goal.outline).max()
    for fence in conditions.body_fences:
        depths = -fence.obstacles[0].clearance(corners, np.roll(corners, 1, axis=-1)).min(axis=-1)
        if depths.max() > play:
            where = f"{depths.max():.4g} {problem.unit} inside space.{fence.name}"
            remedy = "check the pose, and that the corners are from its point and along the body's own axes"
            raise ProblemError(f"in pose {depths.argmax() + 1} the body is {where}", remedy, "poses.outline")


def _level(problem: Checked, targets: Mapping[str, Target]) -> None:
    if not problem.level:
        return
    if cause := _NEVER_LEVEL.get(problem.goal.kind):
        raise ProblemError(cause, "leave level out, or give the platform's places as a [path]", "level")
    for name in sorted({measure.name for measure in problem.own_measures}.intersection(LEVEL_COORDINATES)):
        raise ProblemError(f"a level six-bar has its own {name}", "rename yours", "measures")
    if (least := targets.get("level_spacing", Target()).min) is not None and least < LEAST_LEVEL_SPACING:
        remedy = f"give at least {LEAST_LEVEL_SPACING:g}"
        raise ProblemError("two holes of the input would run together", remedy, "targets.level_spacing")
    if problem.linkage:
        try:
            check_platform(linkage := problem.linkage.to_linkage())
        except LinkageError as error:
            raise as_mistake(error, "").under("linkage") from None
        given, level = problem.linkage.to_machine(), with_platform(linkage.machine)
        if given.topology != FOUR_BAR and not (
            given.topology == LEVEL and np.abs(given.points - level.points).max() <= _SAME * linkage.size
        ):
            raise ProblemError(
                "the [linkage] is not a four-bar, nor one with its level platform", "leave level out", "level"
            )


def _own_linkage(problem: Checked) -> None:
    """One that is no four-bar has its stroke given, so whatever it cannot do is known now."""
    if not (problem.linkage and problem.linkage.bodies and problem.linkage.input_turn):
        return
    try:
        machine = problem.linkage.to_machine()
        check_stroke(machine, problem.linkage.input_turn, Conditions("rocker" if problem.level else problem.drive))
    except LinkageError as error:
        raise as_mistake(error, "").under("linkage") from None


def _needs(problem: Checked) -> None:
    known, usable = {**MEASURES, **{measure.name: measure for measure in problem.own_measures}}, problem.measures
    if machine := problem.machine:  # It is held to the targets, and set beside the new designs in the objectives.
        own = {it.name: it for it in applicable(problem.conditions, usable.values(), machine.topology)}
        either = {**usable, **own}.items()
        both = own.keys() & usable | {name for name, it in either if it.needs in ("spring", "actuator")}
        usable = {name: it for name, it in either if name not in problem.objectives or name in both}
    uses = dict.fromkeys(problem.objectives, "objectives") | {name: f"targets.{name}" for name in problem.targets}
    lacking = [(name, key, known[name].needs) for name, key in uses.items() if name in known and name not in usable]
    for topology in problem.topologies if problem.topologies[1:] else ():  # A limit binds only those that have it.
        shared = problem.on(topology).measures
        lacking += [(name, "objectives", known[name].needs) for name in problem.objectives if name not in shared]
    lacking += [(name, "equal", "link") for group in problem.equal for name in group if name not in problem.measures]
    if problem.return_side and problem.drive != "crank":
        lacking.append(("return_side", "return_side", "crank"))
    for name, key, needs in lacking:
        need, remedy = _NEEDS[needs or ""]
        raise ProblemError(f"{name} needs {need}", f"{remedy}, or leave {name} out", key)


def _equal(problem: Checked, targets: Mapping[str, Target]) -> None:
    for group in joined(problem.equal):
        low, high = overlap([targets[name] for name in group if name in targets])
        if low is not None and high is not None and low > high:
            cause = f"{' and '.join(group)} cannot be equal, at least {shown(low)} and at most {shown(high)}"
            raise ProblemError(cause, "change their targets, or let them differ", "equal")


def _grid(problem: Checked, targets: Mapping[str, Target]) -> None:
    if not (step := problem.build.round_to):
        return
    if problem.stops or not problem.search.refine:
        spoilt = "a cusp, which stops needs" if problem.stops else "the exact contacts that refine = false keeps"
        raise ProblemError(f"lengths on a grid would destroy {spoilt}", "ask for one or the other", "build.round_to")
    held = problem.refit.held if problem.refit else ()
    for name in (name for name in problem.gridded if name in targets and name not in held):
        least, most = targets[name].min, targets[name].max
        # A length that is fixed is a part that exists, and stays as it is.
        if most is None or least == most or (least is None and MEASURES[name].signed):
            continue
        first = math.ceil((least or 0.0) / step - 1e-9)
        if (first if MEASURES[name].signed else max(first, 1)) > most / step + 1e-9:
            cause = f"no multiple of {shown(step)} meets the target for {name}"
            raise ProblemError(cause, "use a finer grid, or change that target", "build.round_to")


def _stroke(problem: Checked, targets: Mapping[str, Target]) -> None:
    longest = targets.get("stroke", Target()).max
    if problem.line and longest is not None and longest < problem.line.length * (1 - 1e-12):
        cause = f"max ({shown(longest)}) is less than the length of the line ({shown(problem.line.length)})"
        raise ProblemError(cause, "raise it, or shorten the line", "targets.stroke")
    least = problem.goal.sweep or targets.get("sweep", Target()).min
    angles = problem.input_range
    if least and angles and least > angles[1] - angles[0]:
        cause = f"a range of {shown(angles[1] - angles[0])} degrees cannot hold a sweep of {shown(least)}"
        raise ProblemError(cause, "widen it, or ask for less sweep", "targets.input_angle")


def _refit(problem: Checked, targets: Mapping[str, Target]) -> None:
    if problem.holds_linkage and problem.build.round_to:
        raise ProblemError("no length of the linkage may change", "leave it out", "build.round_to")
    if (problem.refit or problem.holds_linkage) and (problem.search.families or not problem.search.refine):
        key = "families" if problem.search.families else "refine"
        raise ProblemError("a refit starts from your linkage, not from a family", f"leave {key} out", f"search.{key}")
    if (refit := problem.refit) is None:
        return
    slack = _SAME * refit.size
    for (name, freed_by, held, _), value in zip(refit.settings, refit.dimensions.values(), strict=False):
        if held and name in targets and name in problem.measures:
            least, most = targets[name].min, targets[name].max
            if (least is not None and value < least - slack) or (most is not None and value > most + slack):
                cause = f"the linkage's {name} is {value:.9g}, which misses this target and may not change"
                raise ProblemError(cause, f'add "{freed_by}" to vary, or change the target', f"targets.{name}")
    if problem.line and refit.input_turn and {"input_angle", "rotation"} <= set(refit.held):
        first, last = problem.line.to_line().local(refit.machine.move(np.radians([0, refit.input_turn])).tracer).real
        if last < first:
            raise ProblemError("the linkage's stroke runs the other way", "swap start and end", "line")
