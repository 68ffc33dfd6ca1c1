"""A chart in words: a few of its rows, for the terminal."""

from collections.abc import Sequence

from fourbar.motion import LENGTHS
from optimiser.charts.cells import Cell, Chart, Entry
from optimiser.formatting.figures import dimension, figure
from optimiser.formatting.layout import table
from optimiser.text.constructions import family_title

_MOST_ROWS = 400
_LEADERS = 5


def chart_text(chart: Chart) -> str:
    """A cusp family's design table; otherwise the best linkage of each cell, or only the few best of two axes."""
    usable = [(cell, entry) for cell in chart.cells for entry in cell.entries if entry.construction.usable]
    best = [(cell, entry) for cell in chart.cells if (entry := cell.best)]
    axes = " by ".join(
        f"{axis.name} from {figure(axis.values[0], 6)} to {figure(axis.values[-1], 6)} ({len(axis.values)} values)"
        for axis in chart.axes
    )
    lines = [family_title(chart.family, chart.held)]
    lines += [f"{axes}: {len(best)} of {len(chart.cells)} cells have a usable linkage"] * bool(axes)
    if not usable:
        reasons = [cell.why_empty or cell.entries[0].construction.why_not for cell in chart.cells]
        return "\n".join([*lines, f"None is usable. For example: {reasons[len(reasons) // 2]}"])
    if chart.family.stops:
        heading, shown = "Design table; the transmission is the angle at pin_b, over the whole motion", usable
    elif len(chart.axes) < 2:
        heading, shown = f"Strokes within ±{chart.deviation:g}, in units of size", best if chart.axes else usable
    else:
        heading = f"The longest strokes within ±{chart.deviation:g}, in units of size"
        shown = sorted(best, key=lambda pair: -pair[1].figures["stroke"])[:_LEADERS]
    more = [f"  and {len(shown) - _MOST_ROWS} more"] * (len(shown) > _MOST_ROWS)
    return "\n".join([*lines, "", heading, *_table(chart, shown[:_MOST_ROWS]), *more])


def _table(chart: Chart, shown: Sequence[tuple[Cell, Entry]]) -> list[str]:
    extras = [name for name in ("sag_percent",) if name in chart.figures] if chart.family.stops else ["stroke"]
    variants = any(entry.construction.variant for _, entry in shown)
    axes = [axis.name for axis in chart.axes]
    body = [[*axes, *["variant"] * variants, "type", *LENGTHS, "transmission", *extras]]
    for cell, entry in shown:
        figures = entry.figures
        body.append(
            [
                *(figure(value, 6) for value in cell.at),
                *[entry.construction.variant] * variants,
                entry.construction.linkage.type.value,
                *(dimension(figures[name], 5) for name in LENGTHS),
                f"{dimension(figures['transmission_min'], 2)} to {dimension(figures['transmission_max'], 2)}",
                *(dimension(figures[name], 4) for name in extras),
            ]
        )
    return table(body, left=len(axes) + variants + 1)
