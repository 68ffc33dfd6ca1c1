"""The builds that may be the worst. Each is a corner: a row of ±1, for every dimension short or long."""

import itertools
from functools import cache

import numpy as np

from fourbar.arrays import Reals
from objectives.as_built.deviation import Deviation

_MOST_LISTED = 10  # dimensions, for all their corners to be ranked
_MOST_SITES = 17  # whose every three give a start for the climb
_CLIMBERS = 48


@cache
def all_corners(dimensions: int) -> Reals:
    return np.array(list(itertools.product((-1.0, 1.0), repeat=dimensions)))


def worst_corners(rough: Deviation, row: int, tolerance: float, clearance: float) -> Reals:
    """The `most_moved` of one design's that are the worst to first order."""
    effects = rough.effects[row]
    counts = np.abs(effects).max(axis=-1) > 0  # Others, such as the tracer's place for a function, would only tie.

    def ranked(corners: Reals) -> Reals:
        corners = np.ascontiguousarray(np.where(counts, corners, 1.0))
        corners = corners[np.unique((corners > 0).view(f"V{len(effects)}"), return_index=True)[1]]  # `axis` is slow.
        return np.asarray(corners[np.argsort(-rough.likely(row, tolerance * corners, clearance), kind="stable")])

    if len(effects) <= _MOST_LISTED:
        best = ranked(all_corners(len(effects)))
    else:  # Climb, one dimension at a time, until the leaders stay as they are.
        best, leaders, flips = ranked(_starts(effects)), np.empty(0), 1 - 2 * np.eye(len(effects) + 1, len(effects))
        while not np.array_equal(leaders, leaders := best[:_CLIMBERS]):
            best = ranked((leaders[:, None] * flips).reshape(-1, len(effects)))
    return best[np.arange(rough.most_moved) % len(best)]


def site_corners(effects: Reals) -> Reals:
    """By design, those that do the most at each of a few sites, from effects by design, dimension and site."""
    sites = effects[..., np.linspace(0, effects.shape[-1] - 1, _MOST_SITES // 2 + 1).round().astype(int)].swapaxes(1, 2)
    largest = np.take_along_axis(sites, np.abs(sites).argmax(axis=-1, keepdims=True), -1)
    way = np.conj(largest) if np.iscomplexobj(sites) else 1.0  # A distance is pushed the way of its largest part.
    return np.where((sites * way).real < 0, -1.0, 1.0)


def _starts(effects: Reals) -> Reals:
    """The corners that do the most at one site, between two sites, or at one against the chord of two others."""
    sites = effects.T[np.unique(np.linspace(0, effects.shape[1] - 1, _MOST_SITES).round().astype(int))]
    first, last = np.triu_indices(len(sites), 1)
    share = (np.arange(len(sites))[:, None] - first) / (last - first)
    bows = sites[:, None] - sites[first] - share[..., None] * (sites[last] - sites[first])
    readings = np.vstack([effects.T, sites[last] - sites[first], bows[(share > 0) & (share < 1)]])
    ways = (1, 1j, 1 + 1j, 1 - 1j) if np.iscomplexobj(effects) else (1,)
    signs = np.where(np.vstack([(way * readings).real for way in ways]) < 0, -1.0, 1.0)
    return np.vstack([signs, -signs])
