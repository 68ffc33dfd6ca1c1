"""Which links of a four-bar turn fully."""

from enum import StrEnum

# Sums of lengths that agree to this share of the perimeter count as equal.
CHANGE_POINT_TOLERANCE = 1e-9


class GrashofType(StrEnum):
    CRANK_ROCKER = "crank-rocker"
    ROCKER_CRANK = "rocker-crank"
    DOUBLE_CRANK = "double-crank"
    DOUBLE_ROCKER = "double-rocker"
    TRIPLE_ROCKER = "triple-rocker"
    CHANGE_POINT = "change-point"


_BY_SHORTEST_LINK = (
    GrashofType.DOUBLE_CRANK,
    GrashofType.CRANK_ROCKER,
    GrashofType.DOUBLE_ROCKER,
    GrashofType.ROCKER_CRANK,
)


def grashof_type(ground: float, input: float, coupler: float, follower: float) -> GrashofType:
    """The type, named input first. A double-rocker is Grashof (its coupler turns); a triple-rocker is not."""
    links = (ground, input, coupler, follower)
    excess = 2 * (min(links) + max(links)) - sum(links)
    if abs(excess) <= CHANGE_POINT_TOLERANCE * sum(links):
        return GrashofType.CHANGE_POINT
    if excess > 0:
        return GrashofType.TRIPLE_ROCKER
    return _BY_SHORTEST_LINK[links.index(min(links))]
