"""What a file of points was taken to say, in one line for its user to check."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from objectives.goals import FunctionGoal, Goal, PathGoal, PosesGoal

_NAMES = {"deg": "degrees", "rad": "radians", "turn": "turns", "in": "inches", "ft": "feet", "m": "metres", "um": "µm"}


@dataclass(frozen=True)
class AsRead:
    """All are equal, as a problem is the same wherever its points came from."""

    stated: Mapping[str, list[str]] | None = field(default=None, compare=False)
    """The units that the file states, for "length" and for "angle". None if no file was read."""
    doubts: tuple[str, ...] = field(default=(), compare=False)
    """Sentences on what was guessed, and how to say otherwise."""
    is_table: bool = field(default=False, compare=False)

    def line(self, goal: Goal, unit: str) -> str | None:
        if self.stated is None:
            return None
        lengths, angles = (_source(self.stated.get(dimension, [])) for dimension in ("length", "angle"))
        if isinstance(goal, FunctionGoal) and goal.travel:
            slide = f"the slide{' drives, and' * (goal.names[0] == 'slide')} moves {goal.travel:.4g} {unit} {lengths}"
            return f"Read {len(goal)} pairs: the input turns {goal.sweep:.4g}° {angles}; {slide}."
        if isinstance(goal, FunctionGoal):
            return (
                f"Read {len(goal)} pairs: the input turns {goal.sweep:.4g}°, the follower {goal.swing:.4g}° {angles}."
            )
        assert isinstance(goal, PathGoal | PosesGoal)
        width, height = (float(f"{np.ptp(part(goal.points)):.4g}") for part in (np.real, np.imag))
        said = f"{width:g} × {height:g} {unit} {lengths}"
        turns = [f"the input turns {goal.sweep:.4g}°"] if goal.input_turns else []
        if isinstance(goal, PosesGoal):
            what = f"{len(goal)} poses"
            turns.insert(0, f"the body turns {np.ptp(np.unwrap(goal.angles, period=360)):.4g}°")
        else:
            what = f"{'a closed' if goal.closed else 'an open'} path of {len(goal)} points"
        if turns:
            said += f"; {', '.join(turns)} {angles}"
        return " ".join(filter(None, (f"Read {what}, {said}.", *self.doubts)))


class PointFile(dict[str, Any]):
    """The keys that a file gives to [path], [poses] or [function]."""

    def __init__(self, keys: dict[str, Any], as_read: AsRead) -> None:
        super().__init__(keys)
        self.as_read = as_read


def _source(stated: list[str]) -> str:
    names = " and ".join(_NAMES.get(name, name) for name in stated)
    return f"(the file is in {names})" if names else "(unit assumed)"
