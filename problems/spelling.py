"""Keys and choices match regardless of case and of hyphen, underscore or space."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any

from fourbar.spelling import meant
from problems.errors import ProblemError, shown

_HOW_TO_SAY = {  # needs that people know by another name than our key
    "slider": 'for one, write mechanism = "slider-crank" at the top of the file',
    "pin_rotation": "write joint_rotation under [targets]",
    "quick_return": "write time_ratio under [targets]",
    "over_centre": "write toggle under [targets]",
    "anti_squat": "it follows from the instant centre: give regions for instant_centre under [space]",
    "rpm": "write speed under [load]",
}


def folded(word: str) -> str:
    """What all spellings of a key or a choice have in common."""
    return re.sub(r"[-_\s\u200b\u2010-\u2015\u2212\ufeff]+", "", unicodedata.normalize("NFKC", word).casefold())


def choose(word: object, names: Iterable[str], what: str, aliases: Mapping[str, str] | None = None) -> str:
    """The one of `names` that `word` spells. `what` is a noun for the message, with its article."""
    known = list(names)
    found = _match(word, known, aliases or {})
    if found is None:
        raise ProblemError(f"{shown(word)} is not {what}", _suggestion(word, known))
    return found


def respelt(
    table: object,
    names: Iterable[str],
    aliases: Mapping[str, str] | None = None,
    homes: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    """A table with its keys as in `names`, less any nulls. `homes` says where keys of other tables belong."""
    known = list(names)
    if not isinstance(table, Mapping):
        raise ProblemError(f"{shown(table)} is not a table", f"write a table with keys from: {', '.join(known)}")
    written: dict[str, object] = {}
    for key in table:
        name = _match(key, known, aliases or {})
        if name is None:
            home = (homes or {}).get(_match(key, list(homes or {}), {}) or "")
            how = homes and _HOW_TO_SAY.get(_match(key, list(_HOW_TO_SAY), {}) or "")
            remedy = f"it belongs {home}" if home else how or _suggestion(key, known, homes)
            raise ProblemError("unknown key", remedy, str(key)[:60] or '""')
        if name in written:
            raise ProblemError(f"given twice, as {shown(written[name])} and {shown(key)}", "keep one", name)
        written[name] = key
    return {name: table[key] for name, key in written.items() if table[key] is not None}


def _match(word: object, names: list[str], aliases: Mapping[str, str]) -> str | None:
    if not isinstance(word, str):
        return None
    if word in names:
        return word
    spellings = {folded(alias): name for alias, name in aliases.items() if name in names}
    return (spellings | {folded(name): name for name in names}).get(folded(word))


def _suggestion(word: object, names: list[str], homes: Mapping[str, str] | None = None) -> str:
    typed = unicodedata.normalize("NFKC", word) if isinstance(word, str) else ""
    if near := meant(typed, names):
        return f"did you mean {' or '.join(map(shown, near))}?"
    match meant(typed, homes or ()):
        case [name] if homes:
            return f'did you mean "{name}", {homes[name]}?'
    return f"use one of: {', '.join(names)}"
