"""Stock sizes: round numbers of millimetres, or fractions of an inch where the unit is imperial."""

import math

import numpy as np

from problems.units import IMPERIAL, MILLIMETRES

WIDTH_PER_SIZE, THICKNESS_PER_WIDTH = 1 / 6, 1 / 3  # of a link
_METRIC_SIZES = np.outer(10.0 ** np.arange(-18, 19), [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8]).ravel()
_INCH_SIZES = 25.4 * np.outer(2.0 ** np.arange(-60, 60), [1, 1.5]).ravel()


def stock_sizes(least: float, most: float, unit: str) -> list[float]:
    """Those in this range, from the largest down."""
    sizes = (_INCH_SIZES if unit in IMPERIAL else _METRIC_SIZES) / MILLIMETRES[unit]
    return [float(f"{size:.12g}") for size in sizes[(sizes >= least * (1 - 1e-9)) & (sizes <= most * (1 + 1e-9))][::-1]]


def stock_below(most: float, unit: str) -> float:
    return max(stock_sizes(most / 2, most, unit), default=most)


def stock_above(least: float, unit: str) -> float:
    return min(stock_sizes(least, 2 * least, unit), default=least)


def rounded_up(length: float, step: float) -> float:
    return float(f"{math.ceil(length / step - 1e-9) * step:.12g}")


def shim(unit: str) -> float:
    """The step in which spacers for bought hardware are sized."""
    return (25.4 / 64 if unit in IMPERIAL else 0.5) / MILLIMETRES[unit]
