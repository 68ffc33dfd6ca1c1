"""A workshop's errors to first order, which is what a search can afford for every candidate."""

import itertools
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fourbar.arrays import Reals, dot
from objectives.sampling import FINE_SAMPLES, peaks, shared
from objectives.strip import offsets_in_strip, touching
from objectives.strokes import Strokes

CORNERS = np.array(list(itertools.product((-1.0, 1.0), repeat=6)))
"""The ways for four links, and the tracer's place along and across the coupler, each to be short or long."""

_WINDOWS = 12  # on each side of the line: one for each lobe of the ripple, and as many between
_BUILD_WINDOWS = 8  # fewer where each build has its own, or they would swamp the solver
_PROBE, _LEAST_PROBE = 1.3, 0.02  # times the first guess at an allowance, which errs low; and of the limit
_LEAST_RATE = 0.5  # of deviation to error; a lobe that grows more slowly is never the one that counts


@dataclass(frozen=True)
class FirstOrder:
    """Each array has a row for each design, and a last axis of poses."""

    x: Reals
    y: Reals
    effects: Reals
    """For each of the six dimensions, how far a unit error moves the tracer off the line."""
    amplification: Reals
    free: bool
    """Whether each build is measured from its own best line."""
    probed: int | None

    @classmethod
    def of(cls, strokes: Strokes) -> Self:
        """By virtual work, the effect of a link's length is the force along it under a unit side load."""
        ground_a, pin_a, pin_b, ground_b, tracer = strokes.poses
        _, at_pin_a, at_pin_b = strokes.side_load
        links = ground_b - ground_a, pin_a - ground_a, pin_b - pin_a, pin_b - ground_b
        ways = [link / length[:, None] for link, length in zip(links, strokes.lengths.T, strict=False)]
        forces = (dot(force, way) for force, way in zip((at_pin_b, at_pin_a, at_pin_b, at_pin_b), ways, strict=True))
        effects, free = np.stack([*forces, ways[2].imag, ways[2].real], axis=1), strokes.conditions.line is None
        if free:  # A shift or a tilt of the whole stroke does no harm.
            x = tracer.real - tracer.real.mean(axis=-1, keepdims=True)
            x /= np.linalg.norm(x, axis=-1, keepdims=True) + 1e-300
            effects -= effects.mean(axis=-1, keepdims=True) + (effects @ x[..., None]) * x[:, None]
        return cls(tracer.real, tracer.imag, effects, strokes.side_load.at_both_pins, free, strokes.probed)

    def added(self, tolerance: Reals | float, clearance: Reals | float) -> Reals:
        """The most that these errors add in each pose."""
        return np.asarray(tolerance * np.abs(self.effects).sum(axis=1) + clearance * self.amplification)

    def peaks(self, added: Reals) -> Reals:
        return peaks(added)

    def deviations(self, tolerance: Reals, clearance: Reals) -> Reals:
        """Terms of the built deviation, for errors that are given as columns."""
        if not self._fits_each_build:
            added = self.added(tolerance, clearance)
            return np.concatenate([peaks(added + way * self.y, _WINDOWS) for way in (1, -1)], axis=-1)
        moved = self.y[:, None] + CORNERS @ (tolerance[..., None] * self.effects)
        x = np.broadcast_to(self.x[:, None], moved.shape)
        offsets, _ = offsets_in_strip(x, moved, shared(touching(x[: self.probed], moved[: self.probed]), len(x)))
        strayed = np.abs(offsets) + (clearance * self.amplification)[:, None]
        return peaks(strayed, _BUILD_WINDOWS).reshape(len(moved), -1)

    def allowances(self, limit: float) -> Reals:
        """Terms of the allowance."""
        rate = self.added(1.0, 1.0)
        terms = -np.concatenate([peaks((way * self.y - limit) / rate, _WINDOWS) for way in (1, -1)], axis=-1)
        if not self._fits_each_build:
            return terms
        # A secant finds the error that uses up the limit, and its slopes then say how far each term is from that.
        lead = replace(self, **{name: getattr(self, name)[: self.probed] for name in _ARRAYS})
        error = np.maximum(terms[: self.probed].min(axis=-1, keepdims=True), _LEAST_PROBE * limit)
        near, far = (lead.deviations(each, each) for each in (error, _PROBE * error))
        rate = np.maximum((far - near) / ((_PROBE - 1) * error), _LEAST_RATE)
        error = np.maximum(error + ((limit - near) / rate).min(axis=-1, keepdims=True), 0)
        error, rate = shared(error, len(terms)), shared(rate, len(terms))
        return np.asarray(error + (limit - self.deviations(error, error)) / rate)

    @property
    def _fits_each_build(self) -> bool:
        """A line for each of 64 builds is too slow for ranking. But refinement needs it: it can be worth a third."""
        return self.free and self.y.shape[-1] >= FINE_SAMPLES


_ARRAYS = ("x", "y", "effects", "amplification")
