"""The holes and slots of each body, and how near to each other they are."""

from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

from shapely.geometry.base import BaseGeometry

from fourbar import InputError
from fourbar.mechanism import Body, Mechanism
from optimiser.exports.hulls import hull

COINCIDENT = 1e-9  # of the size


class Opening(NamedTuple):
    """A hole or a slot."""

    name: str
    joint: str
    centres: tuple[str, ...]


def openings(body: Body) -> list[Opening]:
    """Each hole that it may have, and each slot."""
    slots = {ends: pin for pin, ends in reversed(dict(body.slots).items())}
    holes = [Opening(point, point, (point,)) for point in body.points]
    return holes + [Opening(f"the slot of {pin}", pin, ends) for ends, pin in slots.items()]


def centre_line(mechanism: Mechanism, centres: Iterable[str]) -> BaseGeometry:
    """Of a slot at the start; of a hole, a point."""
    return hull([mechanism.start[name] for name in centres])


class Pair(NamedTuple):
    apart: float
    """The least distance between their centres."""
    body: str
    """In words."""
    one: Opening
    other: Opening
    anchored: bool
    """Whether either is there only for a strut."""


def pairs_in(body: Body, mechanism: Mechanism) -> Iterator[Pair]:
    """Each two of its joints' holes or slots."""
    anchors = set(mechanism.joints) - set(mechanism.machine.topology.joints)
    for one, other in combinations((each for each in openings(body) if each.joint in mechanism.joints), 2):
        if body.bought:
            yield Pair(body.bought.shortest, f"{body.bought.name} at its shortest", one, other, True)
        else:
            apart = centre_line(mechanism, one.centres).distance(centre_line(mechanism, other.centres))
            yield Pair(apart, f"{body.name} link", one, other, bool(anchors & {one.name, other.name}))


def pairs_of_holes(mechanism: Mechanism) -> list[Pair]:
    """Those of every body, the nearest first."""
    found = sorted(pair for body in mechanism.bodies for pair in pairs_in(body, mechanism))
    apart, name, first, second, _ = found[0]
    if apart <= COINCIDENT * mechanism.size:
        raise InputError(f"{first.name} and {second.name} would be one hole in the {name}; move them apart")
    return found
