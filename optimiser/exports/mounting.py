"""Where the mounting bolts, the motor and the work go: further points of the plates, and the holes at those."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from fourbar import InputError
from fourbar.arrays import as_xy, cross
from fourbar.kernel import GROUND, TRACER
from fourbar.mechanism import Body, Mechanism
from objectives.fences import FLAT_ENDS, Fence
from optimiser.exports.hulls import hull, points_of
from optimiser.exports.openings import centre_line, openings
from optimiser.exports.parts import Bore
from optimiser.exports.sizes import Sizes
from optimiser.exports.subject import Subject
from optimiser.exports.sweeps import trespass_of, two_places
from optimiser.formatting.figures import degrees
from problems import Box, Parts
from problems.catalogue import Motor
from problems.hardware import FLAT, THINNEST_WALL, Fastener, read_bolt, read_hole
from problems.stock import rounded_up

MOUNTS = ("mount 1", "mount 2")
_POSES = 361
_HEADINGS = sorted(range(0, 360, 15), key=lambda angle: (angle % 90 > 0, angle % 180 > 0))  # the squarest first
_FLAT_PER_WIDTH = 2


@dataclass
class Mounting:
    points: dict[str, tuple[str, complex]] = field(default_factory=dict)
    """By name, the body of each and its place at the start."""
    bores: dict[tuple[str, ...], Bore | None] = field(default_factory=dict)
    """By their centres. At the motor's axle it is the ground's, which has none if a window takes its place."""
    bolt: Fastener | None = None
    """At `MOUNTS`."""
    screws: tuple[str, ...] = ()
    heading: complex = 1
    """The motor's, and the way that its own x axis points."""
    case: dict[str, complex] = field(default_factory=dict)
    """Its corners, by name."""
    notes: list[str] = field(default_factory=list)

    def add(self, body: str, places: dict[str, complex], bore: Bore | None = None) -> None:
        self.points |= {name: (body, place) for name, place in places.items()}
        self.bores |= {(name,): bore for name in places if bore}


def mounting_for(subject: Subject, asked: Parts, sizes: Sizes, fences: Sequence[Fence]) -> Mounting:
    """Raises InputError for what has no room."""
    mounting, mechanism = Mounting(), subject.mechanism
    if work := asked.mounted("tracer"):
        _for_work(mounting, subject, sizes, work)
    taken = []
    if sizes.motor:
        # The frame is cut away for it, and must still have an edge round each bolt.
        taken.append(_for_motor(mounting, mechanism, sizes, sizes.motor, fences).buffer(sizes.width / 2))
    if name := asked.mounted("ground"):
        mounting.bolt = bolt = read_bolt(name, sizes.unit)
        holes = [_room_round(mechanism, sizes, joint, centres) for _, joint, centres in openings(mechanism.ground)]
        swept = shapely.union_all([*holes, *taken, _swept(replace(mechanism, fitted=mounting.points), sizes)])
        places = two_places(swept.buffer(bolt.outside / 2 + sizes.room + sizes.shim), mechanism, sizes, fences)
        mounting.add(GROUND, dict(zip(MOUNTS, places, strict=True)), Bore(read_hole(name, sizes.unit)))
    return mounting


def _room_round(mechanism: Mechanism, sizes: Sizes, joint: str, centres: Sequence[str]) -> shapely.Geometry:
    fastener = sizes.fasteners.get(joint)
    across = fastener.least_width if fastener else sizes.hole
    return centre_line(mechanism, centres).buffer(across / 2)


def _swept(mechanism: Mechanism, sizes: Sizes) -> shapely.Geometry:
    """All that the moving parts ever cover. Each is taken from one pose to the next, so that none is missed."""
    tracks, areas = mechanism.tracks(mechanism.poses(np.linspace(0, mechanism.whole_turn, _POSES))), []
    for body in mechanism.bodies[1:]:
        points = np.stack([tracks[name] for name in body.fixed_points], axis=-1)
        areas += list(np.asarray(shapely.convex_hull(shapely.multipoints(as_xy(np.hstack([points[:-1], points[1:]]))))))
    return shapely.union_all(areas).buffer(sizes.width / 2)


def _for_motor(
    mounting: Mounting, mechanism: Mechanism, sizes: Sizes, motor: Motor, fences: Sequence[Fence]
) -> shapely.geometry.base.BaseGeometry:
    """It is turned to clear the ground's other joints, and to keep within the fences. Returns the room it takes."""
    assert sizes.axle is not None
    axle, ground, screw = mechanism.start[sizes.axle], mechanism.ground, read_bolt(motor.screw, sizes.unit)
    case, screws = Box(*motor.case).outline()[:-1], np.array(motor.screws)
    others = [each for each in openings(ground) if each.joint != sizes.axle and each.joint in mechanism.joints]
    lines = [centre_line(mechanism, each.centres) for each in others]
    nearest = points_of(shapely.shortest_line(shapely.union_all(lines), hull([axle])))[0]
    headings = np.sign(nearest - axle) * np.exp(1j * np.radians(_HEADINGS))
    rooms = [
        hull(axle + way * case).union(shapely.MultiPoint(as_xy(axle + way * screws)).buffer(screw.outside / 2))
        for way in headings
    ]
    needed = np.array([sizes.fasteners[each.joint].least_width / 2 for each in others])
    spare = np.array([shapely.distance(rooms, line) for line in lines]) - needed[:, None]
    if not (clear := spare.min(axis=0) >= 0).any():
        worst = int(spare[:, spare.min(axis=0).argmax()].argmin())
        name, apart = others[worst].name, lines[worst].distance(hull([axle]))
        least = rounded_up(motor.case[1].imag + needed[worst], sizes.shim)
        needs = f"needs at least {sizes.length(least)}" if least > apart else "has no way to turn clear of the others"
        raise InputError(
            f"at {sizes.axle}, the {motor.name} would meet {name}, which is {sizes.length(apart)} away and {needs}; "
            "name the motor under [parts] and solve again, or leave it out and drive the shaft"
        )
    depths = trespass_of(axle + np.outer(np.append(case, screws), headings), mechanism, sizes, fences)
    best = int(np.lexsort([depths, ~clear])[0])
    mounting.heading = way = complex(headings[best])
    mounting.screws = tuple(f"motor screw {n}" for n in range(1, len(screws) + 1))
    places = dict(zip(mounting.screws, (axle + way * screws).tolist(), strict=True))
    mounting.add(GROUND, places, Bore(read_hole(motor.screw, sizes.unit)))
    mounting.bores[sizes.axle,] = None if motor.flange else Bore(motor.boss + sizes.shim)
    mounting.case = {f"case corner {n}": place for n, place in enumerate((axle + way * case).tolist(), 1)}
    if motor.flange:
        mounting.add(GROUND, mounting.case)
        mounting.bores[tuple(mounting.case)] = Bore(2 * sizes.shim)
    return rooms[best]


def _for_work(mounting: Mounting, subject: Subject, sizes: Sizes, work: str) -> None:
    mechanism, level = subject.mechanism, subject.design.level
    if TRACER not in mechanism.marked:
        raise InputError("this linkage has no tracer to mount anything on; leave that out of the mounting")
    body = next(each for each in reversed(mechanism.moving) if TRACER in each.points)
    if work == FLAT:
        _flat(mounting, subject, sizes, body)
        return
    bore, tracer = Bore(read_hole(work, sizes.unit)), mechanism.start[TRACER]
    if level:  # Each stands clear of the hardware at the platform's two joints: between them if it can.
        bar = mechanism.start[body.points[1]] - tracer
        inset = max(sizes.width, 2 * bore.diameter)
        shares = np.array([inset, abs(bar) - inset] if abs(bar) >= 3 * inset else [-inset, abs(bar) + inset])
        holes = (tracer + np.sign(bar) * shares).tolist()
        mounting.add(body.name, {f"platform hole {n}": place for n, place in enumerate(holes, 1)}, bore)
        return
    if TRACER in mechanism.joints:
        raise InputError("the tracer is a joint, whose pin fills its hole; fix the work to a longer pin, or use a flat")
    for name, joint, centres in (each for each in openings(body) if each.joint in mechanism.joints):
        apart = centre_line(mechanism, centres).distance(hull([tracer]))
        least = sizes.fasteners[joint].hole / 2 + (0.5 + THINNEST_WALL) * bore.diameter
        if apart < least:
            raise InputError(
                f"at the tracer, a hole of {sizes.length(bore.diameter)} must be at least {sizes.length(least)} from "
                f"{name}, and is {sizes.length(apart)}; use a smaller one, or a flat"
            )
    mounting.bores[TRACER,] = bore


def _flat(mounting: Mounting, subject: Subject, sizes: Sizes, body: Body) -> None:
    """Along the tracer's way in the middle of the stroke, as a sole is; or if the plate is in the way, square to it."""
    mechanism = subject.mechanism
    stroke, tracer = mechanism.stroke(3), mechanism.start[TRACER]
    tail, head = body.fixed_points[:2]
    bars = stroke[head] - stroke[tail]
    way = subject.design.line.direction * np.sign(bars[0] / bars[1])  # as it lies at the start
    offsets = np.array([mechanism.start[name] for name in body.fixed_points]) - tracer
    for along in (way, 1j * way):
        sides = cross(np.asarray(along), offsets) / mechanism.size
        if min(sides.max(), -sides.min()) < 1e-3:
            ends = tracer + _FLAT_PER_WIDTH / 2 * sizes.width * along * np.array([-1, 1])
            mounting.add(body.name, dict(zip(FLAT_ENDS, ends.tolist(), strict=True)))
            bearing = degrees(math.degrees(cmath.phase(along * np.sign(bars[1] / bars[0]))) % 180)
            when = " in the middle of the stroke" if body.turns else ""
            mounting.notes.append(
                f"The {body.name}'s flat is {sizes.length(sizes.width / 2)} from the tracer, "
                f"and at {bearing} to the x axis{when}."
            )
            return
    raise InputError(f"the tracer is not at an edge of the {body.name}, so no flat can go there; use a hole")
