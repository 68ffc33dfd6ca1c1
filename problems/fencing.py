"""A problem's envelope, stowed and keep-out regions, as fences for its links and for the body of its poses."""

from collections.abc import Callable, Iterator
from typing import Protocol

import numpy as np

from fourbar.kernel import GROUND, Machine
from objectives.fences import Fence, Obstacle
from objectives.goals import Goal
from problems.refit import Refit
from problems.regions import Box, Region
from problems.tables import Space

_ON_EDGE = 0.01  # of the scale: a pivot that is fixed this near an edge leaves no room for any link worth making


class Fenced(Protocol):
    space: Space

    @property
    def goal(self) -> Goal: ...
    @property
    def refit(self) -> Refit | None: ...
    @property
    def machine(self) -> Machine | None: ...
    @property
    def holds_linkage(self) -> bool: ...
    @property
    def berths(self) -> dict[str, Region]: ...


def fences(problem: Fenced, scale: float, placed: Callable[[Region], Region] = lambda it: it) -> Iterator[Fence]:
    """`placed` gives a region in other coordinates than the problem's."""
    space, homes, near = problem.space, _homes(problem), _ON_EDGE * scale
    fixed = [home.point for home in (space.ground_a, space.ground_b) if home and home.point is not None]

    def mounted(region: Region) -> tuple[str, ...]:
        """The pivots that have nowhere to go but its edge, as on a point or a rail that lies there."""
        places = {pivot: np.append(home.outline(), sum(home.bounds) / 2) for pivot, home in homes.items()}
        return tuple(pivot for pivot, each in places.items() if np.abs(region.outside(each).max(axis=-1)).max() < near)

    def crossed(*obstacles: Obstacle) -> bool:
        return len(fixed) == 2 and any(each.clearance(*np.array(fixed)) < near for each in obstacles)

    for name, region in (("envelope", space.envelope), ("stowed", space.stowed)):
        if region:
            holds = placed(region)
            yield Fence(name, holds, holds.notches, crossed(*region.notches), mounted(region))
    for name, region in _numbered(space, "keep_out"):
        yield Fence(name, None, (placed(region),), crossed(region), mounted(region))


def body_fences(problem: Fenced, placed: Callable[[Region], Region] = lambda it: it) -> Iterator[Fence]:
    """Those that the outline of its poses keeps out of."""
    for key in ("keep_out", "body_keep_out") if problem.goal.outline else ():
        yield from (Fence(name, None, (placed(region),)) for name, region in _numbered(problem.space, key))


def _numbered(space: Space, key: str) -> list[tuple[str, Region]]:
    regions = getattr(space, key)
    return [(f"{key} {number}" if regions[1:] else key, region) for number, region in enumerate(regions, 1)]


def _homes(problem: Fenced) -> dict[str, Region]:
    """By name, each point of the ground that must lie in a region, with that region."""
    space, refit = problem.space, problem.refit
    homes = {"ground_a": space.ground_a or space.pivots, "ground_b": space.ground_b or space.pivots}
    homes |= {pivot: Box(place, place) for pivot, place in (refit.fixed_pivots if refit else {}).items()}
    if problem.holds_linkage and (machine := problem.machine):
        homes = {pivot: Box(*[machine.places[pivot]] * 2) for pivot in machine.topology.body(GROUND).points}
    homes |= {anchor: region for anchor, region in problem.berths.items() if anchor.endswith("base")}
    return {point: home for point, home in homes.items() if home}
