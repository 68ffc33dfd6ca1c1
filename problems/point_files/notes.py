"""The units that a table's titles, comments and notes speak of."""

import re
import unicodedata
from typing import NamedTuple

from problems.point_files.headings import unit_in

# A word, unless it is part of a speed or a torque; a degree sign; or an inch mark by itself.
_WORD = re.compile(r"""[A-Za-zÀ-ɏμπ]++(?! ?/ ?(?:s|sec|min|h)\b|[ ·-]lb)|°|(?<![^\s(\[])["”](?![^)\]])""")
_EVERYDAY = {"in", "m", "rad", "feet", "turns", "thou", "mil", "um"}  # words as well as units
_SELDOM = {"M", "Nm", '"', "”"}  # units only where one is announced
_NEVER = {"foot", "turn", "rev"}
# Units that we do not convert, or in other languages: better refused than passed over.
_OTHER = {
    "length": r"dm|yards?|yds?|px|pixels?|imperial|zoll|pouces?|pulgadas?|pollici|polegadas?"
    r"|(?:[cz]ent[ií]|deci)?m[eè]t(?:ros|ri|res?|er[ns]?)",
    "angle": r"mrad|milliradians?|gons?|gradians?|radian[a-z]+|bogenma(?:ß|ss)|arcmin\w*|revolutions|revs|pi|π",
}
# What comes before a word, or after it.
_ANNOUNCED = re.compile(r"\b(?:in|units?(?: are| is)?\W*?) ?[(\[]?$", re.IGNORECASE)
_SET_APART = re.compile(r"(?:[(\[:=]| are) ?$", re.IGNORECASE)
_PART = re.compile(r"(?:\d[ -]?|\w[/.]|\b(?:of|an?|per|from|to|not) )$", re.IGNORECASE)  # 6 mm, a tenth of an inch
_JOINED = re.compile(r"[^\W\d][-'’.]$")  # lead-in, p.m.
_END = re.compile(r" ?(?:$|[.,;:)\]!]| [-–(]|(?:and(?! out)|unless)\b)", re.IGNORECASE)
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
    found = []
    for match in _WORD.finditer(note):
        for dimension, other in _OTHER.items():
            unit = unit_in(match[0], dimension)
            if (unit or re.fullmatch(other, match[0], re.IGNORECASE)) and (plain := _is_plain(match)) is not None:
                found.append(Mention(line, match[0], dimension, unit, plain and unit is not None))
    if _PROMISE.search(note) and not any(each.is_statement for each in found):  # Units: SI; 1 unit = 5 mm
        found.append(Mention(line, note, "length", None, False))
    return found


def _is_plain(match: re.Match[str]) -> bool | None:
    """Whether a unit's name states the table's unit. None if it is only a word here."""
    word, before = match[0].lower(), match.string[max(match.start() - 20, 0) : match.start()]
    ends = bool(_END.match(match.string, match.end()))
    announced = bool(_ANNOUNCED.search(before)) and (ends or word != "in")
    if word in _NEVER or (match[0] in _SELDOM and not (announced or before.endswith(("(", "[")))):
        return None
    if announced:
        return ends or not (word in _EVERYDAY and match[0].istitle())
    if word not in _EVERYDAY:
        return ends and not _PART.search(before)
    return bool(_SET_APART.search(before)) if ends and not _JOINED.search(before) else None
