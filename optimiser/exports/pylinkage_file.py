"""JSON for `pylinkage.mechanism.mechanism_from_json`, at full precision."""

import cmath
import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import Any

from fourbar import InputError
from fourbar.arrays import xy
from fourbar.kernel import INPUT
from fourbar.kernel.steps import RRP, RRR
from fourbar.level import without_platform
from fourbar.mechanism import Mechanism
from optimiser.exports.subject import Subject
from optimiser.text.linkage_file import level_key, with_own_timing

_LEAST_STEPS = 90  # over the stroke: pylinkage keeps to a branch only by taking small steps


def pylinkage_bytes(subject: Subject) -> bytes:
    """A level platform is left to a key, so that the file reads back. pylinkage ignores the keys that are ours."""
    design = with_own_timing(subject.design)
    machine = without_platform(design.machine)
    mechanism = replace(subject.mechanism, machine=machine, input_turn=design.input_turn, tracer=True, struts={})
    ours = {"unit": design.unit, "drive": design.drive, "input_turn": design.input_turn}
    rest = {"fourbar_optimiser": ours} | design.goal.tables | level_key(design)
    for body in (body for body in mechanism.moving if body.slots):
        raise InputError(f"pylinkage has no joint for a slot in a moving link, as the {body.name} has; export to .toml")
    written = {"name": subject.title, "ground": "ground"} | _joints_and_links(mechanism)
    return (json.dumps(written | rest, indent=1) + "\n").encode()


def left_out(subject: Subject) -> list[str]:
    machine, struts = subject.mechanism.machine, subject.mechanism.struts
    level = "pylinkage will show only the four-bar, without the level platform."
    bare = f"pylinkage has no springs or actuators, so the file leaves out {', '.join(struts)}; a .toml keeps all."
    return [level] * (without_platform(machine) != machine) + [bare] * bool(struts)


def _joints_and_links(mechanism: Mechanism) -> dict[str, list[dict[str, Any]]]:
    """pylinkage places a joint from the first two that it is linked to. So each link is a bar, in order of placing."""
    topology, start, ground = mechanism.machine.topology, dict(mechanism.start), mechanism.ground.points
    joints: dict[str, dict[str, Any]] = {name: {"type": "ground"} for name in ground}
    links: list[dict[str, Any]] = [{"id": "ground", "joints": list(ground), "type": "ground"}]

    def hang(name: str, link: str, *anchors: str) -> None:
        joints.setdefault(name, {"type": "revolute"})
        for anchor in anchors:
            links.append(
                {"id": link + f" {anchor} {name}" * (len(anchors) > 1), "joints": [anchor, name], "type": "link"}
            )

    bars = dict(_bars(mechanism))
    for step in topology.steps[1:]:
        for body in step.bodies:
            hang(bars[body.name][1], body.name, bars[body.name][0])
        for body in step.bodies:
            (tail, head), brace = bars[body.name], f"{body.name} brace"
            bar = start[head] - start[tail]
            start[brace] = start[tail] + bar * cmath.rect(1, math.pi / 3)
            for name in (name for name in body.points if name not in joints):
                if name in mechanism.joints:
                    # Two distances place a point poorly near the line of their ends, so a brace offers other ends.
                    ends = max(combinations((tail, head, brace), 2), key=partial(_height, start, name))
                    if brace in ends and brace not in joints:
                        hang(brace, body.name, tail, head)
                    hang(name, body.name, *ends)
                else:
                    distance, angle = cmath.polar((start[name] - start[tail]) / bar * abs(bar))
                    joints[name] = {"type": "tracker", "ref_joint1_id": tail, "ref_joint2_id": head}
                    joints[name] |= {"distance": distance, "angle": angle}
    links[1] |= _motor(mechanism, *bars[INPUT])
    for slide in topology.slides:
        axis = xy(slide.direction(mechanism.machine.start).item())
        joints[slide.point] = {"type": "prismatic", "axis": axis, "line_point": xy(start[slide.point])}
    return {"joints": [{"id": name, "position": xy(start[name])} | it for name, it in joints.items()], "links": links}


def _bars(mechanism: Mechanism) -> Iterator[tuple[str, tuple[str, str]]]:
    """By moving body, the pin that it hangs from, and the joint that sets its angle."""
    pivot, pin, *_ = (point for point in mechanism.moving[0].points if point in mechanism.joints)
    yield INPUT, (pivot, pin)
    for dyad in mechanism.machine.topology.dyads:
        if isinstance(dyad, RRR):
            yield from ((body.name, (outer, dyad.middle)) for body, outer in zip(dyad.pair, dyad.outer, strict=True))
        elif isinstance(dyad, RRP):
            yield dyad.body.name, (dyad.outer, dyad.slide.point)


def _height(places: Mapping[str, complex], name: str, ends: tuple[str, str]) -> float:
    tail, head = (places[end] for end in ends)
    return abs(((places[name] - tail) / (head - tail)).imag)


def _motor(mechanism: Mechanism, pivot: str, pin: str) -> dict[str, Any]:
    """A crank turns fully; any other drive swings over the stroke."""
    start, turn = cmath.phase(mechanism.start[pin] - mechanism.start[pivot]), math.radians(mechanism.input_turn)
    motor: dict[str, Any] = {"motor_joint": pivot, "initial_angle": start}
    if mechanism.crank:
        return motor | {"type": "driver", "angular_velocity": math.copysign(math.radians(1), turn)}
    steps = max(math.ceil(abs(mechanism.input_turn)), _LEAST_STEPS)
    motor |= {"type": "arc_driver", "angular_velocity": abs(turn) / steps}
    return motor | {"arc_start": min(start, start + turn), "arc_end": max(start, start + turn)}
