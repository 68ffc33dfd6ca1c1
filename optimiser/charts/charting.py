"""`chart`: construct and measure a family over a grid."""

import itertools
from collections.abc import Callable, Mapping

from fourbar import InputError, ParameterError
from fourbar.synthesis import synthesise
from fourbar.synthesis.table import family_named
from optimiser.charts.cells import Cell, Chart, Entry
from optimiser.charts.figures import figures_of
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
    construction's line (or the tangent, where it has none), up to a reversal or a dead centre. Transmission
    angles and rotations are those of that stroke.
    """
    chosen = family_named(family)
    if chosen.mechanism != "four-bar":
        raise InputError(f"{family} is a {chosen.mechanism}, and a chart is of four-bars; use `fourbar synth` for it")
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
            entries = tuple(Entry(each, figures_of(chosen, each, deviation)) for each in found)
            cells.append(Cell(place, entries, None if entries else "no real solution"))
    if len(refusals) == len(cells):
        raise refusals[len(refusals) // 2]
    return Chart(chosen, axes, held, deviation, tuple(cells))
