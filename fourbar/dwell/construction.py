"""Construct the dyad whose output dwells while the tracer runs along a chosen part of its curve."""

import cmath
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from fourbar.arrays import Points, Reals, cross, dot
from fourbar.dwell.dyads import PinnedDyad, Slider, SlottedLink
from fourbar.dwell.extrema import bounds
from fourbar.dwell.fitting import fit_circle, fit_line
from fourbar.dwell.request import Request
from fourbar.dwell.six_bar import CrankedCurve, Dwell
from fourbar.errors import LinkageError, NoRoomError, ParameterError
from fourbar.line import Line
from fourbar.linkage import Linkage
from fourbar.triangles import close_dyad, transmission_cosine

SWINGS = (30.0, 20.0, 10.0, 5.0, 2.0, 1.0)  # tried in turn where none is asked for
FAIR_TRANSMISSION = 35.0
CLEARANCE = 0.1  # of the curve's extent, between the curve and a slotted link's pivot
FURTHEST = 1e4  # of the curve's extent: the longest lever considered


def built(request: Request) -> Dwell:
    """The six-bar that is asked for. An error gives its cause, and leaves the remedy to `advice`."""
    linkage, input_turn, kind = request.linkage, request.input_turn, request.kind
    curve = CrankedCurve(linkage)
    if request.start:
        linkage = _advanced(curve, request.start)
        curve = CrankedCurve(linkage)
    part = curve(input_turn * (1 - np.cos(np.linspace(0, np.pi, 241))) / 2)
    if kind == "slider":
        slot = fit_line(part)
        offsets = slot.local(curve.whole).imag
        if offsets.max() < -offsets.min():  # so that the main travel counts as positive
            slot = Line(slot.point, slot.angle - math.copysign(180, slot.angle))
        choices = iter([Dwell(linkage, input_turn, Slider(slot))])
    else:
        choices = (_slotted if kind == "slotted" else _pinned)(linkage, input_turn, part, request.swing, request.pivot)
    trespasses = []
    for dwell in map(_centred, choices):
        trespasses.append(request.trespass(dwell))
        if not trespasses[-1]:
            return dwell
    raise NoRoomError(trespasses[0]) if trespasses else _out_of_reach(kind, request.swing)


def _advanced(curve: CrankedCurve, turn: float) -> Linkage:
    phase = turn / curve.cycle
    # A collinear pose does not tell which motion it is on, so step a hair past it.
    if any(abs(math.remainder(phase - change, 1)) < 1e-6 for change in curve.circuit.change_points):
        phase += 2e-6
    return Linkage.from_points(curve.circuit.poses(np.array([phase])).at(0))


def _slotted(
    linkage: Linkage, input_turn: float, part: Points, swing: float | None, pivot: complex | None
) -> Iterator[Dwell]:
    """The best first."""

    def about(centre: complex) -> Dwell:
        slot = Line(centre, math.degrees(cmath.phase(part[len(part) // 2] - centre)))
        return Dwell(linkage, input_turn, SlottedLink(slot))

    if pivot is not None:
        yield about(pivot)
        return
    curve, line = CrankedCurve(linkage), fit_line(part)

    def placed(line: Line, end: int, wanted: float) -> complex | None:
        """The point of the line, beyond one end of the curve, from which the curve subtends `wanted` degrees."""
        outward = end * line.direction
        edge = line.point + outward * (end * line.local(curve.whole).real).max()
        lever = _lever(lambda length: about(edge + outward * length).travel, wanted, CLEARANCE, curve.extent)
        return None if lever is None else edge + outward * lever

    for wanted in SWINGS if swing is None else (swing,):
        found = []
        for end in (1, -1):
            if (rough := placed(line, end, wanted)) is not None:
                # An error near the pivot turns the link further, so fit again with that in mind.
                better = placed(fit_line(part, curve.extent / np.abs(part - rough)), end, wanted)
                found.append(about(rough if better is None else better))
        if found:
            yield from sorted(found, key=lambda dwell: dwell.wobble)
            return


def _pinned(
    linkage: Linkage, input_turn: float, part: Points, swing: float | None, pivot: complex | None
) -> Iterator[Dwell]:
    """The best, and then the best with its rocker on the other side."""
    curve = CrankedCurve(linkage)
    centre, rod = fit_circle(part, linkage.size)
    if np.ptp(np.abs(curve.whole - centre)) <= 1e-6 * curve.extent:
        raise LinkageError("the whole curve is one circle, so the output would never move")

    def about(place: complex, circle: tuple[complex, float] | None = None) -> Dwell:
        """By default on the circle that wobbles least about that pivot."""
        (rest, radius), middle = circle or fit_circle(part, linkage.size, place), part[len(part) // 2]
        side = 1 if cross(place - middle, rest - middle) > 0 else -1
        return Dwell(linkage, input_turn, PinnedDyad(place, rest, radius, side))

    def travel(circle: tuple[complex, float], outward: complex, rocker: float) -> float:
        try:
            return about(centre + outward * rocker, circle).travel
        except LinkageError:
            return 360.0

    def placed(outward: complex, wanted: float) -> complex | None:
        circle = fit_circle(part, linkage.size, centre + outward * curve.extent)  # Only the pivot's bearing counts.
        lever = _lever(partial(travel, circle, outward), wanted, 1e-3, curve.extent)
        return None if lever is None else centre + outward * lever

    def best_pivot(bearings: Reals) -> complex | None:
        found = {}
        for wanted in SWINGS if swing is None else (swing,):
            outward = _best_bearing(curve.whole[::3] - centre, rod, wanted, curve.extent, bearings)
            if outward and (place := placed(outward, wanted)) is not None:
                found[place] = about(place).transmission
                if found[place] >= FAIR_TRANSMISSION:
                    return place
        # None is fair, and a smaller swing needs a longer rocker, so give up a little transmission for a larger one.
        return next((place for place in found if found[place] >= 0.8 * max(found.values())), None)

    if pivot is not None:
        yield about(pivot)
    elif (first := best_pivot(np.arange(0, 360, 4.0))) is not None:
        yield about(first)
        if (second := best_pivot(np.angle(centre - first, deg=True) + np.arange(-88, 89, 4.0))) is not None:
            yield about(second)


def _best_bearing(path: Points, rod: float, swing: float, extent: float, among: Reals) -> complex | None:
    """From the arc's centre, the origin of `path`, the way to the pivot that transmits best for this swing."""
    best = 0.0
    for offsets in (among, np.linspace(-4, 4, 33)):
        bearings = best + offsets
        outward = np.exp(1j * np.radians(bearings))[:, None]
        short, long = np.full(outward.shape, 1e-3 * extent), np.full(outward.shape, FURTHEST * extent)
        for _ in range(18):
            rocker = np.sqrt(short * long)
            swings, angles = sketch(path, rod, rocker * outward)
            too_short = ((swings > swing) | (angles <= 0))[:, None]
            short, long = np.where(too_short, rocker, short), np.where(too_short, long, rocker)
        swings, angles = sketch(path, rod, long * outward)
        angles = np.where(np.abs(swings / swing - 1) < 0.01, angles, 0)
        if angles.max() <= 0:
            return None
        best = float(bearings[angles.argmax()])
    return cmath.rect(1, math.radians(best))


def sketch(paths: Points, rods: Reals | float, pivots: Points) -> tuple[Reals, Reals]:
    """The sampled swing and transmission of a batch of dyads; the latter is 0 for one that comes apart.

    Each rests with its pin at the origin, and its path, on the last axis, starts on the arc.
    """
    rods, rockers, first = np.asarray(rods), np.abs(pivots), paths[..., :1]
    pins = close_dyad(paths, pivots, rods, rockers, np.sign(cross(pivots - first, -first)))
    gaps = paths - pivots
    cosines = np.abs(transmission_cosine(dot(gaps, gaps), rods, rockers)).max(axis=-1)
    return np.ptp(np.angle(1 - pins / pivots, deg=True), axis=-1), np.degrees(np.arccos(np.minimum(cosines, 1)))


def _lever(travel: Callable[[float], float], swing: float, shortest: float, extent: float) -> float | None:
    """The length, from `shortest` extents up, at which the falling function `travel` equals `swing`."""
    from scipy.optimize import brentq

    def excess(logarithm: float) -> float:
        return math.log(travel(extent * math.exp(logarithm)) / swing)

    low, high = math.log(shortest), math.log(FURTHEST)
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


def _out_of_reach(kind: str, swing: float | None) -> ParameterError | LinkageError:
    dyad = "slotted link" if kind == "slotted" else "pinned dyad"
    if swing is None:
        return LinkageError(f"no {dyad} on this part of the curve assembles over the whole turn")
    return ParameterError("swing", f"no {dyad} on this part of the curve swings {swing:g} degrees")
