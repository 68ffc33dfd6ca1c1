"""How offspring differ from their parents, before they settle."""

import numpy as np

from fourbar import motion
from fourbar.arrays import Reals, cross, dot
from optimiser.search.model import genes
from optimiser.search.model.formulation import Model
from optimiser.search.seeds import relatives as variation
from optimiser.search.seeds import sampling as seeds


def mutated(model: Model, rows: Reals, rng: np.random.Generator) -> Reals:
    if model.rigid:
        return _with_other_parameters(model, rows, rng)
    count, kind = len(rows), rng.random(len(rows))
    changed = variation.relatives(model, rows, np.where(kind < 0.3, rng.integers(1, variation.RELATIVES, count), 0))
    recrank = (kind > 0.25) & (kind < 0.6)
    changed[recrank] = _with_another_crank(model, changed[recrank], rng)
    strength = np.where(kind > 0.6, np.exp(rng.uniform(np.log(0.02), np.log(0.7), count)), 0)[:, None]
    changed[:, genes.SHAPE] += strength * rng.normal(size=(count, 6)) * _shape_size(changed) / 2
    changed[:, genes.HALF_TURN] *= np.exp(strength[:, 0] * rng.normal(size=count) / 2)
    changed[:, genes.HALF_TURN] = changed[:, genes.HALF_TURN].clip(-genes.LONGEST_HALF_TURN, genes.LONGEST_HALF_TURN)
    if model.oriented or model.problem.stops == 1:
        changed = variation.turned_about(changed, rng, share=0.2)
    # Where the line is free, fitting draws a new place for it, which is seldom as good as the parent's.
    refit = rng.random(count) < (0.2 if model.line_is_free else 0.7)
    changed[refit] = variation.fitted(model, changed[refit], rng)
    return np.where(np.isfinite(changed).all(axis=-1, keepdims=True), changed, rows)


def with_follower_of(model: Model, rows: Reals, donors: Reals) -> Reals:
    """Crossover: each row keeps its input and tracer, and takes its donor's follower as it stands at mid-stroke."""
    if model.rigid:
        return rows
    joints, given = (genes.poses(each, 3).joints()[:, 1] for each in (rows, donors))
    joints[:, 2:4] = given[:, 2:4] + (joints[:, 4:] - given[:, 4:])
    crossed = rows.copy()
    genes.set_shape(crossed, joints)
    return np.where(np.isfinite(crossed).all(axis=-1, keepdims=True), crossed, rows)


def _with_another_crank(model: Model, rows: Reals, rng: np.random.Generator) -> Reals:
    """Much the same coupler motion, guided at another point: the best of a few that move nearly on a circle."""
    count, tries = len(rows), 12
    if not count:
        return rows
    side = rng.integers(2, size=count)
    rows = variation.relatives(model, rows, side)
    joints = genes.shape(rows)
    poses = motion.move(joints, genes.turns(rows, 5))
    scatter = rng.normal(size=(count, tries)) + 1j * rng.normal(size=(count, tries))
    pins = joints[:, [1, 2, 4]].mean(axis=-1, keepdims=True) + scatter * _shape_size(rows)
    place = (pins - joints[:, 1:2]) / (joints[:, 2:3] - joints[:, 1:2])
    paths = poses.pin_a[:, None] + place[..., None] * (poses.pin_b - poses.pin_a)[:, None]
    back, ahead = paths[..., 0] - pins, paths[..., -1] - pins
    pivots = pins + 0.5j * (dot(ahead, ahead) * back - dot(back, back) * ahead) / cross(back, ahead)
    options = np.repeat(joints[:, None], tries, axis=1)
    options[..., 2], options[..., 3] = pins, pivots
    wobble = np.ptp(np.abs(paths - pivots[..., None]), axis=-1)
    ratio = motion.link_ratio(motion.lengths(options)) / (model.problem.limits["link_ratio"].max or np.inf)
    best = options[np.arange(count), np.nan_to_num(wobble * np.maximum(ratio, 1) ** 6, nan=np.inf).argmin(axis=-1)]
    before = _shape_size(rows)[:, 0]
    genes.set_shape(rows, best)
    rows[:, genes.LOG_SIZE] += np.log(motion.size(motion.lengths(best)) / before)
    return variation.relatives(model, rows, side)


def _with_other_parameters(model: Model, rows: Reals, rng: np.random.Generator) -> Reals:
    changed = rows.copy()
    draws = changed[:, genes.PARAMETERS :]
    strength = np.exp(rng.uniform(np.log(0.003), np.log(0.3), (len(rows), 1)))
    # A little beyond the sampling range is allowed: the constructions themselves refuse what is singular.
    draws[:] = (draws + strength * rng.normal(size=draws.shape)).clip(-0.5, 1.5)
    changed = seeds.rebuilt(model, changed)
    changed = np.where(np.isfinite(changed).all(axis=-1, keepdims=True), changed, rows)
    return variation.turned_about(changed, rng, share=0.1) if model.oriented else changed


def _shape_size(rows: Reals) -> Reals:
    return motion.size(motion.lengths(genes.shape(rows)))[:, None]
