"""A design's forces in words: what one orders a motor, a spring, a cylinder and bearings by."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from fourbar.arrays import Reals, as_xy
from fourbar.loading import ACTUATOR, Loading, Strut
from objectives.forces import Forces
from objectives.goals import PosesGoal
from optimiser.formatting.figures import figure, point, symbol_of, trimmed, with_unit
from optimiser.results.design import Design
from problems.house_rules import BALANCED

_SAMPLES = 1441  # enough for three digits of a peak
_DOINGS = {0: "holds", 1: "opens by itself", -1: "closes by itself"}
_NOTHING = 1e-6  # of a force: less is only rounding


def force_sentences(design: Design) -> list[str]:
    if (load := design.load) is None:
        return []
    forces, sentences = design.forces(_SAMPLES), list[str]()
    for name, strut in load.struts.items():
        bought = _actuator(design, forces) if name == ACTUATOR else _spring(design, name, strut, forces)
        sentences += [bought, _anchors(design, strut)]
    sentences += [*_drive(design, load, forces), *_balance(design, forces), *_left_alone(design, load, forces)]
    if load.is_paced:
        hardest = with_unit(design.measures["acceleration"], "m/s²", 3)
        sentences.append(
            f"The tracer reaches {hardest}, and inertia shakes the frame by {_peak(forces.shaking_force)}."
        )
    if math.isinf(design.measures["pin_force"]):
        sentences.append("Its links come into line, where nothing bounds the force in its joints.")
    else:
        loads = ", ".join(f"{name} {figure(np.abs(force).max(), 3)}" for name, force in forces.joints.items())
        sentences.append(f"Its joints carry up to (N): {loads}.")
    return [*sentences, f"These forces are without friction{'' if load.is_paced else ' or inertia'}."]


def _peak(force: Reals | None) -> str:
    return with_unit(float(np.abs(0 if force is None else force).max()), "N", 3)


def _effort(design: Design, forces: Forces, drive: Reals | float) -> str:
    if forces.driven_by != "torque":
        return _peak(np.asarray(drive))
    peak, metres = float(np.abs(drive).max()), (design.load or Loading()).metres
    as_sold = f" ({with_unit(peak * metres, 'N·m', 3)})" if metres != 1 else ""
    return with_unit(peak, symbol_of("torque", design.unit), 3) + as_sold


def _drive(design: Design, load: Loading, forces: Forces) -> Iterator[str]:
    if forces.driven_by == "hand_force":
        yield f"A hand at the tracer needs up to {_peak(forces.drive)}."
    elif forces.driven_by == "slider_force":
        yield f"The slider must be driven with up to {_peak(forces.drive)}."
    elif forces.driven_by == "torque":
        rms = design.measures.get("rms_torque")
        if load.stroke_time and forces.time is not None:
            rms = math.sqrt(np.trapezoid(forces.drive**2, forces.time) / load.stroke_time)
        mean = "" if rms is None else f", and {_effort(design, forces, rms)} RMS"
        yield f"The motor must give {_effort(design, forces, design.measures['torque'])} at its peak{mean}."
    if forces.power is None or forces.time is None:
        return
    pace = f"At {figure(load.speed)} turns a minute" if load.speed else f"In {with_unit(forces.time[-1], 's')}"
    if load.stroke_time and load.actuator:
        fastest = np.abs(np.gradient(forces.lengths[ACTUATOR], forces.time)).max()
        pace += f" the actuator reaches {with_unit(fastest, f'{design.unit}/s', 3)}, and"
    elif load.stroke_time:  # The cycloid peaks at twice its mean speed.
        pace += f" the input reaches {figure(abs(design.input_turn) / load.stroke_time / 3, 3)} turns a minute, and"
    yield f"{pace} the power peaks at {with_unit(np.abs(forces.power).max(), 'W', 3)}, driving or braking."


def _actuator(design: Design, forces: Forces) -> str:
    length, push, pull = forces.lengths[ACTUATOR], forces.drive.max(), -forces.drive.min()
    ways = {"push": push, "pull": pull}
    gives = " and ".join(
        f"{way} up to {with_unit(it, 'N')}" for way, it in ways.items() if it > _NOTHING * max(push, pull)
    )
    closed, stroke = (with_unit(each, design.unit) for each in (length.min(), np.ptp(length)))
    return f"The actuator is {closed} closed, with a stroke of {stroke}, and {f'must {gives}' if gives else 'is idle'}."


def _spring(design: Design, name: str, spring: Strut, forces: Forces) -> str:
    unit, subject, length = design.unit, name.replace("_", " ").capitalize(), forces.lengths[name]
    subject = "The spring" if subject == "Spring" else subject
    shortest, longest = length.min(), length.max()
    hard, soft = spring.push(np.array([shortest, longest]))
    short, long, stroke = (with_unit(each, unit) for each in (shortest, longest, longest - shortest))
    at_short, at_long = (with_unit(abs(each), "N") for each in (hard, soft))
    if soft >= 0:
        pushes = f"It pushes {at_long} extended and {at_short} compressed."
        return f"{subject} is {long} extended and {short} compressed, a stroke of {stroke}. {pushes}"
    free, rate = float(spring.preload / (spring.rate or math.nan)), with_unit(float(spring.rate), f"N/{unit}")
    kind = f"has a rate of {rate}" + (f" from a free length of {with_unit(free, unit)}" if free > 0 else "")
    first = f"{'pushes' if hard > 0 else 'pulls'} {at_short} at {short}"
    return f"{subject} {kind}. It {first}, and pulls {at_long} at {long}."


def anchor_decimals(design: Design) -> int:
    """Those that give the size four digits."""
    return max(3 - math.floor(math.log10(design.size)), 0)


def _anchors(design: Design, strut: Strut) -> str:
    decimals, body = anchor_decimals(design), design.machine.topology.body(strut.body)
    base, end = (point(each.item(), decimals) for each in strut.anchors(design.machine.poses))
    along, across = (trimmed(part, decimals) for part in as_xy(strut.end))
    way = f"towards {body.points[1]}" if body.points[1:] else "along its slot"
    place = f"{along} from {body.points[0]} {way}" + ("" if across == "0" else f" and {across} to the left")
    return f"At the start it runs from {base} on the ground to {end} on the {body.name}: that is {place}."


def _balance(design: Design, forces: Forces) -> Iterator[str]:
    """A spring is sold to a few per cent, which may be far more than what it leaves."""
    if forces.unsprung is None:
        return
    off = np.abs(forces.drive) + BALANCED * np.abs(forces.unsprung - forces.drive)
    without, missed = (_effort(design, forces, each) for each in (forces.unsprung, off))
    yield f"The {forces.driven_by} would be {without} with no spring, and up to {missed} with one {BALANCED:.0%} off."


def _left_alone(design: Design, load: Loading, forces: Forces) -> Iterator[str]:
    """Of a lid. It opens the way that lifts its load."""
    is_lid = load.springs or (design.drive == "tracer" and isinstance(design.goal, PosesGoal))
    if not is_lid or design.is_crank or load.actuator:
        return
    still = replace(design, load=replace(load, stroke_time=None)).forces(_SAMPLES) if load.stroke_time else forces
    unsprung = still.drive if still.unsprung is None else still.unsprung
    if not (friction := BALANCED * np.abs(unsprung).max()):
        return
    opening = np.sign(still.drive) * (np.abs(still.drive) > friction) * (-1 if unsprung.sum() > 0 else 1)
    starts = np.flatnonzero(np.diff(opening, prepend=np.nan))
    ends = pairwise(still.turn[[*starts, -1]].round())
    runs = [(_DOINGS[int(way)], first, last) for way, (first, last) in zip(opening[starts], ends, strict=True)]
    doing = ", then ".join(f"{words} from {first:.0f}° to {last:.0f}°" for words, first, last in runs if first < last)
    holding = f" Holding takes up to {_effort(design, still, friction)} of friction." if 0 in opening else ""
    doing = f"{doing} of its input's turn" if doing and runs[1:] else f"{runs[0][0]} throughout"
    yield f"Let go, it {doing}.{holding}"
