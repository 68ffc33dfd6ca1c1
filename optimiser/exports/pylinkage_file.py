"""JSON for `pylinkage.mechanism.mechanism_from_json`, at full precision."""

import cmath
import json
import math
from typing import Any

from fourbar import InputError, Linkage
from fourbar.arrays import xy
from fourbar.linkage import tracer_on_coupler
from fourbar.mechanism import Mechanism
from optimiser.exports.goal_table import goal_table
from optimiser.exports.subject import DesignSubject, Subject
from optimiser.text.linkage_file import with_own_timing

_LEAST_STEPS = 90  # over the stroke: pylinkage keeps to a branch only by taking small steps


def pylinkage_bytes(subject: Subject) -> bytes:
    """A design is written as its four-bar, which is what reads back; pylinkage ignores the keys that hold the rest."""
    mechanism, rest = subject.mechanism, dict[str, Any]()
    if isinstance(subject, DesignSubject):
        design = with_own_timing(subject.design)
        mechanism = Mechanism(design.linkage.machine, design.input_turn, crank=mechanism.crank)
        rest["fourbar_optimiser"] = {
            "unit": design.unit,
            "drive": subject.design.drive,
            "input_turn": design.input_turn,
        }
        rest |= goal_table(design) | ({"level": True} if design.level else {})
    if any(body.slots for body in mechanism.bodies):
        raise InputError("pylinkage has no joint for a slot in a moving link; use --kind pinned, or another format")
    roles = {"ground": {"type": "ground"}, "input": _motor(mechanism)}
    links = [
        {"id": body.name, "joints": [point for point in body.points if point in mechanism.joints]}
        | roles.get(body.name, {"type": "link"})
        for body in mechanism.bodies
    ]
    joints = [_joint(mechanism, name) for name in mechanism.marked]
    written = {"name": subject.title, "ground": "ground", "joints": joints, "links": links}
    return (json.dumps(written | rest, indent=1) + "\n").encode()


def left_out(subject: Subject) -> list[str]:
    level = isinstance(subject, DesignSubject) and subject.design.level
    return ["pylinkage will show only the four-bar, without the level platform."] * level


def _joint(mechanism: Mechanism, name: str) -> dict[str, Any]:
    kind = "ground" if name in mechanism.ground.points else "revolute" if name in mechanism.joints else "tracker"
    joint: dict[str, Any] = {"id": name, "type": kind, "position": xy(mechanism.start[name])}
    if kind == "tracker":  # By distance and angle: two distances would lose accuracy near the coupler's line.
        distance, angle = cmath.polar(tracer_on_coupler(Linkage.from_points(mechanism.machine.points[:5])))
        joint |= {"ref_joint1_id": "pin_a", "ref_joint2_id": "pin_b", "distance": distance, "angle": angle}
    return joint


def _motor(mechanism: Mechanism) -> dict[str, Any]:
    """A crank turns fully; any other drive swings over the stroke."""
    start, turn = (
        cmath.phase(mechanism.start["pin_a"] - mechanism.start["ground_a"]),
        math.radians(mechanism.input_turn),
    )
    motor: dict[str, Any] = {"motor_joint": "ground_a", "initial_angle": start}
    if mechanism.crank:
        return motor | {"type": "driver", "angular_velocity": math.copysign(math.radians(1), turn)}
    steps = max(math.ceil(abs(mechanism.input_turn)), _LEAST_STEPS)
    motor |= {"type": "arc_driver", "angular_velocity": abs(turn) / steps}
    return motor | {"arc_start": min(start, start + turn), "arc_end": max(start, start + turn)}
