"""The arguments that several commands share."""

from typing import Annotated, Any

import typer

FileArgument = Annotated[
    str, typer.Argument(metavar="FILE", help="A file with a [linkage], or a result's folder or result.json.")
]
DesignOption = Annotated[
    int | None, typer.Option("--design", metavar="N", help="Which design of a result. By default the recommended one.")
]
FamilyArgument = Annotated[str | None, typer.Argument(metavar="FAMILY", help="Without one, the families are listed.")]
ForceOption = Annotated[bool, typer.Option("--force", help="Replace a file that is yours, or that you have edited.")]


def _length(metavar: str, words: str) -> Any:
    return typer.Option(metavar=metavar, help=f"{words} By default a stock size.")


LinkWidthOption = Annotated[str | None, _length("W", "Width of the links, such as 12 or 0.5in.")]
HoleOption = Annotated[str | None, _length("D", "Diameter of the holes; the pins are less by the design's slack.")]
PinOption = Annotated[str | None, _length("D", "Diameter of the pins; the holes are more by the design's slack.")]
ThicknessOption = Annotated[str | None, _length("T", "Thickness of the links.")]
GapOption = Annotated[str | None, _length("G", "Between one layer of links and the next.")]
MaterialOption = Annotated[str | None, typer.Option(metavar="M", help="Of the plates, such as PLA, plywood or steel.")]
JointOption = Annotated[
    list[str] | None,
    typer.Option(
        metavar="J", help="printed, a bolt (M3), a dowel or a bearing (608); pin_a=608 for one. May be repeated."
    ),
]
ShaftOption = Annotated[str | None, typer.Option(metavar="S", help="Such as '5 mm D', '6 hex' or none.")]
MountingOption = Annotated[
    list[str] | None,
    typer.Option(metavar="M", help="A bolt for the ground (M4), 'NEMA 17', servo, flat or tracer=M3. May be repeated."),
]
BomOption = Annotated[bool, typer.Option("--bom", help="Write the bill of materials, to a .csv.")]
ScaleOption = Annotated[str | None, typer.Option(metavar="S", help="Of a drawing, such as 1:5. By default 1:1.")]
PartsOnlyOption = Annotated[
    bool, typer.Option("--parts-only", help="Lay out what is to be printed; leave only outlines and holes in a DXF.")
]
