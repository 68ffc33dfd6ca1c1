"""The sizes of the parts. One that is not given is a stock size that suits the mechanism and its hardware."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, TypeAlias

from fourbar import InputError
from fourbar.kernel import INPUT
from fourbar.mechanism import Mechanism
from optimiser.exports.openings import pairs_of_holes
from optimiser.exports.slack import Fit
from optimiser.exports.subject import Subject
from optimiser.formatting.figures import with_unit
from problems import Parts
from problems.catalogue import BEARINGS, Motor
from problems.defaults import ANCHOR_SPACING
from problems.hardware import FLAT, NONE, THINNEST_WALL, Fastener, Shaft, read_bolt, read_hole
from problems.parts import OTHERS
from problems.stock import WIDTH_PER_SIZE, rounded_up, shim, stock_above, stock_below
from problems.units import MILLIMETRES

Size: TypeAlias = Literal["link_width", "thickness", "gap", "pin", "shaft"]

POSTS = ("ground_post_1", "ground_post_2")
_WIDTH_PER_ROOM = 0.6  # of the least distance between two holes
_HOLE_PER_WIDTH, _GAP_PER_THICKNESS = 0.4, 0.4
_HEAD, _MOST_END_PLAY = 0.6, 0.2  # of the gap, so that a printed head never reaches the next layer
_ROOM = 0.02  # of the width: parts that pass any closer, with their pins' slack taken up, count as touching


@dataclass(frozen=True)
class Sizes:
    unit: str
    width: float
    thickness: float
    gap: float
    """The least between one layer and the next."""
    hole: float
    """For a point that is no joint."""
    collar: float
    """The outside diameter of a printed pin's head, and of its spacers."""
    fasteners: Mapping[str, Fastener]
    """By joint or post."""
    axle: str | None
    """The joint that has the shaft."""
    shaft: Shaft | None
    motor: Motor | None
    warnings: tuple[str, ...]

    @property
    def slack(self) -> float:
        """The most in any joint."""
        return max(each.slack for joint, each in self.fasteners.items() if joint not in POSTS)

    @property
    def thin_walled(self) -> bool:
        printed = (each for each in self.fasteners.values() if each.kind == "printed")
        return any(_is_thin((self.width - each.hole) / 2, each.hole) for each in printed)

    @property
    def head(self) -> float:
        return _HEAD * self.gap

    @property
    def room(self) -> float:
        """The least that is kept between parts that pass each other."""
        return self.slack + _ROOM * self.width

    @property
    def shim(self) -> float:
        return shim(self.unit)

    def end_play(self, joint: str) -> float:
        """By which a spacer is shorter than its place, so that the joint turns. A nut or a collar sets its own."""
        fastener = self.fasteners[joint]
        return min(fastener.slack, _MOST_END_PLAY * self.gap) if fastener.kind == "printed" else 0.0

    def spacer(self, joint: str) -> float:
        """The outside diameter of what stands between the plates there."""
        fastener = self.fasteners[joint]
        if joint == self.axle and self.motor:
            return self.motor.boss if self.motor.flange else self.motor.shaft
        if fastener.bearing:
            return fastener.bearing.shoulder
        return self.collar if fastener.kind == "printed" else fastener.outside

    def length(self, value: float) -> str:
        return with_unit(value, self.unit)


def usual_width(mechanism: Mechanism, unit: str) -> float:
    return stock_below(min(WIDTH_PER_SIZE * mechanism.size, _WIDTH_PER_ROOM * _room(mechanism)), unit)


def choose_sizes(subject: Subject, asked: Parts, settled: Mapping[Size, float]) -> Sizes:
    """What strength has `settled` takes the place of a default."""
    mechanism, unit, joints = subject.mechanism, subject.unit, tuple(subject.mechanism.joints)
    stock, unnamed = partial(stock_below, unit=unit), Fastener("printed pin", "printed", 1 / MILLIMETRES[unit])
    fasteners = {joint: asked.fastener(joint, unit) or unnamed for joint in (*joints, OTHERS)}
    width = asked.link_width or settled.get("link_width") or _first_width(subject, asked, fasteners)
    open_pin = settled.get("pin") or stock(min(_HOLE_PER_WIDTH * width, _room(mechanism) / 2))
    fasteners = {joint: _sized(each, joint, subject, asked, open_pin) for joint, each in fasteners.items()}
    others = fasteners.pop(OTHERS)
    hole = others.bolt.hole if others.bolt else others.hole
    axle, shaft = _shaft(subject, asked, fasteners, settled.get("shaft", 0.0))
    motor = asked.motor(unit)
    if axle and shaft:
        fasteners[axle] = _on_shaft(fasteners[axle], axle, shaft, asked, unit)
    needs = dict(_widths_needed(fasteners, asked, unit))
    if not asked.link_width:
        grown = [(1 + 2 * THINNEST_WALL) * each.hole for each in fasteners.values() if settled and not each.bearing]
        width = max([width, *(stock_above(each, unit) for each in (*grown, *needs.values()))])
    thickness = asked.thickness or settled.get("thickness") or asked.plate_thickness(width, joints, unit)
    _check_plates(width, thickness, needs, fasteners, unit)
    gap = settled.get("gap") or stock(_GAP_PER_THICKNESS * thickness)
    gap = asked.gap or (rounded_up(gap, shim(unit)) if needs else gap)
    collar, warnings = _for_printed(mechanism, fasteners, width, unit)
    post = next(each for joint, each in fasteners.items() if joint != axle)
    fasteners |= dict.fromkeys(POSTS, replace(post, bearing=None))
    return Sizes(unit, width, thickness, gap, hole, collar or width, fasteners, axle, shaft, motor, warnings)


def _first_width(subject: Subject, asked: Parts, fasteners: Mapping[str, Fastener]) -> float:
    mechanism, unit = subject.mechanism, subject.unit
    usual, bought = usual_width(mechanism, unit), asked.width(mechanism.joints, unit) or 0.0
    if all(fasteners[joint].pin for joint in mechanism.joints):  # Without a load, nothing else keeps long links stiff.
        return max(bought, 0.0 if subject.design.load else stock_below(usual / 2, unit))
    if subject.design.load and subject.design.load.link_width:  # The links' mass is reckoned for that.
        usual = subject.design.load.link_width
    given = asked.pin if asked.pin and (asked.hole or 0) < (1 + THINNEST_WALL) * asked.pin else asked.hole
    return max(usual, bought, stock_below(given / _HOLE_PER_WIDTH, unit) if given else 0.0)


def _sized(fastener: Fastener, joint: str, subject: Subject, asked: Parts, open_pin: float) -> Fastener:
    """With its diameter and its slack. [build] sets the slack of all but a bearing, whose own is only the least."""
    stated = subject.problem.build.clearance if subject.problem else None
    if fastener.kind != "printed":
        slides = any(joint in body.slots for body in subject.mechanism.bodies)
        slack = max(fastener.slack, (stated or 0.0) * slides) if fastener.bearing or stated is None else stated
        return replace(fastener, pin=fastener.pin or open_pin, slack=slack)
    fit = Fit(fastener.slack) if fastener.slack and stated is None else subject.fit
    if asked.hole is None:
        return replace(fastener, pin=(pin := asked.pin or open_pin), slack=fit.for_pin(pin))
    if (pin := asked.pin or asked.hole - fit.for_hole(asked.hole)) <= 0:
        hole, clearance = with_unit(asked.hole, subject.unit), with_unit(fit.clearance, subject.unit)
        raise InputError(f"a hole of {hole} leaves no pin, with a clearance of {clearance}; enlarge it")
    return replace(fastener, pin=min(pin, asked.hole), slack=max(asked.hole - pin, 0.0))


def _shaft(
    subject: Subject, asked: Parts, fasteners: Mapping[str, Fastener], least: float
) -> tuple[str, Shaft] | tuple[None, None]:
    """Its joint too. It is round only where nothing is known of the hardware or the torque."""
    unit, load, axle = subject.unit, subject.design.load, subject.mechanism.machine.topology.body(INPUT).points[0]
    own, fastener = asked.own_shaft(unit), fasteners[axle]
    if motor := asked.motor(unit):
        return axle, Shaft("round" if motor.flange else own.profile if own else "D", motor.shaft, fastener.millimetre)
    turned = subject.design.drive in ("crank", "rocker") and not (load and load.actuator)
    if asked.shaft == NONE or not (own or turned):
        return None, None
    shaft = own or Shaft("D" if asked.joint or load else "round", 0.0, fastener.millimetre)
    numbered = fastener.bolt and not fastener.bolt.metric  # Rod is sold in sixteenths of an inch.
    size = rounded_up(fastener.pin, 25.4 / 16 * fastener.millimetre) if numbered else fastener.pin
    return axle, replace(shaft, size=shaft.size or (size if fastener.bearing else max(size, least)))


def _on_shaft(fastener: Fastener, axle: str, shaft: Shaft, asked: Parts, unit: str) -> Fastener:
    """A bearing that was named for every joint gives way to one that fits the shaft."""
    fits = abs(shaft.diameter / fastener.pin - 1) < 1e-6
    if asked.mounted("motor"):
        return replace(fastener, name="shaft", kind="shaft", pin=shaft.diameter, bolt=None, bearing=None)
    if fastener.bearing and not (fits and shaft.flats < 2):
        bearings = (Fastener.of(each, unit) for each in BEARINGS.values())
        other = next((each for each in bearings if abs(shaft.size / each.pin - 1) < 1e-6 and shaft.flats < 2), None)
        if other is None or axle in (asked.joint or ()):
            instead = f", a {other.name}" if other else ""
            raise InputError(
                f"at {axle}, a {fastener.name} needs a round or D shaft of {with_unit(fastener.pin, unit)}; "
                f"use that{instead}, or a joint there that is no bearing"
            )
        fastener = other
    if fastener.kind == "printed" and fits:
        return fastener
    name = fastener.name if fastener.bearing else "shaft"
    return replace(fastener, name=name, kind="shaft", pin=shaft.diameter, bolt=None)


def _widths_needed(fasteners: Mapping[str, Fastener], asked: Parts, unit: str) -> Iterator[tuple[str, float]]:
    """Each thing that is bought, in words, and the narrowest link that holds it."""
    for joint, each in fasteners.items():
        if each.kind != "printed":
            yield f"at {joint}, the {each.name}", each.least_width
    if bolt := asked.mounted("ground"):
        yield f"in the ground, a mounting bolt of {bolt}", read_bolt(bolt, unit).least_width
    if motor := asked.motor(unit):
        yield f"in the ground, the {motor.name}", read_bolt(motor.screw, unit).least_width
    if (hole := asked.mounted("tracer")) not in (None, FLAT):
        yield f"at the tracer, a hole of {hole}", (1 + 2 * THINNEST_WALL) * read_hole(hole, unit)


def _check_plates(
    width: float, thickness: float, needs: Mapping[str, float], fasteners: Mapping[str, Fastener], unit: str
) -> None:
    what, needed = max(needs.items(), key=lambda it: it[1], default=("", 0.0))
    if needed > width * (1 + 1e-9):
        wide, given = with_unit(rounded_up(needed, shim(unit)), unit), with_unit(width, unit)
        raise InputError(
            f"{what} needs links at least {wide} wide, and not {given}; widen them, or use smaller hardware"
        )
    for joint, each in fasteners.items():
        if each.bearing and thickness < each.bearing.width / 2 * (1 - 1e-9):
            thick, given = with_unit(each.bearing.width / 2, unit), with_unit(thickness, unit)
            raise InputError(f"at {joint}, a {each.name} needs plates at least {thick} thick, and not {given}")


def _for_printed(
    mechanism: Mechanism, fasteners: Mapping[str, Fastener], width: float, unit: str
) -> tuple[float, tuple[str, ...]]:
    """The diameter of their heads and spacers, or 0 if no pins are printed; and warnings."""
    printed = {joint: each for joint, each in fasteners.items() if each.kind == "printed"}
    if not printed:
        return 0.0, ()
    pin, hole = next((each.pin, each.hole) for each in printed.values())
    stock, length = partial(stock_below, unit=unit), partial(with_unit, symbol=unit)
    pairs = [it for it in pairs_of_holes(mechanism) if {it.one.joint, it.other.joint} <= printed.keys()]
    apart, body, *nearest, anchored = pairs[0] if pairs else (2 * width, "", False)
    if hole >= apart:
        raise InputError(
            f"holes of {length(hole)} would run into each other in the {body}, where they are "
            f"{length(apart)} apart; use a hole of at most {length(stock(apart / (1 + THINNEST_WALL)))}"
            + (f", or move {' and '.join(each.name for each in nearest)} apart" if anchored else "")
        )
    if hole >= width:
        raise InputError(
            f"a hole of {length(hole)} does not fit in a link {length(width)} wide; "
            "use a smaller hole or a larger link width"
        )
    walls = {"round each hole": (width - hole) / 2, f"between the holes of the {body}": apart - hole}
    warnings = [
        f"Only {length(wall)} of material is left {where}." for where, wall in walls.items() if _is_thin(wall, hole)
    ]
    if hole > 2 * pin:
        warnings.append("If those holes are for bearings, name the bearing instead, as in --joint 623.")
    # No wider than its link, which then clears the way for it, nor so wide as to meet its neighbour.
    collar = min(width, hole + pin, (hole + apart) / 2)
    return stock(collar) if stock(collar) > (hole + collar) / 2 else collar, tuple(warnings)


def _is_thin(wall: float, hole: float) -> bool:
    return wall < THINNEST_WALL * hole * (1 - 1e-9)


def _room(mechanism: Mechanism) -> float:
    """An anchor that just misses a hole is a slip to point out, and no reason to make every part minute."""
    return min(max(it.apart, it.anchored * ANCHOR_SPACING * mechanism.size) for it in pairs_of_holes(mechanism))
