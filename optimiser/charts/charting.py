"""`chart`: construct and measure a family over a grid."""

import itertools
import math
from collections.abc import Callable, Mapping

from fourbar import InputError, ParameterError
from fourbar.linkage import transmission_range
from fourbar.synthesis import Construction, synthesise
from fourbar.synthesis.table import family_named
from objectives.along_line import run_from_pose, tangent_line
from optimiser.charts.cells import Cell, Chart, Entry
from optimiser.charts.grid import Range, lay_out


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
    figures = {"size": size, "link_ratio": linkage.link_ratio, **linkage.lengths, **transmission_range(linkage)}
    if construction.usable:
        run = run_from_pose(linkage, deviation * size, construction.line or tangent_line(linkage))
        figures["stroke"] = run.stroke / size if run else 0.0
    return {name: value for name, value in construction.details.items() if math.isfinite(value)} | figures
