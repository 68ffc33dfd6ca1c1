"""The front's designs beside the recommended one, like for like: they were found under no house rule."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fourbar.arrays import batches
from objectives import Measure
from optimiser.results.design import Design
from optimiser.results.front import Front
from optimiser.results.measuring import EXACT_BATCH, completed
from problems.house_rules import house_rules, stroke_asked

_WORTH_BUYING = 0.02  # the share by which a larger design must be better to be mentioned
_LARGER = 2  # times the size, at most, where size is traded
_ROUNDING = 1e-9


def rivals(front: Front) -> list[list[str]]:
    """For each design that is no worse than the recommended one in size or any objective, the rules that it breaks."""
    design, problem, measures = front.recommended, front.problem, front.problem.measures
    names = {*problem.objectives, "size", *(["level_size"] if problem.level else [])}
    own = (each for each in front if each.mechanism == design.mechanism)  # The order of the list decides the kind.
    ahead = [each for each in own if not any(_gain(measures[name], each, design) < -_ROUNDING for name in names)]
    return [broken for _, broken in _with_rules_broken(front, ahead)]


def bought_with_size(front: Front) -> list[Design]:
    """The larger designs that gain most in stroke or in deviation, lose in neither, and keep the same rules.

    Deviation counts as built, where the problem says how. Their `allowance` is for the recommended design's limit.
    """
    design, problem, measures, found = front.recommended, front.problem, front.problem.measures, {}
    deviation = "built_deviation" if "built_deviation" in measures else problem.deviation
    names, size = [name for name in ("stroke", deviation) if name in measures], design.measures["size"]
    most = _LARGER * size if "size" in problem.objectives else float("inf")
    larger = [each for each in front if names and (1 + _WORTH_BUYING) * size < each.measures["size"] <= most]
    no_worse = [each for each in larger if min(_gain(measures[name], each, design) for name in names) >= -_ROUNDING]
    for name in names:
        gains = {each.id: _gain(measures[name], each, design) for each in no_worse}
        better = sorted((each for each in no_worse if gains[each.id] > _WORTH_BUYING), key=lambda it: -gains[it.id])
        if best := next((each for each, broken in _with_rules_broken(front, better) if not broken), None):
            found[best.id] = best
    return list(found.values())


def _gain(measure: Measure, other: Design, design: Design) -> float:
    """As a share of the design's figure."""
    figure = design.measures[measure.name]
    return measure.sign * (figure - other.measures[measure.name]) / (abs(figure) or 1e-300)


def _with_rules_broken(front: Front, others: Sequence[Design]) -> Iterator[tuple[Design, list[str]]]:
    """Each, measured for the recommended design's limit, with the rules that it breaks by more than that one does."""
    design, problem, measures = front.recommended, front.problem, front.problem.measures
    limit = design.max_deviation or 0.0
    rules = house_rules(problem, stroke_asked(problem) or design.measures["stroke"], limit)
    for part in batches(len(others), EXACT_BATCH):
        batch = others[part]
        if limit != (problem.conditions.max_deviation or 0.0):
            lacking = ({name: value for name, value in it.measures.items() if name != "allowance"} for it in batch)
            batch = [replace(it, measures=figures) for it, figures in zip(batch, lacking, strict=True)]
            batch = completed(problem.bounded({problem.deviation: limit}), batch)
        for other in batch:
            worse = (
                name
                for name in rules
                if name in other.measures and name in design.measures and _gain(measures[name], other, design) < 0
            )
            yield other, [it for it in worse if measures[it].sign * (other.measures[it] - rules[it]) > 0]
