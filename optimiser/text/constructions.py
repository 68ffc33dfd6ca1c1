"""The families, and the linkages of one construction, in words."""

from collections.abc import Mapping, Sequence

from fourbar.motion import JOINTS
from fourbar.synthesis import FAMILIES, Construction, Family
from objectives.along_line import run_from_pose
from optimiser.analysis.analysing import DEFAULT_DEVIATIONS
from optimiser.formatting.figures import LengthFormat, degrees, figure
from optimiser.formatting.layout import paragraphs, sentence, table
from optimiser.formatting.words import counted
from optimiser.results.design import Design
from optimiser.text.design import description

NO_SOLUTION = "There is no real solution for these parameters."
_DECIMALS = 12  # The points are for pasting into a [linkage] table, and high contacts need every digit.


def family_list() -> str:
    lines = []
    for family in FAMILIES.values():
        lines += [f"{family.name} ({', '.join(each.name for each in family.parameters)})", *sentence(family.summary)]
    return "\n".join(lines)


def parameter_list(family: Family) -> str:
    rows = []
    for each in family.parameters:
        values = " or ".join(map(str, each.choices)) or f"try {each.low:g} to {each.high:g}"
        rows.append([each.name, each.meaning, values + ("" if each.default is None else f"; default {each.default}")])
    return "\n".join([f"{family.name} takes{':' if rows else ' no parameters'}", *table(rows, left=3)])


def family_title(family: Family, values: Mapping[str, float | str]) -> str:
    settings = (f"{name}={value if isinstance(value, str) else figure(value, 10)}" for name, value in values.items())
    return " ".join([family.name, *settings])


def constructions_text(found: Sequence[Construction], title: str, *, measured: bool) -> str:
    """`measured` adds the strokes from each one's line."""
    if not found:
        return f"{title}\n{NO_SOLUTION}"
    usable = sum(each.usable for each in found)
    groups = [[title, f"{counted(len(found), 'linkage')}, {usable} usable"]]
    for number, each in enumerate(found, 1):
        verdict = "usable" if each.usable else f"not usable: {each.why_not}"
        heading = f"{number}. {', '.join(filter(None, [each.variant, each.linkage.type.value, verdict]))}"
        points = (f"  {name} = {_pair(getattr(each.linkage, name))}" for name in JOINTS)
        groups.append([heading, *table(_rows(each, measured), left=2), *points])
    return paragraphs(groups)


def scaled_text(design: Design, drive: str, title: str) -> str:
    words = LengthFormat(design.linkage.size, design.unit)
    rows = [[words.label("lengths"), words.lengths(design.linkage)], ["size", words.length(design.linkage.size)]]
    points = [f"  {name} = {_pair(getattr(design.linkage, name))}" for name in JOINTS]
    figures = [f"A {design.type}, {drive} drive.", *description(design, drive)[1:]]
    return paragraphs([[title, *figures], [*table(rows, left=2), *points, f"  input_turn = {design.input_turn}"]])


def _rows(construction: Construction, measured: bool) -> list[list[str]]:
    linkage, line = construction.linkage, construction.line
    words = LengthFormat(linkage.size)
    rows = [
        ["lengths", words.lengths(linkage)],
        ["size", f"{words.number(linkage.size)}, with a link ratio of {figure(linkage.link_ratio)}"],
    ]
    if line:
        rows.append(["line", words.line(line)])
    if line and measured and construction.usable:
        runs = {share: run_from_pose(linkage, share * linkage.size, line) for share in DEFAULT_DEVIATIONS}
        strokes = (f"{figure(run.stroke / linkage.size)} within ±{share:g}" for share, run in runs.items() if run)
        rows.append(["stroke / size", ", ".join(strokes) or "none round this pose, which is off the line"])
    if construction.span:
        rows.append(["span", "input turns of {} to {} from this pose".format(*map(degrees, construction.span))])
    return rows + [[name, figure(round(value, _DECIMALS), 7)] for name, value in construction.details.items()]


def _pair(point: complex) -> str:
    return f"[{round(point.real, _DECIMALS) + 0.0}, {round(point.imag, _DECIMALS) + 0.0}]"
