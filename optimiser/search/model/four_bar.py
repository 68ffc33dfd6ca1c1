"""The four-bar's encoding. Its points are in the order of `JOINTS`."""

import numpy as np

from fourbar import motion
from fourbar.arrays import Indices, Points, Reals, cross, dot
from fourbar.kernel import Machine, Topology
from fourbar.roberts import cognate_joints
from fourbar.topologies import FOUR_BAR, on_four_bar
from fourbar.triangles import close_dyad
from optimiser.search.model import genes
from optimiser.search.model.encoding import Gridded
from problems import Problem

_FOLLOWED_AT = 7  # poses of the stroke, close enough to unwrap the angle of a relative's input
_CRANK_TRIES, _CRANK_POSES = 12, 5  # trial pins, each followed through enough poses to show if it leaves its circle
_RATIO_POWER = 6  # steep, so that a crank beyond the link ratio wins only if it is far rounder
_CLOSES = 1e-12  # of the scale: a length that is further off than rounding belongs to a dyad that cannot meet


class FourBar(Gridded):
    relative_count = 6  # three cognates, each driven from either side

    def __init__(self, problem: Problem, topology: Topology = FOUR_BAR) -> None:
        """Another `topology` has a four-bar as its first five points."""
        super().__init__(topology)
        self._by_arms, self._on_pin = problem.gridded == motion.LENGTHS, problem.tracer_pin == "pin_b"
        if self._on_pin:  # The tracer is pin_b, which has no cognates.
            self.free_genes, self.relative_count = self.shape_genes[:4], 2

    def size(self, joints: Points) -> Reals:
        """Of the four-bar alone, so that moving any further point leaves its scale as it is."""
        return motion.size_of(joints)

    def link_ratio(self, points: Points) -> Reals:
        return motion.link_ratio(motion.lengths(points))

    def adopted(self, machine: Machine) -> Machine | None:
        return Machine(FOUR_BAR, machine.points[:5]) if on_four_bar(machine.topology) else None

    def points(self, rows: Reals) -> Points:
        joints = super().points(rows)
        if self._on_pin:
            joints[:, 4] = joints[:, 2]
        return joints

    def proportions(self, points: Points, passive: bool = False) -> Reals:
        lengths = motion.lengths(points)
        if passive:
            lengths[:, [1, 3]], lengths[:, [4, 5]] = np.sort(lengths[:, [1, 3]]), np.sort(lengths[:, [4, 5]])
        return lengths / motion.size(lengths)[:, None]

    def descriptors(self, rows: Reals, oriented: bool) -> Reals:
        joints = self.points(self.recentred(rows))
        # Which way the two cranks point tells apart the poses of one set of lengths.
        ends = joints[:, [1, 2]] - joints[:, [0, 3]]
        coupler = joints[:, 2:3] - joints[:, 1:2]
        facing = np.cos(np.angle(np.column_stack([ends, ends[:, 0]]) / np.column_stack([coupler, coupler, ends[:, 1]])))
        way = [motion.branch(joints), np.sign(rows[:, genes.HALF_TURN])] if oriented else []
        return np.column_stack([self.proportions(joints), facing / 2, *way])

    def dimensions(self, points: Points) -> Reals:
        return motion.lengths(points) if self._by_arms else motion.dimensions(points)

    def assembled(self, dimensions: Reals, like: Points) -> Points:
        built = motion.assembled(dimensions, np.angle(like[1:2]), motion.branch(like))
        if self._by_arms:
            side = np.where(cross(like[2] - like[1], like[4] - like[1]) < 0, -1.0, 1.0)
            built[:, 4] = close_dyad(built[:, 1], built[:, 2], dimensions[:, 4], dimensions[:, 5], side)
        closes = np.abs(self.dimensions(built) - dimensions).max(axis=-1) < _CLOSES
        built[~closes | (dimensions[:, :4].min(axis=-1) <= 0)] = np.nan
        return built

    def shortest_link(self, dimensions: Reals) -> float:
        return float(dimensions[:4].min())

    def tied(self, dimensions: Reals) -> Reals:
        if self._on_pin:
            dimensions[:, 4], dimensions[:, 5] = dimensions[:, 2], 0
        return dimensions

    def add_special_cases(self, steps: Reals, centre: Reals, reach: float) -> None:
        """Beside a flat coupler, one step of an arm throws the tracer far sideways, so half are made exactly flat."""
        short, middle, long = np.array([2, 4, 5])[np.argsort(centre[[2, 4, 5]])]
        if self._by_arms and centre[short] + centre[middle] - centre[long] < reach:
            steps[1::2, long] = steps[1::2, short] + steps[1::2, middle]

    def relatives(self, rows: Reals, which: Indices) -> Reals:
        """Odd ones swap input and follower, and 2 and up are Roberts cognates."""
        changed = np.flatnonzero(which)
        if not len(changed):
            return rows.copy()
        rows, part, which = rows.copy(), rows[changed], which[changed]
        turns = part[:, genes.MIDDLE, None] + part[:, genes.HALF_TURN, None] * np.linspace(-1, 1, _FOLLOWED_AT)
        joints = motion.move(self.points(part), turns).joints()  # (row, pose, joint)
        cognates = cognate_joints(joints.reshape(-1, 5)).reshape(*turns.shape, 3, 5)  # (row, pose, cognate, joint)
        joints = cognates[np.arange(len(part)), :, which // 2]
        joints = np.where((which % 2 == 1)[:, None, None], joints[..., motion.SWAPPED], joints)
        centre = _FOLLOWED_AT // 2
        crank = joints[..., 1] - joints[..., 0]
        angles = np.unwrap(np.angle(crank / crank[:, centre, None]), axis=-1)
        first, last = (angles[:, [0, -1]] - angles[:, centre, None]).T
        part[:, genes.MIDDLE], part[:, genes.HALF_TURN] = (last + first) / 2, (last - first) / 2
        self.reshape(part, joints[:, centre])
        rows[changed] = self.recentred(part)
        return rows

    def jumped(self, rows: Reals, max_link_ratio: float, rng: np.random.Generator) -> Reals:
        """The coupler guided by another crank: at the best of a few points that move nearly on a circle."""
        count, tries = len(rows), _CRANK_TRIES
        side = rng.integers(2, size=count)
        rows = self.relatives(rows, side)
        joints = self.points(rows)
        poses = motion.move(joints, genes.turns(rows, _CRANK_POSES))
        scatter = rng.normal(size=(count, tries)) + 1j * rng.normal(size=(count, tries))
        pins = joints[:, [1, 2, 4]].mean(axis=-1, keepdims=True) + scatter * self.shape_size(rows)
        place = (pins - joints[:, 1:2]) / (joints[:, 2:3] - joints[:, 1:2])
        paths = poses.pin_a[:, None] + place[..., None] * (poses.pin_b - poses.pin_a)[:, None]  # (row, try, pose)
        back, ahead = paths[..., 0] - pins, paths[..., -1] - pins
        pivots = pins + 0.5j * (dot(ahead, ahead) * back - dot(back, back) * ahead) / cross(back, ahead)
        options = np.repeat(joints[:, None], tries, axis=1)
        options[..., 2], options[..., 3] = pins, pivots
        wobble = np.ptp(np.abs(paths - pivots[..., None]), axis=-1)
        ratio = self.link_ratio(options) / max_link_ratio
        misfit = np.nan_to_num(wobble * np.maximum(ratio, 1) ** _RATIO_POWER, nan=np.inf)
        self.reshape(rows, options[np.arange(count), misfit.argmin(axis=-1)])
        return self.relatives(rows, side)

    def crossed(self, points: Points, donors: Points) -> Points:
        """Each keeps its input and tracer, and takes its donor's follower."""
        points[:, 2:4] = donors[:, 2:4] + (points[:, 4:5] - donors[:, 4:5])
        return points
