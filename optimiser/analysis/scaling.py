"""From an unscaled construction to a linkage of a given stroke or size, with the stroke that it is for."""

from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from fourbar import InputError, Linkage, LinkageError
from fourbar.kernel import Machine
from fourbar.synthesis import Construction, MachineConstruction, Position
from fourbar.topologies import kind_of
from objectives import Conditions, longest_stroke, measure_stroke
from problems import ExistingLinkage, Problem, house_rules, read_problem
from problems.any_linkage import general_form
from problems.defaults import TRANSMISSION
from problems.house_rules import DEVIATION

_LONGEST = 10  # sizes: more than any straight stroke, so that the iteration closes in from above
_FINER = (2, 4, 8)
_SETTLED, _MOST_STEPS = 1e-4, 60  # each step leaves at most about half of the gap
_STEPS = 1800  # of half a turn
_OF_OWN_ANGLE, _SLOWEST = 0.75, 0.2  # shares of a machine's transmission and speed in its pose, that its stroke keeps


@dataclass(frozen=True)
class Scaling:
    """To the `stroke` or to the `size`; with neither, a construction keeps its lengths."""

    unit: str
    stroke: float | None = None
    size: float | None = None
    deviation: float | None = None
    share: float | None = None
    """Of the stroke: the deviation, if that is not given as a length."""


def scaled(construction: Construction, between_stops: bool, to: Scaling, name: str) -> Problem:
    """A problem whose [linkage] has its span for a stroke if that is `between_stops`, and else its longest."""
    linkage = construction.linkage.scaled(to.size / construction.linkage.size if to.size else 1)
    if between_stops and construction.span:
        first, last = construction.span
        linkage, turn = linkage.turned(first), last - first
    elif to.deviation and not to.stroke:
        linkage, turn, _ = _longest(linkage, to.deviation)
    elif to.deviation and to.stroke:
        linkage, turn = _within_share(linkage, to.deviation / to.stroke)
    else:
        linkage, turn = _within_share(linkage, to.share) if to.share else _usual_stroke(linkage)
    if to.stroke:
        linkage = linkage.scaled(to.stroke / measure_stroke(linkage, turn)[0]["stroke"])
    drive = "crank" if _suits_a_motor(linkage, turn) else "rocker"
    known = {"name": name, "unit": to.unit, "drive": drive, "targets": {"deviation": to.deviation}}
    return read_problem(known | {"linkage": ExistingLinkage.of(linkage, turn)})


def scaled_machine(made: MachineConstruction, to: Scaling, name: str) -> Problem:
    """Likewise for a slider or a six-bar, over the stretch round its pose that is straight and drives well."""
    machine, turn = _machine_stroke(made, to.deviation / to.stroke if to.deviation and to.stroke else to.share, 0.0)
    if to.deviation and not to.stroke:
        scale = to.size / measure_stroke(machine, turn)[0]["size"] if to.size else 1
        machine, turn = _machine_stroke(made, 0.0, to.deviation / scale)
    figures = measure_stroke(machine, turn)[0]
    factor = to.stroke / figures["stroke"] if to.stroke else to.size / figures["size"] if to.size else 1
    linkage = general_form(machine.mapped(lambda points: points * factor)) | {"input_turn": turn}
    known = {"name": name, "unit": to.unit, "mechanism": kind_of(machine.topology)}
    return read_problem(known | {"targets": {"deviation": to.deviation}, "linkage": linkage})


def _machine_stroke(made: MachineConstruction, share: float | None, deviation: float) -> tuple[Machine, float]:
    """Within that share of its own length, by default the usual one, plus that deviation."""
    turns, machine = np.linspace(-180, 180, 2 * _STEPS + 1), made.machine
    with np.errstate(all="ignore"):  # past a dead centre
        poses = machine.move(np.radians(turns))
    path, cosines = (
        made.line.local(poses.tracer),
        [dyad.cosine(machine.start, poses.tracks) for dyad in machine.topology.dyads],
    )
    speed, cosine = np.gradient(path.real), np.abs(cosines).max(axis=0)
    least = min(np.radians(house_rules.TRANSMISSION), np.arccos(cosine[_STEPS]) * _OF_OWN_ANGLE)
    sound = (cosine < np.cos(least)) & (speed * speed[_STEPS] > _SLOWEST * speed[_STEPS] ** 2)
    first, last = 0, len(turns) - 1
    for _ in range(_MOST_STEPS):
        most = deviation + (DEVIATION if share is None else share) * np.ptp(path.real[first : last + 1])
        ends = np.flatnonzero(np.r_[True, ~sound | (np.abs(path.imag) > most), True]) - 1
        first, last = ends[ends <= _STEPS].max() + 1, ends[ends >= _STEPS].min() - 1
        if first >= last:
            raise LinkageError("no part of its path round this pose is straight; choose other parameters")
    return machine.turned(np.radians(turns[first])), round(float(turns[last] - turns[first]), 9)


def resized(construction: Construction, to: Scaling) -> Construction:
    """One for positions off a line, which keeps its pose and its span."""
    if to.stroke or to.deviation or to.share:
        raise InputError(
            "the positions are off a line, so there is no straight stroke; "
            "leave out --stroke and --deviation to keep their scale, or give --size"
        )
    factor = to.size / construction.linkage.size if to.size else 1
    positions = tuple(Position(factor * tracer, turn) for tracer, turn in construction.positions)
    return replace(construction, linkage=construction.linkage.scaled(factor), positions=positions)


def _longest(linkage: Linkage, deviation: float) -> tuple[Linkage, float, float]:
    stretch = longest_stroke(linkage, deviation, drivable=True)
    if stretch is None:
        raise LinkageError("no part of its path is straight; choose another linkage")
    return stretch.linkage, stretch.input_turn, stretch.stroke


def _within_share(linkage: Linkage, share: float) -> tuple[Linkage, float]:
    """The longest stroke whose deviation is at most that share of itself."""
    length = _LONGEST * linkage.size
    for _ in range(_MOST_STEPS):
        posed, turn, reached = _longest(linkage, share * length * (1 - _SETTLED))
        if reached >= length * (1 - _SETTLED):
            break
        length = reached
    return posed, turn


def _usual_stroke(linkage: Linkage) -> tuple[Linkage, float]:
    """At the usual deviation; or at a finer one, if that keeps the stroke clear of a dead centre."""
    usual = _within_share(linkage, DEVIATION)
    strokes = chain([usual], (_within_share(linkage, DEVIATION / finer) for finer in _FINER))
    return next((each for each in strokes if measure_stroke(*each)[0]["transmission"] >= TRANSMISSION), usual)


def _suits_a_motor(linkage: Linkage, turn: float) -> bool:
    if not linkage.circuit().input_turns_fully:
        return False
    return measure_stroke(linkage, turn, Conditions("crank"))[0]["transmission"] >= TRANSMISSION
