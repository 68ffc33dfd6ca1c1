"""The seam between the search and a topology: how its linkages are written as genes, told apart and varied."""

from abc import ABC, abstractmethod

import numpy as np

from fourbar import Poses
from fourbar.arrays import Indices, Points, Reals
from fourbar.kernel import GROUND, Machine, Topology
from objectives.proportions import bar_ratios
from optimiser.search.model import genes

_TURN_UNITS = 0.1, 1  # radians: a turn's unit is itself, but a short stroke must be able to grow
_REACH = 2.5  # longest links from the first pivot: beyond a crank and an arm end to end


class Encoding(ABC):
    """A shape is a linkage's points at mid-stroke, so every row assembles. A `Layout` places it against the target.

    The ground's first two points, or its point and its slider, lie at 0 and 1: they are the `pivots`. Each other
    point has a gene for x and one for y. Arrays of points are complex, as (row, point).
    """

    relative_count = 1
    """How many `relatives` a linkage has, itself included."""
    ungridded_genes: tuple[int, ...] = ()
    """Those that stay free once its `dimensions` are fixed."""

    def __init__(self, topology: Topology) -> None:
        self.topology, columns = topology, topology.columns
        self.pivots = [columns.index(name) for name in topology.body(GROUND).outline[:2]]
        self._others = [point for point in range(len(columns)) if point not in self.pivots]
        self.width = genes.SHAPE + 2 * len(self._others)
        self.shape_genes = self.free_genes = tuple(range(genes.SHAPE, self.width))

    def genes_of(self, point: int) -> tuple[int, ...]:
        return self.shape_genes[2 * self._others.index(point) :][:2]

    def move(self, joints: Points, turns: Reals) -> Poses:
        """After each of the input's `turns`, which are radians as (row, pose)."""
        return Machine(self.topology, joints, smooth=False).move(turns)

    def size(self, joints: Points) -> Reals:
        """The length that `genes.LOG_SIZE` sets."""
        return Machine(self.topology, joints).scale

    def link_ratio(self, points: Points) -> Reals:
        """Of its bars alone, for seeds and mutations to keep to."""
        return bar_ratios(Machine(self.topology, points)).max(axis=-1)  # type: ignore[no-any-return]

    def adopted(self, machine: Machine) -> Machine | None:
        """One design that is to seed the search, in this topology; None if it cannot."""
        return machine if machine.topology == self.topology else None

    @abstractmethod
    def proportions(self, points: Points, passive: bool = False) -> Reals:
        """Lengths over the size, as (row, length). If it is `passive`, the same whichever link is called the input."""

    @abstractmethod
    def descriptors(self, rows: Reals, oriented: bool) -> Reals:
        """For niching: they differ between basins, but little within one; and between mirror twins if `oriented`."""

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
        points = np.zeros((len(rows), len(self.topology.columns)), complex, order="F")
        points[:, self.pivots[1]] = 1
        for point, column in zip(self._others, self.shape_genes[::2], strict=True):
            points[:, point].real, points[:, point].imag = rows[:, column], rows[:, column + 1]
        return points

    def set_points(self, rows: Reals, points: Points) -> None:
        """The points are in the frame of the shape that they replace. Any left off their end stay as they are."""
        first, second = points[:, self.pivots].T
        others = (points[:, self._others[: points.shape[1] - 2]] - first[:, None]) / (second - first)[:, None]
        rows[:, genes.HEADING] += np.angle(second - first)
        changed = self.shape_genes[: 2 * others.shape[1]]
        rows[:, changed[::2]], rows[:, changed[1::2]] = others.real, others.imag

    def reshape(self, rows: Reals, points: Points) -> None:
        """As `set_points`, and the size changes too, so that the curve keeps its own."""
        rows[:, genes.LOG_SIZE] += np.log(self.size(points) / self.shape_size(rows)[:, 0])
        self.set_points(rows, points)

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


class Gridded(Encoding):
    """One whose dimensions may be rounded."""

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
