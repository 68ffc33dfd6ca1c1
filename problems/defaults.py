"""The limits that hold where a problem is silent, and the scale that they are reckoned from."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

from fourbar.arrays import bounding_box
from fourbar.motion import LENGTHS, LINKS
from objectives.strokes import Drive
from problems.errors import shown
from problems.existing import ExistingLinkage
from problems.refit import Refit
from problems.regions import Region
from problems.tables import Build, Segment, Space
from problems.targets import Target, joined, spread

LINK_RATIO = 5.0
TRANSMISSION = 15.0
DEVIATION, ENOUGH_DEVIATION = 1e-2, 1e-6  # of the scale
STROKE, TRADED_STROKE = 0.25, 0.05  # of the scale
_REFIT_ROOM = 1.5  # times what the machine has now, for a limit that the user did not give
_REACH = 3.0  # sizes: about the furthest that a tracer gets from a pivot at the default link ratio
_OPEN = Target.model_construct()


class Stated(Protocol):
    """What the user wrote, as far as the defaults depend on it."""

    unit: str
    drive: Drive
    objectives: tuple[str, ...]
    equal: tuple[tuple[str, ...], ...]
    targets: dict[str, Target]
    line: Segment | None
    space: Space
    build: Build
    linkage: ExistingLinkage | None

    @property
    def eased(self) -> Mapping[str, float]: ...
    @property
    def named(self) -> set[str]: ...
    @property
    def gridded(self) -> tuple[str, ...]: ...
    @property
    def refit(self) -> Refit | None: ...


@dataclass(frozen=True)
class Limits:
    targets: Mapping[str, Target]
    defaults: tuple[str, ...]
    scale: float


def work_out(problem: Stated) -> Limits:
    targets, refit = spread(problem.targets), problem.refit
    sentences = []

    def default(name: str, key: str, value: float, sentence: str, why: str) -> None:
        if name in problem.eased:
            value, why = problem.eased[name], f"the usual {_figure(value)} gave way to your lengths and pivots"
            why += "; the amplification says whether the guide jams" * (name == "transmission")
        targets[name] = targets.get(name, _OPEN).model_copy(update={key: value})
        sentences.append(sentence.format(_figure(value), unit=problem.unit) + (f" ({why})" if why else ""))

    size = targets.get("size", _OPEN)
    if size.max is not None:
        scale = size.max
    elif bounds := _bounds_on_scale(problem, targets):
        usual = refit.linkage.size if refit else 2 * stroke_target(problem)
        scale = usual or max(min(bounds), _least_size(problem, targets))
    else:
        scale, why = _default_size(problem, targets)
        default("size", "max", scale, "size at most {} {unit}", why)
    basis = "the size limit" if targets.get("size", _OPEN).max else f"a typical size, {_figure(scale)} {problem.unit}"

    if refit and refit.input_turn and not (problem.line or problem.named & {"stroke", "sweep"}):
        default("sweep", "min", abs(refit.input_turn), "sweep exactly {}°", "the linkage's input_turn")
        targets["sweep"] = Target(min=abs(refit.input_turn), max=abs(refit.input_turn))

    stroke = targets.get("stroke", _OPEN)
    if not stroke.min and problem.line is None:
        share = TRADED_STROKE if "stroke" in problem.objectives or (refit and "sweep" in targets) else STROKE
        least, why = _floor(stroke, share * scale, f"{share:.0%} of {basis}")
        if refit and refit.input_turn:
            now = abs(refit.linkage.turned(refit.input_turn).tracer - refit.linkage.tracer)
            least, why = _floor(stroke, now / 2, "half that of the existing linkage")
        default("stroke", "min", least, "stroke at least {} {unit}", why)

    deviation = targets.get("deviation", _OPEN)
    most = deviation.max
    if most is None:
        most, why = _ceiling(deviation, DEVIATION * scale, f"{DEVIATION:.0%} of {basis}")
        default("deviation", "max", most, "deviation at most {} {unit}", why)
    if deviation.enough is None and "deviation" in problem.objectives and len(problem.objectives) > 1:
        enough = min(max(ENOUGH_DEVIATION * scale, deviation.min or 0.0), most)
        why = f"a millionth of {basis}" if enough == ENOUGH_DEVIATION * scale else ""
        default("deviation", "enough", enough, "deviation of {} {unit} is enough", why)

    transmission = targets.get("transmission", _OPEN)
    if transmission.min is None:
        least, why = _floor(transmission, TRANSMISSION)
        default("transmission", "min", least, "transmission at least {}°", why)

    link_ratio = targets.get("link_ratio", _OPEN)
    if link_ratio.max is None:
        most, why = _ceiling(link_ratio, LINK_RATIO)
        if refit and _REFIT_ROOM * refit.linkage.link_ratio > most:
            most, why = math.ceil(_REFIT_ROOM * refit.linkage.link_ratio), "to leave the existing linkage room"
        default("link_ratio", "max", most, "link_ratio at most {}", why)

    return Limits(targets, tuple(sentences), scale)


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


def _default_size(problem: Stated, targets: Mapping[str, Target]) -> tuple[float, str]:
    if refit := problem.refit:
        usual, why = _REFIT_ROOM * refit.linkage.size, "half as much again as the existing linkage"
    elif stroke := stroke_target(problem):
        usual, why = 2 * stroke, "twice the stroke"
    elif problem.linkage:
        usual, why = problem.linkage.to_linkage().size, "that of the existing linkage"
    else:
        usual, why = 0.0, "nothing sets the scale"
    least = _least_size(problem, targets)
    if usual < 1.5 * least:
        usual, why = 3 * least, "three times the least that the other demands allow"
    return _ceiling(targets.get("size", _OPEN), usual or 1.0, why)


def _least_size(problem: Stated, targets: Mapping[str, Target]) -> float:
    """Roughly, the size below which some demand cannot be met; zero if there is none."""
    least = {name: max(targets.get(name, _OPEN).min or 0.0, problem.build.round_to or 0.0) for name in LENGTHS}
    for group in joined(problem.equal):
        least |= dict.fromkeys(group, max(least[name] for name in group))
    if "along" in problem.gridded:
        place = (targets.get(name, _OPEN) for name in ("along", "across"))
        least["arm_a"] = max(least["arm_a"], math.hypot(*(max(it.min or 0, -(it.max or 0), 0) for it in place)))
    arm = max(least["arm_a"] + least["arm_b"], least["coupler"]) / 2
    shortest = max(arm, *(least[link] for link in LINKS)) / (targets.get("link_ratio", _OPEN).max or LINK_RATIO)
    sizes = [(sum(max(least[link], shortest) for link in LINKS) + max(arm, shortest / 2)) / 5]
    size = targets.get("size", _OPEN)
    lift = max(targets.get(name, _OPEN).min or 0.0 for name in {"lift"} | problem.named & {"step_height"})
    sizes += [(size.min or size.enough or 0.0) / 1.5, lift / _REACH]
    if problem.line:
        ends = complex(*problem.line.start), complex(*problem.line.end)
        homes = filter(None, (problem.space.ground_a, problem.space.ground_b))
        sizes += [float(home.outside(end).max()) / _REACH for home in homes for end in ends]
    return max(sizes)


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
    limit, written = (targets.get(name, _OPEN) for targets in (work_out(problem).targets, spread(problem.targets)))
    return limit.max != written.max if limit.max is not None and value > limit.max else limit.min != written.min


def yielding(problem: Stated) -> list[str]:
    """The defaults that give way if they block: those on proportions, once the user has laid down lengths or pivots."""
    targets, space = spread(problem.targets), problem.space
    if not (targets.keys() & LENGTHS or space.ground_a or space.ground_b or space.pivots):
        return []
    # A guide is pushed at its tracer, so a poor angle at a pin need not jam it.
    guide = problem.drive == "tracer" and targets.get("transmission", _OPEN).min is None
    return ["link_ratio"] * (targets.get("link_ratio", _OPEN).max is None) + ["transmission"] * guide


def eased(name: str, needed: float) -> float:
    """A round limit that leaves the objectives some room beyond the least that a design needs."""
    return float(math.ceil(1.5 * needed) if name == "link_ratio" else math.floor(needed / 1.5))
