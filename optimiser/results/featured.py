"""What to show of a front and its problem. The pictures and the report both ask here, so that they agree."""

from optimiser.results.design import Design
from optimiser.results.front import Front
from problems import Problem, Region

FORBIDDEN = ("keep_out", "body_keep_out")
_SINGLE = ("envelope", "stowed", "pivots", "ground_a", "ground_b", "pin_a", "pin_b")
_COMPANIONS = ("deviation", "angle_deviation", "stroke", "transmission", "size", "link_ratio")
_WHILE_HELD = ("spring_force", "actuator_stroke", "pin_force")  # The others are the same in every design.


def default_measures(front: Front) -> tuple[str, str, str | None]:
    """The measures for x, y and colour: the objectives in order. A lone one is set against a measure that varies."""
    first, *others = front.problem.objectives
    if others:
        return first, others[0], others[1] if len(others) > 1 else None
    known, shown = front.problem.measures, (*front.designs, *front.alternatives, *front.misses)

    def varies(name: str) -> bool:
        values = [design.measures[name] for design in shown]
        return bool(values) and min(values) < 0.99 * max(values)

    companions = _WHILE_HELD if front.problem.holds_linkage else _COMPANIONS
    return first, max((name for name in companions if name != first and name in known), key=varies), None


def featured(front: Front) -> tuple[Design | None, str]:
    """The design to show first, and the words for it."""
    if front.recommendation:
        return front.recommendation, "recommended"
    if front.designs:
        return front.knee, knee_role(front)
    if front.misses:
        return front.misses[0], "nearest miss"
    return (front.other_kind, "another kind") if front.other_kind else (front.existing, "existing linkage")


def knee_role(front: Front) -> str:
    return "knee" if len(front.designs) > 1 and len(front.problem.objectives) > 1 else "best"


def named_regions(problem: Problem) -> list[tuple[str, Region]]:
    """Each region, with its key in the problem's `[space]`, or the name of the anchor that it holds."""
    space = problem.space
    allowed = [(name, getattr(space, name)) for name in _SINGLE]
    allowed += [(f"instant_centre {when}", region) for when, region in space.centres.items()]
    forbidden = [(name, region) for name in FORBIDDEN for region in getattr(space, name)]
    return [(name, region) for name, region in (*allowed, *problem.berths.items(), *forbidden) if region is not None]


def region_key(name: str) -> str:
    """The words for one of those in the key of a picture."""
    if name in ("envelope", "stowed", *FORBIDDEN):
        return name.replace("_", " ")
    if name.startswith("instant_centre"):
        return "instant centre allowed"
    return "pivot allowed" if name in ("pivots", "ground_a", "ground_b") else f"{name} allowed"
