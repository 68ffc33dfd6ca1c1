"""Construct the dyad whose output dwells while the tracer runs along a chosen part of its curve."""

import cmath
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from fourbar import motion
from fourbar.arrays import Points, Reals, cross
from fourbar.dwell.dyads import DwellKind, PinnedDyad, Slider, SlottedLink
from fourbar.dwell.extrema import bounds
from fourbar.dwell.fitting import checked_kind, fit_circle, fit_line
from fourbar.dwell.six_bar import CrankedCurve, Dwell
from fourbar.errors import LinkageError, ParameterError
from fourbar.line import Line
from fourbar.linkage import Linkage

_SWINGS = (30.0, 20.0, 10.0, 5.0, 2.0, 1.0)  # tried in turn where none is asked for
_FAIR_TRANSMISSION = 35.0
_CLEARANCE = 0.1  # of the curve's extent, between the curve and a slotted link's pivot
_FURTHEST = 1e4  # of the curve's extent: the longest lever considered


def design_dwell(
    linkage: Linkage,
    input_turn: float,
    kind: DwellKind = "slotted",
    *,
    start: float = 0.0,
    swing: float | None = None,
    pivot: complex | None = None,
) -> Dwell:
    """The six-bar whose output rests while the crank turns by `input_turn` degrees, from `start` past this pose.

    A "slotted" link or a "slider" needs that part of the curve to be straight, and a "pinned" dyad needs an arc;
    `dwell_start` finds either. The output's pivot is placed for a `swing` in degrees (by default 30, or less if need
    be), with the least wobble for a slotted link and the best transmission for a pinned dyad. Or give the `pivot`.
    """
    checked_kind(kind)
    _check_options(kind, start, swing, pivot)
    curve = CrankedCurve(linkage)
    curve.check_dwell(input_turn)
    if start:
        linkage = _advanced(curve, start)
        curve = CrankedCurve(linkage)
    part = curve(input_turn * (1 - np.cos(np.linspace(0, np.pi, 241))) / 2)
    if kind == "slider":
        slot = fit_line(part)
        offsets = slot.local(curve.whole).imag
        if offsets.max() < -offsets.min():  # so that the main travel counts as positive
            slot = Line(slot.point, slot.angle - math.copysign(180, slot.angle))
        dwell = Dwell(linkage, input_turn, Slider(slot))
    elif kind == "slotted":
        dwell = _slotted(linkage, input_turn, part, swing, pivot)
    else:
        dwell = _pinned(linkage, input_turn, part, swing, pivot)
    return _centred(dwell)


def _advanced(curve: CrankedCurve, turn: float) -> Linkage:
    phase = turn / curve.cycle
    # A collinear pose does not tell which motion it is on, so step a hair past it.
    if any(abs(math.remainder(phase - change, 1)) < 1e-6 for change in curve.circuit.change_points):
        phase += 2e-6
    return Linkage.from_points(curve.circuit.poses(np.array([phase])).at(0))


def _check_options(kind: DwellKind, start: float, swing: float | None, pivot: complex | None) -> None:
    if not math.isfinite(start):
        raise ParameterError("start", "is not finite; give it in degrees")
    if kind == "slider" and (swing is not None or pivot is not None):
        raise ParameterError("pivot" if swing is None else "swing", "means nothing for a slider; leave it out")
    if swing is not None and pivot is not None:
        raise ParameterError("swing", "follows from the pivot; give one or the other")
    if swing is not None and not 0.1 <= swing < 180:
        raise ParameterError("swing", f"{swing:g} is out of range; give from 0.1 up to 180 degrees")
    if pivot is not None and not cmath.isfinite(pivot):
        raise ParameterError("pivot", "is not a finite point; give it finite coordinates")


def _slotted(linkage: Linkage, input_turn: float, part: Points, swing: float | None, pivot: complex | None) -> Dwell:
    def about(centre: complex) -> Dwell:
        slot = Line(centre, math.degrees(cmath.phase(part[len(part) // 2] - centre)))
        return Dwell(linkage, input_turn, SlottedLink(slot))

    if pivot is not None:
        return about(pivot)
    curve, line = CrankedCurve(linkage), fit_line(part)

    def placed(line: Line, end: int, wanted: float) -> complex | None:
        """The point of the line, beyond one end of the curve, from which the curve subtends `wanted` degrees."""
        outward = end * line.direction
        edge = line.point + outward * (end * line.local(curve.whole).real).max()
        lever = _lever(lambda length: about(edge + outward * length).travel, wanted, _CLEARANCE, curve.extent)
        return None if lever is None else edge + outward * lever

    for wanted in _SWINGS if swing is None else (swing,):
        found = []
        for end in (1, -1):
            if (rough := placed(line, end, wanted)) is not None:
                # An error near the pivot turns the link further, so fit again with that in mind.
                better = placed(fit_line(part, curve.extent / np.abs(part - rough)), end, wanted)
                found.append(about(rough if better is None else better))
        if found:
            return min(found, key=lambda dwell: dwell.wobble)
    raise _out_of_reach("slotted link", swing)


def _pinned(linkage: Linkage, input_turn: float, part: Points, swing: float | None, pivot: complex | None) -> Dwell:
    curve = CrankedCurve(linkage)
    centre, rod = fit_circle(part, linkage.size)
    if np.ptp(np.abs(curve.whole - centre)) <= 1e-6 * curve.extent:
        raise LinkageError("the whole curve is one circle, so the output would never move; move the tracer")

    def about(place: complex) -> Dwell:
        middle = part[len(part) // 2]
        side = 1 if cross(place - middle, centre - middle) > 0 else -1
        return Dwell(linkage, input_turn, PinnedDyad(place, centre, rod, side))

    if pivot is not None:
        return about(pivot)

    def travel(outward: complex, rocker: float) -> float:
        try:
            return about(centre + outward * rocker).travel
        except LinkageError:
            return 360.0

    found = []
    for wanted in _SWINGS if swing is None else (swing,):
        outward = _best_bearing(curve.whole[::3] - centre, rod, wanted, curve.extent)
        if outward is None:
            continue
        lever = _lever(partial(travel, outward), wanted, 1e-3, curve.extent)
        if lever is not None:
            found.append(about(centre + outward * lever))
            if found[-1].transmission >= _FAIR_TRANSMISSION:
                return found[-1]
    if not found:
        raise _out_of_reach("pinned dyad", swing)
    # None is fair, and a smaller swing needs a longer rocker, so give up a little transmission for a larger one.
    return next(dwell for dwell in found if dwell.transmission >= 0.8 * max(each.transmission for each in found))


def _best_bearing(path: Points, rod: float, swing: float, extent: float) -> complex | None:
    """From the arc's centre, the origin of `path`, the way to the pivot that transmits best for this swing."""
    best = 0.0
    for offsets in (np.arange(0, 360, 4.0), np.linspace(-4, 4, 33)):
        bearings = best + offsets
        outward = np.exp(1j * np.radians(bearings))[:, None]
        short, long = np.full(outward.shape, 1e-3 * extent), np.full(outward.shape, _FURTHEST * extent)
        for _ in range(18):
            rocker = np.sqrt(short * long)
            swings, cosines = _trial(path, rod, rocker, outward)
            too_short = ((swings > swing) | (cosines >= 1))[:, None]
            short, long = np.where(too_short, rocker, short), np.where(too_short, long, rocker)
        swings, cosines = _trial(path, rod, long, outward)
        cosines = np.where(np.abs(swings / swing - 1) < 0.01, cosines, np.inf)
        if cosines.min() >= 1:
            return None
        best = float(bearings[cosines.argmin()])
    return cmath.rect(1, math.radians(best))


def _trial(path: Points, rod: float, rocker: Reals, outward: Points) -> tuple[Reals, Reals]:
    """The sampled swing and the worst transmission cosine of a column of dyads; `path` starts on the arc."""
    pivot = rocker * outward
    side = np.sign(cross(pivot - path[0], -path[0]))
    pin = motion.close_dyad(path, pivot, np.array(rod), rocker, side)
    cosines = motion.transmission_cosine(np.abs(path - pivot) ** 2, np.array(rod), rocker)
    return np.ptp(np.angle((pin - pivot) * -np.conj(outward), deg=True), axis=1), np.abs(cosines).max(axis=1)


def _lever(travel: Callable[[float], float], swing: float, shortest: float, extent: float) -> float | None:
    """The length, from `shortest` extents up, at which the falling function `travel` equals `swing`."""
    from scipy.optimize import brentq

    def excess(logarithm: float) -> float:
        return math.log(travel(extent * math.exp(logarithm)) / swing)

    low, high = math.log(shortest), math.log(_FURTHEST)
    if excess(low) < 0 or excess(high) > 0:
        return None
    root = brentq(excess, low, high, xtol=1e-10)
    return extent * math.exp(root) if abs(excess(root)) < 1e-6 else None


def _centred(dwell: Dwell) -> Dwell:
    """The same mechanism, with its output measured from the middle of the wobble."""
    rest, dyad = sum(bounds(dwell.output, *sorted((0, dwell.input_turn)))) / 2, dwell.dyad
    if isinstance(dyad, Slider):
        return replace(dwell, dyad=Slider(Line(dyad.slot.point + 1j * dyad.slot.direction * rest, dyad.slot.angle)))
    if isinstance(dyad, SlottedLink):
        return replace(dwell, dyad=SlottedLink(Line(dyad.pivot, dyad.slot.angle + rest)))
    pin = dyad.pivot + (dyad.rest - dyad.pivot) * cmath.rect(1, math.radians(rest))
    return replace(dwell, dyad=replace(dyad, rest=pin))


def _out_of_reach(dyad: str, swing: float | None) -> ParameterError | LinkageError:
    if swing is None:
        return LinkageError(f"no {dyad} on this part of the curve assembles over the whole turn; choose another part")
    return ParameterError("swing", f"no {dyad} on this part of the curve swings {swing:g} degrees; ask for less")
