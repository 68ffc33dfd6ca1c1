"""`fourbar export`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from optimiser.formatting.words import plain_text


def export(
    result: Annotated[
        Path, typer.Argument(metavar="FILE", help="The folder that `fourbar solve` wrote, or a file with a [linkage].")
    ],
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
        bool, typer.Option("--parts-only", help="Put nothing but the outlines and holes in a DXF, in mm or inches.")
    ] = False,
) -> None:
    """Write one design for cutting, printing or another program.

    \b
    .dxf        the assembly, and each link ready to cut
    .svg, .pdf  a dimensioned drawing
    .gif        an animation
    .csv        the tracer's path, or a function's angles
    .toml       a [linkage] file for `fourbar analyse`
    .json       a mechanism for pylinkage
    """
    from optimiser.analysis.existing_stroke import own_design
    from optimiser.cli.linkage_file import load_linkage
    from optimiser.exports.formats import export as exported
    from optimiser.results.errors import ResultError
    from optimiser.storage.loading import load
    from optimiser.text.design import performance, verb
    from problems.reading import naming

    if not (result.exists() or result.suffix):
        load(result)  # A folder was meant, and its error says so.
    loaded = load_linkage(result, design)
    if loaded.design is None and to.exists() and to.samefile(result):
        raise ResultError(f"will not replace {to}: it is the file that is read; choose another name")
    with naming(result):
        chosen = loaded.design or own_design(loaded.problem)
    warnings = exported(
        chosen, to, loaded.problem, link_width=link_width, hole=hole, scale=scale, parts_only=parts_only
    )
    if loaded.is_miss:
        warnings = (f"Design {chosen.id} is a nearest miss: it does not meet the targets.", *warnings)
    for warning in warnings:
        print("Warning:", warning, file=sys.stderr)
    which = f"design {chosen.id}" if chosen.id >= 0 else "the existing linkage"
    if loaded.design is None:
        which = f"the linkage, {f'which {verb(chosen)}' if chosen.goal else 'drawing'} {performance(chosen)},"
    print(plain_text(f"Wrote {which} to {to}"))
