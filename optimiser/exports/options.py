"""The formats, and the options that each takes."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from fourbar import InputError
from problems import Parts, ProblemError

Length: TypeAlias = float | str | None
Names: TypeAlias = str | Sequence[str] | Mapping[str, str | float] | None

STEP = (".step", ".stp")
SOLIDS = (".3mf", ".stl", *STEP)
_PARTS = tuple(Parts.model_fields)
_TAKEN: dict[str, tuple[str, ...]] = {
    **dict.fromkeys((".dxf", *SOLIDS), (*_PARTS, "parts_only")),
    **dict.fromkeys((".svg", ".pdf"), (*_PARTS, "scale")),
    ".csv": ("bom",),
    **dict.fromkeys((".html", ".gif", ".toml", ".json", ".xml"), ()),
}


@dataclass(frozen=True)
class Options:
    """As the user gave them. A length is a number in the design's unit, or text with a unit."""

    link_width: Length = None
    hole: Length = None
    pin: Length = None
    thickness: Length = None
    gap: Length = None
    material: str | None = None
    joint: Names = None
    shaft: Length = None
    mounting: Names = None
    scale: float | str | None = None
    parts_only: bool = False
    bom: bool = False

    def suffix_for(self, path: str | os.PathLike[str]) -> str:
        """Raises InputError unless the name is that of a format which takes these options."""
        if (suffix := Path(path).suffix.lower()) not in _TAKEN:
            raise InputError(f"cannot tell the format from the name {path}; end it in one of {', '.join(_TAKEN)}")
        given = (name for name, value in vars(self).items() if value is not None and value is not False)
        for name in (name for name in given if name not in (*_TAKEN[suffix], *(_PARTS if self.bom else ()))):
            option, takers = name.replace("_", " "), " or ".join(each for each in _TAKEN if name in _TAKEN[each])
            bill = "; for a bill of materials, give --bom" if suffix == ".csv" and not self.bom else ""
            raise InputError(
                f"a {suffix} file has no use for the {option} option; leave it out, or export to {takers}{bill}"
            )
        return suffix

    def parts(self, unit: str) -> Parts:
        """Those of them that [parts] has too."""
        try:
            return Parts.read({key: getattr(self, key) for key in _PARTS}, unit)
        except ProblemError as error:
            raise ProblemError(error.cause, error.remedy, error.key and error.key.replace("link_", "link ")) from None
