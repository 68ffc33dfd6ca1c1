"""What the page is told of a topology. Points and bodies go by index, as their names are the user's text."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields
from typing import Any

from fourbar import LinkageError
from fourbar.kernel import INPUT, TRACER, Body, Slide, Topology
from fourbar.topologies import FOUR_BAR, LEVEL
from objectives.strokes import Drive
from optimiser.formatting.palette import of_bodies
from optimiser.text.goals import bar_words

_LEVEL_BODIES = {LEVEL: "platform"}
# The two links whose angle counts as well when the tracer is pushed, each from the pin that they share.
_PUSHED = dict.fromkeys((FOUR_BAR, LEVEL), (("pin_a", "pin_b"), ("pin_a", "ground_a")))
_ARMS = {("pin_a", TRACER): "arm_a", ("pin_b", TRACER): "arm_b"}


def topology_data(topology: Topology, drive: Drive) -> dict[str, Any]:
    names = [body.name for body in topology.bodies]
    colours, pushed = of_bodies(names), _PUSHED.get(topology) if drive == "tracer" else None
    if drive == "slider":
        pivot, pin = topology.body(INPUT).bar
        pushed = (pin, topology.slider.point), (pin, pivot)

    def indexed(part: object) -> Any:
        match part:
            case Body():
                return names.index(part.name)
            case Slide():
                line = indexed((part.point, part.aim))
                return {"point": line[0], "body": names.index(part.body), "line": line}
            case tuple():
                return list(map(indexed, part))
        return part and topology.columns.index(str(part))

    return {
        "points": topology.points,
        "bodies": [
            {
                "index": indexed(body),
                "name": body.name,
                "points": indexed(body.points),
                "slots": indexed(body.slots),
                "bar": indexed(body.bar),
                "line": bar_words(body),
                "turns": body.name != _LEVEL_BODIES.get(topology),
                "colour": colours[body.name],
            }
            for body in topology.bodies
        ],
        "steps": [
            {"kind": type(step).__name__, "bodies": indexed(step.bodies)}
            | {field.name: indexed(getattr(step, field.name)) for field in fields(step)}  # type: ignore[arg-type]
            for step in topology.steps
        ],
        "dimensions": [
            row | {"span": indexed(row["span"]), "line": indexed(row["line"])} for row in _dimensions(topology)
        ],
        "tracer": indexed(TRACER),
        "spare": None if TRACER in (*topology.joints, *topology.coupler.bar) else indexed(TRACER),
        "input": names.index(INPUT),
        "coupler": indexed(topology.coupler),
        "output": indexed(_if_any(lambda: topology.output)),
        "slider": indexed(_if_any(lambda: topology.slider)),
        "pushed": indexed(pushed),
    }


def _if_any(part: Callable[[], object]) -> object:
    with suppress(LinkageError):
        return part()
    return None


def _dimensions(topology: Topology) -> list[dict[str, Any]]:
    """Each is the part of a span that is along a line, or across it. `measure` may hold its verified figure."""

    def row(name: str, span: tuple[str, str], line: tuple[str, str], across: bool, meaning: str) -> dict[str, Any]:
        label = f"{TRACER}_{name}" if name in ("along", "across") else name
        return {"name": label, "measure": name, "span": span, "line": line, "across": int(across), "meaning": meaning}

    bars, places = list[dict[str, Any]](), list[dict[str, Any]]()
    for name, (owner, point), line, way in topology.dimensions:
        body = topology.body(owner)
        span = body.points[0], point
        if span == line:
            bars.append(row(name, span, line, False, " to ".join(span)))
            continue
        words = f"towards {line[1]}" if way == 1 else f"to the left of the {'bar' if line == body.bar else 'slot'}"
        places.append(row(name, span, line, way != 1, f"from {span[0]}, {words}"))
    sides = [(end, point) for body in topology.bodies for point in body.points[2:] for end in body.bar]
    arms = [row(_ARMS.get(side, " to ".join(side)), side, side, False, " to ".join(side)) for side in sides]
    return [*bars, *arms, *places]
