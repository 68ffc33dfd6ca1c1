"""A chart as rows: all of them for its CSV file, and a few for the terminal."""

from collections.abc import Sequence

from fourbar.motion import JOINTS, LINKS
from optimiser.charts.charting import Cell, Chart, Entry
from optimiser.formatting.figures import figure
from optimiser.formatting.layout import table
from optimiser.text.constructions import parameters_text

_MOST_ROWS = 400
_LEADERS = 5


def header(chart: Chart) -> list[str]:
    parameters = [*(axis.name for axis in chart.axes), *chart.held]
    results = ["variant", "usable", "best", "type", "stroke_within", *chart.figures]
    results += [f"{joint}_{axis}" for joint in JOINTS for axis in "xy"]
    results += ["line_x", "line_y", "line_angle", "why_not"]
    return [*parameters, *(f"{name}_found" if name in parameters else name for name in results)]


def rows(chart: Chart) -> list[list[float | str | None]]:
    """One for each linkage, and one for each cell that has none. None is an empty field."""
    found: list[list[float | str | None]] = []
    names, width = chart.figures, len(header(chart))
    for cell in chart.cells:
        place, best = [*cell.at, *chart.held.values()], cell.best
        if not cell.entries:
            found.append([*place, None, False, False, *[None] * (width - len(place) - 4), cell.why_empty])
        for entry in cell.entries:
            each, line = entry.construction, entry.construction.line
            found.append(
                [
                    *place,
                    *(each.variant, each.usable, entry is best, each.linkage.type.value, chart.deviation),
                    *(entry.figures.get(name) for name in names),
                    *(part for joint in each.linkage.joints.tolist() for part in (joint.real, joint.imag)),
                    *((line.point.real, line.point.imag, line.angle) if line else (None, None, None)),
                    each.why_not,
                ]
            )
    return found


def title(chart: Chart) -> str:
    return f"{chart.family.name} {parameters_text(chart.held)}".rstrip()


def chart_text(chart: Chart) -> str:
    """A cusp family's design table; otherwise the best linkage of each cell, or only the few best of two axes."""
    usable = [(cell, entry) for cell in chart.cells for entry in cell.entries if entry.construction.usable]
    best = [(cell, entry) for cell in chart.cells if (entry := cell.best)]
    axes = " by ".join(
        f"{axis.name} from {figure(axis.values[0], 6)} to {figure(axis.values[-1], 6)} ({len(axis.values)} values)"
        for axis in chart.axes
    )
    lines = [title(chart), *([f"{axes}: {len(best)} of {len(chart.cells)} cells have a usable linkage"] * bool(axes))]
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
    lengths = (*LINKS, "arm_a", "arm_b")
    extras = [name for name in ("sag_percent",) if name in chart.figures] if chart.family.stops else ["stroke"]
    variants = any(entry.construction.variant for _, entry in shown)
    axes = [axis.name for axis in chart.axes]
    body = [[*axes, *["variant"] * variants, "type", *lengths, "transmission", *extras]]
    for cell, entry in shown:
        figures = entry.figures
        body.append(
            [
                *(figure(value, 6) for value in cell.at),
                *[entry.construction.variant] * variants,
                entry.construction.linkage.type.value,
                *(f"{figures[name]:.5f}" for name in lengths),
                f"{figures['transmission_min']:.2f} to {figures['transmission_max']:.2f}",
                *(f"{figures[name]:.4f}" for name in extras),
            ]
        )
    return table(body, left=len(axes) + variants + 1)
