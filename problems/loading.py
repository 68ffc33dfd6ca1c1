"""A problem's loads, gathered from [load], [linkage], [spring] and [actuator]; and whether they make sense together."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Protocol

import numpy as np

from fourbar.kernel import GROUND, Machine, Topology
from fourbar.level import with_platform
from fourbar.loading import ACTUATOR, SPRING, Loading, Strut
from objectives import MEASURES
from objectives.strokes import Drive, drive_measure
from problems import capacity
from problems.equipment import Actuator, Spring
from problems.errors import ProblemError, shown
from problems.existing import ExistingLinkage
from problems.parts import Parts
from problems.tables import Load, Segment
from problems.units import MILLIMETRES

_POSES = 1441
_APART = 1e-6  # of the size: a strut that is shorter, or moves less, has no direction or no leverage


class Loaded(Protocol):
    unit: str
    drive: Drive
    level: bool
    line: Segment | None
    load: Load | None
    parts: Parts
    spring: Spring | None
    actuator: Actuator | None
    linkage: ExistingLinkage | None

    @property
    def machine(self) -> Machine | None: ...
    @property
    def topology(self) -> Topology: ...
    @property
    def joints(self) -> tuple[str, ...]: ...
    @property
    def link_width(self) -> float | None: ...
    @property
    def named(self) -> set[str]: ...


def own_loading(problem: Loaded) -> Loading | None:
    """Of its [linkage] as that is; or of one that has no masses, springs or actuator of its own."""
    load, linkage = problem.load or Load(), problem.linkage
    found = Loading(
        complex(*load.force),
        load.force_during,
        load.mass or 0.0,
        load.link_weight or 0.0,
        load.gravity,
        load.speed,
        load.stroke_time,
        MILLIMETRES[problem.unit] / 1000,
    )
    parts, joints, unit = problem.parts, problem.joints, problem.unit
    if load.link_weight is None and parts.material and (width := problem.link_width):
        weight = parts.link_weight(width, parts.plate_thickness(width, joints, unit), unit)
        found = replace(found, link_weight=weight, link_width=width)
    if problem.drive == "tracer" and problem.line and not (problem.level or (linkage and linkage.bodies)):
        along = problem.line.to_line().direction
        found = replace(found, rammed=along * (found.force / along).real)
    if not (linkage and (linkage.masses or linkage.springs or linkage.actuator)):
        return found if problem.load else None
    start = whole_machine(problem).poses
    return replace(
        found,
        masses=tuple(each.to_mass(body, start) for body, each in (linkage.masses or {}).items()),
        springs=tuple(each.to_strut(start) for each in linkage.springs or ()),
        actuator=linkage.actuator.to_strut(start) if linkage.actuator else None,
    )


def sought(problem: Loaded) -> dict[str, Actuator]:
    """By name, the tables of the struts that the search is to place."""
    vary = problem.linkage and problem.linkage.vary
    return {name: table for name, table in _tables(problem).items() if table and (not vary or name in vary)}


def _tables(problem: Loaded) -> dict[str, Actuator | None]:
    return {SPRING: problem.spring, ACTUATOR: problem.actuator}


def new_loading(problem: Loaded) -> Loading | None:
    """Of the designs that it asks for. Only a refit keeps the masses and springs of its [linkage].

    A sought strut has no place yet. A sought spring comes last, and replaces any on its body.
    """
    if (load := own_loading(problem)) is None:
        return None
    if not (problem.linkage and problem.linkage.vary):
        load = replace(load, masses=(), springs=())
    struts = {name: Strut(table.on, 0j, 0j) for name, table in sought(problem).items()}
    if spring := struts.get(SPRING):
        load = replace(load, springs=(*(each for each in load.springs if each.body != spring.body), spring))
    return replace(load, actuator=struts.get(ACTUATOR, load.actuator))


def effort(problem: Loaded) -> str | None:
    """The measure of what its drive must give, where inertia or a sought strut makes that the point of the design."""
    paced = problem.load and (problem.load.speed or problem.load.stroke_time)
    return drive_measure(problem.drive, new_loading(problem)) if paced or sought(problem) else None


def check_bodies(problem: Loaded) -> None:
    """This and the other checks raise ProblemError. A file that is only analysed may seek a strut on its own body."""
    own = whole_machine(problem).topology if problem.linkage else problem.topology
    for key, body in _own_bodies(problem.linkage):
        _check_body(key, body, own)
    for name, table in sought(problem).items():
        _check_body(f"{name}.on", table.on, own if table.on in own.step_of else problem.topology)


def _check_body(key: str, body: str, topology: Topology) -> None:
    if body not in (moving := [each.name for each in topology.bodies[1:]]):
        cause = "the ground does not move" if body == GROUND else f"there is no body {shown(body)}"
        raise ProblemError(cause, f"use one of: {', '.join(moving)}", key)


def check(problem: Loaded) -> None:
    load = own_loading(problem)
    _check_pace(problem, load or Loading())
    if problem.load and load and not (abs(load.force) >= capacity.SMALLEST or load.has_mass or load.springs):
        cause = "the force is zero" if "force" in problem.load.model_fields_set else "missing"
        remedy = "give the force at the tracer in newtons, a mass or a link_weight, or leave [load] out"
        raise ProblemError(cause, remedy, "load.force")
    _check_sought(problem, load)
    if problem.linkage and load:
        _check_own_struts(problem, problem.linkage, load)


def check_new_designs(problem: Loaded) -> None:
    """What an analysis allows, but a search does not: new designs lack what only the [linkage] has."""
    for name, table in sought(problem).items():
        _check_body(f"{name}.on", table.on, problem.topology)
        if not (table.end or problem.topology.body(table.on).points[1:]):
            raise ProblemError(f"{table.on} has only a slot for an outline", "give a region for it", f"{name}.end")
    own, new = own_loading(problem), new_loading(problem)
    refitted = problem.linkage and problem.linkage.vary
    if own and own.actuator and not (refitted or problem.actuator):
        remedy = "add an [actuator] table to place one on them, or give vary to keep this linkage"
        raise ProblemError("new designs would have no actuator", remedy, "linkage.actuator")
    if own and new and own.masses and not (new.masses or new.link_weight):
        remedy = "give a link_weight under [load] for them, or give vary to keep this linkage"
        raise ProblemError("the links of new designs would have no mass", remedy, "linkage.masses")
    for name in sorted(problem.named) if new and not new.springs else ():
        if name in MEASURES and MEASURES[name].needs == SPRING:
            raise ProblemError("new designs would have no spring", f"add a [spring] table, or leave {name} out", name)


def whole_machine(problem: Loaded) -> Machine:
    """Its [linkage], with any level platform."""
    assert problem.machine is not None
    return with_platform(problem.machine) if problem.level else problem.machine


def _own_bodies(linkage: ExistingLinkage | None) -> Iterator[tuple[str, str]]:
    """Each key that names one, with that name."""
    if linkage:
        yield from ((f"linkage.masses.{body}", body) for body in linkage.masses or ())
        yield from ((f"linkage.springs[{n}].body", each.body) for n, each in enumerate(linkage.springs or (), 1))
        yield from (("linkage.actuator.body", each.body) for each in filter(None, [linkage.actuator]))


def _check_pace(problem: Loaded, load: Loading) -> None:
    if load.speed and problem.drive != "crank":
        remedy = 'set drive = "crank", or give a stroke_time instead'
        raise ProblemError("only a crank turns at a steady speed", remedy, "load.speed")
    if load.stroke_time and problem.drive == "crank":
        remedy = 'give its speed in turns a minute instead, or set drive = "rocker"'
        raise ProblemError("a crank does not rest at the ends of its stroke", remedy, "load.stroke_time")
    if load.is_paced and not load.has_mass:
        key = "speed" if load.speed else "stroke_time"
        remedy = f"give a mass at the tracer, a link_weight or [linkage.masses], or leave {key} out"
        raise ProblemError(f"nothing has any mass, so the {key} would change no force", remedy, f"load.{key}")


def _check_sought(problem: Loaded, load: Loading | None) -> None:
    vary = (problem.linkage and problem.linkage.vary) or ()
    for name, table in _tables(problem).items():
        if table is None and name in vary:
            remedy = f"add a [{name}] table that says where it may go"
            raise ProblemError(f"there is no {name} to place", remedy, "linkage.vary")
        if table and vary and name not in vary and not (load and (load.springs if name == SPRING else load.actuator)):
            raise ProblemError(f"the linkage has no {name}, and may not get one", f'add "{name}" to vary', name)
        if table and not (load and (load.force or load.has_mass)):
            raise ProblemError(f"the {name} has nothing to carry", "give a mass or a force under [load]", name)
    key = ACTUATOR if problem.actuator else "linkage.actuator" if load and load.actuator else None
    if key and problem.drive != "rocker":
        pushed = "a guide" if problem.drive == "tracer" else "it"
        cause = "an actuator would have to reverse to turn a crank fully"
        cause = cause if problem.drive == "crank" else f"{pushed} is pushed at its {problem.drive}, and has no actuator"
        raise ProblemError(cause, 'set drive = "rocker", or leave the actuator out', key)


def _check_own_struts(problem: Loaded, linkage: ExistingLinkage, load: Loading) -> None:
    if load.actuator and linkage.input_turn is None:
        raise ProblemError("missing", "give the degrees that the actuator turns the input", "linkage.input_turn")
    if not load.struts:
        return
    machine, turns = whole_machine(problem), np.linspace(0, linkage.input_turn or 0.0, _POSES)
    poses, least = machine.move(np.radians(turns)), _APART * machine.scale
    for name, strut in load.struts.items():
        key = "linkage.actuator" if name == ACTUATOR else "linkage.springs"
        if strut.length(poses).min() < least:
            raise ProblemError(f"the two anchors of the {name} meet", "move its base or its end", key)
    if load.actuator and ACTUATOR not in (linkage.vary or ()):
        extension = load.actuator.extension(poses)
        if (stuck := extension * np.sign(extension[0]) < least).any():
            cause = (
                f"the actuator would have to reverse, as it has no leverage after {abs(turns[stuck][0]):.3g} degrees"
            )
            remedy = 'move its base or its end, turn the input less, or let the search place it: vary = ["actuator"]'
            raise ProblemError(cause, remedy, "linkage.actuator")
