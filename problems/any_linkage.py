"""The general form of [linkage]: named points, the bodies that they are on, and slides."""

import cmath
import re
from collections.abc import Callable, Mapping
from itertools import combinations
from typing import Annotated, Any, TypeVar

import numpy as np
from pydantic import BeforeValidator, Field

from fourbar import LinkageError
from fourbar.arrays import cross, xy
from fourbar.kernel import GROUND, TRACER, Machine, Topology
from fourbar.kernel.steps import RPP
from fourbar.kernel.topology import MOST_BODIES, MOST_POINTS
from fourbar.topologies import OTHER_KINDS
from problems import quantities
from problems.errors import ProblemError, shown, within
from problems.section import Angle, Kind, Section, with_unit

# Names become those of layers, solids and columns in other programs' files.
_NAME = re.compile(r"\w[\w-]{0,31}")
_APART = 1e-9  # of the size: points that are nearer are one
_PARALLEL = 1e-6  # radians
_Value = TypeVar("_Value")


def _name(value: object) -> str:
    name = str(value) if isinstance(value, int) and not isinstance(value, bool) else value
    if not isinstance(name, str) or not _NAME.fullmatch(name):
        raise ProblemError(f"{shown(value)} is not a name", "use up to 32 letters, digits, underscores and hyphens")
    return name


def by_name(table: object, read: Callable[[object], _Value], example: str) -> dict[str, _Value]:
    if not isinstance(table, Mapping):
        raise ProblemError(f"{shown(table)} is not a table", f"write one with lines such as {example}")
    if len(table) > (most := MOST_BODIES * MOST_POINTS):
        raise ProblemError(f"{len(table)} entries are too many", f"give at most {MOST_BODIES} bodies and {most} points")
    found = {}
    for key, value in table.items():
        name = _name(key)
        with within(name):
            found[name] = read(value)
    return found


def _point_names(value: object) -> tuple[str, ...]:
    if not isinstance(value, list | tuple):
        raise ProblemError(f"{shown(value)} is not a list of points", 'write their names, such as ["hip", "knee"]')
    return tuple(map(_name, value))


Name = Annotated[str, BeforeValidator(_name)]


class Slot(Section):
    """A straight slot, in which a point runs."""

    body: Name = Field(description="The body that has the slot.")
    angle: Angle = Field(description="The angle of the slot at the start, from the x axis.")


def _points(table: object, unit: str | None) -> object:
    return by_name(table, lambda value: quantities.pair(value, "length", unit), "hip = [0, 0]")


def _bodies(table: object) -> object:
    return by_name(table, _point_names, 'thigh = ["hip", "knee"]')


def _slides(table: object) -> object:
    return by_name(table, Slot.model_validate, 'ram = { body = "ground", angle = 0 }')


NamedPoints = Annotated[dict[str, tuple[float, float]], with_unit(_points), Kind("named_points")]
Bodies = Annotated[dict[str, tuple[str, ...]], BeforeValidator(_bodies), Kind("bodies")]
Slides = Annotated[dict[str, Slot], BeforeValidator(_slides), Kind("slides")]


def machine_of(points: NamedPoints, bodies: Bodies, slides: Slides) -> Machine:
    """Raises ProblemError for a name that is not known, and LinkageError if they make no linkage."""
    for name, held in bodies.items():
        for point in (point for point in held if point not in points):
            raise ProblemError(
                f"there is no point {point}", f"use those of [linkage.points]: {', '.join(points)}", f"bodies.{name}"
            )
    if TRACER not in points:
        points, bodies = _with_tracer(points, bodies, slides)
    topology = Topology.of(bodies, {point: slot.body for point, slot in slides.items()}, list(points))
    topology = next((each for each in OTHER_KINDS if each == topology), topology)  # for its name
    places = {name: complex(*place) for name, place in points.items()}
    machine = Machine.of(topology, places, {point: slot.angle for point, slot in slides.items()})
    for body in topology.bodies:
        for pair in combinations(body.points, 2):
            needed = pair == body.points[:2] or set(pair) <= set(topology.joints)
            if needed and abs(places[pair[0]] - places[pair[1]]) <= _APART * machine.scale:
                remedy = "move them apart, or make them one point"
                raise LinkageError(f"{' and '.join(pair)} of {body.name} are in the same place; {remedy}")
    for yoke in (step for step in topology.steps if isinstance(step, RPP)):
        if abs(cross(*(guide.direction(machine.start) for guide in yoke.guides))[0]) > _PARALLEL:
            names = " and ".join(guide.point for guide in yoke.guides)
            raise LinkageError(
                f"it is not made of dyads, as the slots of {names} are not parallel; give them one angle"
            )
    return machine


def _with_tracer(points: NamedPoints, bodies: Bodies, slides: Slides) -> tuple[NamedPoints, Bodies]:
    """In the middle of the coupler, or the last link to float; but not if a point that joins nothing may be meant."""
    fixed, held = set(bodies.get(GROUND, ())), [*slides, *(point for own in bodies.values() for point in own)]
    links = [name for name, own in bodies.items() if name != GROUND and own[1:]]
    if not links or any(held.count(point) == 1 for point in points.keys() - fixed):
        return points, bodies
    host = max(reversed(links), key=lambda name: (name == "coupler", fixed.isdisjoint(bodies[name])))
    middle = sum(complex(*points[end]) for end in bodies[host][:2]) / 2
    return {**points, TRACER: xy(middle)}, {**bodies, host: (*bodies[host], TRACER)}


def general_form(machine: Machine) -> dict[str, dict[str, Any]]:
    """The tables that `machine_of` reads."""
    topology = machine.topology
    tables: dict[str, dict[str, Any]] = {
        "points": {name: xy(place) for name, place in machine.places.items()},
        "bodies": {body.name: body.points for body in topology.bodies},
        "slides": {
            slide.point: {
                "body": slide.body,
                "angle": float(np.degrees(cmath.phase(slide.direction(machine.start)[0]))),
            }
            for slide in topology.slides
        },
    }
    return {name: table for name, table in tables.items() if table}
