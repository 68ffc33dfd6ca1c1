"""Which body of a whole mechanism comes nearest to going where `[space]` does not allow."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from fourbar.arrays import Points
from fourbar.mechanism import Mechanism
from objectives.fences import Bodies, Fence

_POSES = 2881


class Trespass(NamedTuple):
    depth: float
    """Negative where it keeps clear."""
    body: str
    fence: Fence

    @property
    def place(self) -> str:
        return f"{'outside' if self.fence.holds else 'inside'} space.{self.fence.name}"


def bodies_of(mechanism: Mechanism) -> Bodies:
    return {body.name: body.fixed_points for body in mechanism.bodies}


def tracks_of(mechanism: Mechanism, still: Mapping[str, complex] = {}) -> dict[str, Points]:
    """Over its whole motion, as a batch of one, with any further points that stand `still`."""
    tracks = {name: track[None] for name, track in mechanism.cycle(np.linspace(0, 1, _POSES)).items()}
    return tracks | {name: np.full((1, _POSES), place) for name, place in still.items()}


def deepest(fences: Sequence[Fence], tracks: Mapping[str, Points], bodies: Bodies, width: float = 0.0) -> Trespass:
    """For links of this width. There must be a fence."""
    found = (
        Trespass(float(fence.depths(tracks, {name: points}).max(initial=-np.inf)) + width / 2, name, fence)
        for fence in fences
        for name, points in bodies.items()
    )
    return max(found, key=lambda each: each.depth)
