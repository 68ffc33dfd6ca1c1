"""Where a dwell best begins. The six-bar of every start is sketched in one batch, and the best few are built."""

from dataclasses import replace

import numpy as np

from fourbar.arrays import Points, Reals
from fourbar.dwell.construction import CLEARANCE, FAIR_TRANSMISSION, FURTHEST, SWINGS, built, sketch
from fourbar.dwell.dyads import PinnedDyad
from fourbar.dwell.fitting import LONGEST_ROD, arc_centres, nearly_minimax, principal_axes
from fourbar.dwell.request import Request
from fourbar.dwell.six_bar import CrankedCurve, Dwell
from fourbar.errors import InputError, NoRoomError

MOST_WOBBLE = 0.1  # of the travel: with more, the output hardly dwells

_STEP, _FINE_STEPS = 2.0, np.arange(-15, 16) / 10  # degrees between starts, and round the best of them
_VALLEYS = 3  # searched finely, since the deepest may be too narrow for the first steps to show
_BUILDS = 6  # at most. The first will do, unless its sketch flattered it,
_FLATTERY = 1.15  # by more than this factor
_CROWDED = 10.0  # degrees either way from a start whose six-bar has no room, in which no other is tried
_WORTH_ROOM = 1.2  # the most cost of a six-bar that is taken because it has room
HANDY_ROD = 3.0  # sizes
_HANDY_SWING = 10.0  # degrees, where none is asked for: less needs an unwieldy rocker
_ROOM = 1.1  # inside the limits on clearance and rod, which the exact line or circle must meet too
_SWING_ERROR = 0.05  # a sketch that misses its swing by a greater share cannot reach it
_BEARINGS = np.arange(0, 360, 20), np.arange(-12, 13, 4)  # degrees to a rocker's pivot, and round the best of them


def at_best_start(request: Request, most_cost: float = np.inf) -> tuple[Request, Dwell | None]:
    """The request with the start of least cost, and its six-bar if that can be built.

    A cost of at most 1 is a sound six-bar. Sketches that cost `most_cost` or more are not built.
    """
    curve = CrankedCurve(request.linkage)
    starts = np.arange(0, curve.cycle, _STEP)
    costs = _sketched(request, curve, starts)
    valleys = np.flatnonzero((costs <= np.roll(costs, 1)) & (costs <= np.roll(costs, -1)))
    near = (starts[valleys[costs[valleys].argsort(kind="stable")[:_VALLEYS]], None] + _FINE_STEPS).ravel()
    starts, costs = np.append(near, starts) % curve.cycle, np.append(_sketched(request, curve, near), costs)
    tried: list[tuple[float, Request, Dwell | None]] = []
    first = replace(request, start=round(float(starts[costs.argmin()]), 1) % curve.cycle)
    while len(tried) < _BUILDS and costs.min() < most_cost:
        start = float(starts[costs.argmin()])
        trial = replace(request, start=round(start, 1) % curve.cycle)
        try:
            dwell = built(trial)
            tried.append((_true_cost(trial, dwell), trial, dwell))
        except NoRoomError:
            costs[np.abs(starts - start) < _CROWDED] = np.inf
            most_cost = min(most_cost, _WORTH_ROOM)
            continue
        except InputError:
            tried.append((np.inf, trial, None))
        if min(cost for cost, _, _ in tried) <= _FLATTERY * costs.min():
            break
        costs[np.abs(starts - start) < _STEP / 4 * len(tried) ** 2] = np.inf
    return min(tried, key=lambda each: each[0], default=(0, first, None))[1:]


def _true_cost(request: Request, dwell: Dwell) -> float:
    share = dwell.wobble / dwell.travel
    if not isinstance(dwell.dyad, PinnedDyad):
        return share / MOST_WOBBLE
    return float(_pinned_cost(request, *np.array([share, dwell.travel, dwell.transmission, dwell.dyad.rod])))


def _pinned_cost(request: Request, share: Reals, travel: Reals, transmission: Reals, rod: Reals) -> Reals:
    """The wobble as a share of the most; but for a dyad with a fault, how many times over its worst limit it is."""
    fault = np.maximum(FAIR_TRANSMISSION / transmission, rod / request.linkage.size / HANDY_ROD)
    if request.swing is None and request.pivot is None:
        fault = np.maximum(fault, _HANDY_SWING * (1 - _SWING_ERROR) / travel)
    return np.maximum(share / MOST_WOBBLE, np.where(fault > 1, fault, 0))


def _sketched(request: Request, curve: CrankedCurve, starts: Reals) -> Reals:
    """The cost of each start; infinite where nothing assembles."""
    parts = curve((starts[:, None] + np.linspace(0, request.input_turn, 41)).ravel()).reshape(len(starts), -1)
    with np.errstate(all="ignore"):
        if request.kind == "pinned":
            costs = _on_arc(request, curve, parts)
        elif request.pivot is not None:
            costs = _turn(parts - request.pivot) / min(float(_turn(curve.whole - request.pivot)), 360) / MOST_WOBBLE
        else:
            costs = _on_own_line(request, curve, parts) / MOST_WOBBLE
    return np.where(np.isnan(costs), np.inf, costs)


def _on_own_line(request: Request, curve: CrankedCurve, parts: Points) -> Reals:
    """Wobble over travel, for a slider or for a slotted link whose pivot is on the part's line."""
    middles, along = principal_axes(parts)
    local, whole = (parts - middles) / along, (curve.whole[::4] - middles) / along
    line, errors = nearly_minimax([np.ones(parts.shape), local.real], local.imag)
    local, whole = ((each - 1j * line[:, :1]) / np.sign(1 + 1j * line[:, 1:]) for each in (local, whole))
    if request.kind == "slider":
        return np.asarray(np.ptp(errors, axis=1) / np.ptp(whole.imag, axis=1))
    # Both ends of the line, each measured from where the curve ends, so that the pivot is at -lever.
    local, whole = np.stack([local, -local]), np.stack([whole, -whole])
    edge = whole.real.min(axis=-1, keepdims=True)
    local, whole = (local - edge) / curve.extent, (whole - edge) / curve.extent
    widest = np.ptp(np.angle(whole + _ROOM * CLEARANCE, deg=True), axis=-1, keepdims=True)
    swings = np.array(SWINGS if request.swing is None else [request.swing])
    swing = np.where(swings <= widest.max(axis=0), swings, 0).max(axis=-1, keepdims=True)
    short, long = np.full(edge.shape, CLEARANCE), np.full(edge.shape, FURTHEST)
    for _ in range(12):
        lever = np.sqrt(short * long)
        too_short = np.ptp(np.angle(whole + lever, deg=True), axis=-1, keepdims=True) > swing
        short, long = np.where(too_short, lever, short), np.where(too_short, long, lever)
    local = (local + long).reshape(-1, parts.shape[1])
    _, errors = nearly_minimax([1 / np.abs(local), local.real / np.abs(local)], local.imag / np.abs(local))
    wobbles = np.degrees(np.ptp(errors, axis=1)).reshape(edge.shape)
    return np.asarray(np.where(widest >= swing, wobbles / swing, np.inf).min(axis=0)[:, 0])


def _on_arc(request: Request, curve: CrankedCurve, parts: Points) -> Reals:
    """Costs of pinned dyads. Each is worked from its arc's centre, with a middle axis for the pivots that are tried."""
    centres = arc_centres(parts)[:, None]
    arcs = parts[:, None] - centres
    paths = np.concatenate([arcs[..., :1], curve.whole[::6] - centres], axis=-1)
    rods = (np.abs(arcs).min(axis=-1, keepdims=True) + np.abs(arcs).max(axis=-1, keepdims=True)) / 2
    costs, rows = np.full(len(parts), np.inf), np.flatnonzero(rods < LONGEST_ROD / _ROOM * request.linkage.size)
    for swing in SWINGS if request.swing is None else (request.swing,):
        if request.pivot is None:
            pivots = rocker_pivots(paths[rows, :, ::2], rods[rows], swing, curve.extent)
        else:
            pivots = request.pivot - centres[rows]
        travel, transmission = (each[:, 0] for each in sketch(paths[rows], rods[rows], pivots))
        share = sketch(arcs[rows], rods[rows], pivots)[0][:, 0] / travel
        costs[rows] = np.fmin(costs[rows], _pinned_cost(request, share, travel, transmission, rods[rows, 0, 0]))
        rows = rows[~(transmission >= FAIR_TRANSMISSION)]
        if request.pivot is not None or (swing <= _HANDY_SWING and costs.min() <= 1):
            break
    return costs


def rocker_pivots(paths: Points, rods: Reals, swing: float, extent: float) -> Points:
    """For each path, roughly the pivot that transmits best for this swing; NaN if there is none."""
    best = np.full(rods.shape, extent / np.radians(swing), complex)
    for bearings in _BEARINGS:
        pivots = best * np.exp(1j * np.radians(bearings))[:, None]
        for _ in range(4):  # The swing goes nearly inversely as the rocker.
            travel, transmission = sketch(paths, rods, pivots)
            pivots = pivots * (travel / swing)[..., None]
        transmission = np.where(np.abs(travel / swing - 1) < _SWING_ERROR, transmission, 0)
        best = np.take_along_axis(pivots, transmission.argmax(axis=-1)[:, None, None], axis=1)
    return np.where(transmission.max(axis=-1)[:, None, None] > 0, best, np.nan)


def _turn(arms: Points) -> Reals:
    """The range of their direction, in degrees."""
    return np.asarray(np.degrees(np.ptp(np.unwrap(np.angle(arms)), axis=-1)))
