"""What the page is told of a design's forces: its curves, sampled here, and its springs and actuator."""

import base64
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from fourbar.arrays import Indices, Reals
from fourbar.loading import ACTUATOR, SPRING, Loading
from objectives.forces import Curve, Forces, forces
from objectives.sampling import nodes
from optimiser.formatting import palette
from optimiser.formatting.figures import figure, symbol_of
from optimiser.results.design import Design
from problems.equipment import FixedActuator

_NUMBERS_IN_ALL = 340_000  # 1.8 MB, shared among the designs
_LEAST_KEPT = 32
_SHARES = nodes(241)  # of the stroke, and of the rest of a turn
_JUST = 1e-6  # of the stroke: single precision still tells the two sides of a jump apart
_SPRING_COLOURS = (palette.SPRING, *palette.ACCENTS[3:5])


class _Chart(NamedTuple):
    title: str
    figures: Mapping[str, str] = {}
    """The measures that sum it up, and the word for each. The first is its peak."""
    suffix: str = ""
    """What follows the name of a joint or a strut in that of its curve."""


_CHARTS = {
    "torque": _Chart("torque", {"torque": "peak", "rms_torque": "rms"}),
    "hand_force": _Chart("hand force", {"hand_force": "peak"}),
    "slider_force": _Chart("force at the slider", {"slider_force": "peak"}),
    "actuator_force": _Chart("actuator push", {"actuator_force": "peak"}),
    "pin_force": _Chart("joint loads", {"pin_force": "peak"}, "_load"),
    "power": _Chart("power put in"),
    "shaking_force": _Chart("shaking force", {"shaking_force": "peak"}),
    "tracer_acceleration": _Chart("tracer's acceleration", {"acceleration": "peak"}),
    "spring_push": _Chart("spring push", suffix="_push"),
    "strut_length": _Chart("length between anchors", suffix="_length"),
}


def load_data(load: Loading | None, whole_turn: bool) -> dict[str, Any] | None:
    """What all the designs share. `whole_turn` says that their loads were measured all the way round."""
    if load is None:
        return None
    pace = "static: inertia is left out"
    if load.speed:
        pace = f"with inertia, at a steady {figure(load.speed)} rpm"
    elif load.stroke_time:
        pace = f"with inertia, from rest to rest in {figure(load.stroke_time)} s"
    return {"pace": pace, "wholeTurn": whole_turn, "onTracer": bool(load.force or load.mass)}


def force_data(design: Design, designs: int, whole_turn: bool, layouts: list[object]) -> dict[str, Any]:
    """Nothing, without a load. Designs share their `layouts` of charts, to which this adds any that is new.

    `samples` is rows of single-precision numbers: the input's turn as a share of the stroke's, and then each curve.
    """
    if design.load is None:
        return {}
    sweep, shares = abs(design.input_turn), _SHARES
    if whole_turn and (end := 360 * design.machine.turns_per_cycle.item() / sweep) > 1 + _JUST:
        shares = np.append(shares, 1 + _JUST + (end - 1 - _JUST) * _SHARES)
    with np.errstate(all="ignore"):  # A force has no bound in a dead centre.
        found = forces(design.machine, design.input_turn, design.drive, design.load, sweep * shares)
        curves = found.curves
        rows = np.array(np.broadcast_arrays(shares, *(each.values for each in curves.values())), "<f4")
        kept = _telling(rows, max(_NUMBERS_IN_ALL // (designs * len(rows)), _LEAST_KEPT))
    if (layout := _layout(curves, design.unit, design.load.is_paced)) not in layouts:
        layouts.append(layout)
    samples = base64.b64encode(rows[:, kept].tobytes()).decode()
    return {"layout": layouts.index(layout), "samples": samples, "struts": _struts(design, found)}


def _telling(rows: Reals, count: int) -> Indices:
    """About so many columns: each row's extremes, the ends of each part, and the others closer where a row bends."""
    total = rows.shape[1]
    if total <= count:
        return np.arange(total)
    ends = [0, len(_SHARES) - 1, min(len(_SHARES), total - 1), total - 1]
    needed = np.unique(np.concatenate([ends, rows.argmin(axis=1), rows.argmax(axis=1)]))
    # A chord strays by the bend times the square of its length. The floor keeps rounding from passing for a bend.
    bends = np.abs(np.diff(rows, 2)) / (np.ptp(rows, axis=1) + 0.01 * np.abs(rows).max(axis=1))[:, None]
    need = np.cumsum(np.sqrt(np.fmax.reduce(bends).clip(max=0.01)))
    return np.union1d(needed, 1 + np.searchsorted(need, np.linspace(0, need[-1], max(count - len(needed), count // 2))))


def _layout(curves: Mapping[str, Curve], unit: str, paced: bool) -> list[dict[str, Any]]:
    """The charts, with the drive's first. Each curve has its row of the samples, and its words in the key."""
    found = []
    for name in sorted({each.chart for each in curves.values()}, key=list(_CHARTS).index):
        title, figures, suffix = _CHARTS[name]
        rows = {key: row for row, (key, each) in enumerate(curves.items(), 1) if each.chart == name}
        words = [key.removesuffix(suffix) for key in rows] if suffix else ["with springs", "without springs"]
        colours = (
            palette.of_bodies(rows) if name == "pin_force" else dict(zip(rows, map(colour_of, words), strict=False))
        )
        found.append(
            {
                "name": name,
                "title": (f"static {title}" if figures and not paced else title).capitalize(),
                "unit": symbol_of(curves[next(iter(rows))].dimension, unit),
                "figures": list(figures.items()),
                "curves": [
                    {"row": row, "words": word, "colour": colours[key]}
                    for (key, row), word in zip(rows.items(), words, strict=False)
                ],
            }
        )
    return found


def named_struts(design: Design) -> dict[str, FixedActuator]:
    struts = filter(None, (*design.springs, design.actuator))
    return dict(zip(design.load.struts if design.load else (), struts, strict=True))


def _struts(design: Design, found: Forces) -> list[dict[str, Any]]:
    bodies = [body.name for body in design.machine.topology.bodies]
    return [
        dict(strut)
        | {"name": name, "body": bodies.index(strut.body), "colour": colour_of(name)}
        | {"pulls": name != ACTUATOR and bool(found.pushes[name].mean() < 0)}
        for name, strut in named_struts(design).items()
    ]


def colour_of(name: str) -> str | None:
    """Of a strut, or of the region for one of its anchors."""
    kind, _, number = name.split()[0].partition("_")
    if kind == SPRING:
        return _SPRING_COLOURS[(int(number or 1) - 1) % len(_SPRING_COLOURS)]
    return palette.ACTUATOR if kind == ACTUATOR else None
