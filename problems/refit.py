"""A refit: a machine that exists, of which only some settings may change."""

import math
from dataclasses import dataclass

import numpy as np

from fourbar import Linkage, motion, triangles
from fourbar.arrays import Flags, Points, Reals
from fourbar.loading import ACTUATOR, SPRING
from fourbar.motion import DIMENSIONS

SETTINGS = (*DIMENSIONS, "input_angle", "position", "position", "rotation")
"""What each column of `settings` belongs to. The position is that of ground_a, and angles are radians."""
STRUTS = (SPRING, ACTUATOR)
VARIABLE = (*dict.fromkeys(SETTINGS), *STRUTS)
"""What `vary` may name."""
INPUT_ANGLE, X, Y, ROTATION = range(len(DIMENSIONS), len(SETTINGS))
ANGLES = [INPUT_ANGLE, ROTATION]
_DIGITS = 12


@dataclass(frozen=True)
class Refit:
    linkage: Linkage
    held: tuple[str, ...]
    """The settings that stay as they are. With `input_angle` among them, the stroke starts at the linkage's pose."""
    branch: float | None
    """None if it is not stated, and the machine reaches both without being taken apart."""
    input_turn: float | None
    sense: float | None
    """The sign of the input's turn, unless that is not stated or a line decides it."""

    @property
    def holds(self) -> Flags:
        return np.isin(SETTINGS, self.held)

    @property
    def dimensions(self) -> dict[str, float]:
        """By name, without the noise of having been placed and measured again."""
        digits = _DIGITS - math.ceil(math.log10(self.linkage.size))
        found = motion.dimensions(self.linkage.joints).tolist()
        return {name: round(value, digits) + 0.0 for name, value in zip(DIMENSIONS, found, strict=True)}

    def restored(self, joints: Points, length: float, angle: float) -> Points:
        """The same joints, with each held setting put back exactly if it is within that length or angle."""
        values, own = settings(joints), settings(self.linkage.joints)
        near = np.abs(differences(values, own)) < np.where(np.isin(range(len(SETTINGS)), ANGLES), angle, length)
        return joints_from(np.where(near & self.holds, own, values), motion.branch(joints))


def settings(joints: Points) -> Reals:
    """On a last axis, all that says which linkage this is and where it stands, but for its branch."""
    origin, ground = joints[..., 0], joints[..., 3] - joints[..., 0]
    placing = np.angle((joints[..., 1] - origin) / ground), origin.real, origin.imag, np.angle(ground)
    return np.concatenate([motion.dimensions(joints), np.stack(placing, axis=-1)], axis=-1)


def joints_from(values: Reals, branch: Reals) -> Points:
    """The inverse of `settings`."""
    joints = motion.assembled(values[..., :INPUT_ANGLE], values[..., INPUT_ANGLE], branch)
    return np.asarray(joints * triangles.unit(values[..., [ROTATION]]) + values[..., [X]] + 1j * values[..., [Y]])


def differences(new: Reals, old: Reals) -> Reals:
    """Of settings, with angles taken the short way round."""
    change: Reals = new - old
    change[..., ANGLES] = (change[..., ANGLES] + np.pi) % (2 * np.pi) - np.pi
    return change
