"""`fourbar chart`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from optimiser.cli.arguments import FamilyArgument, ForceOption


def chart(
    family: FamilyArgument = None,
    parameters: Annotated[
        list[str] | None,
        typer.Argument(metavar="NAME=VALUE", help="Hold a parameter, or give it a range: LOW:HIGH or LOW:HIGH:STEP."),
    ] = None,
    x: Annotated[str | None, typer.Option("--x", metavar="NAME", help="The parameter to draw across.")] = None,
    y: Annotated[str | None, typer.Option("--y", metavar="NAME", help="The parameter to draw upwards.")] = None,
    deviation: Annotated[
        str, typer.Option("--deviation", "-d", metavar="D", help="Half-width of the band, as a share of size.")
    ] = "0.01",
    steps: Annotated[int | None, typer.Option(metavar="N", help="Values on each axis.")] = None,
    show: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN", help="A figure to draw instead of the usual ones. Repeatable.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out",
            "-o",
            metavar="PATH",
            help="The picture (.png, .svg or .pdf), the .csv beside it, or their folder. By default FAMILY.png.",
        ),
    ] = None,
    force: ForceOption = False,
) -> None:
    """Draw a design chart of a family, and write its grid as CSV.

    For example: fourbar chart ball-double-burmester alpha_a=1:30 alpha_b=20:70
    """
    from optimiser.text.constructions import family_list, family_title

    if family is None:
        print(family_list(only="four-bar"))
        return
    from optimiser.charts.charting import chart as charted
    from optimiser.cli.parameters import assignments, family_called, parameter_called, value_of
    from optimiser.plot.chart import chart_figure
    from optimiser.plot.settings import default_settings
    from optimiser.saving.chart_files import chart_paths, save_chart
    from optimiser.text.chart import chart_text
    from optimiser.text.progress import progress_bar
    from problems.errors import within
    from problems.quantities import positive
    from problems.spelling import choose

    chosen = family_called(family)
    given: dict[str, Any] = {}
    for parameter, text in assignments(chosen, parameters or []).items():
        values = tuple(value_of(parameter, part) for part in text.split(":"))
        given[parameter.name] = values if len(values) > 1 else values[0]
    x, y = (None if name is None else parameter_called(chosen, name).name for name in (x, y))
    with within("--deviation"):
        share = positive(deviation, "ratio")
    picture, table = chart_paths(chosen.name, out, force)
    with progress_bar(chosen.name) as progress:
        found = charted(chosen.name, given, x=x, y=y, deviation=share, steps=steps, progress=progress)
    with within("--show"):
        figures = list(dict.fromkeys(choose(name, found.figures, "a figure of this chart") for name in show or ()))
    with default_settings():
        save_chart(found, chart_figure(found, family_title(chosen, found.held), figures), picture, table, force)
    print(chart_text(found))
    print(f"Wrote {picture} and {table}", file=sys.stderr)
