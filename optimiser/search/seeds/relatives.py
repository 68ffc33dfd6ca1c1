"""New starts from old: other linkages that draw the same curve, other ways round, and other places."""

import numpy as np

from fourbar import motion
from fourbar.arrays import Indices, Points, Reals
from fourbar.roberts import cognate_joints
from optimiser.search.model import genes
from optimiser.search.model.formulation import Model
from problems.regions import Region

RELATIVES = 6  # three cognates, each driven from either side
_FOLLOWED_AT = 7


def relatives(model: Model, rows: Reals, which: Indices) -> Reals:
    """For each row, relative number `which`: 0 is itself, odd ones swap ends, and 2 and up are Roberts cognates."""
    changed = np.flatnonzero(which)
    if not len(changed):
        return rows.copy()
    rows, part, which = rows.copy(), rows[changed], which[changed]
    middle = part[:, genes.MIDDLE, None]
    turns = np.hstack(
        [middle + part[:, genes.HALF_TURN, None] * np.linspace(-1, 1, _FOLLOWED_AT), part[:, genes.CONTACTS]]
    )
    joints = motion.move(genes.shape(part), turns).joints()
    joints = cognate_joints(joints.reshape(-1, 5)).reshape(len(part), turns.shape[1], 3, 5)[
        np.arange(len(part)), :, which // 2
    ]
    joints = np.where((which % 2 == 1)[:, None, None], joints[..., [3, 2, 1, 0, 4]], joints)
    centre = _FOLLOWED_AT // 2
    crank = joints[..., 1] - joints[..., 0]
    angles = np.unwrap(np.angle(crank[:, :_FOLLOWED_AT] / crank[:, centre, None]), axis=-1)
    angles -= angles[:, centre, None]
    genes.set_shape(part, joints[:, centre])
    part[:, genes.MIDDLE], part[:, genes.HALF_TURN] = (
        (angles[:, -1] + angles[:, 0]) / 2,
        (angles[:, -1] - angles[:, 0]) / 2,
    )
    part[:, genes.CONTACTS] = np.angle(crank[:, _FOLLOWED_AT:] / crank[:, centre, None])
    part[:, genes.LOG_SIZE] += np.log(_size(joints[:, centre]) / _size(genes.shape(rows[changed])))
    rows[changed] = part if model.rigid else genes.recentred(part)
    return rows


def turned_about(rows: Reals, rng: np.random.Generator, share: float = 1.0) -> Reals:
    """A `share` of the rows put on a random side of the line, facing a random way."""
    mirror, reverse = np.where(rng.random(len(rows)) < share, rng.choice([-1.0, 1.0], (2, len(rows))), 1.0)
    return genes.reoriented(rows, mirror, reverse)


def with_sweep(model: Model, rows: Reals) -> Reals:
    """Rows whose input turns as far as the problem asks."""
    rows, sweep = rows.copy(), model.problem.limits.get("sweep")
    if sweep is not None and not model.problem.stops:
        least, most = np.radians([sweep.min or 0, sweep.max or 360]) / 2
        rows[:, genes.HALF_TURN] = np.copysign(
            np.abs(rows[:, genes.HALF_TURN]).clip(least, most), rows[:, genes.HALF_TURN]
        )
    return rows


def fitted(model: Model, rows: Reals, rng: np.random.Generator) -> Reals:
    """Rows scaled and placed so that they meet the plainest demands."""
    if not len(rows):
        return rows
    rows = with_sweep(model, rows)
    rows[:, [genes.LOG_SIZE, genes.START, genes.OFFSET, genes.TILT, genes.LINE_OFFSET, genes.LINE_ANGLE]] = 0
    strokes = model.trial(rows, 3).strokes
    factor = _scale_factor(model, strokes.travel, strokes.lengths)
    rows[:, genes.LOG_SIZE] = np.log(factor)
    if model.conditions.line is not None:
        rows[:, genes.START] = (model.frame.line_length - strokes.travel * factor) / 2
    if model.line_is_free:
        _place_in_space(model, rows, strokes.joints * factor[:, None], rng)
    return rows


def _scale_factor(model: Model, travel: Reals, lengths: Reals) -> Reals:
    """For rows of size 1: as large as allowed if stroke is wanted, else just large enough for the stroke asked."""
    figures = {"stroke": travel, "size": np.ones(len(travel)), **dict(zip(motion.LENGTHS, lengths.T, strict=True))}
    least, most = model.frame.line_length / travel, np.full(len(travel), np.inf)
    for demand in model.demands:
        if demand.name in figures:
            factor = demand.bound / figures[demand.name]
            if demand.equality and demand.bound > 0:
                return np.asarray(factor)
            least, most = (
                (np.maximum(least, factor), most) if demand.kind == "min" else (least, np.minimum(most, factor))
            )
    if "stroke" in model.problem.objectives:
        return np.where(np.isfinite(most), most, np.maximum(least, 1))
    return np.asarray(np.minimum(least, most * 1.2) + 1e-9)


def _place_in_space(model: Model, rows: Reals, joints: Points, rng: np.random.Generator) -> None:
    space = model.problem.space
    homes = [region or space.pivots or space.envelope for region in (space.ground_a, space.ground_b)]
    first, second = (_somewhere(model, home, len(rows), rng) for home in homes)
    ground = joints[:, 3] - joints[:, 0]
    turn = np.exp(1j * np.angle((second - first) / ground))
    if space.ground_a is not None and space.ground_b is not None:
        stretch = np.abs((second - first) / ground) + 1e-9
        rows[:, genes.LOG_SIZE] += np.log(stretch)
        joints = joints * stretch[:, None]
    if homes[0] is space.envelope is homes[1]:
        origin = np.mean([first, second], axis=0) / turn - joints[:, :4].mean(axis=-1)
    else:
        origin = first / turn - joints[:, 0] if space.ground_a or not space.ground_b else second / turn - joints[:, 3]
    rows[:, genes.LINE_ANGLE], rows[:, genes.START], rows[:, genes.LINE_OFFSET] = (
        np.angle(turn),
        origin.real,
        origin.imag,
    )


def _somewhere(model: Model, region: Region | None, count: int, rng: np.random.Generator) -> Points:
    low, high = (-2 - 2j, 2 + 2j) if region is None else model.frame.region_in(region).bounds
    return rng.uniform(low.real, high.real, count) + 1j * rng.uniform(low.imag, high.imag, count)


def _size(joints: Points) -> Reals:
    return motion.size(motion.lengths(joints))
