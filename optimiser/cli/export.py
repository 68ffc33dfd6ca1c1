"""`fourbar export`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from optimiser.cli.arguments import (
    BomOption,
    ForceOption,
    GapOption,
    HoleOption,
    JointOption,
    LinkWidthOption,
    MaterialOption,
    MountingOption,
    PartsOnlyOption,
    PinOption,
    ScaleOption,
    ShaftOption,
    ThicknessOption,
)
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
    link_width: LinkWidthOption = None,
    hole: HoleOption = None,
    pin: PinOption = None,
    thickness: ThicknessOption = None,
    gap: GapOption = None,
    material: MaterialOption = None,
    joint: JointOption = None,
    shaft: ShaftOption = None,
    mounting: MountingOption = None,
    scale: ScaleOption = None,
    bom: BomOption = False,
    parts_only: PartsOnlyOption = False,
    force: ForceOption = False,
) -> None:
    """Write one design for cutting, printing or another program. The options override its [parts].

    \b
    .dxf        the assembly, and each link ready to cut
    .3mf, .stl  solids to print, stacked so that nothing collides
    .step       the same for CAD; needs the step extra
    .svg, .pdf  a dimensioned drawing, with the stack and a bill of materials
    .html       an interactive report
    .gif        an animation
    .csv        the tracer's path, or a function's angles; with --bom, the parts
    .toml       a [linkage] file for `fourbar analyse`
    .json       a mechanism for pylinkage
    .xml        a model for MuJoCo, with its masses and its drive
    """
    from optimiser.analysis.existing_stroke import own_design
    from optimiser.cli.linkage_file import load_linkage
    from optimiser.exports.formats import export as exported
    from optimiser.storage.loading import load
    from optimiser.storage.outputs import check_outputs, refuse_same_file
    from optimiser.text.design import performance, verb
    from problems.reading import naming

    if not (result.exists() or result.suffix):
        load(result)  # A folder was meant, and its error says so.
    loaded = load_linkage(result, design)
    refuse_same_file(result, to)
    check_outputs(to, force=force)
    with naming(result):
        chosen = loaded.design or own_design(loaded.problem)
    sizes = {"link_width": link_width, "hole": hole, "pin": pin, "thickness": thickness, "gap": gap}
    options: dict[str, Any] = {"material": material, "joint": joint, "shaft": shaft, "mounting": mounting} | sizes
    warnings = exported(chosen, to, loaded.problem, scale=scale, parts_only=parts_only, bom=bom, force=force, **options)
    if loaded.is_miss:
        warnings = (f"Design {chosen.id} is a nearest miss: it does not meet the targets.", *warnings)
    for warning in warnings:
        print("Warning:", warning, file=sys.stderr)
    which = f"design {chosen.id}" if chosen.id >= 0 else "the existing linkage"
    if loaded.design is None:
        which = f"the linkage, which {verb(chosen)} {performance(chosen)},"
    print(plain_text(f"Wrote {which} to {to}"))
