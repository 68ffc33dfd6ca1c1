"""The constraints of `[space]`, of the pins of `[poses]`, and of the ends of `[line]`."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fourbar.arrays import Points, Reals
from fourbar.kernel import GROUND
from fourbar.loading import Loading
from objectives.body import body_direction, intrusion
from objectives.fences import Container, Fence
from objectives.footprint import placed_links
from optimiser.search.model.constraints import CLOSED_FORM_MARGIN, Constraint, Evaluation
from optimiser.search.model.frame import Frame
from problems import Problem, Region

_KEEP_OUT_MARGIN = 3e-5  # wider, as the distance to a region has corners, which parabolas follow poorly
_WELL_CLEAR = 0.1  # of a keep-out region: further than this, the exact distance is not worth working out


def line_ends(problem: Problem, frame: Frame) -> Iterator[Constraint]:
    if problem.line is None:
        return
    # Overtravel and a socket mean little if the stroke may run on past the line, so it ends there if it can.
    asked = set() if "stroke" in problem.named else problem.named
    starts, length = problem.stops == 2 or "overtravel" in asked, frame.line_length
    for end, stop in ((0, starts), (-1, starts or problem.stops == 1 or "end_deviation" in asked)):
        yield Constraint(
            "line", "distance", partial(_short_of_end, end, length), stop, CLOSED_FORM_MARGIN, scale=length
        )


def space(problem: Problem, frame: Frame) -> Iterator[Constraint]:
    ground = problem.topology.body(GROUND).points
    for name, (home, pivots) in problem.homes.items():
        yield from held_within(name, frame.region_in(home), partial(_at_start, pivots))
    for name, (home, pin) in problem.body_pins.items():  # That frame has the scale of this one, but not its origin.
        yield from held_within(name, replace(frame, anchor=0j).region_in(home), partial(_on_body, pin))
    for when, home in problem.space.centres.items():
        centre = partial(_instant_centre, 0 if when == "start" else -1)
        yield from held_within(f"space.instant_centre.{when}", frame.region_in(home), centre)
    for fence in frame.conditions.body_fences:
        yield Constraint(f"space.{fence.name}", "distance", partial(_body_in, fence), margin=_KEEP_OUT_MARGIN)
    for fence in frame.conditions.fences:
        # A pivot that is fixed on an edge needs no room there, but still may not cross it.
        name, fence = f"space.{fence.name}", replace(fence, mounted=())
        if fence.name == "envelope" and fence.holds:
            pins = replace(fence, obstacles=(), mounted=ground)
            yield Constraint(name, "distance", partial(_depths, pins))
            yield _within(name, fence.holds, partial(_at_start, ground))
        elif fence.holds:
            yield _within(name, fence.holds, _all_at_start)
        if fence.obstacles:
            yield Constraint(name, "distance", partial(_depths, replace(fence, holds=None)), margin=_KEEP_OUT_MARGIN)


def _short_of_end(end: int, length: float, batch: Evaluation) -> Reals:
    reached: Reals = batch.strokes.poses.tracer[:, [end]].real / length
    return 1 - reached if end else reached


def held_within(name: str, region: Region, points: Callable[[Evaluation], Points]) -> Iterator[Constraint]:
    """The region, and the points as (row, point), are in the frame."""
    low, high = region.bounds
    if region.has_area:
        yield _within(name, region, points)
    for axis in () if region.has_area else (1, 1j):  # A point or a rail has no inside to aim for.
        least, most = (low / axis).real, (high / axis).real
        off = partial(_off_range, points, axis, least, most)
        yield Constraint(name, "distance", off, least == most, CLOSED_FORM_MARGIN)


def _within(name: str, region: Container, points: Callable[[Evaluation], Points]) -> Constraint:
    return Constraint(name, "distance", partial(_outside, region, points), margin=CLOSED_FORM_MARGIN)


def _at_start(joints: Sequence[str], batch: Evaluation) -> Points:
    return batch.strokes.placed(np.hstack([batch.strokes.whole.start[joint] for joint in joints]))


def _on_body(pin: str, batch: Evaluation) -> Points:
    start = batch.strokes.machine.poses
    return np.asarray((start[pin] - start.tracer) * np.conj(body_direction(batch.strokes, start)))


def _instant_centre(end: int, batch: Evaluation) -> Points:
    poses = batch.strokes.poses.mapped(lambda track: track[:, [end]])
    return batch.strokes.placed(poses.instant_centre(poses.topology.coupler.name))


def _body_in(fence: Fence, batch: Evaluation) -> Reals:
    return intrusion(batch.strokes, fence)


def _all_at_start(batch: Evaluation) -> Points:
    whole, load = batch.strokes.whole, batch.strokes.conditions.load or Loading()
    anchors = (anchor for strut in load.struts.values() for anchor in strut.anchors(whole.poses))
    return batch.strokes.placed(np.hstack([whole.points[:, : len(whole.topology.points)], *anchors]))


def _outside(region: Container, points: Callable[[Evaluation], Points], batch: Evaluation) -> Reals:
    return region.outside(points(batch)).reshape(len(batch.rows), -1)


def _off_range(
    points: Callable[[Evaluation], Points], axis: complex, least: float, most: float, batch: Evaluation
) -> Reals:
    place: Reals = (points(batch) / axis).real
    return place - most if least == most else np.concatenate([least - place, place - most], axis=-1)


def _depths(fence: Fence, batch: Evaluation) -> Reals:
    return fence.depths(*placed_links(batch.strokes, closely=bool(fence.obstacles)), _WELL_CLEAR)
