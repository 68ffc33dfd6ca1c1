"""The one error that a wrong problem raises."""

import math
import numbers
import reprlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from pydantic import ValidationError

from fourbar import InputError


class ProblemError(InputError):
    """A mistake in a problem. `key` is a dotted path such as `targets.stroke`; it and `file` may be None."""

    def __init__(self, cause: str, remedy: str, key: str | None = None, file: str | None = None) -> None:
        super().__init__(cause, remedy, key, file)
        self.cause = cause
        self.remedy = remedy
        self.key = key
        self.file = file

    def __str__(self) -> str:
        text = ": ".join(part for part in (self.file, self.key, f"{self.cause}; {self.remedy}") if part)
        return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)

    def under(self, *path: str | int) -> "ProblemError":
        """The same mistake as seen from an enclosing table. Items of a list count from 1."""
        key = self.key or ""
        for step in reversed(path):
            key = (f"[{step + 1}]" if isinstance(step, int) else step) + ("." if key[:1] not in "[" else "") + key
        return ProblemError(self.cause, self.remedy, key or None, self.file)


@contextmanager
def within(*path: str | int) -> Iterator[None]:
    """Put `path` before the key of any mistake, and turn Pydantic's list of mistakes into the first of them."""
    try:
        yield
    except ProblemError as error:
        raise error.under(*path) from None
    except ValidationError as errors:
        first = errors.errors()[0]
        found = first.get("ctx", {}).get("error")
        if not isinstance(found, ProblemError):
            found = ProblemError(first["msg"], "correct it")
        raise found.under(*path, *first["loc"]) from None


def shown(value: object) -> str:
    """A value as the user wrote it, short enough for a message."""
    if isinstance(value, str):
        return f'"{value}"' if len(value) <= 60 else f'"{value[:57]}..."'
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Mapping):
        return "a table"
    if isinstance(value, int) and abs(value) > 1e40:
        return f"a number of {math.floor(math.log10(abs(value))) + 1} digits"
    if isinstance(value, numbers.Integral):
        return str(value)
    if isinstance(value, float):
        return f"{value:.12g}"
    return "null" if value is None else reprlib.repr(value)
