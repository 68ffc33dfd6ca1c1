"""Other six-bars to start from, as the given one may lie in a poor basin."""

import numpy as np

from fourbar import motion
from fourbar.arrays import Points, Reals, cross
from fourbar.dwell.construction import CLEARANCE
from fourbar.dwell.fitting import arc_centres, principal_axes
from fourbar.dwell.starts import rocker_pivots
from fourbar.triangles import transmission_cosine
from objectives.sampling import COARSE_SAMPLES, nodes
from optimiser.search.dwelling.layout import DwellLayout

_DRAWN, _SKETCHED = 50_000, 2000  # four-bars; and of those that turn, how many get a dyad
_LINKS, _ARMS = (
    (1.0, 5.0),
    6.0,
)  # in shortest links: the range of the default link ratio, and how far out a tracer is drawn
_LEANING = 0.95  # the cosine of a transmission angle from which a solve can still recover
_LEVER_STEPS = 8
_WHOLE = np.linspace(0, 2 * np.pi, 37)


def seeds(layout: DwellLayout) -> Reals:
    """Of many random cranks, those whose dwells are the straightest or roundest for their lift."""
    joints = _placed(layout, _cranks())
    part = motion.move(joints, np.radians(layout.start.input_turn) * nodes(COARSE_SAMPLES)).tracer
    whole = motion.move(joints, _WHOLE).tracer
    middle, along = principal_axes(part)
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
        outward = along * np.resize([1, -1], (len(best), 1))
        pivots = centres + outward * _levers((whole - centres) / outward, layout.travel)
    return layout.rows(joints, pivots, centres)


def _levers(curves: Points, swing: float) -> Reals:
    """Roughly how far along the x axis, and beyond each curve, it subtends `swing` radians."""
    edge, gap = curves.real.max(axis=1, keepdims=True), np.ones((len(curves), 1))
    for _ in range(_LEVER_STEPS):
        gap *= np.ptp(np.angle(edge + gap - curves), axis=1, keepdims=True) / swing
        gap = np.maximum(gap, CLEARANCE * np.ptp(curves.real, axis=1, keepdims=True))
    return np.asarray(edge + gap)


def _cranks() -> Points:
    random = np.random.default_rng(0)
    dimensions = np.hstack([random.uniform(*_LINKS, (_DRAWN, 4)), random.uniform(-_ARMS, _ARMS, (_DRAWN, 2))])
    # The shortest link is the crank; or in one of four the ground, so that both cranks turn.
    dimensions[np.arange(_DRAWN), np.resize([0, 1, 1, 1], _DRAWN)] = 1
    ground, crank, coupler, follower = dimensions[:, :4].T[..., None]
    turning = np.abs(transmission_cosine(np.square(ground + crank * [-1, 1]), coupler, follower)) < _LEANING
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
