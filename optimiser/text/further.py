"""What a design does beyond following its goal, in sentences: its swing, its lock, its joints and its body."""

from collections.abc import Collection

from optimiser.formatting.figures import LengthFormat, as_fixed, with_unit
from optimiser.results.design import Design
from problems import Problem

_FLEXES = 20.0  # degrees: about the most that a leaf spring bends
_NEARLY_LOCKED = 10.0  # degrees from a toggle, within which it is worth a word unasked
_RIGHT_ROUND = 359.0  # degrees
_FLEXURES = (
    "If its joints are flexures, note that we model pins: a leaf's centre shifts as it bends, "
    "which adds to the deviation."
)


def further(design: Design, problem: Problem) -> list[str]:
    """Of the measures that the problem names, and those that its kind of goal makes of interest."""
    figures, named = design.measures, problem.named & design.measures.keys()
    if not design.goal.has_tracer and "coupler_rotation" not in named:  # Its output is then the point of it.
        if design.is_crank and figures.get("swing", 0) < _RIGHT_ROUND:
            named |= {"swing", "time_ratio"} & figures.keys()
        elif not design.is_crank and abs(figures.get("toggle", 90)) < _NEARLY_LOCKED:
            named.add("toggle")
    sentences = [*_turns(design, named), *_locks(design, named), *flexures(design, named)]
    if (gap := figures.get("body_gap")) is not None:
        how = ("stays {} clear of" if gap >= 0 else "goes {} into").format(with_unit(abs(gap), design.unit, 3))
        sentences.append(f"As drawn, the body {how} where it must keep out.")
    if problem.space.instant_centre:
        poses, point = design.poses(2), LengthFormat(design.size).point
        start, end = map(point, poses.instant_centre(poses.topology.coupler.name).tolist())
        sentences.append(f"Its instant centre goes from {start} to {end}.")
    return sentences


def flexures(design: Design, named: Collection[str]) -> list[str]:
    return [_FLEXURES] if "joint_rotation" in named and design.measures["joint_rotation"] <= _FLEXES else []


def _turns(design: Design, named: Collection[str]) -> list[str]:
    figures, topology, said = design.measures, design.machine.topology, getattr(design.goal, "range", None)
    body = (topology.output if topology.swings else topology.coupler).name, topology.coupler.name
    sentences = [
        words.format(with_unit(as_fixed(figures[name]), "°"), *body)
        for name, words in (
            ("swing", "The {1} swings through {0}."),
            ("coupler_rotation", "The {2} turns through {0}."),
            ("joint_rotation", "No joint turns through more than {0}."),
        )
        if name in named and name != said
    ]
    if "time_ratio" in named:
        ratio = figures["time_ratio"]
        slow, quick = (with_unit(360 * share / (1 + ratio), "°") for share in (ratio, 1))
        sentences.append(f"It goes one way in {slow} of the turn and back in {quick}: a time ratio of {ratio:.4g}.")
    return sentences


def _locks(design: Design, named: Collection[str]) -> list[str]:
    sentences = []
    for name, end in (("start_toggle", "start"), ("toggle", "end")):
        if name in named:
            angle = round(design.measures[name], 3)
            place = f"{with_unit(abs(angle), '°', 3)} {'past' if angle > 0 else 'short of'} lying" if angle else "just"
            outcome = ", so that it locks against a stop there" if angle > 0 else ""
            sentences.append(f"At the {end} of the stroke, input and coupler are {place} in line{outcome}.")
    return sentences
