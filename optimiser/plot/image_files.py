"""Writing a figure to a file."""

import io
import os
from pathlib import Path

from matplotlib.figure import Figure

from fourbar import InputError
from optimiser.storage.outputs import write_outputs

# Each format, with the metadata that leaves out the date.
_FORMATS: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def picture_format(path: str | os.PathLike[str]) -> str:
    """The format that the suffix names. Call it before slow work, to refuse a wrong name early."""
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in _FORMATS:
        raise InputError(f"cannot tell a picture's format from the name {path}; end it in .png, .svg or .pdf")
    return suffix


def figure_bytes(figure: Figure, file_format: str, dpi: float = 150) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=file_format, dpi=dpi, metadata=_FORMATS[file_format])
    return buffer.getvalue()


def save_figure(figure: Figure, path: str | os.PathLike[str], *, dpi: float = 150, force: bool = False) -> None:
    """Write PNG, SVG or PDF, by the suffix. Without `force`, it replaces only our own unedited output."""
    write_outputs({Path(path): figure_bytes(figure, picture_format(path), dpi)}, force=force)
