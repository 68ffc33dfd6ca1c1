"""The benchmark's problems, and the best figures known for them."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.interpolate import RegularGridInterpolator

DRIVES = ("crank", "rocker", "tracer")
BEST_STROKES = pd.read_csv(Path(__file__).with_name("best_known_strokes.csv"))
BEST_EXAMPLES = pd.read_csv(Path(__file__).with_name("best_known_examples.csv"))
TWO_LINES = {"targets": {"stroke": 100, "deviation": 0.05}}
FOUR_OBJECTIVES = {
    "drive": "crank",
    "objectives": ["size", "transmission", "speed_variation", "height"],
    "targets": {"stroke": 100, "deviation": 0.3, "transmission": 25, "amplification": 3, "pivot_gap": 8},
}
FOUR_TIGHT_OBJECTIVES = {
    "drive": "crank",
    "objectives": ["size", "deviation", "transmission", "width"],
    "targets": {
        "stroke": 100,
        "deviation": {"max": 0.1, "enough": 0.003},
        "amplification": 2.2,
        "pivot_gap": 20,
        "height": 160,
        "size": 250,
    },
    "search": {"max_designs": 200},
}


def cell(drive: str, transmission: float, deviation: float) -> dict[str, Any]:
    targets = {"size": 1, "deviation": deviation, "transmission": transmission}
    return {"drive": drive, "objectives": ["stroke"], "targets": targets}


def loop(seed: int) -> dict[str, Any]:
    """A need to follow 20 to 30 points of an ellipse that a random second harmonic has bent."""
    rng = np.random.default_rng(seed)
    turns = np.linspace(0, 2 * np.pi, rng.integers(20, 31), endpoint=False)
    bends = rng.normal(size=(2, 2)) @ [4, 4j]
    points = 50 * np.cos(turns) + 1j * rng.uniform(12, 35) * np.sin(turns) + bends @ np.exp(np.outer([2j, -2j], turns))
    return {"path": {"closed": True, "points": np.column_stack([points.real, points.imag]).round(2).tolist()}}


def three_objectives(drive: str, **search: object) -> dict[str, Any]:
    targets = {"size": 1, "deviation": {"max": 1e-2, "enough": 1e-6}, "transmission": 15}
    return {"drive": drive, "objectives": ["stroke", "deviation", "transmission"], "targets": targets, "search": search}


def coverage(drive: str, front: pd.DataFrame) -> float:
    """At random (deviation, transmission) pairs: the front's longest stroke over the best known, on average.

    Between the table's cells the best known is interpolated, on log scales of deviation and stroke.
    """
    table = BEST_STROKES[BEST_STROKES.drive == drive].pivot(index="transmission", columns="deviation", values="stroke")
    axes = (table.index.to_numpy(float), np.log(table.columns.to_numpy(float)))
    pairs = np.random.default_rng(0).uniform([axis[0] for axis in axes], [axis[-1] for axis in axes], (4000, 2))
    best = np.exp(RegularGridInterpolator(axes, np.log(table.to_numpy()))(pairs))
    meets = (front.transmission.to_numpy() >= pairs[:, :1]) & (np.log(front.deviation.to_numpy()) <= pairs[:, 1:])
    return float(np.mean(np.where(meets, front.stroke.to_numpy(), 0).max(axis=-1, initial=0) / best))
