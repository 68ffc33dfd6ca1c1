"""What a pipeline's own measure is given if it asks for the whole motion."""

from functools import cached_property

import numpy as np

from fourbar import InputError
from fourbar.arrays import Flags, Points, Reals
from objectives.forces import Forces, forces
from objectives.strokes import Strokes


class Motion:
    """A batch of designs at even steps of the input, in the problem's coordinates. Arrays are (design, step).

    Each point is an attribute. A crank goes round from the start of its stroke to a step short of that; any other
    input goes from end to end of the stroke. Rates are per degree of an input that turns steadily.
    """

    def __init__(self, strokes: Strokes, steps: int) -> None:
        self._conditions, self._input_turn = strokes.conditions, np.degrees(strokes.turn)[:, None]
        crank, sweep = strokes.conditions.drive == "crank", np.abs(self._input_turn)
        whole = np.degrees(strokes.cycle) + 0 * sweep if crank else sweep
        self.turn: Reals = whole * np.linspace(0, 1, steps, endpoint=not crank)
        """Degrees that the input has turned from the start, whichever way it goes."""
        self.on_stroke: Flags = self.turn <= sweep * (1 + 1e-12)
        self._machine, self._per_degree = strokes.whole.mapped(strokes.placed), np.radians(np.sign(self._input_turn))
        self._poses = self._machine.move_for_rates(self._per_degree * self.turn)

    def __getattr__(self, name: str) -> Points:
        return self[name] if not name.startswith("_") else object.__getattribute__(self, name)

    def __getitem__(self, point: str) -> Points:
        return self._each(getattr(self._poses, point))

    def velocity(self, point: str = "tracer") -> Points:
        return self._each(self._poses.velocities.of(self._point(point)) * self._per_degree)

    def acceleration(self, point: str = "tracer") -> Points:
        return self._each(self._poses.accelerations.of(self._point(point)) * self._per_degree**2)

    def angle(self, body: str) -> Reals:
        """Degrees from the x axis to its main bar, which count on past a whole turn."""
        direction = self._poses.topology.body(self._body(body)).direction(self._poses.tracks)
        return np.unwrap(np.angle(self._each(direction), deg=True), period=360)

    def angular_velocity(self, body: str) -> Reals:
        """Counter-clockwise degrees for each of the input's."""
        return self._each(self._poses.velocities.angular(self._body(body)) * np.sign(self._input_turn))

    @cached_property
    def forces(self) -> Forces:
        """As `Design.forces` gives them for one."""
        if self._conditions.load is None:
            raise InputError("a measure asks for forces, and there are none; give the problem a [load]")
        return forces(self._machine, self._input_turn, self._conditions.drive, self._conditions.load, self.turn)

    def _each(self, values: Points) -> Points:
        return np.broadcast_to(values, self.turn.shape)

    def _point(self, name: str) -> str:
        return _known("point", name, self._poses.topology.points)

    def _body(self, name: str) -> str:
        return _known("body", name, tuple(self._poses.topology.step_of))


def _known(what: str, name: str, names: tuple[str, ...]) -> str:
    if name not in names:
        raise InputError(f"a measure asks for the {what} {name!r}, and there is none; use one of {', '.join(names)}")
    return name
