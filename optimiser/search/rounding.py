"""Lengths on a grid. Rounding each length ruins the line, so nearby grid points are searched instead."""

import itertools

import numpy as np

from fourbar import motion
from fourbar.arrays import Reals, cross
from fourbar.motion import LENGTHS
from optimiser.search import genes
from optimiser.search.aims import Aims, Candidates
from optimiser.search.model import Model
from optimiser.search.refine import refine
from optimiser.search.settle import settle
from optimiser.search.verify import Verdict
from problems.targets import joined

_NEIGHBOURS = np.array(list(itertools.product((0, -1, 1), repeat=6)))
_REACH = 4  # grid steps


def rounded(model: Model, row: Reals, aim: Aims, rng: np.random.Generator, precise: bool) -> Verdict | None:
    """The best design near `row` whose lengths are on the grid, with its stroke and its place fitted afresh."""
    fixed = model.with_lengths_fixed()
    draws, kept = (12000, 256) if precise else (1500, 32)
    met = []
    for _ in range(3 if precise else 1):
        rows = _grid_points(model, row, draws, rng)
        if not len(rows):
            return None
        rough = Candidates.of(fixed, fixed.trial(rows))
        rows = rows[np.argsort(rough.scores(fixed, aim, doubt=0.1), kind="stable")[:kept]]
        met.append(settle(fixed, rows, aim[[0] * len(rows)], steps=8))
        row = genes.recentred(met[-1].rows[[met[-1].scores(fixed, aim).argmin()]])[0]
    found = Candidates.join(met)
    scores = found.scores(fixed, aim)
    _, firsts = np.unique(scores.round(5), return_index=True)
    verdicts = []
    for index in firsts[: 16 if precise else 3]:
        if verdict := refine(fixed, found.rows[index], aim, precise):
            verdicts.append(verdict)
        if len(verdicts) >= (4 if precise else 1):
            break
    return min(verdicts, key=lambda verdict: model.axes(verdict.values[None])[0, aim.primary], default=None)


def _grid_points(model: Model, row: Reals, draws: int, rng: np.random.Generator) -> Reals:
    grid = (model.problem.build.round_to or 0.0) / model.frame.scale
    joints = genes.shape(row[None])
    joints *= np.exp(row[genes.LOG_SIZE]) / motion.size(motion.lengths(joints))
    now = motion.lengths(joints)[0]
    # Changing every length in proportion keeps the line, so each draw starts from a slightly different scale.
    centres = now / grid * (1 + rng.uniform(-1, 1, (draws, 1)) * _REACH * grid / now.max())
    scattered = centres + rng.normal(size=(draws, 6)) * rng.uniform(0.2, _REACH / 2, (draws, 1))
    lengths = np.vstack([np.round(now / grid) + _NEIGHBOURS, np.round(scattered)]) * grid
    given = _given_lengths(model)
    for group in joined(model.problem.equal):
        columns = [LENGTHS.index(name) for name in group]
        lengths[:, columns] = next((given[name] for name in group if name in given), lengths[:, columns[:1]])
    for name, length in given.items():
        lengths[:, LENGTHS.index(name)] = length
    lengths = np.unique(lengths, axis=0)
    ground, crank, coupler, follower, arm_a, arm_b = lengths.T

    built = np.zeros((len(lengths), 5), complex)
    built[:, 1], built[:, 3] = crank * joints[0, 1] / abs(joints[0, 1]), ground
    built[:, 2] = motion.close_dyad(built[:, 1], built[:, 3], coupler, follower, motion.branch(joints))
    side = np.where(cross(joints[:, 2] - joints[:, 1], joints[:, 4] - joints[:, 1]) < 0, -1.0, 1.0)
    built[:, 4] = motion.close_dyad(built[:, 1], built[:, 2], arm_a, arm_b, side)
    closes = (np.abs(motion.lengths(built) - lengths).max(axis=-1) < 1e-12) & (lengths[:, :4].min(axis=-1) > 0)
    rows = np.tile(row, (closes.sum(), 1))
    genes.set_shape(rows, built[closes])
    rows[:, genes.LOG_SIZE] = np.log(motion.size(lengths[closes]))
    return rows


def _given_lengths(model: Model) -> dict[str, float]:
    """Those that the user has fixed stay as they are, on the grid or not."""
    given = {each.name: each.bound for each in model.demands if each.equality and each.name in LENGTHS}
    pivots = [region and region.point for region in (model.problem.space.ground_a, model.problem.space.ground_b)]
    if pivots[0] is not None and pivots[1] is not None:
        given["ground"] = abs(pivots[1] - pivots[0]) / model.frame.scale
    return given
