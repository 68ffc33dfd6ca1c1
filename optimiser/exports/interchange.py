"""Files for other programs: the path as CSV, a [linkage] file, and pylinkage's JSON. Numbers are at full precision."""

import cmath
import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import tomli_w

from fourbar import LinkageError, Poses
from fourbar.arrays import Points, Reals, as_xy
from fourbar.linkage import tracer_on_coupler
from fourbar.motion import JOINTS
from objectives import measure_stroke
from objectives.goals import FunctionGoal, PosesGoal
from objectives.table import deviation_name
from optimiser.analysis.cycle import follower_rates, guided_angle, steady_rates
from optimiser.exports.goal_table import goal_table, with_own_timing
from optimiser.exports.subject import DesignSubject, DwellSubject, Subject
from optimiser.results.design import Design
from optimiser.storage.csv_text import csv_bytes
from optimiser.text.dwell import rebuilding

_STROKE_SAMPLES = 201
_CIRCUIT_SAMPLES = 720
_LEAST_STEPS = 90  # over the stroke: pylinkage keeps to a branch only by taking small steps


def path_bytes(subject: Subject) -> bytes:
    """The stroke from end to end, then the rest of the closed curve in the same direction."""
    mechanism = subject.mechanism
    circuit, way = mechanism.linkage.circuit(), math.copysign(1, mechanism.input_turn)
    phases = way * np.arange(1, _CIRCUIT_SAMPLES) / _CIRCUIT_SAMPLES
    progress = way * circuit.input_turn(phases)
    past = (progress > abs(mechanism.input_turn) + 1e-9) | (np.diff(progress, prepend=0) < 0)
    rest = phases[np.logical_or.accumulate(past)]
    turns = np.concatenate([np.linspace(0, mechanism.input_turn, _STROKE_SAMPLES), circuit.input_turn(rest)])
    poses = Poses(*np.concatenate([mechanism.stroke_poses(_STROKE_SAMPLES).joints(), circuit.poses(rest).joints()]).T)
    sense = np.append(
        np.full(_STROKE_SAMPLES, way), np.sign(circuit.input_turn(rest + way * 1e-7) - turns[_STROKE_SAMPLES:])
    )
    places, rates = _columns(subject, poses, turns, sense)
    for name, track in mechanism.tracks(poses).items():
        if name in mechanism.joints and name not in (*mechanism.ground.points, "tracer"):
            places |= _xy(f"{name}_", track)
    columns = places | {"in_stroke": (np.arange(len(turns)) < _STROKE_SAMPLES).astype(int)} | rates
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return csv_bytes(list(columns), ([each if math.isfinite(each) else "" for each in row] for row in rows))


def _columns(subject: Subject, poses: Poses, turns: Reals, sense: Reals) -> tuple[dict[str, Reals], dict[str, Reals]]:
    """Where it is, and its rates: of the tracer, or for a function of the follower."""
    places = _xy("", poses.tracer) | {"input_turn": turns}
    match subject:
        case DwellSubject(dwell=dwell):
            places["output"] = dwell.output(turns)
        case DesignSubject(design=Design(goal=FunctionGoal(pairs=pairs)) as design):
            angles = {"input": pairs[0][0] + turns, "follower": guided_angle(design, poses), "input_turn": turns}
            return angles, dict(zip(("velocity", "acceleration"), follower_rates(poses, sense), strict=True))
        case DesignSubject(design=Design(goal=PosesGoal()) as design):
            places["angle"] = guided_angle(design, poses)
        case DesignSubject(design=Design(goal=None, line=line)):
            local = line.local(poses.tracer)
            places |= {"travel": local.real - local[0].real, "offset": local.imag}
    velocity, acceleration = steady_rates(poses, sense)
    return places, _xy("velocity_", velocity) | _xy("acceleration_", acceleration)


def _xy(prefix: str, points: Points) -> dict[str, Reals]:
    return {f"{prefix}x": points.real, f"{prefix}y": points.imag}


def toml_bytes(subject: Subject) -> bytes:
    """The four-bar, its stroke, and as much of the problem as its figures depend on."""
    mechanism, known = subject.mechanism, subject.problem.to_dict() if subject.problem else {}
    top = {key: known[key] for key in ("name",) if key in known} | {"unit": subject.unit}
    sentences, turn, tables = subject.description, mechanism.input_turn, {}
    if isinstance(subject, DwellSubject):
        top["drive"] = "crank"
        sentences = [*sentences, f"This is its four-bar. For the rest: fourbar dwell FILE {rebuilding(subject.dwell)}"]
        stroke = {}
    else:
        assert isinstance(subject, DesignSubject)
        design = with_own_timing(subject.design)
        top |= {"drive": subject.drive} | {key: known[key] for key in ("return_side",) if key in known}
        top |= {"level": True} if design.level else {}
        mechanism, stroke, tables = mechanism_of(design), {"input_turn": design.input_turn}, _job(subject, design)
    points = {name: as_xy(getattr(mechanism.linkage, name)).tolist() for name in JOINTS}
    head = "".join(f"# {sentence}\n" for sentence in sentences) + tomli_w.dumps(top)
    tables = {"linkage": points | stroke} | tables
    return "\n".join([head, *(_table(name, numbers) for name, numbers in tables.items())]).encode()


def _job(subject: DesignSubject, design: Design) -> dict[str, Any]:
    problem = subject.problem
    known = problem.to_dict() if problem else {} if design.goal else _line_if_given(design)
    tables = {name: known[name] for name in ("line", "build", "load") if name in known}
    if limit := design.max_deviation or (problem and problem.conditions.max_deviation):
        tables["targets"] = {deviation_name(design.goal): limit}
    if isinstance(design.goal, PosesGoal) and "targets" in tables:
        tables["targets"]["angle_deviation"] = design.goal.max_angle_deviation
    return tables | goal_table(design)


def _table(name: str, numbers: Mapping[str, Any]) -> str:
    """Numbers and pairs are spelt alike in JSON and TOML, and so each pair stays on one line."""
    return f"[{name}]\n" + "".join(f"{key} = {_spelt(value)}\n" for key, value in numbers.items())


def _spelt(value: Any) -> str:
    if isinstance(value, list | tuple) and (len(value) > 2 or np.ndim(value) > 1):
        return "[\n" + "".join(f"  {json.dumps(row)},\n" for row in value) + "]"
    return json.dumps(value)


def _line_if_given(design: Design) -> dict[str, Any]:
    """Without the problem: the design's line, unless it is simply the best line for the stroke."""
    try:
        free = measure_stroke(design.linkage, design.input_turn)[0]["deviation"]
    except LinkageError:  # The tracer goes forwards along the given line only.
        free = math.inf
    if math.isclose(free, design.measures["deviation"], rel_tol=1e-6):
        return {}
    start, end = as_xy(design.line.point + design.line.direction * design.line.local(design.poses(2).tracer).real)
    return {"line": {"start": start.tolist(), "end": end.tolist()}}


def pylinkage_bytes(subject: Subject) -> bytes:
    """For `pylinkage.mechanism.mechanism_from_json`. A crank turns fully; any other drive swings over the stroke."""
    design = with_own_timing(subject.design)
    linkage, turn = design.linkage, math.radians(design.input_turn)
    kinds = ("ground", "revolute", "revolute", "ground", "tracker")
    joints: list[dict[str, Any]] = [
        {"id": name, "type": kind, "position": as_xy(getattr(linkage, name)).tolist()}
        for name, kind in zip(JOINTS, kinds, strict=True)
    ]
    # A tracker is placed by distance and angle. Two distances would lose accuracy near the coupler's line.
    distance, angle = cmath.polar(tracer_on_coupler(linkage))
    joints[-1] |= {"ref_joint1_id": "pin_a", "ref_joint2_id": "pin_b", "distance": distance, "angle": angle}
    start = cmath.phase(linkage.pin_a - linkage.ground_a)
    motor: dict[str, Any] = {"motor_joint": "ground_a", "initial_angle": start}
    if subject.drive == "crank":
        motor |= {"type": "driver", "angular_velocity": math.copysign(math.radians(1), turn)}
    else:
        steps = max(math.ceil(abs(design.input_turn)), _LEAST_STEPS)
        motor |= {"type": "arc_driver", "angular_velocity": abs(turn) / steps}
        motor |= {"arc_start": min(start, start + turn), "arc_end": max(start, start + turn)}
    roles = {"ground": {"type": "ground"}, "input": motor, "coupler": {"type": "link"}, "follower": {"type": "link"}}
    links = [{"id": name, "joints": JOINTS_OF[name][:2], **role} for name, role in roles.items()]
    mechanism: dict[str, Any] = {"name": subject.title, "ground": "ground", "joints": joints, "links": links}
    # pylinkage ignores these keys, which hold what its format cannot.
    mechanism["fourbar_optimiser"] = {"unit": design.unit, "drive": subject.drive, "input_turn": design.input_turn}
    return (json.dumps(mechanism | goal_table(design), indent=1) + "\n").encode()
