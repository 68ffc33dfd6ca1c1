"""The tracer's offset from a straight line. Unless the line is given, each build is measured from its own best one."""

from functools import cached_property

import numpy as np

from fourbar.arrays import Indices, Reals
from fourbar.kernel import TRACER, Machine
from objectives.as_built.corners import all_corners
from objectives.as_built.deviation import Deviation
from objectives.sampling import COARSE_SAMPLES, FINE_SAMPLES, both_ways, nodes, peaks, shared
from objectives.strip import offsets_in_strip, touching

_WINDOWS = 12  # on each side of the line: one for each lobe of the ripple, and as many between
_BUILD_WINDOWS = 8  # fewer where each build has its own, or they would swamp the solver
_MOST_FITTED = 6  # dimensions, for every corner to get a line of its own in a search
_PROBE, _LEAST_PROBE = 1.3, 0.02  # times the first guess at an allowance, which errs low; and of the limit
_LEAST_RATE = 0.5  # of deviation to error; a lobe that grows more slowly is never the one that counts


class Offset(Deviation):
    most_moved = 64
    screens = (33, 0.95), (65, 0.9875)  # What the samples may hide falls fourfold as they double.
    rough_samples = COARSE_SAMPLES

    @property
    def errors(self) -> Reals:
        return self.strokes.poses.tracer.imag

    @cached_property
    def effects(self) -> Reals:
        effects = self.strokes.side_load.effects
        if self._free:  # A shift or a tilt of the whole stroke does no harm.
            x = self._travel - self._travel.mean(axis=-1, keepdims=True)
            x /= np.linalg.norm(x, axis=-1, keepdims=True) + 1e-300
            effects -= effects.mean(axis=-1, keepdims=True) + (effects @ x[..., None]) * x[:, None]
        return effects

    @property
    def slack(self) -> Reals:
        return self.strokes.side_load.amplification

    @property
    def drawn(self) -> Reals:
        return np.asarray(both_ways(self.errors, windows=1).max(axis=-1))

    def likely(self, row: int, errors: Reals, clearance: float) -> Reals:
        offsets = self.errors[row] + errors @ self.effects[row]
        if self._free:
            x = np.broadcast_to(self._travel[row], offsets.shape)
            offsets, _ = offsets_in_strip(x, offsets, touching(x, offsets))
        return peaks(np.abs(offsets) + clearance * self.slack[row], windows=1)[:, 0]

    def peaks(self, added: Reals) -> Reals:
        return peaks(added)

    def terms(self, tolerance: float, clearance: float) -> Reals:
        if self._fits_each_build:
            return self._fitted(slice(None), np.full((1, 1), tolerance), np.full((1, 1), clearance))
        added = self.added(tolerance, clearance)
        return np.concatenate([peaks(added + way * self.errors, _WINDOWS) for way in (1, -1)], axis=-1)

    def allowances(self) -> Reals:
        rate, limit, designs = self.added(1.0, 1.0), self.limit, slice(self.strokes.probed)
        terms = -np.concatenate([peaks((way * self.errors - limit) / rate, _WINDOWS) for way in (1, -1)], axis=-1)
        if not self._fits_each_build:
            return terms
        # A secant finds the error that uses up the limit, and its slopes then say how far each term is from that.
        error = np.maximum(terms[designs].min(axis=-1, keepdims=True), _LEAST_PROBE * limit)
        near, far = (self._fitted(designs, each, each) for each in (error, _PROBE * error))
        rate = np.maximum((far - near) / ((_PROBE - 1) * error), _LEAST_RATE)
        error = np.maximum(error + ((limit - near) / rate).min(axis=-1, keepdims=True), 0)
        error, rate = shared(error, len(terms)), shared(rate, len(terms))
        return np.asarray(error + (limit - self._fitted(slice(None), error, error)) / rate)

    def moved(self, rows: Indices, built: Machine, clearance: Reals, samples: int) -> Reals:
        poses = built.move(self.strokes.turn[rows, None] * nodes(samples))
        x, offsets, direction = poses.tracer.real, poses.tracer.imag, np.ones(1)
        if self._free:
            offsets, tilt = offsets_in_strip(x, offsets, touching(x, offsets))
            direction = np.sign(1 + 1j * tilt)
        strayed = np.abs(offsets) * direction.real
        if clearance.any():
            strayed += clearance * poses.held({TRACER: 1j * direction}).amplification
        return peaks(strayed, windows=1)[:, 0]

    def _fitted(self, rows: slice, tolerance: Reals, clearance: Reals) -> Reals:
        """Terms with a line for each corner, for errors that are given as columns."""
        effects, probed = self.effects[rows], self.strokes.probed
        # By design, corner and site.
        moved = self.errors[rows, None] + all_corners(effects.shape[1]) @ (tolerance[..., None] * effects)
        x = np.broadcast_to(self._travel[rows, None], moved.shape)
        offsets, _ = offsets_in_strip(x, moved, shared(touching(x[:probed], moved[:probed]), len(x)))
        strayed = np.abs(offsets) + (clearance * self.slack[rows])[:, None]
        return peaks(strayed, _BUILD_WINDOWS).reshape(len(moved), -1)

    @property
    def _travel(self) -> Reals:
        return self.strokes.poses.tracer.real

    @property
    def _free(self) -> bool:
        return self.strokes.conditions.line is None

    @property
    def _fits_each_build(self) -> bool:
        """That is too slow for ranking. But refinement needs it: it can be worth a third."""
        return self._free and self.strokes.samples >= FINE_SAMPLES and self.effects.shape[1] <= _MOST_FITTED
