"""What a design asks of the workshop, and which house rules gave way, in plain words."""

from collections.abc import Mapping

from optimiser.formatting.figures import quantity
from optimiser.results.design import Design
from problems import Problem

_RULES = {
    "allowance": "The workshop has less room than usual",
    "built_deviation": "As built, it may stray beyond the limit",
    "transmission": "The links push less squarely than usual",
    "pivot_gap": "A link comes close to a ground pivot",
    "deviation": "It is less straight than usual",
    "stroke": "The stroke is shorter than wished",
}


def concessions(problem: Problem, design: Design, broken: Mapping[str, float]) -> tuple[str, ...]:
    """A sentence for each rule, given what it asked for."""
    sentences = []
    for name, rule in broken.items():
        wanted, reached = (
            quantity(each, problem.measures[name], design.unit, 3) for each in (rule, design.measures[name])
        )
        sentences.append(f"{_RULES[name]}: the house rule on {name} gave way from {wanted} to {reached}.")
    return tuple(sentences)
