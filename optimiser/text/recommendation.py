"""The leading design in plain words: what it is and needs, what gave way, why it leads, and what size would buy."""

from collections import Counter
from collections.abc import Mapping

from fourbar.topologies import on_four_bar
from optimiser.formatting.figures import figure, quantity, with_unit
from optimiser.formatting.words import counted
from optimiser.results.design import Design, dimensions_of
from optimiser.results.front import Front
from optimiser.results.rivals import bought_with_size, rivals
from optimiser.results.workshop import workshop
from optimiser.text.design import needs, performance, verb
from optimiser.text.forces import force_sentences
from optimiser.text.further import further
from optimiser.text.goals import deviation_unit
from problems import Problem
from problems.house_rules import BALANCED, LARGER, MORE_EFFORT, SHORTER, limits_as_built, spared_effort, stroke_asked

# By measure: what it means if its bound gives way, and what the measure is.
_WORDS = {
    "allowance": ("The workshop has less room for error than usual", "room for the workshop's errors"),
    "built_deviation": ("As built, it may stray further than usual", "accuracy as built"),
    "built_angle_deviation": ("As built, its angles may stray further than usual", "angles as built"),
    "excursion": ("Between the points it strays further than usual", "accuracy between the points"),
    "transmission": ("The links push each other less squarely than usual", "angle between the links"),
    "level_transmission": ("The level link holds the platform less squarely than usual", "level link's angle"),
    "amplification": ("The pins carry more times a side load than usual", "pins' load for each newton"),
    "space_gap": ("The links must be narrower than usual to stay where [space] allows", "room within [space]"),
    "body_gap": ("The body comes closer than usual to where it must keep out", "body's clearance"),
    "pivot_gap": ("A link comes close to a fixed pivot", "room between links and fixed pivots"),
    "stroke": ("The stroke is shorter than wished", "stroke"),
    "size": ("It is larger than usual", "size"),
    "link_ratio": ("Its longest link is more times its shortest than usual", "proportions"),
}


def concessions(problem: Problem, design: Design, broken: Mapping[str, float]) -> tuple[str, ...]:
    """A sentence for each thing that gave way, given what it asked for. The user's own limit comes first."""
    sentences = []
    for name, rule in broken.items():
        value = design.max_deviation if name == problem.deviation else design.measures[name]
        wanted, reached = (quantity(each or 0.0, problem.measures[name], design.unit, 3) for each in (rule, value))
        if name in limits_as_built(problem):
            sentences.append(
                f"No design was found that keeps your limit of ±{wanted} as built, even with our own rules eased. "
                "Build it more finely, or ask for less."
            )
        elif name == problem.deviation:
            sentences.append(f"It is less accurate than usual: our own aim gave way from ±{wanted} to ±{reached}.")
        else:
            kind = "default limit" if name in ("size", "link_ratio") else "rule"
            sentences.append(f"{_WORDS[name][0]}: our {kind} on {name} gave way from {wanted} to {reached}.")
    return tuple(sentences)


def recommendation(front: Front, design: Design) -> list[str]:
    """What it does, what it needs, and why it leads, in sentences."""
    does = *what_it_does(design), *further(design, front.problem)
    return [*does, *what_it_needs(front, design), *why_it_leads(front), *other_allowances(front)]


def what_it_bears(front: Front, design: Design) -> list[str]:
    if front.problem.has_stroke_loads:
        return ["As saved, its loads cover the stroke alone; fourbar analyse gives the whole turn's."]
    return force_sentences(design)


def what_it_does(design: Design, subject: str = "") -> list[str]:
    unit, figures = design.unit, design.measures
    kind = "six-bar, whose platform stays level," if design.level else design.machine.topology.name
    measure = "its mean link" if on_four_bar(design.machine.topology) else "a fifth of its links and slides together"
    article = "An" if kind.startswith(("8", "11", "18")) else "A"
    subject = subject or f"{article} {kind} of size {with_unit(figures['size'], unit)} ({measure})"
    angle = min(figures["transmission"], figures.get("level_transmission", 90))
    return [
        f"{subject} {verb(design)} {performance(design)}.",
        f"It moves within {figure(figures['width'])} × {with_unit(figures['height'], unit)}, "
        f"and its links push each other at {figure(angle, 3)}° or more.",
    ]


def what_it_needs(front: Front, design: Design) -> list[str]:
    shop = workshop(design, front.problem)
    ours = design.max_deviation == shop.deviation and design.max_deviation != front.problem.conditions.max_deviation
    ours |= not (design.goal.measures or "built_deviation" in design.measures)
    aim = f"You set no limit, so ±{with_unit(shop.deviation, deviation_unit(design))} is our own choice."
    return [needs(shop, design), *([aim] if ours else [])]


def why_it_leads(front: Front) -> list[str]:
    return [*_kind_rule(front), *_effort_rule(front.problem), *_over_rivals(front)] if front.recommendation else []


def _kind_rule(front: Front) -> list[str]:
    """Why it is not of a kind that comes earlier in the list."""
    kinds, own = front.problem.mechanism, front.recommended.mechanism
    if own not in kinds[1:]:
        return []
    earlier = " or ".join(kinds[: kinds.index(own)])
    if front.concessions:
        return [f"No kind was found to keep every target and rule, and a {own} gives up less than a {earlier}."]
    return [f"No {earlier} was found that keeps every target and rule."]


def _effort_rule(need: Problem) -> list[str]:
    if (effort := spared_effort(need)) is None:
        return []
    if not stroke_asked(need):
        rule = f"It has the least {effort} found, for a stroke within {SHORTER:.0%} of the longest"
    else:
        balanced = f", or under {BALANCED:.0%} of that with no spring" if need.spring else ""
        among = f"at up to {LARGER} times the smallest size"
        rule = f"It is the smallest found whose {effort} is within {MORE_EFFORT:.0%} of the least {among}{balanced}"
    return [f"{rule}. A target on {effort} replaces that rule."]


def _over_rivals(front: Front) -> list[str]:
    """What the recommended design has, if any of the front looks better."""
    if not (others := rivals(front)):
        return []
    design, reasons, left = front.recommended, [], others
    while counts := Counter(name for broken in left for name in broken):
        ((name, _),) = counts.most_common(1)
        figure = quantity(design.measures[name], front.problem.measures[name], design.unit, 3)
        reasons.append(f"its {_WORDS[name][1]} ({name} {figure})")
        left = [broken for broken in left if name not in broken]
    if left and all(float(f"{length:.6g}") == length for length in dimensions_of(design, front.problem).values()):
        reasons.append("its round lengths")
    else:
        others = [broken for broken in others if broken]
    if not reasons:
        return []
    return [f"It is chosen over {counted(len(others), 'better-looking design')} for {', and '.join(reasons)}."]


def other_allowances(front: Front) -> list[str]:
    design, most = front.recommended, front.problem.conditions.max_deviation or 0.0
    if design.max_deviation in (None, most):
        return []
    own, others = (with_unit(each or 0.0, deviation_unit(design)) for each in (design.max_deviation, most))
    return [f"Its allowance is for ±{own}, and the front's for ±{others}."]


def what_size_buys(front: Front, design: Design) -> list[str]:
    """The front's larger designs that do more than the recommended one, under the same rules."""

    def as_built(other: Design) -> str:
        if "built_deviation" in other.measures:
            return f"or ±{with_unit(other.measures['built_deviation'], deviation_unit(design))} as built"
        allowance = with_unit(other.measures["allowance"], design.unit, 2)
        return f"with an allowance of {allowance} for ±{with_unit(design.max_deviation or 0, deviation_unit(design))}"

    return [
        f"At size {with_unit(other.measures['size'], design.unit)}, design {other.id} {verb(other)} "
        f"{performance(other)}, {as_built(other)}."
        for other in bought_with_size(front)
    ]
