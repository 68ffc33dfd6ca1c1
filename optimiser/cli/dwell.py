"""The `dwell` command: add to a crank-driven four-bar the dyad whose output rests."""

import json
from typing import Annotated

import typer

from optimiser.cli.arguments import DesignOption, FileArgument

_USUAL_LENGTH = 90.0
_OPTIONS = {"input_turn": "--length", "tolerance": "--within"}


def dwell(
    file: FileArgument,
    design: DesignOption = None,
    kind: Annotated[
        str,
        typer.Option(
            "--kind",
            metavar="KIND",
            help="slotted (a swinging link) or slider, on a straight part; pinned (a rod and a rocker), on an arc.",
        ),
    ] = "slotted",
    length: Annotated[
        float | None,
        typer.Option(
            metavar="DEGREES",
            help="Crank turn to dwell for. By default the stroke's; 90 for a pinned dyad or where there is no stroke.",
        ),
    ] = None,
    start: Annotated[
        float | None,
        typer.Option(
            metavar="DEGREES",
            help="Crank turn from FILE's pose to the start of the dwell. By default the stroke's, or else the best.",
        ),
    ] = None,
    swing: Annotated[
        float | None, typer.Option(metavar="DEGREES", help="The output's swing. By default 30, or less if need be.")
    ] = None,
    pivot: Annotated[
        tuple[float, float] | None, typer.Option(metavar="X Y", help="Where the output's pivot is, instead of --swing.")
    ] = None,
    within: Annotated[
        list[float] | None,
        typer.Option(metavar="OUTPUT", help="Also say how long the output stays this near to rest. May be repeated."),
    ] = None,
    plot: Annotated[str | None, typer.Option(metavar="FILE", help="Draw it, as .png, .svg or .pdf.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, at full precision.")] = False,
) -> None:
    """Add a dyad whose output rests for part of each turn."""
    from fourbar import ParameterError
    from fourbar.dwell import design_dwell, dwell_start
    from fourbar.dwell.fitting import checked_kind
    from optimiser.analysis.plain_data import dwell_data
    from optimiser.cli.linkage_file import load_linkage
    from optimiser.text.dwell import dwell_text, dwell_warnings

    if plot is not None:
        from optimiser.plot.image_files import picture_format

        picture_format(plot)
    loaded = load_linkage(file, design)
    try:
        dyad = checked_kind(kind)
        if length is None and loaded.input_turn is not None and dyad != "pinned":
            length, start = loaded.input_turn, start or 0.0
        length = _USUAL_LENGTH if length is None else length
        start = dwell_start(loaded.linkage, length, dyad) if start is None else start
        place = None if pivot is None else complex(*pivot)
        found = design_dwell(loaded.linkage, length, dyad, start=start, swing=swing, pivot=place)
        held = {near: found.held_within(near) for near in within or (found.travel / 100, found.travel / 20)}
    except ParameterError as error:
        raise ParameterError(_OPTIONS.get(error.parameter, f"--{error.parameter}"), error.reason) from None

    if plot is not None:
        from optimiser.plot.dwell import dwell_figure
        from optimiser.plot.image_files import save_figure

        save_figure(dwell_figure(found, loaded.title, loaded.problem.unit), plot)
    if as_json:
        data = dwell_data(found, start, held, loaded.problem.unit) | {"warnings": dwell_warnings(found)}
        print(json.dumps(data, indent=2, allow_nan=False))
    else:
        print(dwell_text(found, start, held, loaded.title, loaded.problem.unit))
