"""The part of a given linkage's motion that follows a goal best."""

import math

import numpy as np

from fourbar import Linkage, motion
from fourbar.arrays import Points, Reals
from fourbar.kernel import Machine
from fourbar.topologies import FOUR_BAR
from objectives.goals.goal import Goal
from objectives.sampling import EXACT_SAMPLES, FINE_SAMPLES

_STARTS = 181  # phases tried round the circuit
_ZOOMS, _ZOOMED_STARTS = 7, 17  # each zoom looks eight times closer
_CLEAR = 1e-3  # radians, short of a dead centre


def best_stretch(goal: Goal, linkage: Linkage, from_pose: bool = False) -> tuple[Linkage, float] | None:
    """The linkage where it stands, posed at the first target, and the degrees to the last.

    With `from_pose`, the motion starts from the pose that it has. None if the input cannot turn far enough.
    """
    circuit, centre, reach = linkage.circuit(), 0.5, 0.5
    if circuit.input_stands:
        return None
    for zoom in range(1 if from_pose else _ZOOMS):
        phases = centre + reach * np.linspace(-1, 1, _ZOOMED_STARTS if zoom else _STARTS)
        joints = linkage.joints[None] if from_pose else circuit.poses(phases).joints()
        with np.errstate(all="ignore"):
            trials = np.array([_tried(goal, joints - goal.origin, sense) for sense in goal.senses])
        sense, best = np.unravel_index(trials[:, 0].argmin(), trials[:, 0].shape)
        misfit, turn = trials[sense, :, best]
        if math.isinf(misfit):
            return None
        centre, reach = phases[best], phases[1] - phases[0]
    return Linkage.from_points(joints[best]), math.copysign(goal.sweep or math.degrees(turn), turn)


def _tried(goal: Goal, joints: Points, sense: int) -> tuple[Reals, Reals]:
    """From each of these poses, the sum of the squared errors and the turn."""
    free = free_turn(joints, sense)
    turn = np.full(len(joints), math.radians(goal.sweep)) if goal.sweep else np.minimum(free, 2 * np.pi - _CLEAR)
    if not goal.sweep:  # Go as far as it can, and see where the last target is met.
        turn = np.abs(
            goal.thinned.meet(Machine(FOUR_BAR, joints), sense * turn, EXACT_SAMPLES, None, None).turns[:, -1]
        )
    errors = goal.meet(Machine(FOUR_BAR, joints), sense * turn, FINE_SAMPLES, None, None).errors
    misfit = np.square(np.abs(errors)).sum(axis=-1)
    return np.where((turn <= free) & (turn > _CLEAR) & np.isfinite(misfit), misfit, np.inf), sense * turn


def free_turn(joints: Points, sense: int | Reals) -> Reals:
    """How far the input can turn that way before a dead centre."""
    ground, crank, coupler, follower = motion.lengths(joints)[:, :4].T[..., None]
    cosines = (ground**2 + crank**2 - (coupler + follower * np.array([-1, 1])) ** 2) / (2 * ground * crank)
    dead = np.arccos(np.where(np.abs(cosines) <= 1, cosines, np.nan))
    now = np.angle((joints[:, 1:2] - joints[:, :1]) / (joints[:, 3:4] - joints[:, :1]))
    ahead = sense * (np.hstack([dead, -dead]) - now) % (2 * np.pi)
    return np.asarray(np.nan_to_num(ahead, nan=np.inf).min(axis=-1) - _CLEAR)
