"""The seam between the search and a topology: how its linkages are written as genes, told apart and varied."""

from abc import ABC, abstractmethod

import numpy as np

from fourbar import Poses
from fourbar.arrays import Indices, Points, Reals
from optimiser.search.model import genes

_TURN_UNITS = 0.1, 1  # radians: a turn's unit is itself, but a short stroke must be able to grow
_REACH = 2.5  # longest links from the first pivot: beyond a crank and an arm end to end


class Encoding(ABC):
    """A shape is a linkage's points at mid-stroke, so every row assembles. A `Layout` places it against the target.

    The two `pivots` lie at 0 and 1, and each other point has a gene for x and one for y. Arrays of points are complex,
    as (row, point).
    """

    relative_count = 1
    """How many `relatives` a linkage has, itself included."""

    def __init__(self, point_count: int, pivots: tuple[int, int], tracer: int) -> None:
        self.point_count, self.pivots, self.tracer = point_count, pivots, tracer
        self._others = [point for point in range(point_count) if point not in pivots]
        self.width = genes.SHAPE + 2 * len(self._others)
        self.shape_genes = self.free_genes = tuple(range(genes.SHAPE, self.width))

    @abstractmethod
    def move(self, joints: Points, turns: Reals) -> Poses:
        """After each of the input's `turns`, which are radians as (row, pose)."""

    @abstractmethod
    def size(self, joints: Points) -> Reals: ...

    @abstractmethod
    def proportions(self, points: Points, passive: bool = False) -> Reals:
        """Lengths over the size, as (row, length). If it is `passive`, the same whichever link is called the input."""

    @abstractmethod
    def descriptors(self, rows: Reals, oriented: bool) -> Reals:
        """For niching: they differ between basins, but little within one; and between mirror twins if `oriented`."""

    @abstractmethod
    def dimensions(self, points: Points) -> Reals:
        """Those that go on a grid, as (row, dimension), in the order of `Problem.gridded`."""

    @abstractmethod
    def assembled(self, dimensions: Reals, like: Points) -> Points:
        """Points with those dimensions, in the pose and on the branches of one shape; NaN where they cannot be."""

    @abstractmethod
    def shortest_link(self, dimensions: Reals) -> float: ...

    def tied(self, dimensions: Reals) -> Reals:
        """With any that follow from the others put so."""
        return dimensions

    def add_special_cases(self, steps: Reals, centre: Reals, reach: float) -> None:
        """Move some of the grid points drawn within `reach` of `centre` to good places that chance would miss."""
        return

    def relatives(self, rows: Reals, which: Indices) -> Reals:
        """For each row, linkage number `which` of those that draw the same curve; 0 is itself."""
        return rows.copy()

    def jumped(self, rows: Reals, max_link_ratio: float, rng: np.random.Generator) -> Reals:
        """A mutation: much the same motion of the output, from another ridge."""
        return rows

    def crossed(self, points: Points, donors: Points) -> Points:
        """Crossover: each linkage with a part of its donor. Both are at mid-stroke, and placed against the target."""
        return points

    def points(self, rows: Reals) -> Points:
        points = np.zeros((len(rows), self.point_count), complex, order="F")
        points[:, self.pivots[1]] = 1
        for point, column in zip(self._others, self.shape_genes[::2], strict=True):
            points[:, point].real, points[:, point].imag = rows[:, column], rows[:, column + 1]
        return points

    def set_points(self, rows: Reals, points: Points) -> None:
        """The points are in the frame of the shape that they replace."""
        first, second = points[:, self.pivots].T
        others = (points[:, self._others] - first[:, None]) / (second - first)[:, None]
        rows[:, genes.HEADING] += np.angle(second - first)
        rows[:, self.shape_genes[::2]], rows[:, self.shape_genes[1::2]] = others.real, others.imag

    def shape_size(self, rows: Reals) -> Reals:
        """In ground links, as a column."""
        return self.size(self.points(rows))[:, None]

    def reach(self, link_ratio: float) -> float:
        """A bound on the shape's genes, either way, that holds every linkage within that ratio."""
        return _REACH * link_ratio

    def units(self, rows: Reals) -> Reals:
        """For each gene of each row, the change that moves the linkage by about its own size."""
        units = np.ones(rows.shape)
        units[:, self.shape_genes] = self.shape_size(rows)
        units[:, [genes.HALF_TURN, genes.MIDDLE]] = np.clip(np.abs(rows[:, [genes.HALF_TURN]]), *_TURN_UNITS)
        return units

    def recentred(self, rows: Reals) -> Reals:
        """The same strokes, with each shape posed at its mid-stroke."""
        rows = rows.copy()
        self.set_points(rows, self.move(self.points(rows), rows[:, genes.MIDDLE, None]).at(0))
        rows[:, genes.MIDDLE] = 0
        return rows

    def reoriented(self, rows: Reals, mirror: Reals, reverse: Reals) -> Reals:
        """Rows mirrored in the line, and turned end for end, where those signs are -1."""
        rows = rows.copy()
        rows[:, [*self.shape_genes[1::2], genes.MIDDLE, genes.HALF_TURN, genes.OFFSET, genes.TILT]] *= mirror[:, None]
        rows[:, genes.CONTACTS] *= mirror[:, None]
        rows[:, [genes.HALF_TURN, genes.OFFSET]] *= reverse[:, None]
        return rows
