"""The constraints of `[space]`, and of the ends of `[line]`."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from fourbar.arrays import Points, Reals
from fourbar.kernel import GROUND
from objectives.fences import Container, Fence
from objectives.footprint import placed_links
from optimiser.search.model.constraints import CLOSED_FORM_MARGIN, Constraint, Evaluation
from optimiser.search.model.frame import Frame
from problems import Problem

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
    topology = problem.topology
    ground = topology.body(GROUND).points
    for name, (home, pivots) in problem.homes.items():
        region, joints = frame.region_in(home), [topology.columns.index(pivot) for pivot in pivots]
        low, high = region.bounds
        if low.real != high.real and low.imag != high.imag:
            yield _joints_within(name, region, joints)
            continue
        for axis in (1, 1j):  # A point or a rail has no inside to aim for.
            least, most = (low / axis).real, (high / axis).real
            off = partial(_pivot_off_range, joints, axis, least, most)
            yield Constraint(name, "distance", off, least == most, CLOSED_FORM_MARGIN)
    for fence in frame.conditions.fences:
        # A pivot that is fixed on an edge needs no room there, but still may not cross it.
        name, fence = f"space.{fence.name}", replace(fence, mounted=())
        if fence.name == "envelope" and fence.holds:
            pins = replace(fence, obstacles=(), mounted=ground)
            yield Constraint(name, "distance", partial(_depths, pins))
            yield _joints_within(name, fence.holds, [topology.columns.index(pivot) for pivot in ground])
        elif fence.holds:
            yield _joints_within(name, fence.holds, slice(len(topology.points)))
        if fence.obstacles:
            yield Constraint(name, "distance", partial(_depths, replace(fence, holds=None)), margin=_KEEP_OUT_MARGIN)


def _short_of_end(end: int, length: float, batch: Evaluation) -> Reals:
    reached: Reals = batch.strokes.poses.tracer[:, [end]].real / length
    return 1 - reached if end else reached


def _joints_within(name: str, region: Container, joints: list[int] | slice) -> Constraint:
    return Constraint(name, "distance", partial(_joints_outside, region, joints), margin=CLOSED_FORM_MARGIN)


def _at_start(joints: list[int] | slice, batch: Evaluation) -> Points:
    strokes = batch.strokes
    return strokes.placed(strokes.whole.points[:, joints])


def _joints_outside(region: Container, joints: list[int] | slice, batch: Evaluation) -> Reals:
    return region.outside(_at_start(joints, batch)).reshape(len(batch.rows), -1)


def _pivot_off_range(joints: list[int], axis: complex, least: float, most: float, batch: Evaluation) -> Reals:
    place: Reals = (_at_start(joints, batch) / axis).real
    return place - most if least == most else np.concatenate([least - place, place - most], axis=-1)


def _depths(fence: Fence, batch: Evaluation) -> Reals:
    return fence.depths(*placed_links(batch.strokes, closely=bool(fence.obstacles)), _WELL_CLEAR)
