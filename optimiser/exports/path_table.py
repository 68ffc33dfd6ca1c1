"""The tracer's path as CSV, at full precision."""

import math

import numpy as np

from fourbar import Poses
from fourbar.arrays import Points, Reals
from fourbar.circuit import Circuit
from fourbar.mechanism import Mechanism
from fourbar.topologies import FOUR_BAR
from objectives.goals import FunctionGoal, LineGoal, PosesGoal
from optimiser.analysis.cycle import follower_rates, guided_angle, steady_rates
from optimiser.exports.subject import DesignSubject, DwellSubject, Subject
from optimiser.results.design import Design
from optimiser.storage.csv_text import csv_bytes

_STROKE_SAMPLES = 201
_CIRCUIT_SAMPLES = 720


def path_bytes(subject: Subject) -> bytes:
    """The stroke from end to end, then the rest of the closed curve in the same direction."""
    mechanism = subject.mechanism
    way, stroke = math.copysign(1, mechanism.input_turn), np.linspace(0, mechanism.input_turn, _STROKE_SAMPLES)
    rest, rest_turns, rest_sense = (_round_circuit if mechanism.machine.topology == FOUR_BAR else _within_reach)(
        mechanism, way
    )
    turns, sense = np.append(stroke, rest_turns), np.append(np.full(_STROKE_SAMPLES, way), rest_sense)
    joints = np.concatenate([mechanism.poses(stroke).joints(), rest.joints()])
    poses = Poses(rest.topology, dict(zip(rest.topology.columns, joints.T, strict=True)))
    places, rates = _columns(subject, poses, turns, sense)
    for name, track in mechanism.tracks(poses).items():
        if name in mechanism.marked and name not in (*mechanism.ground.points, "tracer"):
            places |= _xy(f"{name}_", track)
    columns = places | {"in_stroke": (np.arange(len(turns)) < _STROKE_SAMPLES).astype(int)} | rates
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return csv_bytes(list(columns), ([each if math.isfinite(each) else "" for each in row] for row in rows))


def _round_circuit(mechanism: Mechanism, way: float) -> tuple[Poses, Reals, Reals]:
    """A four-bar's other poses, on through its dead centres, with the input's turn and its sense in each."""
    circuit = Circuit(mechanism.machine.points)
    phases = way * np.arange(1, _CIRCUIT_SAMPLES) / _CIRCUIT_SAMPLES
    progress = way * circuit.input_turn(phases)
    past = (progress > abs(mechanism.input_turn) + 1e-9) | (np.diff(progress, prepend=0) < 0)
    rest = phases[np.logical_or.accumulate(past)]
    turns = circuit.input_turn(rest)
    return circuit.poses(rest), turns, np.sign(circuit.input_turn(rest + way * 1e-7) - turns)


def _within_reach(mechanism: Mechanism, way: float) -> tuple[Poses, Reals, Reals]:
    """Likewise of any other: on round a whole turn, or up to one dead centre and then from the other to the start."""
    back, on = mechanism.reach
    progress = np.linspace(*((back, on) if way > 0 or not back else (-on, -back)), _CIRCUIT_SAMPLES, endpoint=False)
    turns = way * np.append(progress[progress > abs(mechanism.input_turn) + 1e-9], progress[progress < 0])
    return mechanism.poses(turns), turns, np.full(len(turns), way)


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
        case DesignSubject(design=Design(goal=LineGoal(), line=line)):
            local = line.local(poses.tracer)
            places |= {"travel": local.real - local[0].real, "offset": local.imag}
    velocity, acceleration = steady_rates(poses, sense)
    return places, _xy("velocity_", velocity) | _xy("acceleration_", acceleration)


def _xy(prefix: str, points: Points) -> dict[str, Reals]:
    return {f"{prefix}x": points.real, f"{prefix}y": points.imag}
