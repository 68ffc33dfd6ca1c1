"""A mechanism as parts: flat plates in their layers, and the hardware that joins, drives and mounts them."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from fourbar import InputError
from fourbar.kernel import GROUND, INPUT
from fourbar.mechanism import Body, Mechanism
from objectives.fences import Fence
from optimiser.exports.gaps import spaced
from optimiser.exports.joints import Column, Faces, joint_for
from optimiser.exports.mounting import Mounting, mounting_for
from optimiser.exports.mounts import frame_columns, motor_columns
from optimiser.exports.openings import COINCIDENT, centre_line, openings, pairs_in
from optimiser.exports.parts import Bore, Part, Pin
from optimiser.exports.prisms import Solid
from optimiser.exports.sizes import Size, Sizes
from optimiser.exports.stacking import Leaf, Stack, stacked
from optimiser.exports.subject import Subject
from optimiser.exports.sweeps import Sweeps
from problems import Parts
from problems.catalogue import BEARINGS, BOLTS
from problems.hardware import THINNEST_WALL, Fastener
from problems.stock import rounded_up

_BEARING_PLAY = 0.01  # millimetres of a bearing's slack that are its own; as a roller, it has the rest in its slot


class Check(NamedTuple):
    """Of a part's strength."""

    part: str
    mode: str
    used: float
    """The share of what is allowed, with the factor of safety."""
    remedies: tuple[Size, ...]
    """The sizes that would help, the best first."""


@dataclass(frozen=True)
class Kit:
    """The parts in their places at the start of the stroke."""

    mechanism: Mechanism
    """With the points of its mounting."""
    parts: tuple[Part, ...]
    pins: tuple[Pin, ...]
    """Empty if there is no stack, and then the layers of the parts mean nothing."""
    columns: Mapping[str, Column]
    """The hardware, by joint, post or mounting hole."""
    faces: Faces
    sizes: Sizes
    mounting: Mounting
    bracket: int | None
    """Where the ground lies between moving links, the bearing in degrees along which a bracket can reach it."""
    material: str | None
    warnings: tuple[str, ...]
    checks: tuple[Check, ...] = ()

    @property
    def to_cut(self) -> list[Part]:
        return [part for part in self.parts if not part.bought]

    @property
    def loose(self) -> list[Solid]:
        """All but the plates."""
        return [solid for column in self.columns.values() for solid in column.solids]

    @property
    def layers(self) -> int:
        return len(self.faces)


def make_kit(subject: Subject, asked: Parts, sizes: Sizes, fences: Sequence[Fence]) -> Kit:
    """Raises InputError, naming the joint and the least size that would do, for hardware that does not fit."""
    mounting = mounting_for(subject, asked, sizes, fences)
    mechanism = replace(subject.mechanism, fitted=mounting.points)
    sweeps, warnings = Sweeps(mechanism, sizes, fences), list(sizes.warnings)
    places = mechanism.start | sweeps.posts
    if (stack := stacked(mechanism, sweeps, sizes, bool(mounting.bolt or sizes.motor))) is None:
        warnings.append(f"There is no stack: {why_no_stack(mechanism)}.")
    leaves, bracket = stack or Stack(tuple(map(Leaf, mechanism.bodies)))
    holders = {joint: _holder(joint, leaves, sizes) for joint in sizes.fasteners}
    parts = []
    for body, plates in itertools.groupby(leaves, key=lambda leaf: leaf.body):
        bores = dict(_bores(body, holders, sizes, mounting))
        _check_spacing(body, bores, mechanism, sizes)
        warnings += _drill_free_points(body, bores, mechanism, sizes)
        points = {name: places[name] for name in body.fixed_points}
        for number, leaf in enumerate(plates, 1):
            parts.append(Part(body.name + (f" {number}" if number > 1 else ""), leaf, points, bores, sizes.width))
    pins = tuple(_pins(parts, places, holders, sweeps))

    def columns_for(faces: Faces) -> list[Column]:
        columns: list[Column] = []
        for pin in pins:
            driven = sizes.motor and pin.joint == sizes.axle
            columns += (
                motor_columns(pin, parts[0], mounting, sizes, faces) if driven else [joint_for(pin, sizes, faces)]
            )
        return columns

    faces, columns = spaced(parts, columns_for, sizes, sweeps, asked.gap is not None)
    columns += list(frame_columns(parts[0], mounting, sizes, columns)) if pins else []
    by_point = {column.point: column for column in columns}
    return Kit(
        mechanism, tuple(parts), pins, by_point, faces, sizes, mounting, bracket, asked.material, tuple(warnings)
    )


def why_no_stack(mechanism: Mechanism) -> str:
    other = "anchors where no link passes over them" if mechanism.struts else "a linkage whose links swing less far"
    return f"no order of these plates keeps them clear of every pin; try a smaller hole and link width, or {other}"


def _holder(joint: str, leaves: Sequence[Leaf], sizes: Sizes) -> str | None:
    """The input, for its shaft; a body that the pin ties together; else the hindmost with a round hole."""
    if joint == sizes.axle:
        return INPUT
    drilled = (leaf for leaf in leaves if joint in leaf.body.points and not leaf.body.bought)
    best = min(drilled, key=lambda it: (joint not in it.ties, joint not in it.joints, it.layer), default=None)
    return best.body.name if best else None


def _bores(
    body: Body, holders: Mapping[str, str | None], sizes: Sizes, mounting: Mounting
) -> Iterator[tuple[tuple[str, ...], Bore]]:
    """Those of its joints and its mounting."""
    for _, joint, centres in openings(body):
        if centres in mounting.bores and (joint != sizes.axle or body.name == GROUND):
            if bore := mounting.bores[centres]:
                yield centres, bore
        elif centres[1:]:  # Guides in line share a slot.
            pins = (sizes.fasteners[pin] for pin, ends in body.slots.items() if ends == centres)
            yield centres, Bore(max(map(_slot_width, pins)))
        elif joint in holders:
            yield centres, _bore(joint, holders[joint] == body.name, bool(body.bought), sizes)
    yield from ((centres, bore) for centres, bore in mounting.bores.items() if bore and centres[0] in body.fitted)


def _slot_width(fastener: Fastener) -> float:
    return fastener.hole + (fastener.slack - _BEARING_PLAY * fastener.millimetre if fastener.bearing else 0.0)


def _bore(joint: str, holds: bool, bought: bool, sizes: Sizes) -> Bore:
    """A pin is tight in the body that holds it, so that the joint has the slack of one hole. A printed one is glued."""
    fastener, shaft = sizes.fasteners[joint], sizes.shaft if joint == sizes.axle else None
    if holds and (fastener.kind != "printed" or (shaft and shaft.flats)):
        horn = shaft and sizes.motor and sizes.motor.flange
        return Bore(fastener.pin, "" if horn else "snug" if fastener.bolt else "press", shaft)
    return Bore(fastener.hole, "press") if fastener.bearing and not bought else Bore(fastener.pin + fastener.slack)


def _check_spacing(body: Body, bores: Mapping[tuple[str, ...], Bore], mechanism: Mechanism, sizes: Sizes) -> None:
    """That there is a wall between two joints' holes, and room for what stands on them."""
    for apart, where, *ends, _ in pairs_in(body, mechanism):
        fasteners = [sizes.fasteners[each.joint] for each in ends]
        if all(each.kind == "printed" for each in fasteners) or any(each.centres not in bores for each in ends):
            continue
        holes = [bores[each.centres].diameter for each in ends]
        wall = max(
            it.wall if hole >= it.hole else THINNEST_WALL * hole for it, hole in zip(fasteners, holes, strict=True)
        )
        standing = (sizes.collar if it.kind == "printed" else replace(it, bearing=None).outside for it in fasteners)
        least = max(sum(holes) / 2 + wall * (not (sizes.motor and body.name == GROUND)), sum(standing) / 2 + sizes.shim)
        if apart < least * (1 - 1e-9):
            largest = max(fasteners, key=lambda it: it.spacing)
            kind = (Fastener.of(it, sizes.unit) for it in (BEARINGS if largest.bearing else BOLTS).values())
            smaller = max((it for it in kind if it.spacing <= apart), key=lambda it: it.pin, default=None)
            smaller = smaller if any(it.bolt for it in fasteners) else None
            raise InputError(
                f"{ends[0].name} and {ends[1].name} are {sizes.length(apart)} apart in the {where}, and the "
                f"{largest.name} needs at least {sizes.length(rounded_up(least, sizes.shim))}; "
                f"use {f'the {smaller.name}' if smaller else 'smaller hardware'}, "
                "or name yours under [parts] and solve again"
            )


def _drill_free_points(body: Body, bores: dict[tuple[str, ...], Bore], mechanism: Mechanism, sizes: Sizes) -> list[str]:
    """Gives a hole to each point that is no joint, if it has room. Returns warnings."""
    warnings = []
    for point in (it for it in body.points if it not in sizes.fasteners and (it,) not in bores):
        walls = {
            name: (apart - (bore.diameter + sizes.hole) / 2, apart)
            for name, _, centres in openings(body)
            if (bore := bores.get(centres))
            for apart in [centre_line(mechanism, centres).distance(centre_line(mechanism, [point]))]
        }
        other, (wall, apart) = min(walls.items(), key=lambda it: it[1])
        if wall >= THINNEST_WALL * sizes.hole * (1 - 1e-9):
            bores[point,] = Bore(sizes.hole)
        elif apart > COINCIDENT * mechanism.size:
            near = f"it is only {sizes.length(apart)} from {other}"
            warnings.append(f"The {point} has no hole, as {near}; a smaller hole may fit.")
    return warnings


def _pins(
    parts: Sequence[Part], places: Mapping[str, complex], holders: Mapping[str, str | None], sweeps: Sweeps
) -> Iterator[Pin]:
    from_the_back = sorted(parts, key=lambda part: part.leaf.layer)
    for joint, place in places.items():
        if plates := tuple(part for part in from_the_back if joint in part.leaf.joints):
            ahead = (part for part in parts if part.leaf.layer > plates[-1].leaf.layer)
            passed = any(sweeps.touch(part.leaf.body.fixed_points, (joint,)) for part in ahead)
            yield Pin(joint, place, plates, holders[joint], not passed)
