"""The arguments that several commands share."""

from typing import Annotated

import typer

FileArgument = Annotated[
    str, typer.Argument(metavar="FILE", help="A file with a [linkage], or a result's folder or result.json.")
]
DesignOption = Annotated[
    int | None, typer.Option("--design", metavar="N", help="Which design of a result. By default the recommended one.")
]
FamilyArgument = Annotated[str | None, typer.Argument(metavar="FAMILY", help="Without one, the families are listed.")]
