"""Mutation and crossover: how offspring differ from their parents, before they settle."""

import numpy as np

from fourbar.arrays import Reals
from optimiser.search.model import genes
from optimiser.search.model.formulation import Model
from optimiser.search.seeds.fitting import struts_varied
from optimiser.search.seeds.members import rebuilt
from optimiser.search.seeds.placing import randomly_oriented
from optimiser.search.seeds.refitting import nudged
from optimiser.search.seeds.starts import seeder

_CROSSOVER = 0.1  # rare, since few linkages guide the same motion with another's follower
# One uniform draw picks the mutation. Most are jumps to another ridge, since settling does the moving along one.
_RELATIVE_BELOW = 0.3
_JUMP_BETWEEN = 0.15, 0.7  # which overlaps, so that a few get both
_GAUSSIAN_ABOVE = 0.7
_STRENGTHS = np.log(0.02), np.log(0.7)  # of the size: from the next ridge to another shape altogether
_PARAMETER_STRENGTHS = np.log(0.003), np.log(0.3)  # of a range; finer, as settling cannot move these
_PARAMETER_BOUNDS = -0.5, 1.5  # beyond the sampling range: the constructions themselves refuse what is singular
_PARAMETRIC_REORIENTED = 0.1  # few, as the parent's way round has already proved itself


def offspring(model: Model, parents: Reals, mates: Reals, rng: np.random.Generator) -> Reals:
    crossed, rows = rng.random(len(parents)) < _CROSSOVER, parents.copy()
    rows[crossed] = _crossed(model, parents[crossed], mates[crossed])
    return mutated(model, rows, rng)


def mutated(model: Model, rows: Reals, rng: np.random.Generator) -> Reals:
    return struts_varied(model, rows if model.problem.holds_linkage else _reshaped(model, rows, rng), rng)


def _reshaped(model: Model, rows: Reals, rng: np.random.Generator) -> Reals:
    if model.parametric:
        return _with_other_parameters(model, rows, rng)
    if model.refit:
        return _finite_or(nudged(model, seeder(model).towards, rows, rng), rows)
    encoding, count, kind = model.encoding, len(rows), rng.random(len(rows))
    relative = rng.integers(1, max(encoding.relative_count, 2), count)
    changed = encoding.relatives(rows, np.where(kind < _RELATIVE_BELOW, relative, 0))
    if (jumping := (kind > _JUMP_BETWEEN[0]) & (kind < _JUMP_BETWEEN[1])).any():
        changed[jumping] = encoding.jumped(changed[jumping], model.max_link_ratio, rng)
    strength = np.where(kind > _GAUSSIAN_ABOVE, np.exp(rng.uniform(*_STRENGTHS, size=count)), 0)[:, None]
    noise = rng.normal(size=(count, len(encoding.shape_genes)))
    changed[:, encoding.shape_genes] += strength * noise * encoding.shape_size(changed) / 2
    changed[:, genes.HALF_TURN] *= np.exp(strength[:, 0] * rng.normal(size=count) / 2)
    longest = model.layout.half_turns[1]
    changed[:, genes.HALF_TURN] = changed[:, genes.HALF_TURN].clip(-longest, longest)
    return _finite_or(seeder(model).placed(changed, rng), rows)


def _crossed(model: Model, rows: Reals, donors: Reals) -> Reals:
    if model.parametric or model.refit or model.problem.holds_linkage:
        return rows
    joints, given = (model.evaluate(each, 3).strokes.poses.joints()[:, 1] for each in (rows, donors))
    crossed = rows.copy()
    crossed[:, genes.HEADING] = 0
    model.encoding.set_points(crossed, model.encoding.crossed(joints, given))
    return _finite_or(crossed, rows)


def _with_other_parameters(model: Model, rows: Reals, rng: np.random.Generator) -> Reals:
    changed = rows.copy()
    draws = changed[:, genes.PARAMETERS : model.layout.width]
    strength = np.exp(rng.uniform(*_PARAMETER_STRENGTHS, size=(len(rows), 1)))
    draws[:] = (draws + strength * rng.normal(size=draws.shape)).clip(*_PARAMETER_BOUNDS)
    changed = _finite_or(rebuilt(model, changed), rows)
    return randomly_oriented(model, changed, rng, _PARAMETRIC_REORIENTED) if model.layout.oriented else changed


def _finite_or(offspring: Reals, parents: Reals) -> Reals:
    return np.where(np.isfinite(offspring).all(axis=-1, keepdims=True), offspring, parents)
