"""What keeps a dwell a machine to build, where the limits on size, proportions and room are only on its four-bar."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fourbar.arrays import Reals
from fourbar.dwell.construction import CLEARANCE, FAIR_TRANSMISSION
from fourbar.dwell.starts import HANDY_ROD
from fourbar.motion import size_of
from fourbar.topologies import PINNED_DWELL, SLOTTED_DWELL
from objectives.footprint import placed_links
from objectives.sampling import EXACT_SAMPLES, both_ways, peaks
from optimiser.search.model.constraints import Constraint, Evaluation
from optimiser.search.model.formulation import Model

_SHORTEST = 0.25  # sizes, for an arm, a rod or a lever: room for a joint, and a shorter lever magnifies every error
_REFIT_MARGIN = 2e-4  # of a limit on the dyad, which is fitted afresh when the six-bar is built
_ROOM_MARGIN = 3e-3  # of the scale, likewise


def handy(model: Model, start: Reals, gap: float) -> Iterator[Constraint]:
    """With the model's own on the output. A length that is beyond its limit in the `start` gets no worse."""
    yield from (each for each in model.constraints if each.name in ("travel", "dwell.pivot"))
    if model.encoding.topology == PINNED_DWELL:
        yield Constraint("dyad transmission", "min", _leaning, margin=_REFIT_MARGIN)
    if model.conditions.fences:
        yield Constraint("room", "distance", partial(_trespass, gap), margin=_ROOM_MARGIN)
    allowed = np.maximum(_unhandy(0.0, model.evaluate(start[None], EXACT_SAMPLES)), 0)
    yield Constraint("handy", "max", partial(_unhandy, allowed), margin=_REFIT_MARGIN)


def _leaning(batch: Evaluation) -> Reals:
    cosines = PINNED_DWELL.dyads[-1].cosine(batch.strokes.machine.start, batch.strokes.while_moving.tracks)
    return np.asarray(both_ways(cosines) - np.cos(np.radians(FAIR_TRANSMISSION)))


def _trespass(gap: float, batch: Evaluation) -> Reals:
    tracks, bodies = placed_links(batch.strokes)
    return np.hstack([gap + fence.depths(tracks, bodies, 2 * gap + 0.1) for fence in batch.strokes.conditions.fences])


def _unhandy(allowed: Reals | float, batch: Evaluation) -> Reals:
    """For each length that may be too short or too long, the logarithm of how many times it is."""
    strokes, start = batch.strokes, batch.strokes.machine.start
    size, short, long, ratios = size_of(strokes.joints)[:, None], [strokes.lengths[:, 4:]], [], []
    if strokes.poses.topology == PINNED_DWELL:
        long = [np.abs(start["output_pin"] - start[end]) for end in ("tracer", "output_pivot")]
        short += long
    if strokes.poses.topology == SLOTTED_DWELL:
        curve = strokes.while_moving.tracer
        reach, extent = np.abs(curve - start["output_pivot"]), np.hypot(*np.ptp([curve.real, curve.imag], axis=2))
        nearest, long = -peaks(-reach, windows=1), [peaks(reach, windows=1)]
        short, ratios = [*short, nearest], [CLEARANCE * extent[:, None] / nearest]
    ratios += [_SHORTEST * size / each for each in short] + [each / (HANDY_ROD * size) for each in long]
    return np.asarray(np.log(np.hstack(ratios)) - allowed)
