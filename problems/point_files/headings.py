"""What the heading of a column says: its role and its unit."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from problems import units
from problems.errors import ProblemError
from problems.spelling import folded

Kind: TypeAlias = Literal["path", "poses", "function"]

_AXIS = "(?:p|pos|position|point|tracer|target|coord|coordinate)?{}(?:pos|position|coord|coordinate|value|axis)?s?"
_ANGLE = "(?:body|coupler)?(?:angle|theta|θ|phi|φ|rotation|orientation)"
_ROLES = {
    **{axis: _AXIS.format(axis) for axis in "xyz"},
    "angle": _ANGLE,
    "input": "(?:input|crank)(?:angle|turn|rotation)?s?|turns?|timing",
    "follower": "(?:follower|output|rocker)(?:angle|turn|rotation)?s?",
    "slide": "(?:slider?|ram|piston)(?:pos|position|travel|displacement)?",
    **{ratio: rf"{ratio}(?:ine?|e)?\(?(?:{_ANGLE}|a)?\)?" for ratio in ("cos", "sin")},
    "time": "(?:t|times?)(?:ms)?|timestamp|seconds|frame",
    "unit": "units?",
    "label": "#|n|no|nr|num|number|i|idx|index|id|row|step|(?:point|pt|pose|position)(?:no|number|id)?"
    "|name|label|notes?|comments?|remarks?|unnamed0",
}
_WIDEST = 100  # columns looked at
_WITH_UNIT = re.compile(r"(.*?) ?[(\[] ?(?:in )?(.+?) ?[)\]]|(.*?)(?: in |[ _/,-]++)([^ _/,-]++)|(.*?)(°)")


class Heading(NamedTuple):
    role: str = ""
    """Empty if it is not known."""
    unit: str = ""
    """As written."""


def heading(cell: str) -> Heading:
    cell = unicodedata.normalize("NFKC", cell[:100].replace("º", "°")).lstrip("#%/ ") or cell[:1]
    if role := _role(cell):
        return Heading(role)
    if found := _WITH_UNIT.fullmatch(cell):
        name, unit = (part for part in found.groups() if part is not None)
        # Brackets after a known name must hold a unit, so a misspelt one is kept, to be refused.
        if (found[1] and _role(name)) or is_unit(unit):
            return Heading(_role(name), unit)
    return Heading()


def is_header(cells: list[str]) -> bool:
    roles = {heading(cell).role for cell in cells[:_WIDEST] if len(cells) > 1 and not cell[:1].isdigit()}
    return roles >= {"x", "y"} or len(roles & {"input", "follower", "slide"}) > 1


def is_unit(word: str) -> bool:
    return any(unit_in(word, dimension) for dimension in ("length", "angle", "time"))


@lru_cache(maxsize=1024)
def unit_in(word: str, dimension: str) -> str | None:
    """The unit that a word names, with or without brackets."""
    try:
        return units.unit_name(word.strip("()[]. "), dimension)
    except ProblemError:
        return None


def _role(name: str) -> str:
    plain = re.sub("[.:]", "", folded(name))
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, plain)), "")
