"""The tracer's whole closed path, laid out so that even steps miss neither its fast parts nor its slow ones."""

from functools import cached_property

import numpy as np

from fourbar import Circuit, Linkage
from fourbar.arrays import Points, Reals
from objectives.sampling import nodes

_STEPS = 1024
_BY_DISTANCE = 0.8
# Phases this near a dead centre or change point are left out of a sweep, as the branch is in doubt there.
_BRANCH_MARGIN = 1e-6


class Track:
    """Points are relative to the tracer's given position, which keeps precision far from the origin.

    A place, like a phase of the circuit, runs from 0 to 1 in a cycle; but it goes mostly by distance travelled.
    """

    def __init__(self, linkage: Linkage) -> None:
        self.circuit = Circuit(linkage.joints - linkage.tracer)
        self.phases: Reals = np.linspace(0, 1, _STEPS + 1)
        self.points = self.tracer(self.phases)
        steps = np.abs(np.diff(self.points))
        self._whips = bool(steps.max() > 12 * steps.mean())
        # A linkage that is nearly a kite whips through much of its path in a tiny range of phase.
        for _ in range(24):
            steps = np.abs(np.diff(self.points))
            long = np.flatnonzero(steps > 4 * steps.sum() / _STEPS)
            if not long.size:
                break
            middles = (self.phases[long] + self.phases[long + 1]) / 2
            self.phases = np.insert(self.phases, long + 1, middles)
            self.points = np.insert(self.points, long + 1, self.tracer(middles))
        self._distances = np.append(0, np.cumsum(np.abs(np.diff(self.points))))

    @property
    def pace(self) -> float:
        """The most distance that the tracer covers per unit of place."""
        return 1.01 * float(self._distances[-1]) / _BY_DISTANCE

    @cached_property
    def _places(self) -> Reals:
        places: Reals = _BY_DISTANCE * self._distances / (self._distances[-1] or 1) + (1 - _BY_DISTANCE) * self.phases
        return np.asarray(places / places.max())

    def tracer(self, phases: Reals) -> Points:
        """For an array of phases of any shape."""
        return self.circuit.poses(phases.ravel()).tracer.reshape(phases.shape)

    def phase(self, places: Reals) -> Reals:
        cycles = np.floor(places)
        phases: Reals = cycles + np.interp(places - cycles, self._places, self.phases)
        return phases

    def place(self, phases: Reals) -> Reals:
        cycles = np.floor(phases)
        places: Reals = cycles + np.interp(phases - cycles, self.phases, self._places)
        return places

    def between(self, starts: Reals, ends: Reals, samples: int) -> Reals:
        """Phases from each start to its end, on a new last axis, spaced as `sampling.nodes`."""
        if not self._whips:  # Phases are perfectly smooth, which places, being tabulated, are not.
            return np.asarray(starts[..., None] + (ends - starts)[..., None] * nodes(samples))
        first, last = self.place(starts)[..., None], self.place(ends)[..., None]
        return self.phase(first + (last - first) * nodes(samples))

    def sweeps(self) -> list[tuple[float, float]]:
        """The ranges of phase between dead centres and change points. None of either gives an empty list."""
        breaks = sorted((*self.circuit.dead_centres, *self.circuit.change_points))
        ends = [*breaks[1:], *(first + 1 for first in breaks[:1])]
        return [(start + _BRANCH_MARGIN, end - _BRANCH_MARGIN) for start, end in zip(breaks, ends, strict=True)]
