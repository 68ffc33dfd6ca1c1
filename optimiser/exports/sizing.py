"""The kit for what was asked. Whatever was left open grows, a stock size at a time, until every part bears its load."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fourbar import InputError
from objectives.fences import Fence
from optimiser.exports.kit import Check, Kit, make_kit
from optimiser.exports.sizes import Size, Sizes, choose_sizes
from optimiser.exports.strength import checks, loads_of, weighed
from optimiser.exports.subject import Subject
from optimiser.formatting.figures import figure, symbol_of, with_unit
from problems import Parts
from problems.catalogue import BEARINGS, MATERIALS
from problems.hardware import NONE, PRINTED, SAFETY
from problems.stock import stock_above

_OPEN_MATERIALS = ("PLA", "aluminium", "steel")  # where none is named, the first that will do
_MOST_STEPS = 60
_COARSE = 1.3  # from one stock size to the next
_ORDER: tuple[Size, ...] = ("pin", "shaft", "link_width", "thickness")
_SAME_EFFORT = 0.05  # the share by which the plates' own mass may change the drive's effort unremarked
_SERVO_SWING = 180.0  # degrees
_WORDS: dict[Size, str] = {
    "link_width": "wider links",
    "thickness": "thicker plates",
    "pin": "a larger joint",
    "shaft": "a larger shaft",
}


def sized_kit(subject: Subject, asked: Parts, fences: Sequence[Fence]) -> Kit:
    kit = _stacked(subject, asked, {}, fences)
    if subject.design.load and math.isinf(subject.design.measures.get("pin_force", 0.0)):
        unbounded = "Its links come into line, where nothing bounds their forces, so no part is checked for strength."
        kit = replace(kit, warnings=(*kit.warnings, unbounded))
    elif subject.design.load and kit.pins:
        kit = _strengthened(subject, asked, fences, kit)
    return replace(kit, warnings=(*kit.warnings, *_of_hardware(kit)))


def _stacked(subject: Subject, asked: Parts, settled: dict[Size, float], fences: Sequence[Fence]) -> Kit:
    """A shaft that nobody asked for gives way, if the links leave it no way out."""
    kit = make_kit(subject, asked, choose_sizes(subject, asked, settled), fences)
    if kit.pins or not kit.sizes.shaft or asked.shaft or kit.sizes.motor:
        return kit
    without = _stacked(subject, asked.model_copy(update={"shaft": NONE}), settled, fences)
    blocked = "There is no shaft, as links sweep over both of its ends: drive the input by a gear or a belt."
    return replace(without, warnings=(*without.warnings, blocked)) if without.pins else kit


def _strengthened(subject: Subject, asked: Parts, fences: Sequence[Fence], kit: Kit) -> Kit:
    printed = PRINTED in (asked.joint or {}).values()
    materials = (asked.material,) if asked.material else _OPEN_MATERIALS[:1] if printed else _OPEN_MATERIALS
    kit = _weakest([_checked(subject, asked, replace(kit, material=each)) for each in materials])
    kit = min(_grown(subject, asked, fences, kit), key=_overloading)
    overloads = [_overload(check, kit) for check in sorted(kit.checks, key=lambda it: -it.used) if check.used > 1]
    return replace(kit, warnings=(*kit.warnings, *overloads, *_of_mass(subject, asked, kit)))


def _grown(subject: Subject, asked: Parts, fences: Sequence[Fence], kit: Kit) -> Iterator[Kit]:
    """That kit, and then each larger one. Pins grow first, as thicker plates would only bend them more."""
    stuck = set[Size]()
    for _ in range(_MOST_STEPS):
        yield kit
        now = _open_sizes(asked, kit.sizes)
        free = now.keys() - stuck - ({"thickness"} if kit.sizes.thickness >= kit.sizes.width else set())
        wanted = [next((it for it in check.remedies if it in free), None) for check in kit.checks if check.used > 1]
        if (size := next((it for it in _ORDER if it in wanted), None)) is None:
            return
        step = stock_above(1.01 * now[size], subject.unit)
        # A pin is turned, and not cut from stock, so it can take half a step where a whole one has no room.
        for length in (step, (now[size] + step) / 2)[: 2 if size == "pin" and step > _COARSE * now[size] else 1]:
            with suppress(InputError):
                larger = _stacked(subject, asked, now | {size: length}, fences)
                if larger.pins and len(larger.sizes.warnings) <= len(kit.sizes.warnings):
                    kit = _checked(subject, asked, replace(larger, material=kit.material))
                    break
        else:
            stuck.add(size)


def _overloading(kit: Kit) -> float:
    return max(1.0, *(check.used for check in kit.checks))


def _weakest(kits: Sequence[Kit]) -> Kit:
    """The first that passes every check which the material bears on; else the last."""
    same = set.intersection(*(set(each.checks) for each in kits))
    return next((kit for kit in kits if all(it.used <= 1 or it in same for it in kit.checks)), kits[-1])


def _checked(subject: Subject, asked: Parts, kit: Kit) -> Kit:
    assert kit.material is not None
    design = weighed(subject.design, kit, asked.link_weight(kit.sizes.width, kit.sizes.thickness, subject.unit))
    return replace(kit, checks=tuple(checks(kit, loads_of(design, kit), MATERIALS[kit.material])))


def _open_sizes(asked: Parts, sizes: Sizes) -> dict[Size, float]:
    """Those that were not asked for, as they are now."""
    plain: dict[Size, float] = {"link_width": sizes.width, "thickness": sizes.thickness, "gap": sizes.gap}
    free = {name: size for name, size in plain.items() if getattr(asked, name) is None}
    open_pins = [
        each.pin
        for joint, each in sizes.fasteners.items()
        if joint != sizes.axle and not ((named := asked.fastener(joint, sizes.unit)) and named.pin)
    ]
    if open_pins and not (asked.pin or asked.hole):
        free["pin"] = max(open_pins)
    named_shaft = (own := asked.own_shaft(sizes.unit)) and own.size
    if sizes.shaft and sizes.axle and not (named_shaft or sizes.motor or sizes.fasteners[sizes.axle].bearing):
        free["shaft"] = sizes.shaft.size
    return free


def _overload(check: Check, kit: Kit) -> str:
    remedy = " or ".join(_WORDS[size] for size in check.remedies)
    if not remedy:
        bearing = kit.sizes.fasteners[check.part.removesuffix(" bearing")].bearing
        assert bearing is not None
        stronger = (each for each in BEARINGS.values() if each.rating >= bearing.rating * check.used)
        best = min(stronger, key=lambda each: each.outside, default=None)
        remedy = f"a {best.name} bearing" if best else "a plain bolt or dowel"
    outcome = "would fail" if check.used > SAFETY else f"has less than a factor of safety of {SAFETY:g}"
    return f"The {check.part} {outcome}, in {check.mode}: it carries {check.used:.0%} of what is allowed. Use {remedy}."


def _of_mass(subject: Subject, asked: Parts, kit: Kit) -> list[str]:
    """A warning, if these plates change the effort that the design's figures give."""
    sizes, design = kit.sizes, subject.design
    real = weighed(design, kit, asked.link_weight(sizes.width, sizes.thickness, sizes.unit))
    if real is design:
        return []
    before, after = design.forces(), real.forces()
    stated, found = (float(np.abs(each.drive).max()) for each in (before, after))
    if found <= (1 + _SAME_EFFORT) * stated:
        return []
    name = before.driven_by
    symbol = symbol_of("torque" if name == "torque" else "force", sizes.unit)
    keys = f'material = "{asked.material}", link_width = {sizes.width:g} and thickness = {sizes.thickness:g}'
    return [
        f"With the mass of these plates the {name} is {with_unit(found, symbol, 3)}, and not {figure(stated, 3)}; "
        f"put {keys} under [parts] and solve again."
    ]


def _of_hardware(kit: Kit) -> list[str]:
    motor, mechanism, found = kit.sizes.motor, kit.mechanism, []
    if motor and motor.flange and (turn := abs(mechanism.whole_turn)) > _SERVO_SWING:
        found.append(
            f"The input turns {figure(turn)}°, and most servos only {_SERVO_SWING:g}°: buy one that goes further."
        )
    for body in (each for each in mechanism.moving if not set(each.points) & set(mechanism.joints)):
        if all(kit.sizes.fasteners[pin].bearing for pin in body.slots):
            found.append(
                f"The {body.name} runs on rollers alone, which do not keep it in its layer: "
                "name a bolt for those joints, or guide it."
            )
    return found
