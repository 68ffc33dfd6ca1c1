"""The units that a table's titles, comments and notes speak of."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from problems.point_files.headings import unit_in

_WORD = re.compile(r"""[^\W\d_]++|°|(?<![^\s(\[])["”](?![^)\]])""")
# These are words as well as units. The second lot are units only where one is announced.
_EVERYDAY = {"in", "m", "rad", "feet", "turns", "thou", "mil", "um"}
_SELDOM = {"M", "Nm", '"', "”"}
_NEVER = {"foot", "turn", "rev"}
# Units that we do not convert, or in other languages: better refused than passed over.
_OTHER = {
    "length": r"dm|yards?|yds?|px|pixels?|imperial|zoll|pouces?|pulgadas?|pollici|polegadas?"
    r"|(?:[cz]ent|dec|m[iy][ck]r)?[ií]?m[eè]tr(?:os|i|es)|zentimetern?|metern",
    "angle": r"mrad|milliradians?|gons?|gradians?|radiant?[ei]?|radian[eo]s|bogenma(?:ß|ss)|arcmin\w*",
}
_ANNOUNCED = re.compile(r"\b(?:in|units?(?: are| is)?\W*?) ?[(\[]?$", re.IGNORECASE)
_SET_APART = re.compile(r"(?:^[#%/ ]*|[(\[]|[:=] ?|[,;] ?| [-–/] | are )$", re.IGNORECASE)
_PART = re.compile(r"(?:\d[ ,-]*|\w[/:.]|\b(?:of|an?|per|from|to|not) )$", re.IGNORECASE)  # 6 mm, 0.1 of an inch
_END = re.compile(r" ?(?:$|[.,;:)\]!]| [-–(]|(?:and|unless)\b)", re.IGNORECASE)
_PROMISE = re.compile(r"\bunits\b|\bunit ?[:=,]", re.IGNORECASE)


class Mention(NamedTuple):
    line: int
    word: str
    dimension: str
    unit: str | None
    """None if it is not one of ours."""
    is_statement: bool
    """Whether it is plainly the table's unit, as in "All in inches", and not as in "For a 12 inch wheel"."""


def mentions(line: int, note: str) -> list[Mention]:
    note = unicodedata.normalize("NFKC", note.replace("º", "°").replace("″", '"')).replace("_", " ")
    found = list(_mentions(line, note))
    if not found and _PROMISE.search(note):
        return [Mention(line, note, "length", None, False)]
    return found


def _mentions(line: int, note: str) -> Iterator[Mention]:
    for found in _WORD.finditer(note):
        word, before = found[0], note[max(found.start() - 20, 0) : found.start()]
        ends = bool(_END.match(note, found.end()))
        announced = bool(_ANNOUNCED.search(before)) and (ends or word.lower() != "in")
        if word.lower() in _NEVER or (word in _SELDOM and not (ends and (announced or before[-1:] in ("(", "[")))):
            continue
        everyday = word.lower() in _EVERYDAY
        if everyday and not announced and (not ends or re.search(r"[^\W\d][-'’.]$", before)):  # lead-in, p.m.
            continue
        plain = announced or (ends and not _PART.search(before) and (not everyday or bool(_SET_APART.search(before))))
        for dimension, other in _OTHER.items():
            if (unit := unit_in(word, dimension)) or re.fullmatch(other, word, re.IGNORECASE):
                yield Mention(line, word, dimension, unit, plain and unit is not None)
