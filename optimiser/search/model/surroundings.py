"""The constraints of `[space]`."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fourbar import motion
from fourbar.arrays import Points, Reals
from objectives.sampling import FINE_SAMPLES, peaks
from optimiser.search.model.constraints import CLOSED_FORM_MARGIN, Constraint, Evaluation
from optimiser.search.model.frame import Frame
from problems import Problem
from problems.regions import Region

_KEEP_OUT_MARGIN = 3e-5  # wider, as the distance to a region has corners, which parabolas follow poorly
_WELL_CLEAR = 0.1  # of a keep-out region: further than this, the exact distance is not worth working out
_MOST_SIDES = 8  # of an envelope, for each to get terms of its own; more would swamp the solver


def space(problem: Problem, frame: Frame) -> Iterator[Constraint]:
    given = problem.space
    for name, joints in (("ground_a", [0]), ("ground_b", [3]), ("pivots", [0, 3])):
        if (home := getattr(given, name)) is None:
            continue
        region = frame.region_in(home)
        low, high = region.bounds
        if low.real != high.real and low.imag != high.imag:
            yield _joints_within(f"space.{name}", region, joints)
            continue
        for axis in (1, 1j):  # A point or a rail has no inside to aim for.
            least, most = (low / axis).real, (high / axis).real
            off = partial(_pivot_off_range, joints, axis, least, most)
            yield Constraint(f"space.{name}", "distance", off, least == most, CLOSED_FORM_MARGIN)
    if given.envelope is not None:
        envelope = frame.region_in(given.envelope)
        yield Constraint("space.envelope", "distance", partial(_pins_outside, envelope))
        yield _joints_within("space.envelope", envelope, [0, 3])
    if given.stowed is not None:
        yield _joints_within("space.stowed", frame.region_in(given.stowed), slice(None))
    first_link = 1 if _is_point(given.ground_a) and _is_point(given.ground_b) else 0
    for number, region in enumerate(given.keep_out, 1):
        name = "space.keep_out" + (f" {number}" if len(given.keep_out) > 1 else "")
        depth = partial(_intrusion, frame.region_in(region), first_link)
        yield Constraint(name, "distance", depth, margin=_KEEP_OUT_MARGIN)


def _joints_within(name: str, region: Region, joints: list[int] | slice) -> Constraint:
    return Constraint(name, "distance", partial(_joints_outside, region, joints), margin=CLOSED_FORM_MARGIN)


def _is_point(region: Region | None) -> bool:
    return region is not None and region.point is not None


def _at_start(joints: list[int] | slice, batch: Evaluation) -> Points:
    strokes = batch.strokes
    return strokes.placed(np.hstack(strokes.all_joints(motion.split(strokes.joints)))[:, joints])


def _joints_outside(region: Region, joints: list[int] | slice, batch: Evaluation) -> Reals:
    return region.outside(_at_start(joints, batch)).reshape(len(batch.rows), -1)


def _pivot_off_range(joints: list[int], axis: complex, least: float, most: float, batch: Evaluation) -> Reals:
    place: Reals = (_at_start(joints, batch) / axis).real
    return place - most if least == most else np.concatenate([least - place, place - most], axis=-1)


def _pins_outside(region: Region, batch: Evaluation) -> Reals:
    _, pin_a, pin_b, _, _, *added = batch.strokes.moving_joints
    # Axes are design, pin, side and pose; in memory, designs lie side by side.
    pins = np.array([batch.strokes.placed(pin).T for pin in (pin_a, pin_b, *added)])
    distances = region.outside(pins).transpose(2, 0, 3, 1)
    if distances.shape[-2] > _MOST_SIDES:
        return peaks(distances.max(axis=-2), windows=8).reshape(len(distances), -1)
    return peaks(distances, windows=2).reshape(len(distances), -1)


def _intrusion(region: Region, first_link: int, batch: Evaluation) -> Reals:
    strokes = batch.strokes
    moving = strokes.while_moving
    if strokes.conditions.drive == "crank" and strokes.samples < FINE_SAMPLES:  # A link could jump an obstacle.
        moving = motion.move(strokes.joints, np.linspace(0, 2 * np.pi, 2 * strokes.samples - 1))
    joints = np.stack(np.broadcast_arrays(*map(strokes.placed, strokes.all_joints(moving))), axis=1)
    tails, heads = (joints[:, ends] for ends in strokes.bars[first_link:].T)
    low, high = region.bounds
    near = np.ones(tails.shape, bool)
    for part in (np.real, np.imag):
        near &= np.maximum(part(tails), part(heads)) > part(low) - _WELL_CLEAR
        near &= np.minimum(part(tails), part(heads)) < part(high) + _WELL_CLEAR
    depth = np.full(tails.shape, -_WELL_CLEAR)
    if near.any():
        depth[near] = np.maximum(-region.clearance(tails[near], heads[near]), -_WELL_CLEAR)
    return peaks(depth, windows=4).reshape(len(joints), -1)
