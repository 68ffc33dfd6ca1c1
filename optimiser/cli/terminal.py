"""Output that survives any terminal."""

import codecs
import io
import sys

_SPELLINGS = {"°": " deg", "±": "+/-", "µ": "u", "μ": "u", "·": "*", "×": "x", "÷": "/", "−": "-", "–": "-", "’": "'"}
_HANDLER = "fourbar-spell-out"


def tolerate_any_encoding() -> None:
    """Have stdout and stderr spell out what their encoding lacks, rather than fail."""
    codecs.register_error(_HANDLER, _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = error.object[error.start : error.end]
    spelt = "".join(_SPELLINGS.get(char) or ascii(char)[1:-1] for char in lacking)
    return spelt.lstrip() if error.object[: error.start].endswith("(") else spelt, error.end


def as_shown(text: str) -> str:
    """`text` as stdout will show it, so that columns can be aligned."""
    codecs.register_error(_HANDLER, _spell_out)
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, _HANDLER).decode(encoding)


def print_file(text: str) -> None:
    """Print what is meant to be redirected to a file: in UTF-8, unless a person is reading it."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode("utf-8"))
    else:
        sys.stdout.write(text)
