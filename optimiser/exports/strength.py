"""Whether each pin, bearing and plate bears its peak load, by first-order formulas. docs/parts.md lists them.

Stresses are in MPa, and so every length here is in millimetres.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely

from fourbar.arrays import Points, as_xy, cross, dot
from fourbar.kernel import GROUND, INPUT, TRACER
from fourbar.loading import ACTUATOR
from objectives.forces import effort_at, working_turns
from objectives.strokes import drive_measure
from optimiser.exports.hulls import hull
from optimiser.exports.kit import Check, Kit
from optimiser.exports.parts import Part, Pin
from optimiser.exports.sizes import Size
from optimiser.results.design import Design
from problems.catalogue import BRIGHT_STEEL, Material
from problems.hardware import SAFETY
from problems.units import MILLIMETRES

_SAMPLES = 361
_MIDDLE = "its middle"
_STEEL = {"bolt": 640.0, "dowel": 600.0, "shaft": BRIGHT_STEEL.strength}  # class 8.8; hardened
_ACROSS_LAYERS = 0.5  # of a printed material's strength, for a pin that was printed upright
_CRUSHING = 1.5  # times the strength: what the wall of a hole bears
_BOND = 10.0  # in shear, of glue or a press fit


class Loads(NamedTuple):
    """In each pose, in newtons and millimetres."""

    on: Mapping[str, Mapping[str, Points]]
    """By body and by joint, the force on that body."""
    tracks: Mapping[str, Points]
    torque: float
    """The motor's peak."""

    def peak(self, body: str, joint: str) -> float:
        return float(np.abs(self.on[body].get(joint, 0)).max())


def loads_of(design: Design, kit: Kit) -> Loads:
    mechanism, load, mm = kit.mechanism, design.load, MILLIMETRES[design.unit]
    assert load is not None
    motion = design.machine, design.input_turn, design.drive
    effort = effort_at(*motion, load, working_turns(*motion, _SAMPLES))
    tracks = mechanism.tracks(effort.poses)
    on: dict[str, dict[str, Points]] = {body.name: {} for body in mechanism.bodies}

    def add(body: str, joint: str, force: Points) -> None:
        on[body][joint] = on[body].get(joint, 0) + force

    for (body, joint), force in effort.reactions.bearings.items():
        add(body, joint, force)
        add(mechanism.machine.topology.owners[joint][0], joint, -force)
    for strut, name in ((each, each.bought.name) for each in mechanism.bodies if each.bought):
        (base, end), own = strut.points, load.struts[name]
        force = effort.drive if name == ACTUATOR else own.push(own.length(effort.poses))
        push = force * np.sign(tracks[end] - tracks[base])
        for owner, joint, way in ((GROUND, base, -1), (own.body, end, 1)):
            add(owner, joint, way * push)
            add(strut.name, joint, -way * push)
    torque = float(np.abs(effort.drive).max()) * mm if drive_measure(design.drive, load) == "torque" else 0.0
    return Loads(on, {name: track * mm for name, track in tracks.items()}, torque)


def checks(kit: Kit, loads: Loads, material: Material) -> list[Check]:
    """The worst of each part, with the factor of safety."""
    found = [
        each for pin in kit.pins if pin.joint in kit.mechanism.joints for each in _of_pin(pin, kit, loads, material)
    ]
    found += [each for part in kit.to_cut for each in _of_plate(part, kit, loads, material)]
    worst = {each.part: each for each in sorted(found, key=lambda each: each.used)}
    return [
        worst[part]._replace(used=SAFETY * float(worst[part].used)) for part in dict.fromkeys(it.part for it in found)
    ]


def _of_pin(pin: Pin, kit: Kit, loads: Loads, material: Material) -> Iterator[Check]:
    """It stands out of the plate that holds it, and each other plate loads it at the middle of its thickness."""
    sizes, joint, mm = kit.sizes, pin.joint, MILLIMETRES[kit.sizes.unit]
    fastener, thickness, is_axle = sizes.fasteners[joint], sizes.thickness * mm, joint == sizes.axle
    diameter, crushing = fastener.pin * mm, _CRUSHING * material.strength
    holder = (pin.fixed_in or pin.plates)[0]
    others = [each for each in pin.plates if each.leaf.body != holder.leaf.body]
    forces = [loads.peak(each.leaf.body.name, joint) for each in others]
    arms = [abs(kit.faces[it.leaf.layer][0] - kit.faces[holder.leaf.layer][0]) * mm - thickness / 2 for it in others]
    force, moment = sum(forces), float(np.dot(forces, arms))
    torque = max(loads.torque * is_axle, _tied_torque(pin, loads))
    seated = [force for plate, force in zip(others, forces, strict=True) if not plate.bought]
    if fastener.bearing and seated:
        yield Check(f"{joint} bearing", "static load", max(seated) / fastener.bearing.rating, ())
    if is_axle and sizes.motor:  # Its shaft is sized for all that it can give, and a horn is screwed on.
        moment = 0.0
    else:
        kind = "shaft" if is_axle else fastener.kind
        core = fastener.bolt.root * mm if fastener.bolt else diameter
        core = 2 * sizes.shaft.apothem * mm if is_axle and sizes.shaft else core
        shear = 16 * force / (3 * math.pi * core**2) + 16 * torque / (math.pi * core**3)
        stress = math.hypot(32 * moment / (math.pi * core**3), math.sqrt(3) * shear)
        made = material.for_pins
        strength = _STEEL.get(kind, made.strength * (_ACROSS_LAYERS if made.printed else 1))
        name = f"{joint} {'pin' if kind == 'printed' else kind}"
        yield Check(name, "bending and shear", stress / strength, ("shaft",) if is_axle else ("pin",))
    own: Size = "shaft" if is_axle else "pin"
    remedies: tuple[Size, ...] = ("thickness", own) if thickness < diameter else (own, "thickness")
    # A nut clamps a bearing's bolt to the plate's faces. Any other pin is levered against the wall of its hole.
    clamped = (fastener.bearing and fastener.bolt) or pin.fixed_in[1:]
    levered = force if clamped else 4 * force + 6 * moment / thickness
    for plate, load in ((holder, levered), *zip(others, forces, strict=True)):
        if not plate.bought and (bore := plate.bore_at(joint)):
            pressure = load / (
                min(bore.diameter * mm, fastener.hole * mm if fastener.bearing else diameter) * thickness
            )
            yield Check(plate.name, f"crushing at {joint}", pressure / crushing, remedies)
    shaft = sizes.shaft if is_axle else None
    if shaft and shaft.flats:
        flat = 2 * math.sqrt(max(shaft.diameter**2 / 4 - shaft.apothem**2, 0)) * mm
        pressure = 12 * torque / (shaft.flats * flat**2 * thickness)
        yield Check(holder.name, "crushing at the shaft's flat", pressure / crushing, remedies)
    elif torque and not (is_axle and sizes.motor and sizes.motor.flange):
        shear = 2 * torque / (math.pi * diameter**2 * thickness)
        yield Check(holder.name, f"slipping at {joint}", shear / _BOND, remedies)


def _tied_torque(pin: Pin, loads: Loads) -> float:
    """That which a pin carries from one plate of a body to the other. The plate with the drive has more on it."""
    moments = []
    for leaf in (plate.leaf for plate in pin.fixed_in if pin.fixed_in[1:] and pin.holder != GROUND):
        own = [joint for joint in leaf.joints if joint in loads.on[leaf.body.name]]
        turning = sum(cross(loads.tracks[it] - loads.tracks[pin.joint], loads.on[leaf.body.name][it]) for it in own)
        moments.append(float(np.abs(turning).max()))
    return moments[-1] if moments else 0.0


def _of_plate(part: Part, kit: Kit, loads: Loads, material: Material) -> Iterator[Check]:
    body, mm = part.leaf.body, MILLIMETRES[kit.sizes.unit]
    width, thickness, on = part.width * mm, kit.sizes.thickness * mm, loads.on[body.name]
    stout: tuple[Size, ...] = ("thickness", "link_width") if 2 * thickness < width else ("link_width", "thickness")
    for joint in on:
        if (bore := part.bore_at(joint)) is None:
            continue
        wall, force = (width - bore.diameter * mm) / 2, loads.peak(body.name, joint)
        if ends := body.slots.get(joint):  # Each side of a slot is a beam, built in at both ends.
            length = abs(part.points[ends[0]] - part.points[ends[1]]) * mm
            stress = force * length / 8 / (thickness * wall**2 / 6)
            yield Check(part.name, f"bending beside the slot of {joint}", stress / material.strength, stout)
        elif wall > 0:
            stress = math.sqrt(3) * force / (2 * wall * thickness)
            yield Check(part.name, f"tearing out at {joint}", stress / material.strength, stout)
    if body.name != GROUND:  # Its frame stiffens it.
        yield from _as_beam(part, kit, loads, material, stout)


def _as_beam(part: Part, kit: Kit, loads: Loads, material: Material, remedies: tuple[Size, ...]) -> Iterator[Check]:
    """Along its longest way. What its joints leave unbalanced acts at the tracer, or else in its middle."""
    body, mm, tracks = part.leaf.body, MILLIMETRES[kit.sizes.unit], dict(loads.tracks)
    width, thickness, on = part.width * mm, kit.sizes.thickness * mm, dict(loads.on[body.name])
    first, last = (next(tracks[name] for name, at in part.points.items() if at == end) for end in part.longest())
    length, axis, tracks[_MIDDLE] = abs(last[0] - first[0]), np.sign(last - first), (first + last) / 2
    loaded = TRACER if TRACER in body.points else _MIDDLE
    on[loaded] = on.get(loaded, 0) - np.asarray(sum(on.values()))
    outline, thrust = hull(np.array(list(part.points.values())) * mm).buffer(width / 2), 0.0
    for point, side in product(on, (-1, 1)):
        here, bore = tracks[point], part.bore_at(point)
        beyond = {it: side * dot(tracks[it] - here, axis) > 1e-9 * length for it in on}
        if body.name == INPUT and beyond[body.points[0]].any():  # The drive's torque is on that side.
            continue
        cut = shapely.LineString(as_xy(here[0] + 1j * axis[0] * (length + width) * np.array([-1, 1])))
        depth, hole = max(outline.intersection(cut).length, width), bore.diameter * mm if bore else 0.0
        moment = np.abs(sum(cross(tracks[it] - here, on[it] * beyond[it]) for it in on))
        pull = side * dot(np.asarray(sum(on[it] * beyond[it] for it in on)), axis)
        stress = 6 * moment * depth / (depth**3 - hole**3) + np.abs(pull) / (depth - hole)
        yield Check(
            part.name, f"bending and tension at {point}", stress.max() / thickness / material.strength, remedies
        )
        thrust = max(thrust, -pull.min())
    euler = math.pi**2 * material.stiffness * min(width * thickness**3, thickness * width**3) / 12 / length**2
    yield Check(part.name, "buckling", thrust / euler, ("thickness", "link_width"))


def weighed(design: Design, kit: Kit, link_weight: float) -> Design:
    """With the mass of these very plates, unless the user gave the links' weight."""
    load = design.load
    if not (load and link_weight) or (load.link_weight and not load.link_width):
        return design
    return replace(design, load=replace(load, link_weight=link_weight, link_width=kit.sizes.width))
