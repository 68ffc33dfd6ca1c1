"""Variants of the machine that a refit starts from. Each differs from it only in what may vary."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from fourbar.arrays import Points, Reals
from fourbar.kernel import Machine
from optimiser.search.model import genes
from optimiser.search.model.formulation import Model
from optimiser.search.model.refit import own_settings, settings_of
from optimiser.search.seeds.placing import with_sweep
from problems.refit import INPUT_ANGLE

Towards: TypeAlias = Callable[[Points, Reals], Points]
"""Moves linkages with those half turns towards the target."""

_STRENGTHS = np.log(0.005), np.log(0.8)  # of the size, or radians: from a shim to another machine
_ELSEWHERE = 0.3  # the share of starts whose stroke is anywhere on the curve, where it may be
_SHORTEST, _LONGEST = np.radians([5.0, 125.0])  # half turns, as wide as for any other start


def refitted(model: Model, towards: Towards, given: Reals, count: int, rng: np.random.Generator) -> Reals:
    """`count` starts, round the machine itself and round the `given` rows."""
    refit = model.refit
    assert refit is not None
    values, branch, half_turn = _described(model, given)
    values = np.vstack([own_settings(refit, model.frame), values])
    branch = np.append(_branch(refit.machine), branch)
    half_turn = np.append(np.radians(refit.input_turn or np.nan) / 2, half_turn)
    which = rng.integers(len(values), size=count)
    values, branch, half_turn = values[which], branch[which], half_turn[which]
    lost = np.isnan(half_turn) | (rng.random(count) < _ELSEWHERE)
    values[lost, INPUT_ANGLE] = rng.uniform(-np.pi, np.pi, lost.sum())
    half_turn[lost] = rng.uniform(_SHORTEST, _LONGEST, lost.sum()) * rng.choice([-1, 1], lost.sum())
    branch[lost] = rng.choice([-1, 1], lost.sum())
    return _varied(model, towards, values, branch, half_turn, rng)


def nudged(model: Model, towards: Towards, rows: Reals, rng: np.random.Generator) -> Reals:
    """One variant of each row; NaN where it does not assemble."""
    varied = _varied(model, towards, *_described(model, rows), rng)
    varied[:, model.struts.genes] = rows[:, model.struts.genes]
    return varied


def _described(model: Model, rows: Reals) -> tuple[Reals, Reals, Reals]:
    assert model.refit is not None
    strokes = model.layout.strokes(rows, 3, None)
    return settings_of(model.refit, strokes), _branch(strokes.machine), rows[:, genes.HALF_TURN]


def _branch(machine: Machine) -> Reals:
    return np.where(machine.leans[..., 0] < 0, -1.0, 1.0)


def _varied(
    model: Model, towards: Towards, values: Reals, branch: Reals, half_turn: Reals, rng: np.random.Generator
) -> Reals:
    refit = model.refit
    assert refit is not None
    own = own_settings(refit, model.frame)
    strength = np.exp(rng.uniform(*_STRENGTHS, size=len(values)))
    units = np.full(len(own), float(refit.machine.mean_bar) / model.frame.scale)
    units[refit.angles] = 2
    values = values + strength[:, None] * units * rng.normal(size=values.shape) / 2
    _bound(model, values, own, rng)
    values[:, refit.holds] = own[refit.holds]

    turning = np.zeros((len(values), model.width))
    turning[:, genes.HALF_TURN] = half_turn * np.exp(strength * rng.normal(size=len(values)) / 2)
    half_turn = with_sweep(model, turning)[:, genes.HALF_TURN].clip(
        -model.layout.half_turns[1], model.layout.half_turns[1]
    )
    half_turn = np.copysign(half_turn, refit.sense or half_turn)
    joints = refit.assembled(values, _branch(refit.machine) + 0 * branch if refit.keeps_branch else branch)
    rows = model.rows(towards(joints, half_turn), half_turn, half_turn, "existing")
    rows[np.abs(refit.differences(refit.values(joints), values)).max(axis=-1) > 1e-9] = np.nan
    return rows


def _bound(model: Model, values: Reals, own: Reals, rng: np.random.Generator) -> None:
    """A dimension beyond its target is drawn again, between that bound and the allowed value nearest its own."""
    assert model.refit is not None
    for column, name in enumerate(model.refit.dimensions):
        least, most = model.range_of(name)
        edge, home = values[:, column].clip(least, most), np.clip(own[column], least, most)
        values[:, column] = np.where(edge == values[:, column], edge, edge + (home - edge) * rng.random(len(values)))
