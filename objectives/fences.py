"""The regions that links must stay in, or out of, and how far they trespass. The search and the parts both ask here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Protocol, TypeAlias

import numpy as np

from fourbar.arrays import Flags, Points, Reals, cross
from fourbar.kernel import TRACER, Slide
from objectives.sampling import peaks

Bodies: TypeAlias = Mapping[str, Sequence[str]]  # by name, the points that each plate goes round

_PIVOTS = ("ground_a", "ground_b")
FLAT_ENDS = ("flat start", "flat end")  # of a flat at the tracer
_REACHING = (TRACER, *FLAT_ENDS, *Slide(TRACER, "").ends)  # out of an envelope: those, and a slot that it runs in
_MOST_SIDES = 8  # of an envelope, for each to get terms of its own; more would swamp the solver


class Obstacle(Protocol):
    @property
    def bounds(self) -> tuple[complex, complex]: ...

    def outline(self) -> Points: ...

    def clearance(self, tails: Points, heads: Points) -> Reals: ...


class Container(Protocol):
    def outside(self, points: Points) -> Reals: ...


@dataclass(frozen=True)
class Fence:
    """One region of `[space]`. Links are their centre lines here, and a link with three joints is a solid triangle."""

    name: str
    """Its key, and its number if it is one of several."""
    holds: Container | None
    """The joints stay within it."""
    obstacles: tuple[Obstacle, ...]
    """The links stay out of them: a keep-out region, or the notches of one that holds the joints."""
    ground_crosses: bool = False
    """Whether the user fixed the pivots with an obstacle between them. Their own frame must then go round it."""
    mounted: tuple[str, ...] = ()
    """Pivots that the user fixed on its edge. They, and the near half of each link on them, have no room to keep."""

    def depths(self, tracks: Mapping[str, Points], bodies: Bodies, well_clear: Reals | float = np.inf) -> Reals:
        """Smooth terms for each design, of which the largest is how far these bodies go where they may not.

        It is negative if they keep clear. A track has the axes design and pose, with one pose or an odd number.
        Gaps to an obstacle that are beyond `well_clear` are given as that, which saves working them out.
        """
        if self.name == "stowed":
            tracks = {name: track[:, :1] for name, track in tracks.items()}
        reaching = _REACHING if self.name == "envelope" else ()
        shapes = {name: [point for point in points if point not in reaching] for name, points in bodies.items()}
        terms = [np.empty((len(next(iter(tracks.values()))), 0))]
        if self.holds:
            joints = dict.fromkeys(point for shape in shapes.values() for point in shape if point not in self.mounted)
            terms += [_outside(self.holds, tracks[joint]) for joint in joints]
        if self.ground_crosses:  # Only what stands on the ground, such as a post, must then keep clear.
            standing = [point for point in shapes.pop("ground", ()) if point not in _PIVOTS]
            shapes |= {point: [point, point] for point in standing}
        sides = [
            (shape, side)
            for shape in shapes.values()
            for side in combinations(shape, 2)
            if not set(side) <= set(self.mounted)
        ]
        if self.obstacles and sides:
            ends = np.broadcast_arrays(*(self._end(tracks, *way) for _, side in sides for way in (side, side[::-1])))
            tails, heads = np.stack(ends[::2], axis=1), np.stack(ends[1::2], axis=1)
            for obstacle in self.obstacles:
                depth = _intrusion(obstacle, tails, heads, np.reshape(well_clear, (-1, 1, 1)))
                # One that is wholly under a plate meets none of its sides.
                corner = obstacle.outline()[0]
                under = np.transpose([_covers([tracks[point][:, 0] for point in shape], corner) for shape, _ in sides])
                depth[under] = np.abs(depth[under])
                terms.append(_peaks(depth, windows=4))
        return np.hstack(terms)

    def _end(self, tracks: Mapping[str, Points], joint: str, other: str) -> Points:
        return (tracks[joint] + tracks[other]) / 2 if joint in self.mounted else tracks[joint]


def _outside(region: Container, track: Points) -> Reals:
    distances = region.outside(track.T).transpose(1, 2, 0)  # design, side and pose; in memory, designs lie side by side
    if distances.shape[1] > _MOST_SIDES and track.shape[1] > 1:
        return _peaks(distances.max(axis=1), windows=8)
    return _peaks(distances, windows=2)


def _intrusion(obstacle: Obstacle, tails: Points, heads: Points, well_clear: Reals) -> Reals:
    low, high = obstacle.bounds
    near = np.ones(tails.shape, bool)
    for part in (np.real, np.imag):
        near &= np.maximum(part(tails), part(heads)) > part(low) - well_clear
        near &= np.minimum(part(tails), part(heads)) < part(high) + well_clear
    depth = np.full(tails.shape, -np.inf)
    if near.any():
        depth[near] = -obstacle.clearance(tails[near], heads[near])
    return np.asarray(np.maximum(depth, -well_clear))


def _covers(corners: Sequence[Points], point: complex) -> Flags:
    """Whether the plate round these corners does, for each design."""
    covered = np.zeros(len(corners[0]), bool)
    for a, b, c in combinations([corner - point for corner in corners], 3):
        covered |= (cross(a, b) * cross(b, c) > 0) & (cross(b, c) * cross(c, a) > 0)
    return covered


def _peaks(traces: Reals, windows: int) -> Reals:
    return (peaks(traces, windows) if traces.shape[-1] > 1 else traces).reshape(len(traces), -1)
