"""Rough dyads for a whole batch of four-bars, for a search to start from. Arrays of points are (row, point)."""

import numpy as np

from fourbar import motion
from fourbar.arrays import Points, Reals, cross
from fourbar.dwell.construction import CLEARANCE
from fourbar.dwell.dyads import DwellKind
from fourbar.dwell.fitting import arc_centres, principal_axes
from fourbar.dwell.starts import rocker_pivots
from fourbar.mechanism import OVERRUN
from fourbar.topologies import DWELLS

_PART, _WHOLE = (1 - np.cos(np.linspace(0, np.pi, 17))) / 2, np.linspace(0, 2 * np.pi, 37)
_LEVER_STEPS = 8
_WEB = 0.25  # of the size, between a yoke's two slots


def wobble_and_lift(four_bars: Points, turn: float, kind: DwellKind) -> tuple[Reals, Reals]:
    """The range of the tracer's distance from the line or circle of its dwell: over `turn` radians, and all round."""
    part, whole = _paths(four_bars, turn)
    if kind == "pinned":
        centres = arc_centres(part)
        return np.ptp(np.abs(part - centres), axis=1), np.ptp(np.abs(whole - centres), axis=1)
    along = principal_axes(part)[1]
    return np.ptp(cross(along, part), axis=1), np.ptp(cross(along, whole), axis=1)


def with_dyads(four_bars: Points, turn: float, kind: DwellKind, swing: float, ends: Reals) -> Points:
    """The columns of that kind's topology, for about `swing` degrees. NaN where no pinned dyad assembles.

    `ends` is a column of ±1, for the end of its line at which a slotted link has its pivot.
    """
    part, whole = _paths(four_bars, turn)
    if kind == "pinned":
        centres = arc_centres(part)
        rods = np.abs(part - centres).mean(axis=1)[:, None, None]
        extent = float(np.nanmedian(motion.size_of(four_bars)))
        pivots = centres + rocker_pivots((whole - centres)[:, None], rods, swing, extent)[:, 0]
        return np.hstack([four_bars, pivots, centres])
    middle, along = principal_axes(part)
    if kind == "slider":
        return with_yoke(four_bars, along)
    outward = along * ends
    return with_slotted_link(four_bars, middle + outward * _levers((whole - middle) / outward, np.radians(swing)))


def with_slotted_link(four_bars: Points, pivots: Points) -> Points:
    """Its slot points away from its pivot. `pivots` is a column."""
    return np.hstack([four_bars, pivots, 2 * four_bars[:, 4:] - pivots])


def with_yoke(four_bars: Points, slots: Points, cycle: Reals = _WHOLE) -> Points:
    """It runs on two pins in the ground, square to its slot and away from the four-bar. `slots` are directions."""
    tracer, size = four_bars[:, 4:], motion.size_of(four_bars)[:, None]
    aims, slots = slots * size, slots * np.where(cross(slots, tracer - four_bars[:, :1]) < 0, -1, 1)
    curve = (motion.move(four_bars, np.tile(cycle, (len(tracer), 1))).tracer - tracer) / slots
    first, last = curve.real.min(axis=1, keepdims=True), curve.real.max(axis=1, keepdims=True)
    # Pins as far apart as the slot is long keep a push at its end from jamming the yoke.
    near = curve.imag.max(axis=1, keepdims=True) + (_WEB + OVERRUN) * size
    outwards = {
        "guide_1": near,
        "guide_2": near + np.maximum(last - first, _WEB * size),
        "output_point": _WEB * size / 2,
    }
    places = {name: tracer + slots * ((first + last) / 2 + 1j * outward) for name, outward in outwards.items()}
    places |= {f"{name} aim": places[name] + 1j * aims for name in ("guide_1", "guide_2")}
    places["tracer aim"] = tracer + aims
    return np.hstack([four_bars, *(places[name] for name in DWELLS["slider"].columns[5:])])


def _paths(four_bars: Points, turn: float) -> tuple[Points, Points]:
    tracer = motion.move(four_bars, np.tile(np.append(turn * _PART, _WHOLE), (len(four_bars), 1))).tracer
    return tracer[:, : len(_PART)], tracer[:, len(_PART) :]


def _levers(curves: Points, swing: float) -> Reals:
    """Roughly how far along the x axis, and beyond each curve, it subtends `swing` radians."""
    edge, gap = curves.real.max(axis=1, keepdims=True), np.ptp(curves.real, axis=1, keepdims=True)
    least = CLEARANCE * gap
    for _ in range(_LEVER_STEPS):
        gap = np.maximum(gap * np.ptp(np.angle(edge + gap - curves), axis=1, keepdims=True) / swing, least)
    return np.asarray(edge + gap)
