"""The encoding of any topology: a slider, a six-bar, or the user's own linkage."""

import numpy as np

from fourbar.arrays import Points, Reals, cross, dot
from fourbar.kernel import GROUND, TRACER, Machine
from fourbar.kernel.steps import RRR
from fourbar.topologies import FOUR_BAR
from optimiser.search.model import genes
from optimiser.search.model.encoding import Gridded
from problems import Problem

_LEVER_TRIES, _LEVER_POSES = 12, 5  # trial pins, each followed through enough poses to show if it leaves its circle
_RATIO_POWER = 6  # steep, so that a lever beyond the link ratio wins only if it is far rounder
_CLOSES = 1e-11  # of the scale: a dimension that is further off than rounding belongs to a dyad that cannot meet


class AnyLinkage(Gridded):
    def __init__(self, problem: Problem) -> None:
        super().__init__(FOUR_BAR if problem.level else problem.topology)
        topology, self._marked, column = self.topology, problem.marked, self.topology.columns.index
        self._gridded = [index for index, each in enumerate(self._marked.dimensions) if each.name in problem.gridded]
        self._bars = sum(self._marked.dimensions[index].name in topology.step_of for index in self._gridded)
        self._slides = [(column(each.point), column(each.aim)) for each in topology.slides]
        # Where nothing counts along a slot, it points away from the crank, so that twins are told as one.
        self._outwards = bool(self._slides) and not (
            problem.refit or (problem.function and problem.function.goal.travel)
        )
        self._tracer, self._pin = column(TRACER), None
        if pin := problem.tracer_pin:
            self._pin = column(pin)
            self.free_genes = tuple(gene for gene in self.shape_genes if gene not in self.genes_of(self._tracer))

    def points(self, rows: Reals) -> Points:
        points = self._tied(super().points(rows))
        for pin, aim in self._slides:
            points[:, aim] = points[:, pin] + np.sign(points[:, aim] - points[:, pin])
        return points

    def _tied(self, points: Points) -> Points:
        if self._pin is not None:
            points[:, self._tracer] = points[:, self._pin]
        return points

    def set_points(self, rows: Reals, points: Points) -> None:
        """Each aim is put a ground link ahead of its pin, so that its genes keep the scale of the others."""
        points, ground = points.copy(), np.abs(np.diff(points[:, self.pivots]))[:, 0]
        if self._outwards:
            ground *= np.sign(Machine(self.topology, points).leans[:, 0])
        for pin, aim in self._slides:
            points[:, aim] = points[:, pin] + ground * np.sign(points[:, aim] - points[:, pin])
        super().set_points(rows, points)

    def recentred(self, rows: Reals) -> Reals:
        """A tracer that is tied to a slot's pin moves along its body, which must not rescale the links."""
        rows, points = rows.copy(), self.move(self.points(rows), rows[:, genes.MIDDLE, None]).at(0)
        self.set_points(rows, points)
        rows[:, genes.LOG_SIZE] += np.log(self.size(self._tied(points.copy())) / self.size(points))
        rows[:, genes.MIDDLE] = 0
        return rows

    def proportions(self, points: Points, passive: bool = False) -> Reals:
        machine = Machine(self.topology, points)
        return np.asarray(np.abs(machine.dimensions) / machine.mean_bar[:, None])

    def descriptors(self, rows: Reals, oriented: bool) -> Reals:
        machine = Machine(self.topology, self.points(self.recentred(rows)))
        # Which way each body points from the one before tells apart the poses of one set of lengths.
        directions = np.hstack([body.direction(machine.start) for body in self.topology.bodies])
        facing = dot(directions[:, 1:], directions[:, :-1]) / 2
        way = [np.sign(machine.leans[:, 0]), np.sign(rows[:, genes.HALF_TURN])] if oriented else []
        return np.column_stack([self.proportions(machine.points), facing, *way])

    def dimensions(self, points: Points) -> Reals:
        return Machine(self._marked, points).dimensions[:, self._gridded]

    def assembled(self, dimensions: Reals, like: Points) -> Points:
        drawn = Machine(self._marked, like * np.abs(dimensions).sum(axis=-1, keepdims=True))
        drawn = drawn.mapped(lambda points: points / np.abs(self.dimensions(like[None])).sum())
        errors = np.zeros((len(dimensions), len(self._marked.dimensions)))
        errors[:, self._gridded] = dimensions - self.dimensions(drawn.points)
        built = drawn.built(errors).points
        built[~(np.abs(self.dimensions(built) - dimensions).max(axis=-1) < _CLOSES)] = np.nan
        return self._tied(built)

    def shortest_link(self, dimensions: Reals) -> float:
        return float(dimensions[: self._bars].min())

    def jumped(self, rows: Reals, max_link_ratio: float, rng: np.random.Generator) -> Reals:
        """The tracer's body guided by another lever: at the best of a few points that move nearly on a circle."""
        dyad, column = self.topology.dyads[-1], self.topology.columns.index
        if self._pin is not None or not isinstance(dyad, RRR) or self.topology.coupler not in dyad.pair:
            return rows
        guided, pivot = self.topology.coupler, dyad.outer[1 - dyad.pair.index(self.topology.coupler)]
        rows, points, host = rows.copy(), self.points(rows), self.topology.carriers[pivot]
        shape, start = (len(rows), _LEVER_TRIES), Machine(self.topology, points[:, None]).poses
        poses = self.move(points[:, None], genes.turns(rows, _LEVER_POSES)[:, None])
        middle = points[:, [column(point) for point in guided.points]].mean(axis=-1, keepdims=True)
        pins = middle + (rng.normal(size=(*shape, 2)) @ [1, 1j]) * self.shape_size(rows) / 2
        paths = poses.carried(guided.name, start.local(guided.name, pins[..., None]))  # (row, try, pose)
        if host != GROUND:  # As the host sees them, from where it is at mid-stroke.
            body = self.topology.body(host)
            paths = start.carried(host, (paths - poses[body.points[0]]) / body.direction(poses.tracks))
        back, ahead = paths[..., 0] - pins, paths[..., -1] - pins
        pivots = pins + 0.5j * (dot(ahead, ahead) * back - dot(back, back) * ahead) / cross(back, ahead)
        options = np.repeat(points[:, None], _LEVER_TRIES, axis=1)
        options[..., column(dyad.middle)], options[..., column(pivot)] = pins, pivots
        wobble, ratio = np.ptp(np.abs(paths - pivots[..., None]), axis=-1), self.link_ratio(options) / max_link_ratio
        misfit = np.nan_to_num(wobble * np.maximum(ratio, 1) ** _RATIO_POWER, nan=np.inf)
        self.reshape(rows, options[np.arange(len(rows)), misfit.argmin(axis=-1)])
        return rows
