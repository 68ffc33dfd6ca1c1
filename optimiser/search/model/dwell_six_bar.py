"""The encoding of a four-bar whose tracer drives the dyad of a dwell."""

from dataclasses import replace

import numpy as np

from fourbar.arrays import Points, Reals
from fourbar.dwell.sketching import with_dyads, with_slotted_link, with_yoke
from fourbar.kernel import Machine
from fourbar.topologies import DWELLS
from optimiser.search.model.four_bar import FourBar
from problems import Problem

_PLACED_BY = {"slotted": ("output_pivot",), "pinned": ("output_pivot", "output_pin"), "slider": ("tracer aim",)}


class DwellSixBar(FourBar):
    """Its size, relatives and grid are its four-bar's. Whatever changes those much must then fit the dyad afresh."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem, problem.topology)
        assert problem.dwell is not None
        self.goal = replace(problem.dwell.goal, dyad=next(kind for kind, it in DWELLS.items() if it == self.topology))
        self._own = [self.topology.columns.index(name) for name in _PLACED_BY[self.goal.dyad]]
        self.ungridded_genes = tuple(gene for point in self._own for gene in self.genes_of(point))
        self.free_genes = (*self.shape_genes[:6], *self.ungridded_genes)

    def points(self, rows: Reals) -> Points:
        points = super().points(rows)
        four_bars, own = points[:, :5], points[:, self._own]
        if self.goal.dyad == "slider":
            return np.asfortranarray(with_yoke(four_bars, np.sign(own - points[:, 4:5])))
        return np.asfortranarray(with_slotted_link(four_bars, own)) if self.goal.dyad == "slotted" else points

    def adopted(self, machine: Machine) -> Machine | None:
        if machine.topology == self.topology:
            return machine
        four_bar = super().adopted(machine)
        return four_bar and Machine(self.topology, self.with_dyads(four_bar.points[None], np.ones((1, 1)))[0])

    def with_dyads(self, four_bars: Points, ends: Reals) -> Points:
        """For those that are posed at the start of the dwell."""
        return with_dyads(four_bars, np.radians(self.goal.turn), self.goal.dyad, self.goal.travel, ends)

    def units(self, rows: Reals) -> Reals:
        """A point that is far from the tracer must move further to matter."""
        units, points = super().units(rows), super().points(rows)
        reach = np.abs(points[:, self._own] - points[:, 4:5]).repeat(2, axis=1)
        units[:, self.ungridded_genes] = np.maximum(units[:, self.ungridded_genes], reach)
        return units

    def descriptors(self, rows: Reals, oriented: bool) -> Reals:
        points = self.points(rows)
        bearings = np.sign((points[:, self._own] - points[:, 4:5]) / (points[:, 2:3] - points[:, 1:2]))
        return np.column_stack([super().descriptors(rows, oriented), bearings.real / 3, np.abs(bearings.imag) / 3])

    def assembled(self, dimensions: Reals, like: Points) -> Points:
        four_bars = super().assembled(dimensions, like)
        return np.hstack([four_bars, four_bars[:, 4:] + (like[5:] - like[4]) * four_bars[:, 3:4]])
