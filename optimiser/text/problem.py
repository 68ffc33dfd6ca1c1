"""A problem's demands, in words."""

from collections.abc import Iterator

from objectives import Measure
from optimiser.formatting.figures import figure, quantity, with_unit
from optimiser.text.goals import wording
from problems import Load, Problem, Spring, Target
from problems.loading import sought
from problems.mechanisms import USUAL
from problems.targets import INPUT_ANGLE, LINK_LENGTH

_DIGITS = 6
_DRIVES = {"crank": "driven by a crank", "rocker": "driven by a rocker"}
_DRIVES |= {"tracer": "pushed at the tracer", "slider": "pushed at the slider"}


def bounds(target: Target | None, measure: Measure, unit: str) -> str:
    """Such as "≥ 100 mm", or nothing if there is no bound."""
    if target is None:
        return ""
    if target.max is None:
        return "" if target.min is None else f"≥ {quantity(target.min, measure, unit, _DIGITS)}"
    most = quantity(target.max, measure, unit, _DIGITS)
    if target.min is None:
        return f"≤ {most}"
    return f"= {most}" if target.min == target.max else f"{figure(target.min, _DIGITS)} to {most}"


def demands(problem: Problem) -> list[str]:
    """A few words for each thing that the user asked for."""
    unit, measures = problem.unit, {"link_length": LINK_LENGTH, "input_angle": INPUT_ANGLE, **problem.measures}
    found = [
        "driven by an actuator" if problem.actuator else _DRIVES[problem.drive],
        *["a level six-bar"] * problem.level,
    ]
    if problem.mechanism != USUAL:
        found.append(" or ".join(f"a {kind}" for kind in problem.mechanism))
    for name, target in problem.targets.items():
        if words := bounds(target, measures[name], unit):
            found.append(f"{name} {words}")
        if target.enough is not None:
            found.append(f"{name} {quantity(target.enough, measures[name], unit, _DIGITS)} is enough")
    found += [" = ".join(group) for group in problem.equal]
    if problem.stops:
        found.append(f"comes to rest at {'one end' if problem.stops == 1 else 'both ends'}")
    if problem.return_side:
        found.append(f"comes back {'on the side of' if problem.return_side == 'pivots' else 'away from'} the pivots")
    if problem.linkage and problem.linkage.vary:
        found.append(f"changes only {', '.join(problem.linkage.vary)}")
    if problem.line:
        found.append(f"line from {_pair(problem.line.start)} to {_pair(problem.line.end)}")
    found += wording(problem.goal).demand()
    found += [f"{key.removeprefix('poses.')} in its place on the body" for key in problem.body_pins]
    build = problem.workmanship
    if build.tolerance:
        found.append(f"built to ±{with_unit(build.tolerance, unit, _DIGITS)}")
    if build.clearance:
        found.append(f"pins {with_unit(build.clearance, unit, _DIGITS)} slack")
    if problem.build.round_to:
        found.append(f"lengths in steps of {with_unit(problem.build.round_to, unit, _DIGITS)}")
    return [*found, *_parts(problem), *_loads(problem)]


def _parts(problem: Problem) -> Iterator[str]:
    parts, joints, unit = problem.parts, problem.joints, problem.unit
    if width := problem.link_width:
        thickness = with_unit(parts.plate_thickness(width, joints, unit), unit, _DIGITS)
        yield f"{parts.material or ''} links {figure(width, _DIGITS)} × {thickness}".lstrip()
    yield from (f"{name}s" for name in dict.fromkeys(each.name for each in parts.fasteners(joints, unit)))
    if motor := parts.motor(unit):
        yield f"a {motor.name}"


def _loads(problem: Problem) -> Iterator[str]:
    load = problem.load or Load()
    for words, value, symbol in (
        ("links weigh {}", load.link_weight, f"N/{problem.unit}"),
        ("carries {}", load.mass, "kg"),
        ("at {}", load.speed, "turns a minute"),
        ("a stroke in {}", load.stroke_time, "s"),
    ):
        if value:
            yield words.format(with_unit(value, symbol, _DIGITS))
    if any(load.force):
        yield f"load {_pair(load.force)} N"
    if not load.gravity:
        yield "no gravity"
    for table in sought(problem).values():
        yield f"{f'a {table.kind} spring' if isinstance(table, Spring) else 'an actuator'} on the {table.on}"


def _pair(values: tuple[float, float]) -> str:
    return f"({figure(values[0], 12)}, {figure(values[1], 12)})"
