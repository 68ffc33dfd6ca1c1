"""What the page is told of a topology. Points and bodies go by index, as their names are the user's text."""

from dataclasses import fields
from typing import Any

from fourbar.kernel import INPUT, TRACER, Body, Slide, Topology
from fourbar.topologies import FOUR_BAR, LEVEL
from optimiser.formatting.palette import of_bodies

_LEVEL_BODIES = {LEVEL: "platform"}
# The two links whose angle counts as well when the tracer is pushed, each from the pin that they share.
_PUSHED = dict.fromkeys((FOUR_BAR, LEVEL), (("pin_a", "pin_b"), ("pin_a", "ground_a")))
_ARMS = {("pin_a", TRACER): "arm_a", ("pin_b", TRACER): "arm_b"}


def topology_data(topology: Topology, pushed: bool) -> dict[str, Any]:
    """`pushed` says that it is driven at its tracer."""
    names = [body.name for body in topology.bodies]
    colours = of_bodies(names)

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
                "line": " to ".join(body.bar) if body.points[1:] else f"the slot of {body.bar[0]}",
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
        "output": indexed(topology.output) if {"output", "follower"} & {*names} else None,
        "pushed": indexed(_PUSHED.get(topology)) if pushed else None,
    }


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
