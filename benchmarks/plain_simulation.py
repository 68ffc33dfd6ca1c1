"""Judging a linkage against a path, poses or a function, with no code from fourbar or from a peer."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Reals, Points = NDArray[np.float64], NDArray[np.complex128]

_STEPS = 1440
_TURN = np.linspace(0, 360, _STEPS + 1)
_NEARBY = np.linspace(-1, 1, 21)
_PENALTY = 100.0  # lengths for each degree that a pose is beyond its tolerance


@dataclass(frozen=True)
class Verdict:
    error: float
    """The worst at any target: a length, or degrees for a function."""
    transmission: float
    defect: bool
    """It jams, or would have under half the error if it could change branch or take the targets out of order."""
    angle: float = 0.0
    """The worst error in the angle of a pose."""
    whole_range: float = 0.0
    """The worst error of a function, between the pairs too."""


JAMMED = Verdict(np.inf, 0.0, True, np.inf, np.inf)


def proportions(joints: Points) -> tuple[float, float]:
    """Link ratio and size. The joints are the input's pivot and pin, the follower's pin and pivot, and the tracer."""
    links, arm = np.abs(joints[:4] - np.roll(joints[:4], 1)), np.abs(joints[4] - joints[1:3]).mean()
    return max(links.max(), arm) / links.min(), (links.sum() + arm) / 5


def judge_function(joints: Points, curve: Reals, pairs: NDArray[np.intp]) -> Verdict:
    """`curve` has close rows of input and follower angles, and `pairs` picks the targets. It is drawn at the first."""
    turns, wanted = (curve - curve[pairs[0]]).T
    _, _, follower, transmission = _moved(joints, turns)
    if np.isnan(follower).any():
        return JAMMED
    errors = np.unwrap(follower, period=360) - wanted
    either = np.minimum(abs(errors), abs(_wrapped(_moved(joints, turns, -1)[2] - wanted)))
    defect = abs(errors[pairs]).max() > 2 * either[pairs].max() + 1e-6
    return Verdict(np.ptp(errors[pairs]) / 2, transmission.min(), defect, whole_range=np.ptp(errors) / 2)


def judge_places(joints: Points, points: Points, angles: Reals | None, tolerance: float, crank: bool) -> Verdict:
    """A path, or with `angles` poses. The coupler as drawn has the first angle, give or take `tolerance` degrees."""

    def misses(turns: Reals, branch: int = 1) -> tuple[Reals, Reals]:
        """Of each target at each turn: the distance, and the error of angle."""
        tracer, coupler, _, _ = _moved(joints, turns, branch)
        distance = abs(tracer - points[:, None])
        return distance, 0 * distance if angles is None else _wrapped(coupler - (angles - angles[0])[:, None])

    def cost(distance: Reals, twist: Reals, free: float) -> Reals:
        return np.nan_to_num(distance + _PENALTY * np.maximum(abs(twist) - free, 0), nan=np.inf, posinf=np.inf)

    own, other = (cost(*misses(_TURN[:-1], branch), 2 * tolerance) for branch in (1, -1))
    if crank and np.isinf(own).any():
        return JAMMED
    in_order, steps = min((_in_order(own, sense) for sense in (1, -1)), key=lambda found: found[0])
    if np.isinf(in_order):
        return JAMMED
    defect = in_order > 2 * np.minimum(own, other).min(axis=1).max()

    # Close in on each turn, and on the angle at which the body is fixed, so that the steps add no error.
    turns, offset = steps * _TURN[1], 0.0
    for width in 0.5 ** np.arange(0 if defect else 18):
        tried, offsets = turns[:, None] + 3 * width * _NEARBY, offset + tolerance * width * _NEARBY
        distance, twist = misses(tried)
        costs = cost(distance, twist - offsets[:, None, None], tolerance)
        best = costs.min(axis=2).max(axis=1).argmin()
        turns, offset = tried[np.arange(len(points)), costs[best].argmin(axis=1)], offsets[best]
    turns = (np.maximum if steps[-1] > steps[0] else np.minimum).accumulate(turns)
    distance, twist = misses(turns[:, None])
    transmission = _moved(joints, _TURN if crank else np.linspace(turns[0], turns[-1], _STEPS))[3]
    return Verdict(distance.max(), transmission.min(), defect, np.ptp(twist) / 2)


def _in_order(costs: Reals, sense: int) -> tuple[float, NDArray[np.intp]]:
    """The least worst cost, and the step at each target, within a turn one way from where it is nearest the first."""
    steps = costs[0].argmin() + sense * np.arange(_STEPS)
    costs = costs[:, steps % _STEPS]
    costs[:, np.logical_or.accumulate(np.isinf(costs[0]))] = np.inf  # It cannot pass a jam.
    worst = costs.copy()
    for target in range(1, len(costs)):
        worst[target] = np.maximum(costs[target], np.minimum.accumulate(worst[target - 1]))
    least, chosen = worst[-1].min(), [_STEPS]
    for target in reversed(range(len(costs))):
        chosen.append(np.where(worst[target] <= least, costs[target], np.inf)[: chosen[-1] + 1].argmin())
    return least, steps[chosen[:0:-1]]


def _moved(joints: Points, turns: Reals, branch: int = 1) -> tuple[Points, Reals, Reals, Reals]:
    """The tracer, the turns of coupler and follower, and the transmission angle; NaN where it does not assemble.

    A `branch` of 1 is the one drawn.
    """
    ground_a, pin_a, pin_b, ground_b, tracer = joints
    coupler, follower = pin_b - pin_a, pin_b - ground_b
    side = branch * np.sign((coupler / (ground_b - pin_a)).imag)
    pin = ground_a + (pin_a - ground_a) * np.exp(1j * np.radians(turns))
    gap = ground_b - pin
    with np.errstate(invalid="ignore", divide="ignore"):
        corner = np.arccos((abs(coupler) ** 2 + abs(gap) ** 2 - abs(follower) ** 2) / (2 * abs(coupler * gap)))
        link = abs(coupler) * np.exp(1j * (np.angle(gap) + side * corner))
        between = abs(np.angle(link / (link - gap), deg=True))
        turned = np.angle(link / coupler, deg=True), np.angle((link - gap) / follower, deg=True)
        return pin + (tracer - pin_a) * link / coupler, *turned, np.minimum(between, 180 - between)


def _wrapped(degrees: Reals) -> Reals:
    return (degrees + 180) % 360 - 180
