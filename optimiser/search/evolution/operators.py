"""Mutation and crossover: how offspring differ from their parents, before they settle."""

import numpy as np

from fourbar import motion
from fourbar.arrays import Reals, cross, dot
from optimiser.search.model import genes
from optimiser.search.model.formulation import Model
from optimiser.search.seeds.members import rebuilt
from optimiser.search.seeds.refitting import nudged
from optimiser.search.seeds.relatives import RELATIVES, randomly_oriented, relatives
from optimiser.search.seeds.starts import seeder

_CROSSOVER = 0.1  # rare, since few linkages guide the same motion with another's follower
# One uniform draw picks the mutation. Most are jumps to another ridge, since settling does the moving along one.
_RELATIVE_BELOW = 0.3
_NEW_CRANK_BETWEEN = 0.15, 0.7  # which overlaps, so that a few get both
_GAUSSIAN_ABOVE = 0.7
_STRENGTHS = np.log(0.02), np.log(0.7)  # of the size: from the next ridge to another shape altogether
_PARAMETER_STRENGTHS = np.log(0.003), np.log(0.3)  # of a range; finer, as settling cannot move these
_PARAMETER_BOUNDS = -0.5, 1.5  # beyond the sampling range: the constructions themselves refuse what is singular
_PARAMETRIC_REORIENTED = 0.1  # few, as the parent's way round has already proved itself
_CRANK_TRIES, _CRANK_POSES = 12, 5  # trial pins, each followed through enough poses to show if it leaves its circle
_RATIO_POWER = 6  # steep, so that a crank beyond the link ratio wins only if it is far rounder


def offspring(model: Model, parents: Reals, mates: Reals, rng: np.random.Generator) -> Reals:
    crossed, rows = rng.random(len(parents)) < _CROSSOVER, parents.copy()
    rows[crossed] = _with_follower_of(model, parents[crossed], mates[crossed])
    return mutated(model, rows, rng)


def mutated(model: Model, rows: Reals, rng: np.random.Generator) -> Reals:
    if model.parametric:
        return _with_other_parameters(model, rows, rng)
    if model.refit:
        return _finite_or(nudged(model, seeder(model).towards, rows, rng), rows)
    count, kind = len(rows), rng.random(len(rows))
    changed = relatives(rows, np.where(kind < _RELATIVE_BELOW, rng.integers(1, RELATIVES, count), 0))
    recrank = (kind > _NEW_CRANK_BETWEEN[0]) & (kind < _NEW_CRANK_BETWEEN[1])
    changed[recrank] = _with_another_crank(model, changed[recrank], rng)
    strength = np.where(kind > _GAUSSIAN_ABOVE, np.exp(rng.uniform(*_STRENGTHS, size=count)), 0)[:, None]
    changed[:, genes.SHAPE] += strength * rng.normal(size=(count, 6)) * genes.shape_size(changed) / 2
    changed[:, genes.HALF_TURN] *= np.exp(strength[:, 0] * rng.normal(size=count) / 2)
    longest = model.layout.half_turns[1]
    changed[:, genes.HALF_TURN] = changed[:, genes.HALF_TURN].clip(-longest, longest)
    return _finite_or(seeder(model).placed(changed, rng), rows)


def _with_follower_of(model: Model, rows: Reals, donors: Reals) -> Reals:
    """Crossover: each row keeps its input and tracer, and takes its donor's follower as it stands at mid-stroke."""
    if model.parametric or model.refit:
        return rows
    joints, given = (model.evaluate(each, 3).strokes.poses.joints()[:, 1] for each in (rows, donors))
    joints[:, 2:4] = given[:, 2:4] + (joints[:, 4:] - given[:, 4:])
    crossed = rows.copy()
    crossed[:, genes.HEADING] = 0
    genes.set_shape(crossed, joints)
    return _finite_or(crossed, rows)


def _with_another_crank(model: Model, rows: Reals, rng: np.random.Generator) -> Reals:
    """Much the same coupler motion, guided at another point: the best of a few that move nearly on a circle."""
    count, tries = len(rows), _CRANK_TRIES
    if not count:
        return rows
    side = rng.integers(2, size=count)
    rows = relatives(rows, side)
    joints = genes.shape(rows)
    poses = motion.move(joints, genes.turns(rows, _CRANK_POSES))
    scatter = rng.normal(size=(count, tries)) + 1j * rng.normal(size=(count, tries))
    pins = joints[:, [1, 2, 4]].mean(axis=-1, keepdims=True) + scatter * genes.shape_size(rows)
    place = (pins - joints[:, 1:2]) / (joints[:, 2:3] - joints[:, 1:2])
    paths = poses.pin_a[:, None] + place[..., None] * (poses.pin_b - poses.pin_a)[:, None]
    back, ahead = paths[..., 0] - pins, paths[..., -1] - pins
    pivots = pins + 0.5j * (dot(ahead, ahead) * back - dot(back, back) * ahead) / cross(back, ahead)
    options = np.repeat(joints[:, None], tries, axis=1)
    options[..., 2], options[..., 3] = pins, pivots
    wobble = np.ptp(np.abs(paths - pivots[..., None]), axis=-1)
    ratio = motion.link_ratio(motion.lengths(options)) / model.max_link_ratio
    misfit = np.nan_to_num(wobble * np.maximum(ratio, 1) ** _RATIO_POWER, nan=np.inf)
    best = options[np.arange(count), misfit.argmin(axis=-1)]
    before = genes.shape_size(rows)[:, 0]
    genes.set_shape(rows, best)
    rows[:, genes.LOG_SIZE] += np.log(motion.size_of(best) / before)
    return relatives(rows, side)


def _with_other_parameters(model: Model, rows: Reals, rng: np.random.Generator) -> Reals:
    changed = rows.copy()
    draws = changed[:, genes.PARAMETERS :]
    strength = np.exp(rng.uniform(*_PARAMETER_STRENGTHS, size=(len(rows), 1)))
    draws[:] = (draws + strength * rng.normal(size=draws.shape)).clip(*_PARAMETER_BOUNDS)
    changed = _finite_or(rebuilt(model, changed), rows)
    return randomly_oriented(changed, rng, _PARAMETRIC_REORIENTED) if model.layout.oriented else changed


def _finite_or(offspring: Reals, parents: Reals) -> Reals:
    return np.where(np.isfinite(offspring).all(axis=-1, keepdims=True), offspring, parents)
