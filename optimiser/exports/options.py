"""The formats, and the options that each takes."""

import os
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TypeAlias

from fourbar import InputError

Length: TypeAlias = float | str | None

STEP = (".step", ".stp")
SOLIDS = (".3mf", ".stl", *STEP)
SIZES = ("link_width", "hole", "pin", "thickness", "gap")
_TAKEN: dict[str, tuple[str, ...]] = {
    **dict.fromkeys((".dxf", *SOLIDS), (*SIZES, "parts_only")),
    **dict.fromkeys((".svg", ".pdf"), (*SIZES, "scale")),
    **dict.fromkeys((".html", ".gif", ".csv", ".toml", ".json", ".xml"), ()),
}


@dataclass(frozen=True)
class Options:
    """As the user gave them. A length is a number in the design's unit, or text with a unit."""

    link_width: Length = None
    hole: Length = None
    pin: Length = None
    thickness: Length = None
    gap: Length = None
    scale: float | str | None = None
    parts_only: bool = False

    def suffix_for(self, path: str | os.PathLike[str]) -> str:
        """Raises InputError unless the name is that of a format which takes these options."""
        if (suffix := Path(path).suffix.lower()) not in _TAKEN:
            raise InputError(f"cannot tell the format from the name {path}; end it in one of {', '.join(_TAKEN)}")
        given = (name for name, value in asdict(self).items() if value is not None and value is not False)
        for name in (name for name in given if name not in _TAKEN[suffix]):
            option, takers = name.replace("_", " "), " or ".join(each for each in _TAKEN if name in _TAKEN[each])
            raise InputError(f"a {suffix} file has no use for the {option} option; leave it out, or export to {takers}")
        return suffix
