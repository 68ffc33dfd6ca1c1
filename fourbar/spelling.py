"""What a name that is not known may have been meant for. A wrong guess misleads, so only a plain slip counts."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher

_LONG, _ALIKE = 6, 0.88  # letters; a shorter name with one changed or added is as likely another word
_MOST_GUESSES, _SHORTEST_PART, _LONGEST_WORD = 3, 3, 60
_PADDING = {"min", "max", "minimum", "maximum", "least", "peak", "limit", "target", "angle", "length", "link"}


def meant(word: str, names: Iterable[str]) -> list[str]:
    """The name that it mistypes or pads; or else the few that it is the start or the last word of."""
    known, words = {name: _words(name) for name in names}, _words(word[:_LONGEST_WORD])
    typed, bare = "".join(words), [each for each in words if each not in _PADDING]
    if slips := [name for name, own in known.items() if _is_slip(typed, "".join(own))]:
        return [max(slips, key=lambda name: SequenceMatcher(None, typed, "".join(known[name])).ratio())]
    if padded := [name for name, own in known.items() if own == bare]:
        return padded
    parts = [name for name, own in known.items() if "".join(own).startswith(typed) or own[-1:] == [typed]]
    return parts if len(typed) >= _SHORTEST_PART and len(parts) <= _MOST_GUESSES else []


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name.casefold())


def _is_slip(typed: str, name: str) -> bool:
    """Letters swapped, one dropped or doubled, or a plural; or in a long name, about one in nine wrong."""
    if not typed or typed[0] != name[:1]:
        return False
    dropped_or_doubled = (
        name[:n] + letter * times + name[n + 1 :] for n, letter in enumerate(name) for times in (0, 2)
    )
    if sorted(typed) == sorted(name) or typed in (f"{name}s", *dropped_or_doubled):
        return True
    return len(name) >= _LONG and SequenceMatcher(None, typed, name).ratio() >= _ALIKE
