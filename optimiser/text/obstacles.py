"""What stands in the way of a problem that has no design."""

from collections.abc import Mapping

from optimiser.formatting.figures import quantity, with_unit
from optimiser.results.design import Design
from problems import Problem
from problems.defaults import DISPENSABLE, is_default

_AS_GOOD_AS_NONE = 3  # times the limit that was asked for
_PLACES = ("ground_a", "ground_b", "pin_a", "pin_b", "pivot", "base", "start", "end")  # keys that may be points


def obstacle_message(problem: Problem, miss: Design, needs: Mapping[str, float]) -> str:
    figures = miss.measures

    def shown(name: str, value: float) -> str:
        return quantity(value, problem.measures[name], problem.unit)

    def change(name: str) -> str:
        distance = with_unit(needs[name], problem.unit)
        if name == "build.round_to":
            step = with_unit(problem.build.round_to or 0.0, problem.unit)
            return f"a finer build.round_to than {step}, or looser targets"
        if name == "spring":
            return "another kind, body or base for the spring, as this one would take hardly anything off the load"
        if name == "stops":
            return f"stops = 0 (asked: {problem.stops})"
        if name == "return_side":
            return f'the tracer to cross the line on its way back (asked: return_side = "{problem.return_side}")'
        if name == "input_angle" and name not in figures:
            return f"input_angle wider by {with_unit(needs[name], '°')} at each end"
        if name.startswith("linkage."):
            angular = name.endswith(("input_angle", "rotation", " angle"))
            by = with_unit(needs[name], "°") if angular else distance
            return f'"{name.removeprefix("linkage.").removesuffix(" angle")}" in vary too, to change by {by}'
        if name == "line":
            longer = problem.line is not None and figures["stroke"] > problem.line.length  # where its ends are held
            return f"the line {'longer' if longer else 'shorter'} by {distance} at each end"
        if name == "equal":
            return f"the equal lengths to differ by {distance}"
        if (name.startswith("held.") or name.rpartition(".")[2] in _PLACES) and name not in figures:
            return f"{name} to give way by {distance}"
        if name not in figures:
            return f"{name} {'smaller' if 'keep_out' in name else 'larger'} by {distance} all round"
        limit = problem.limits[name]
        if name == "space_gap" and problem.conditions.link_width and name not in problem.targets:
            short = with_unit((limit.min or 0.0) - needs[name], problem.unit)
            return f"{short} more room all round in [space], or links that are narrower by twice that"
        asked = limit.max if limit.max is not None and figures[name] > limit.max else limit.min
        source = "the default" if is_default(problem, name, figures[name]) else "asked"
        if name in DISPENSABLE and figures[name] > _AS_GOOD_AS_NONE * (asked or 0.0):
            return f"no limit on {name} (it has {shown(name, figures[name])}; {source}: {shown(name, asked or 0.0)})"
        return f"{name} {shown(name, needs[name])} ({source}: {shown(name, asked or 0.0)})"

    own = problem.deviation
    if not needs:
        own = own if own in figures else "transmission"
        found = f"{own} {shown(own, figures[own])} at size {shown('size', figures['size'])}"
        return f'A {miss.mechanism} meets every target, with {found}: write mechanism = "{miss.mechanism}".'
    if needs.keys() == {own}:
        size = shown("size", figures["size"])
        return f"At size {size}, with the other targets kept, the best is {change(own)}."
    most = problem.conditions.max_deviation
    subject = "A design" if own in needs or most is None else f"{own.capitalize()} {shown(own, most)}"
    return f"{subject}, with the other targets kept, needs {' and '.join(map(change, needs))}."
