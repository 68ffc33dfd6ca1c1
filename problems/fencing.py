"""A problem's envelope, stowed and keep-out regions, as fences for its links."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from objectives.fences import Fence, Obstacle
from problems.regions import Region
from problems.tables import Space

_ON_EDGE = 0.01  # of the scale: a pivot that is fixed this near an edge leaves no room for any link worth making


def fences(
    space: Space, homes: Mapping[str, Region], scale: float, placed: Callable[[Region], Region] = lambda region: region
) -> Iterator[Fence]:
    """`homes` are the problem's `mounts`. `placed` gives a region in other coordinates than the problem's."""
    near = _ON_EDGE * scale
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
    for number, region in enumerate(space.keep_out, 1):
        name = f"keep_out {number}" if len(space.keep_out) > 1 else "keep_out"
        yield Fence(name, None, (placed(region),), crossed(region), mounted(region))
