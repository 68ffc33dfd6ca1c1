"""A front in words: the few designs worth a look, side by side."""

import textwrap
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import zip_longest

from fourbar.linkage import tracer_on_coupler
from fourbar.motion import LENGTHS, LINKS
from optimiser.analysis.cycle import way_back
from optimiser.analysis.posing import input_directions
from optimiser.formatting.figures import (
    LengthFormat,
    change,
    degrees,
    dimension,
    figure,
    heading,
    point,
    quantity,
    trimmed,
)
from optimiser.formatting.layout import paragraphs, sentence, table, table_in_blocks
from optimiser.formatting.words import counted, plain_text
from optimiser.results.design import Design, named_joints
from optimiser.results.errors import ResultError
from optimiser.results.front import Front, NoDesignError
from optimiser.results.workshop import workshop
from optimiser.text.cycle import return_sentence
from optimiser.text.design import needs, turn
from optimiser.text.level import added_lengths, added_lengths_text, level_sentence
from optimiser.text.recommendation import recommendation, what_size_buys
from optimiser.text.refit import changes
from optimiser.text.targets import setting
from problems import Problem

_ONLY_IF_ASKED = ("speed_variation", "coupler_rotation", "end_deviation", "along", "across")
_MOST_ALTERNATIVES = 3
_WORDS_WIDTH = 13


def summary(front: Front, width: int, as_shown: Callable[[str], str] = str) -> str:
    """For a terminal `width` characters wide, which shows text as `as_shown` gives it."""
    shown = _worth_a_look(front)
    defaults = ["Defaults in force:", *(f"  {each}" for each in front.problem.defaults)]
    cells = [[as_shown(plain_text(cell)) for cell in row] for row in _rows(front, shown)] if shown else []
    bought = what_size_buys(front, front.recommendation) if front.recommendation else []
    parts = [
        [_title(front)],
        _lead(front),
        _refit(front),
        defaults if front.problem.defaults else [],
        [] if front.designs else str(NoDesignError(front)).splitlines(),
        table_in_blocks(cells, width) if shown else [],
        _gain(front),
        _left_family(front),
        ["What more size would buy:", *(f"  {each}" for each in bought)] if bought else [],
        _pose(front.recommended, front.problem) if front.designs else [],
    ]
    return paragraphs(parts)


def headline(front: Front) -> str:
    """What was found, in a sentence."""
    objectives = ", ".join(front.problem.objectives)
    if not front.designs:
        found = "No design meets the targets." + (" The nearest misses are shown." if front.misses else "")
    elif len(front.problem.objectives) == 1:
        others = f", and {counted(len(front.alternatives), 'alternative')}" if front.alternatives else ""
        found = f"The best design found for {objectives}{others}."
    elif len(front) == 1:
        found = f"One design is the best found in all of {objectives}."
    else:
        found = f"{len(front):,} designs, trading {objectives}."
    if front.recommendation:
        found = f"A recommended design. Beside it: {found[0].lower()}{found[1:]}"
    return found if front.complete else f"{found} The search was cut short."


def _title(front: Front) -> str:
    problem = front.problem
    if not front.designs:
        found = "no design"
    elif len(problem.objectives) == 1:
        found = f"the best {problem.objectives[0]} found"
    else:
        *others, last = problem.objectives
        found = f"{len(front)} designs trading {', '.join(others)} and {last}" if len(front) > 1 else "1 design"
    if front.recommendation:
        found = f"a recommended design, beside {found}"
    return f"{problem.name}: {found} ({'level six-bar, ' * problem.level}{problem.drive} drive, seed {front.seed})"


def _lead(front: Front) -> list[str]:
    if (design := front.recommendation) is None:
        return []
    decimals = workshop(design, front.problem).decimals
    names = LINKS if front.problem.traces_nothing else front.problem.gridded
    lengths = ", ".join(f"{name} {trimmed(design.measures[name], decimals)}" for name in names)
    first, *others = recommendation(front, design)
    sentences = [first, f"Lengths ({design.unit}): {lengths}."]
    if design.level:
        sentences.append(level_sentence(design.measures["level_transmission"]))
        sentences.append(f"It adds ({design.unit}): {added_lengths_text(design.linkage)}.")
    sentences += [*others, *front.concessions]
    return [f"Recommended: design {design.id}", *(line for each in sentences for line in sentence(each))]


def _refit(front: Front) -> list[str]:
    if not (front.designs and (rows := changes(front.recommended, front.problem))):
        return []
    return [f"What to change, for design {front.recommended.id}; all else stays as it is:", *table(rows)]


def _worth_a_look(front: Front) -> list[tuple[str, Design]]:
    """Each design once, under all of its titles."""
    if not front.designs:
        needed = {obstacle.design for obstacle in front.obstacles}
        misses = [miss for miss in front.misses if miss.id in needed] or front.misses[:1]
        titled = [("near miss", miss) for miss in misses]
    elif len(front.problem.objectives) == 1 or len(front) == 1:
        titled = [("best", front.knee), *(("alternative", other) for other in front.alternatives[:_MOST_ALTERNATIVES])]
    else:
        titled = [("knee", front.knee), *((f"best {name}", design) for name, design in front.extremes.items())]
    if front.recommendation:
        titled.insert(0, ("recommended", front.recommendation))
    if front.existing:
        titled.append(("existing", front.existing))
    designs = {design.id: design for _, design in titled}
    return [(", ".join(title for title, it in titled if it.id == id), design) for id, design in designs.items()]


def _rows(front: Front, shown: Sequence[tuple[str, Design]]) -> list[list[str]]:
    problem, designs = front.problem, [design for _, design in shown]
    rows = [
        *_wrapped("", [title for title, _ in shown], from_foot=True),
        ["design", *(str(design.id) for design in designs)],
        *_wrapped("family", [design.family for design in designs]),
        ["type", *(design.type.value for design in designs)],
        [],
    ]
    asked = {*problem.objectives, *problem.limits}
    for name, measure in problem.measures.items():
        if name not in LENGTHS and (name in asked or (measure.built_in and name not in _ONLY_IF_ASKED)):
            rows.append([heading(measure, problem.unit), *(figure(design.measures[name], 5) for design in designs)])
    if front.existing and front.designs:
        rows.append([])
        for name in problem.objectives:
            measure, old = problem.measures[name], front.existing.measures[name]
            changes = (change(measure, old, design.measures[name]) for design in designs[:-1])
            rows.append([f"change in {name}", *changes, ""])
    columns = [_dimensions(design, problem) for design in designs]
    return [*rows, [], *([f"{name} ({problem.unit})", *(column[name] for column in columns)] for name in columns[0])]


def _wrapped(label: str, cells: Sequence[str], from_foot: bool = False) -> list[list[str]]:
    step = -1 if from_foot else 1
    lines = (textwrap.wrap(cell, _WORDS_WIDTH, break_long_words=False)[::step] for cell in cells)
    return [list(row) for row in zip_longest([label], *lines, fillvalue="")][::step]


def _dimensions(design: Design, problem: Problem) -> dict[str, str]:
    decimals, offset = workshop(design, problem).decimals, tracer_on_coupler(design.linkage)
    lengths = design.linkage.lengths | {"tracer along": offset.real, "tracer left": offset.imag}
    found = {name: dimension(lengths[name], decimals) for name in (LINKS if problem.traces_nothing else lengths)}
    added, written = added_lengths(design.linkage) if design.level else {}, LengthFormat(design.linkage.size).number
    return found | {name: written(length) for name, length in added.items()}


def _gain(front: Front) -> list[str]:
    """What each objective gains over the existing linkage when no other loses."""
    problem, existing = front.problem, front.existing
    if existing is None or not front.designs:
        return []
    lines = []
    for name in problem.objectives:
        measure, old = problem.measures[name], existing.measures[name]
        with suppress(ResultError):
            design = front.pick(**{other: existing.measures[other] for other in problem.objectives if other != name})
            new = design.measures[name]
            if measure.sign * (old - new) > 1e-4 * abs(old):
                before, after = (quantity(value, measure, problem.unit, 5) for value in (old, new))
                lines.append(f"  design {design.id} takes {name} from {before} to {after}")
    if not lines:
        return ["No design found within the targets improves on the existing linkage without giving something up."]
    others = ", with no other objective worse" if len(problem.objectives) > 1 else ""
    return [f"Gained over the existing linkage{others}:", *lines]


def _left_family(front: Front) -> list[str]:
    search = front.problem.search
    if not (front.designs and search.families and search.refine):
        return []
    rounding = ", and leave out round_to" if front.problem.build.round_to else ""
    return [
        "The search began from the families that you named, and then changed their shapes freely.",
        f"To keep a design an exact member of its family, set refine = false under [search]{rounding}.",
    ]


def _pose(design: Design, problem: Problem) -> list[str]:
    shop = workshop(design, problem)
    title = f"Design {design.id} at the start of its stroke ({design.unit}); the input then turns {turn(design, 6)}:"
    joints = list(named_joints(design).items())[: 4 if problem.traces_nothing else None]
    rows = table([[name, point(joint, shop.decimals)] for name, joint in joints], left=2)
    sentences = [] if design.max_deviation else [needs(shop, design)]
    if design.goal:
        sentences += setting(design)
    elif problem.drive == "crank":
        sentences.append(return_sentence(way_back(design.linkage, design.input_turn, design.line), design.unit))
    if problem.input_range:
        start, end = map(degrees, input_directions(design.linkage, design.input_turn, problem.input_range))
        sentences.append(f"Measured from the x axis, the input goes from {start} to {end}.")
    return [title, *rows, *(line for each in sentences for line in sentence(each))]
