"""`fourbar export`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from optimiser.formatting.words import plain_text


def export(
    result: Annotated[Path, typer.Argument(metavar="DIR", help="The folder that `fourbar solve` wrote.")],
    to: Annotated[Path, typer.Option(metavar="FILE", help="The file to write; its suffix names the format.")],
    design: Annotated[
        int | None,
        typer.Option(metavar="N", help="The design's id; -1 is the existing linkage. By default the recommended one."),
    ] = None,
    link_width: Annotated[
        str | None, typer.Option(metavar="W", help="Width of the links, such as 12 or 0.5in. By default a stock size.")
    ] = None,
    hole: Annotated[
        str | None,
        typer.Option(metavar="D", help="Diameter of the holes, such as 4 or 3/16in. By default a stock size."),
    ] = None,
    scale: Annotated[str | None, typer.Option(metavar="S", help="Of a drawing, such as 1:5. By default 1:1.")] = None,
    parts_only: Annotated[
        bool, typer.Option("--parts-only", help="Put nothing but the outlines and holes in a DXF.")
    ] = False,
) -> None:
    """Write one design for cutting, printing or another program.

    \b
    .dxf        the assembly, and each link ready to cut
    .svg, .pdf  a dimensioned drawing
    .gif        an animation
    .csv        the tracer's path
    .toml       a [linkage] file for `fourbar analyse`
    .json       a mechanism for pylinkage
    """
    import optimiser

    front = optimiser.load(result)
    if design is None and not front.designs:
        remedy = "name a nearest miss with --design, or relax a target" if front.misses else "relax a target"
        raise optimiser.ResultError(f"no design in {result} meets the targets; {remedy} and solve again")
    chosen = front.recommended if design is None else front[design]
    warnings = optimiser.export(
        chosen, to, front.problem, link_width=link_width, hole=hole, scale=scale, parts_only=parts_only
    )
    if chosen in front.misses:
        warnings = (f"Design {chosen.id} is a nearest miss: it does not meet the targets.", *warnings)
    for warning in warnings:
        print("Warning:", warning, file=sys.stderr)
    print(plain_text(f"Wrote {'the existing linkage' if chosen is front.existing else f'design {chosen.id}'} to {to}"))
