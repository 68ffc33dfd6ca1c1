"""Forces in a linkage held still against a force at its tracer and its own weight. No friction."""

from typing import NamedTuple

import numpy as np

from fourbar.arrays import Points, Reals, cross, dot
from fourbar.level import level_joints
from fourbar.motion import Poses


class Reactions(NamedTuple):
    torque: Reals
    """What the drive applies to the input, counter-clockwise positive."""
    at_pin_a: Points
    """The force of the input on the coupler. ground_a carries that, and the weight of the input."""
    at_pin_b: Points
    """The force of the follower on the coupler. ground_b carries that, and the weight of the follower."""

    @property
    def at_both_pins(self) -> Reals:
        """The sizes of the two forces, added."""
        return np.asarray(np.abs(self.at_pin_a) + np.abs(self.at_pin_b))


def reactions(poses: Poses, force: Points | complex, weight: Points | complex | None = None) -> Reactions:
    """Balance the coupler: the follower is pinned at both ends, so beyond its weight it pushes only along itself.

    `weight` is the force on each unit of length of the five moving bars: input, coupler, follower and both arms.
    """
    load = np.asarray(force)
    crank, coupler, follower = poses.pin_a - poses.ground_a, poses.pin_b - poses.pin_a, poses.pin_b - poses.ground_b
    arm = poses.tracer - poses.pin_a
    moment = cross(arm, load)
    if weight is not None:  # Half of each bar's weight bears on each of its ends.
        on_input, on_coupler, on_follower, on_a, on_b = (
            weight / 2 * np.abs(bar) for bar in (crank, coupler, follower, arm, arm - coupler)
        )
        moment = moment + cross(arm, on_a + on_b) + cross(coupler, on_coupler + on_b + on_follower)
        load = load + 2 * (on_coupler + on_a + on_b)
    leverage = cross(coupler, follower)
    floor = 1e-14 * dot(follower, follower)  # keeps a dead centre finite
    at_pin_b = -moment * leverage / (leverage**2 + floor**2) * follower
    at_pin_a = -load - at_pin_b
    if weight is None:
        return Reactions(cross(crank, at_pin_a), at_pin_a, at_pin_b)
    return Reactions(cross(crank, at_pin_a - on_follower - on_input), at_pin_a - on_follower, at_pin_b + on_follower)


class Held(NamedTuple):
    torque: Reals
    joint_forces: list[Points]
    """At pin_a and pin_b; at the ground pivots, if weight may make those differ; at any joints of a platform."""


def held_four_bar(poses: Poses, force: Points | complex, weight: Points | complex | None = None) -> Held:
    found = reactions(poses, force, weight)
    forces = [found.at_pin_a, found.at_pin_b]
    if weight is not None:  # Each ground pivot carries its own link too.
        links = (poses.pin_a - poses.ground_a, poses.pin_b - poses.ground_b)
        forces += [at_pin - weight * np.abs(link[..., :1]) for at_pin, link in zip(forces, links, strict=True)]
    return Held(found.torque, forces)


def held_level(poses: Poses, force: Points | complex, weight: Points | None = None) -> Held:
    """The force acts on the platform at the tracer, so that pin carries it and the level link holds only weight."""
    level_pin, level_end = level_joints(poses)
    link, platform = level_end - level_pin, level_end - poses.tracer
    crank, lever = poses.pin_a - poses.ground_a, level_pin - poses.ground_a
    per_length = 0j if weight is None else weight
    on_link, on_platform, on_lever, on_side = (
        per_length / 2 * np.abs(bar) for bar in (link, platform, lever, lever - crank)
    )
    leverage, hanging = cross(link, platform), on_link + on_platform
    along_link = cross(hanging, platform) * leverage / (leverage**2 + (1e-14 * dot(link, link)) ** 2 + 1e-300) * link
    at_level_pin, at_tracer = along_link + on_link, force + hanging - along_link + on_platform
    torque, (at_pin_a, at_pin_b, at_ground_a, at_ground_b) = held_four_bar(poses, at_tracer, per_length)
    torque = torque - cross(lever, at_level_pin + on_lever + on_side) - cross(crank, on_side)
    at_ground_a = at_ground_a - at_level_pin - 2 * (on_lever + on_side)
    return Held(torque, [at_pin_a, at_pin_b, at_ground_a, at_ground_b, at_tracer, at_level_pin, along_link - on_link])
