"""The families, and the linkages of one construction, in words."""

from collections.abc import Mapping, Sequence

from fourbar import Linkage
from fourbar.synthesis import Construction, Family
from fourbar.synthesis.table import BY_NAME
from fourbar.topologies import JOINTS
from objectives.along_line import run_from_pose
from optimiser.analysis.analysing import DEFAULT_DEVIATIONS
from optimiser.formatting.figures import LengthFormat, degrees, figure
from optimiser.formatting.layout import paragraphs, sentence, table
from optimiser.formatting.words import counted
from optimiser.results.design import Design
from optimiser.text.design import description
from optimiser.text.linkage_file import linkage_text

NO_SOLUTION = "There is no real solution for these parameters."
_DECIMALS = 12  # The points are for pasting into a [linkage] table, and high contacts need every digit.


def family_list(only: str | None = None) -> str:
    """`only` is a mechanism."""
    lines = []
    for family in (each for each in BY_NAME.values() if only in (None, each.mechanism)):
        heading = f"{family.name} ({', '.join(each.name for each in family.parameters)})"
        if family.preset_of:
            heading += f", a preset of {family.preset_of}"
        lines += [heading, *sentence(family.summary)]
    return "\n".join(lines)


def parameter_list(family: Family) -> str:
    rows = []
    for each in family.parameters:
        values = " or ".join(map(str, each.choices)) or f"try {each.low:g} to {each.high:g}"
        rows.append(
            [each.name, each.meaning, values + ("" if each.default is None else f"; default {_value(each.default)}")]
        )
    return "\n".join([f"{family.name} takes{':' if rows else ' no parameters'}", *table(rows, left=3)])


def family_title(family: Family, values: Mapping[str, float | str]) -> str:
    return " ".join([family.name, *(f"{name}={_value(value)}" for name, value in values.items())])


def _value(value: float | str) -> str:
    return value if isinstance(value, str) else figure(value, 10)


def constructions_text(found: Sequence[Construction], title: str, *, measured: bool) -> str:
    """`measured` adds the strokes from each one's line."""
    if not found:
        return f"{title}\n{NO_SOLUTION}"
    usable = sum(each.usable for each in found)
    groups = [[title, f"{counted(len(found), 'linkage')}, {usable} usable"]]
    for number, each in enumerate(found, 1):
        verdict = "usable" if each.usable else f"not usable: {each.why_not}"
        heading = f"{number}. {', '.join(filter(None, [each.variant, each.linkage.type.value, verdict]))}"
        groups.append([heading, *table(_rows(each, measured), left=2), *_points(each.linkage)])
    return paragraphs(groups)


def resized_text(construction: Construction, unit: str, title: str) -> str:
    linkage = construction.linkage
    body = [*table(_rows(construction, measured=False), left=2), *_points(linkage)]
    return paragraphs([[title, f"A {linkage.type}, with lengths in {unit}."], body])


def scaled_text(design: Design, drive: str, title: str) -> str:
    words = LengthFormat(design.linkage.size, design.unit)
    rows = [[words.label("lengths"), words.lengths(design.linkage)], ["size", words.length(design.linkage.size)]]
    points = _points(design.linkage)
    figures = [f"A {design.type}, {drive} drive.", *description(design, drive)[1:]]
    return paragraphs([[title, *figures], [*table(rows, left=2), *points, f"  input_turn = {design.input_turn}"]])


def machine_lines(number: int, variant: str, design: Design) -> list[str]:
    """A slider or a six-bar, as a [linkage] to paste."""
    tidied = design.machine.mapped(lambda points: points.round(_DECIMALS) + 0.0)
    heading = f"{number}. {', '.join(filter(None, [design.kind, variant]))}"
    return [heading, *description(design, design.drive)[1:], *linkage_text(tidied, design.input_turn).splitlines()]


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
    if construction.off_line and construction.usable:
        rows.append(["positions", "off a line; it takes them in their order over that span"])
    return rows + [[name, figure(round(value, _DECIMALS), 7)] for name, value in construction.details.items()]


def _points(linkage: Linkage) -> list[str]:
    return [f"  {name} = {_pair(getattr(linkage, name))}" for name in JOINTS]


def _pair(point: complex) -> str:
    return f"[{round(point.real, _DECIMALS) + 0.0}, {round(point.imag, _DECIMALS) + 0.0}]"
