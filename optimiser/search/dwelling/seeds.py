"""Other six-bars to start from, as the given one may lie in a poor basin."""

import numpy as np

from fourbar import motion
from fourbar.arrays import Points, Reals, cross
from fourbar.dwell.fitting import arc_centres
from fourbar.dwell.starts import rocker_pivots
from objectives.sampling import COARSE_SAMPLES, nodes
from optimiser.search.dwelling.layout import DwellLayout

_DRAWN, _SKETCHED = 50_000, 2000  # four-bars; and of those that turn, how many get a dyad
_LINKS, _ARMS = (1.0, 5.0), 6.0  # in cranks: the range of the default link ratio, and how far out a tracer is drawn
_LEANING = 0.95  # the cosine of a transmission angle from which a solve can still recover
_WHOLE = np.linspace(0, 2 * np.pi, 37)


def seeds(layout: DwellLayout) -> Reals:
    """Of many random cranks, those whose dwells are the straightest or roundest for their lift."""
    joints = _placed(layout, _cranks())
    part = motion.move(joints, np.radians(layout.start.input_turn) * nodes(COARSE_SAMPLES)).tracer
    whole = motion.move(joints, _WHOLE).tracer
    middle, along = part[:, [COARSE_SAMPLES // 2]], np.sign(part[:, -1:] - part[:, :1])
    if layout.kind == "pinned":
        centres = arc_centres(part)
        errors, lifts = np.abs(part - centres), np.abs(whole - centres)
    else:
        centres, errors, lifts = middle, cross(along, part), cross(along, whole)
    best = np.argsort(np.ptp(errors, axis=1) / np.ptp(lifts, axis=1), kind="stable")[:_SKETCHED]
    joints, whole, centres, along = joints[best], whole[best], centres[best], along[best]
    if layout.kind == "pinned":
        rods, paths = errors[best].mean(axis=1)[:, None, None], (whole - centres)[:, None]
        pivots = centres + rocker_pivots(paths, rods, layout.start.travel, 1.0)[:, 0]
    else:
        ends = np.resize([1, -1], (len(best), 1))
        pivots = centres + ends * along * np.ptp(lifts[best], axis=1, keepdims=True) / layout.travel
    return layout.rows(joints, pivots, centres)


def _cranks() -> Points:
    random = np.random.default_rng(0)
    dimensions = np.hstack([random.uniform(*_LINKS, (_DRAWN, 4)), random.uniform(-_ARMS, _ARMS, (_DRAWN, 2))])
    dimensions[:, 1] = 1
    ground, _, coupler, follower = dimensions[:, :4].T[..., None]
    turning = np.abs(motion.transmission_cosine(np.square(ground + np.array([-1, 1])), coupler, follower)) < _LEANING
    angles, sides = random.uniform(0, 2 * np.pi, _DRAWN), random.choice([-1.0, 1.0], _DRAWN)
    return np.asarray(motion.assembled(dimensions, angles, sides)[turning.all(axis=1)])


def _placed(layout: DwellLayout, joints: Points) -> Points:
    """On the start's chord, if the problem has a place for that; else on its ground link, at its size."""
    own, turns = layout.frame.points_in(layout.start.linkage.joints), np.radians([0, layout.start.input_turn])
    if layout.problem.line or layout.problem.goal:
        (first, last), ends = motion.move(own, turns).tracer, motion.move(joints, turns).tracer
        return np.asarray(first + (joints - ends[:, :1]) * (last - first) / np.diff(ends))
    return np.asarray(
        own[0] + joints * np.sign(own[3] - own[0]) * motion.size_of(own) / motion.size_of(joints)[:, None]
    )
