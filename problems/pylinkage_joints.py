"""Which joint of a pylinkage mechanism is which of our five points, by how they are linked."""

import cmath

from fourbar import Linkage
from problems.errors import ProblemError, shown
from problems.pylinkage_format import Link, Mechanism

_ONLY_FOUR_BARS = "give a four-bar: two ground pivots, and three moving links pinned in one loop"
_ARC_DRIVER = '{"id": "input", "type": "arc_driver", "joints": ["ANCHOR", "NAME"], "arc_start": START, "arc_end": END}'


def driver_of(mechanism: Mechanism) -> Link:
    drivers = [link for link in mechanism.links if link.type in ("driver", "arc_driver")]
    if not drivers:
        raise ProblemError(
            "this pylinkage mechanism has no driver link, so its input is not known",
            'give the input link the type "driver". If it was an ArcCrank, pylinkage has saved neither it nor its arc: '
            f'add {_ARC_DRIVER} to "links", with the names of its anchor and of itself, and its angles in radians',
        )
    if len(drivers) > 1:
        raise ProblemError(f"this pylinkage mechanism has {len(drivers)} drivers", f"{_ONLY_FOUR_BARS}, one driven")
    return drivers[0]


def four_bar(mechanism: Mechanism, driver: Link) -> tuple[Linkage, bool]:
    """The linkage as saved, and whether it has a coupler point. Without one, the tracer is midway between the pins."""
    joints = {joint.id: joint for joint in mechanism.joints}
    trackers = {name for name, joint in joints.items() if joint.type == "tracker"}
    fixed = {name for name, joint in joints.items() if joint.type == "ground" or name == driver.motor_joint}
    fixed |= {name for link in mechanism.links if link.type == "ground" for name in link.joints}
    bars = [bar for link in mechanism.links if (bar := set(link.joints) - trackers) - fixed]
    # A slider made from dyads is saved as a pin on a link that holds both ends of its guide.
    if any(joint.type == "prismatic" for joint in mechanism.joints) or any(len(bar & fixed) > 1 for bar in bars):
        raise ProblemError("this pylinkage mechanism has a slider", _ONLY_FOUR_BARS)
    loop, coupler = _loop(set(driver.joints) - trackers, bars, fixed)

    while held := {name for name in trackers - coupler if len(coupler.intersection(joints[name].references)) == 2}:
        coupler |= held
    tracers = sorted(coupler.difference(loop))
    if len(tracers) > 1:
        cause = f"this pylinkage four-bar has {len(tracers)} coupler points ({', '.join(map(shown, tracers[:5]))})"
        raise ProblemError(cause, "remove all but the one to be traced")
    if not tracers and (others := sorted(joints.keys() - fixed - coupler)):
        remedy = f"make it a tracker of {shown(loop[1])} and {shown(loop[2])}, or remove it"
        raise ProblemError(f"the joint {shown(others[0])} is not on the coupler, so it cannot be the tracer", remedy)

    at = {name: complex(*joint.position) for name, joint in joints.items()}
    for name in trackers.intersection(tracers):
        origin, towards = (at[reference] for reference in joints[name].references)
        at[name] = origin + cmath.rect(joints[name].distance, cmath.phase(towards - origin) + joints[name].angle)
    ground_a, pin_a, pin_b, ground_b = (at[name] for name in loop)
    return Linkage(ground_a, pin_a, pin_b, ground_b, at[tracers[0]] if tracers else (pin_a + pin_b) / 2), bool(tracers)


def _loop(driven: set[str], bars: list[set[str]], fixed: set[str]) -> tuple[list[str], set[str]]:
    """The ids from ground_a round to ground_b, and those of all the joints that move with the coupler."""
    if len(driven & fixed) != 1 or len(driven) != 2:
        raise ProblemError(
            "the driver of this pylinkage mechanism does not join one ground joint to one moving joint",
            "correct its joints and its motor_joint",
        )
    (ground_a,), (pin_a,) = driven & fixed, driven - fixed
    near = {name: set[str]().union(*(bar for bar in bars if name in bar)) - {name} for name in set[str]().union(*bars)}
    closings = [(pin, pivot) for pin in sorted(near[pin_a] - fixed) for pivot in sorted(near[pin] & fixed - {ground_a})]
    if not closings:
        raise ProblemError(
            "no coupler and follower join the driver of this pylinkage mechanism to ground", _ONLY_FOUR_BARS
        )
    pin_b, ground_b = closings[0]
    loop = [ground_a, pin_a, pin_b, ground_b]
    bodies = [{ground_a, pin_a}, {pin_a, pin_b}, {pin_b, ground_b}]
    loose = near.keys() - fixed - {pin_a, pin_b}
    for body in bodies:
        while held := {name for name in loose if len(near[name] & body) >= 2}:  # A triangle is rigid.
            body |= held
            loose -= held
    if not all(any(bar <= body for body in bodies) for bar in bars):
        raise ProblemError(
            "this pylinkage mechanism has more links than a four-bar, as a six-bar has",
            "remove all but the ground, the driver, the coupler and the follower",
        )
    return loop, bodies[1]
