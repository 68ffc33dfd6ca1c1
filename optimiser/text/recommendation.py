"""The recommended design in plain words: what it is, what it needs, which rules gave way, and what size would buy."""

from collections.abc import Mapping
from contextlib import suppress

from optimiser.formatting.figures import figure, quantity, with_unit
from optimiser.results.design import Design
from optimiser.results.errors import ResultError
from optimiser.results.front import Front
from optimiser.results.workshop import workshop
from optimiser.text.design import deviation_unit, needs, performance, verb
from problems import Problem, Target
from problems.defaults import is_default, transmissions
from problems.house_rules import TRANSMISSION

_AT_LIMIT = 0.97  # of a limit: easing a rule, and rounding, may take a design this far back from it
_WORTH_BUYING = 0.02  # the share by which a larger design must be better to be mentioned
_LARGER = 2  # times the size, at most, where size is traded
_RULES = {
    "allowance": "The workshop has less room than usual",
    "built_deviation": "As built, it may stray beyond the limit",
    "built_angle_deviation": "As built, its angles may stray beyond the limit",
    "transmission": "The links push less squarely than usual",
    "level_transmission": "The level link holds the platform less squarely than usual",
    "space_gap": "The links must be narrower than usual to stay where [space] allows",
    "pivot_gap": "A link comes close to a ground pivot",
    "deviation": "It is less straight than usual",
    "angle_deviation": "Its angles are less true than usual",
    "stroke": "The stroke is shorter than wished",
}


def concessions(problem: Problem, design: Design, broken: Mapping[str, float]) -> tuple[str, ...]:
    """A sentence for each rule, given what it asked for; and one for each default that may be to blame."""
    sentences = []
    for name, rule in broken.items():
        wanted, reached = (
            quantity(each, problem.measures[name], design.unit, 3) for each in (rule, design.measures[name])
        )
        words = "It strays further than usual" if problem.goal and name == "deviation" else _RULES[name]
        sentences.append(f"{words}: the house rule on {name} gave way from {wanted} to {reached}.")
    for name in ("size", "link_ratio") if broken else ():
        most = problem.limits.get(name, Target()).max
        if most and design.measures[name] > _AT_LIMIT * most and is_default(problem, name, 2 * most):
            limit = quantity(most, problem.measures[name], design.unit)
            sentences.append(f"It is at the default limit on {name}, {limit}: a larger one might keep the rules.")
    return tuple(sentences)


def recommendation(front: Front, design: Design) -> list[str]:
    """What it does and what it needs, in sentences."""
    problem, unit, figures = front.problem, design.unit, design.measures
    swept = all(problem.measures[name].built_in for name in ("width", "height"))
    space = f", and sweeps {figure(figures['width'])} × {with_unit(figures['height'], unit)}" if swept else ""
    sentences = [
        f"A {design.type} of size {with_unit(figures['size'], unit)} {verb(design)} {performance(design)}{space}."
    ]
    sentences.append(needs(workshop(design, problem), design))
    if design.max_deviation != (most := problem.conditions.max_deviation):
        own, others = (with_unit(each or 0.0, deviation_unit(design)) for each in (design.max_deviation, most))
        sentences.append(
            f"With no limit on {problem.deviation} given, its allowance is for ±{own}, and the front's for ±{others}."
        )
    return sentences


def what_size_buys(front: Front, design: Design) -> list[str]:
    """The front's larger designs that are better in stroke or in deviation, and no worse in the other."""
    sentences, figures = [], design.measures
    names = [name for name in ("stroke", front.problem.deviation) if name in front.problem.measures]
    angles = {name: min(figures[name], TRANSMISSION) for name in transmissions(front.problem)}
    for gained in names:
        kept = {name: figures[name] for name in names if name != gained}
        kept |= {"size": _LARGER * figures["size"]} if "size" in front.problem.objectives else {}
        with suppress(ResultError):
            other = front.pick(**kept, **angles)
            gain = front.problem.measures[gained].sign * (1 - other.measures[gained] / (figures[gained] or 1e-300))
            if min(gain, other.measures["size"] / figures["size"] - 1) > _WORTH_BUYING:
                size = with_unit(other.measures["size"], design.unit)
                sentences.append(
                    f"At size {size}, design {other.id} {verb(other)} {performance(other)}{_room(front, other)}."
                )
    return list(dict.fromkeys(sentences))


def _room(front: Front, design: Design) -> str:
    """A front's designs follow no house rule, so a longer stroke may leave the workshop nothing."""
    if not front.problem.measures["allowance"].built_in:
        return ""
    return f", with an allowance of {with_unit(design.measures['allowance'], design.unit, 2)}"
