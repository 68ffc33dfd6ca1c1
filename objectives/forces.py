"""The forces in one design, pose by pose."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from fourbar.arrays import Points, Reals
from fourbar.effort import Effort, cycloidal_times, pace_of
from fourbar.kernel import Machine
from fourbar.loading import ACTUATOR, Loading
from objectives.strokes import Drive, drive_measure


class Curve(NamedTuple):
    values: Reals
    dimension: Literal["length", "force", "torque", "power", "acceleration"]
    chart: str
    """The name of the chart that it shares with others of its kind."""


@dataclass(frozen=True, eq=False)
class Forces:
    """Without friction, in newtons and the design's unit. A vector is complex, in the design's coordinates."""

    turn: Reals
    """Degrees that the input has turned from the start, whichever way it goes."""
    time: Reals | None
    """Seconds from the start. This, `power`, `shaking_force` and `acceleration` need a speed or a stroke time."""
    driven_by: str
    """What `drive` is: "torque", "hand_force", "slider_force" or "actuator_force"."""
    drive: Reals
    """Positive where it drives the motion on; but an actuator's is, where it pushes."""
    unsprung: Reals | None
    """What that would be without its springs, if it has any."""
    power: Reals | None
    """Watts that the drive puts in."""
    joints: Mapping[str, Points]
    """By point, the force of its pin on the body that turns or slides on it; of several, on the most loaded."""
    shaking_force: Points | None
    acceleration: Points | None
    """The tracer's, in m/s²."""
    lengths: Mapping[str, Reals]
    """By name, of each spring and of the actuator, between its two anchors."""
    pushes: Mapping[str, Reals]
    """Of each spring. A pull is negative."""

    @property
    def curves(self) -> dict[str, Curve]:
        """All that varies, by the name that it has in a table or a chart. A vector is given as its size."""
        found = {self.driven_by: Curve(self.drive, "torque" if self.driven_by == "torque" else "force", self.driven_by)}
        if self.unsprung is not None:
            found[f"{self.driven_by}_unsprung"] = found[self.driven_by]._replace(values=self.unsprung)
        if self.power is not None and self.shaking_force is not None and self.acceleration is not None:
            found["power"] = Curve(self.power, "power", "power")
            found["shaking_force"] = Curve(np.abs(self.shaking_force), "force", "shaking_force")
            found["tracer_acceleration"] = Curve(np.abs(self.acceleration), "acceleration", "tracer_acceleration")
        found |= {f"{name}_load": Curve(np.abs(it), "force", "pin_force") for name, it in self.joints.items()}
        found |= {f"{name}_push": Curve(it, "force", "spring_push") for name, it in self.pushes.items()}
        return found | {f"{name}_length": Curve(it, "length", "strut_length") for name, it in self.lengths.items()}


def working_turns(machine: Machine, input_turn: float, drive: Drive, samples: int) -> Reals:
    """Degrees from the start, in even steps over the stroke; and then in as many over the rest of a crank's turn."""
    sweep = abs(input_turn)
    turns, cycle = np.linspace(0, sweep, samples), 360 * machine.turns_per_cycle.item()
    return np.append(turns, np.linspace(sweep, cycle, samples)[1:]) if drive == "crank" and sweep < cycle else turns


def effort_at(machine: Machine, input_turn: Reals | float, drive: Drive, load: Loading, turns: Reals) -> Effort:
    """After each of these `turns`: degrees from the start, within the working motion, in the sense of the stroke.

    A batch has a column for its `input_turn`, and a row of turns for each design.
    """
    input_turn = np.atleast_1d(input_turn)
    sense, shares = np.sign(input_turn), (turns / abs(input_turn)).clip(0, 1)
    poses, pace = machine.move_for_rates(np.radians(sense * turns)), pace_of(load, np.radians(input_turn), shares)
    off = load.force_during == "stroke" and turns > abs(input_turn) * (1 + 1e-12)
    return Effort(poses, load, pace, by_hand=sense if drive == "tracer" else None, off=off, at_slider=drive == "slider")


def forces(machine: Machine, input_turn: Reals | float, drive: Drive, load: Loading, turns: Reals) -> Forces:
    """At the same poses as `effort_at`."""
    effort = effort_at(machine, input_turn, drive, load, turns)
    poses, pace, sense, shares = effort.poses, effort.pace, np.sign(input_turn), (turns / abs(input_turn)).clip(0, 1)
    driven_by, joints = drive_measure(drive, load), dict[str, Points]()
    for (_, point), force in effort.reactions.bearings.items():
        other = joints.get(point, np.zeros(turns.shape))
        joints[point] = np.where(np.abs(force) >= np.abs(other), force, other)
    lengths = {name: strut.length(poses) for name, strut in load.struts.items()}
    pushes = {name: strut.push(lengths[name]) for name, strut in load.struts.items() if name != ACTUATOR}
    joints = {point: joints.get(point, np.zeros(turns.shape, complex)) for point in machine.topology.joints}
    way = sense * np.sign(effort.lever) if driven_by in ("torque", "slider_force") else 1
    drives = effort.drive * way, (effort.drive + sum(map(effort.help_of, load.springs))) * way if load.springs else None
    if pace is None:
        return Forces(turns, None, driven_by, *drives, None, joints, None, None, lengths, pushes)
    time = load.stroke_time * cycloidal_times(shares) if load.stroke_time else np.radians(turns) / np.abs(pace.speed)
    power, shaking = effort.drive * effort.lever * pace.speed * load.metres, effort.shaking + np.zeros(turns.shape)
    return Forces(turns, time, driven_by, *drives, power, joints, shaking, effort.acceleration, lengths, pushes)
