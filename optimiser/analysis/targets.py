"""A design's path, poses or function as shapes. The pictures and the drawings both ask here, so that they agree."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fourbar.arrays import Indices, Points
from fourbar.kernel import GROUND, INPUT, TRACER
from fourbar.mechanism import Mechanism
from fourbar.triangles import unit
from objectives.goals import (
    FUNCTIONS,
    DrawnPath,
    DwellGoal,
    FunctionGoal,
    Goal,
    MotionGoal,
    PathGoal,
    PlacesGoal,
    PosesGoal,
)
from optimiser.analysis.cycle import slide_place
from optimiser.formatting.figures import degrees, figure
from optimiser.results.design import Design

_MOST_NUMBERED = 12
_MOST_MARKED = 48  # more would merge into a thick line
_FRAME = np.array([0.45j, 0, 1, 0.75 + 0.1j, 1, 0.75 - 0.1j])  # an arrow along a body's x axis, and a stub along its y
_FRAME_PER_SIZE, _FRAME_PER_SPAN = 0.25, 0.12
_SAME_PATH = 1e-6  # of the size


@dataclass(frozen=True, eq=False)
class Sketch:
    """In the design's own coordinates. A line is an array of points."""

    points: Points
    """Where the tracer is to be; for a function, where the two pins are."""
    lines: tuple[Points, ...]
    """The outline of a path, the frame and any outline at each pose, or the sides of the two swings."""
    names: Mapping[str, complex]
    working: tuple[Points, ...]
    """Where the tracer, or the two pins, do go."""
    body: tuple[Points, ...] = ()
    """Of poses: the frame that the coupler carries, and any outline, at the start."""


def mechanism_of(design: Design) -> Mechanism:
    tracer = design.goal.has_tracer or TRACER in design.machine.topology.coupler.bar  # A bar needs both its ends.
    return Mechanism(
        design.machine, design.input_turn, design.is_crank, tracer, design.load.struts if design.load else {}
    )


def is_own_target(design: Design) -> bool:
    """Whether its goal is only the path that it draws, so that its errors say nothing."""
    return isinstance(design.goal, DrawnPath) and design.deviation < _SAME_PATH * design.size


def spread_out(count: int, most: int) -> Indices:
    """Up to `most` indices at an even step from the first, and the last."""
    step = max(-(-(count - 1) // (most - 1)), 1)
    return np.append(np.arange(0, count - 1, step), count - 1)


def sketch(design: Design) -> Sketch:
    return _SKETCHES[type(design.goal)](design, design.goal)


def _numbered(design: Design, goal: PlacesGoal, of_many: int) -> tuple[Sketch, Indices]:
    """Of many points, a few numbers are enough to show the start and the direction."""
    points, many = np.array(goal.points), len(goal) > _MOST_NUMBERED
    numbered = spread_out(len(goal), of_many if many else _MOST_NUMBERED)[: -1 if goal.closed and many else None]
    names = {str(index + 1): goal.points[index] for index in numbered}
    marked = points if len(goal) <= _MOST_MARKED else points[numbered]
    return Sketch(marked, (), names, (design.poses(361).tracer,)), numbered


def _path(design: Design, goal: PathGoal) -> Sketch:
    return replace(_numbered(design, goal, 5)[0], lines=(np.array(goal.points + goal.points[: goal.closed]),))


def _own_path(design: Design, goal: DrawnPath) -> Sketch:
    ends = {"start": goal.points[0], **({"end": goal.points[-1]} if abs(design.input_turn) < 360 else {})}
    return Sketch(np.array(list(ends.values())), (), ends, (np.array(goal.points),))


def _resting(design: Design, goal: DwellGoal) -> Sketch:
    resting = design.poses(361).tracer
    return Sketch(resting[-1:], (), {"end": complex(resting[-1])}, (resting,))


def _frames(design: Design, goal: PosesGoal) -> Sketch:
    (shapes, numbered), machine, most = _numbered(design, goal, _MOST_NUMBERED), design.machine, _FRAME_PER_SIZE
    frame = _FRAME * np.clip(_FRAME_PER_SPAN * goal.span, most * design.size / 2, most * design.size)
    own = [frame, *([np.array(goal.outline + goal.outline[:1])] if goal.outline else [])]
    spins = unit(np.radians(goal.angles))
    lines = tuple(goal.points[index] + line * spins[index] for line in own for index in numbered)
    angle = machine.topology.coupler.direction(machine.start) * unit(np.radians([design.followed().angle_offset or 0]))
    return replace(shapes, lines=lines, body=tuple(machine.places[TRACER] + line * angle for line in own))


def _swings(design: Design, goal: FunctionGoal) -> Sketch:
    """Each link is a pointer on a dial, which is marked at the pairs and named at its ends."""
    topology, start, guided = design.machine.topology, design.machine.start, goal.guided(design.machine.topology)
    points, lines, names, working = [], [], dict[str, complex](), []
    for name, what, angles in zip(("in", "out"), goal.names, np.array(goal.pairs).T, strict=True):
        ends = [angles.argmin(), angles.argmax()]
        if what == "slide":  # Its scale lies along its slot.
            slide = topology.slider
            marks = start[slide.point] + slide.direction(start) * (angles - slide_place(design, design.machine.poses))
            points.append(marks[spread_out(len(goal), _MOST_NUMBERED)])
            names |= {f"{name} {figure(angles[end])}": marks[end].item() for end in ends}
            working.append(marks[ends])
            continue
        body, spins = topology.body(INPUT), unit(np.radians(angles - angles[0]))
        if guided and name == "out":
            body = guided.body
            spins = unit(np.radians(angles + (design.followed().angle_offset or 0.0))) / body.direction(start)
        pivot = next((point for point in body.outline if GROUND in topology.owners[point]), body.points[0])
        tip = start[next(point for point in body.bar if point != pivot)]
        arms = (tip - start[pivot]) * spins
        points.append(start[pivot] + arms[spread_out(len(goal), _MOST_NUMBERED)])
        lines.append(start[pivot] + np.insert(arms[ends], 1, 0))
        names |= {f"{name} {degrees(angles[end])}": (start[pivot] + arms[end]).item() for end in ends}
        working.append(mechanism_of(design).carried(body.name, tip, design.poses(361)))
    return Sketch(np.concatenate(points), tuple(lines), names, tuple(working))


def _in_motion(design: Design, goal: MotionGoal) -> Sketch:
    """The tracks of what moves through the range, with their ends."""
    mechanism, topology = mechanism_of(design), design.machine.topology
    poses = mechanism.poses(np.linspace(0, mechanism.whole_turn, 361))
    names = [topology.slider.point] if goal.range == "slide" else goal.body(topology).bar
    tracks, output = [poses[name] for name in names if poses[name].shape[-1] > 1], goal.output(poses)
    return Sketch(np.concatenate([it[[output.argmin(), output.argmax()]] for it in tracks]), (), {}, tuple(tracks))


_SKETCHES: Mapping[type[Goal], Callable[[Design, Any], Sketch]] = {
    PathGoal: _path,
    DrawnPath: _own_path,
    PosesGoal: _frames,
    **dict.fromkeys(FUNCTIONS, _swings),
    DwellGoal: _resting,
    MotionGoal: _in_motion,
}
