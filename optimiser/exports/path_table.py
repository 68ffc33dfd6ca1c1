"""The tracer's path as CSV, at full precision."""

import math

import numpy as np

from fourbar import Poses
from fourbar.arrays import Reals
from fourbar.circuit import Circuit
from fourbar.loading import anchor_names
from fourbar.mechanism import Mechanism
from fourbar.topologies import FOUR_BAR
from objectives.forces import forces
from optimiser.exports.goals import Columns, Motion, xy_columns
from optimiser.exports.subject import Subject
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
    places, rates = subject.columns(Motion(poses, turns, sense))
    for name, track in mechanism.tracks(poses).items():
        if name in poses.topology.points and name not in (*mechanism.ground.points, "tracer"):
            places |= xy_columns(f"{name}_", track)
    columns = places | {"in_stroke": (np.arange(len(turns)) < _STROKE_SAMPLES).astype(int)} | rates
    for name, strut in mechanism.struts.items():
        end = anchor_names(name)[1]
        plain = end.replace(" ", "_")  # unless one of the user's points has that name
        columns |= xy_columns(f"{end if plain in mechanism.marked else plain}_", strut.anchors(poses)[1])
    columns |= _force_columns(subject.design, turns)
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return csv_bytes(list(columns), ([each if math.isfinite(each) else "" for each in row] for row in rows))


def _force_columns(design: Design, turns: Reals) -> Columns:
    """Only a crank goes on past its stroke. Another may have later rows at the same turns, but in other poses."""
    if design.load is None:
        return {}
    worked = np.abs(turns if design.is_crank else turns[:_STROKE_SAMPLES])
    found = forces(design.machine, design.input_turn, design.drive, design.load, worked)
    columns = {} if found.time is None else {"time": found.time}
    columns |= {name: curve.values for name, curve in found.curves.items()}
    return {name: np.append(values, np.full(len(turns) - len(worked), np.nan)) for name, values in columns.items()}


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
