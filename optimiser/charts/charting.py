"""`chart`, and what it returns."""

import itertools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from fourbar import InputError, ParameterError, motion
from fourbar.synthesis import Construction, Family, synthesise
from fourbar.synthesis.table import family_named
from objectives.along_line import run_from_pose, tangent_line
from optimiser.charts.grid import Axis, Range, lay_out

if TYPE_CHECKING:
    import pandas as pd

FIGURES = ("stroke", "size", "link_ratio", *motion.LENGTHS, "transmission_min", "transmission_max")


@dataclass(frozen=True)
class Entry:
    """One linkage of a cell."""

    construction: Construction
    figures: Mapping[str, float]
    """Its stroke as a multiple of its size, if it is usable; its lengths, unscaled; the range of the angle at pin_b
    over its whole motion; and its construction's details."""


@dataclass(frozen=True)
class Cell:
    at: tuple[float, ...]
    """The value on each axis."""
    entries: tuple[Entry, ...]
    why_empty: str | None = None

    @property
    def best(self) -> Entry | None:
        """The usable linkage with the longest stroke."""
        usable = (entry for entry in self.entries if entry.construction.usable)
        return max(usable, key=lambda entry: round(entry.figures["stroke"], 6), default=None)


@dataclass(frozen=True, repr=False)
class Chart:
    family: Family
    axes: tuple[Axis, ...]
    """x then y; fewer if the family has fewer parameters to vary."""
    held: Mapping[str, float | str]
    """The other parameters."""
    deviation: float
    """As a share of each linkage's size."""
    cells: tuple[Cell, ...]
    """The last axis varies fastest."""

    @property
    def figures(self) -> tuple[str, ...]:
        """The names of the entries' figures."""
        found = (name for cell in self.cells for entry in cell.entries for name in entry.figures)
        return tuple(dict.fromkeys([*FIGURES, *found]))

    @property
    def table(self) -> "pd.DataFrame":
        """A new DataFrame with the rows and columns of the chart's CSV file."""
        import pandas as pd

        from optimiser.text.chart import header, rows

        return pd.DataFrame(rows(self), columns=header(self))

    def __repr__(self) -> str:
        axes = " by ".join(f"{len(axis.values)} {axis.name}" for axis in self.axes)
        return f"<Chart of {self.family.name}: {axes or 'one cell'}>"


def chart(
    family: str,
    parameters: Mapping[str, float | str | Range] | None = None,
    *,
    x: str | None = None,
    y: str | None = None,
    deviation: float = 0.01,
    steps: int | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> Chart:
    """Construct and measure a family's linkages over up to two of its parameters, as in Tesar's (1964) nomographs.

    `parameters` holds one at a value, or gives it a range: (low, high) or (low, high, step). The axes are `x`, `y`,
    those with ranges, and then the first that have no value. `steps` is the number of values on an axis; without
    it they are round numbers. Strokes are measured round the design pose, within ±`deviation` × size of the
    construction's line (or the tangent, where it has none), up to a reversal or a dead centre.
    """
    chosen = family_named(family)
    if not 1e-9 <= deviation <= 1:
        raise InputError(f"the deviation is {deviation:g}; give a share of the size from 1e-9 to 1, such as 0.01")
    axes, held = lay_out(chosen, parameters or {}, x, y, steps)
    places = list(itertools.product(*(axis.values for axis in axes)))
    cells, refusals = [], []
    for done, place in enumerate(places):
        if progress:
            progress("constructing", done / len(places))
        try:
            found = synthesise(family, **held, **{axis.name: at for axis, at in zip(axes, place, strict=True)})
        except ParameterError as error:
            refusals.append(error)
            cells.append(Cell(place, (), str(error)))
        else:
            entries = tuple(Entry(each, _figures(each, deviation)) for each in found)
            cells.append(Cell(place, entries, None if entries else "no real solution"))
    if len(refusals) == len(cells):
        raise refusals[len(refusals) // 2]
    return Chart(chosen, axes, held, deviation, tuple(cells))


def _figures(construction: Construction, deviation: float) -> dict[str, float]:
    linkage = construction.linkage
    size = linkage.size
    figures = {"size": size, "link_ratio": linkage.link_ratio, **linkage.lengths}
    if construction.usable:
        run = run_from_pose(linkage, deviation * size, construction.line or tangent_line(linkage))
        figures["stroke"] = run.stroke / size if run else 0.0
    gaps = linkage.ground + linkage.input * np.array([-1, 1])
    cosines = motion.transmission_cosine(gaps**2, np.array(linkage.coupler), np.array(linkage.follower))
    figures["transmission_min"], figures["transmission_max"] = np.degrees(np.arccos(np.clip(cosines, -1, 1))).tolist()
    return {name: value for name, value in construction.details.items() if math.isfinite(value)} | figures
