"""Easier problems that are made from a model: one to scout, and one to find what stands in the way."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial

import numpy as np

from fourbar.arrays import Reals
from objectives import Measure
from objectives.strokes import Strokes
from optimiser.search.model.constraints import DEVIATION_POWER, Constraint, Evaluation
from optimiser.search.model.demands import assembly, holes_apart
from optimiser.search.model.formulation import Model
from optimiser.search.model.scaling import ScaledObjective
from problems.defaults import transmissions

_ANY_DEVIATION = 0.5  # of the scale: as good as no limit
_ANY_RATIO = 50.0  # wide enough for any useful linkage


def coarser(model: Model, max_deviation: float) -> Model:
    """With that limit on deviation, no grid, and the primary as its only objective.

    A coarser limit makes strokes longer, and so a rocker's transmission worse. Its limit gives way in proportion.
    """
    given_up = 1 - min(model.max_deviation / max_deviation, 1) ** (1 / DEVIATION_POWER)
    angles = () if model.conditions.drive == "crank" else transmissions(model.problem)
    constraints = [
        each.shifted(-given_up * each.bound / each.scale) if each.name in angles and each.kind == "min" else each
        for each in model.constraints
    ]
    primary = [model.objectives[model.primary]]
    return replace(model, objectives=primary, constraints=constraints, max_deviation=max_deviation, grid=None)


def least_violation(model: Model, names: Collection[str], idle: Collection[str] = ()) -> Model:
    """The problem of missing the named constraints by as little as possible while meeting all the others.

    Those of them that are `idle` may be missed by any amount, unless they are all that is named.
    """
    kept = [constraint for constraint in model.constraints if constraint.name not in names]
    kept += [assembly(name) for name in transmissions(model.problem) if name in names]
    if "level_spacing" in names:
        kept.append(holes_apart())
    relaxed, deviation = replace(model, constraints=kept, grid=None), model.deviation
    if "link_ratio" in names:
        relaxed = replace(relaxed, max_link_ratio=max(model.max_link_ratio, _ANY_RATIO))
    if deviation.name in names:
        relaxed = replace(relaxed, max_deviation=max(model.max_deviation, _ANY_DEVIATION * model.whole_deviation))
    counted = set(names) - set(idle) or set(names)
    if counted == {deviation.name}:
        return replace(relaxed, objectives=[ScaledObjective(deviation, model.max_deviation, is_deviation=True)])
    missed = [constraint for constraint in model.constraints if constraint.name in counted]
    terms = partial(_violation, missed, deviation, model.max_deviation if deviation.name in counted else None)
    worst = Measure("violation", "1 + the worst excess", "ratio", "less", "max", terms)
    return replace(relaxed, objectives=[ScaledObjective(worst, enough=1.0, linear_below=0.1)])


def _violation(
    constraints: list[Constraint], deviation: Measure, max_deviation: float | None, strokes: Strokes
) -> Reals:
    batch = Evaluation(np.empty((len(strokes.turn), 0)), strokes)
    # A budget's excess is scaled as deviation's is. Here each demand is missed by a share of itself.
    excesses = [each.excess(batch) * (DEVIATION_POWER if each.budget or each.steep else 1) for each in constraints]
    terms = [*excesses, *(-excess for each, excess in zip(constraints, excesses, strict=True) if each.equality)]
    if max_deviation is not None:
        ratio = batch.terms(deviation) / max_deviation
        terms.append((np.arcsinh(ratio) - np.arcsinh(1)) / DEVIATION_POWER)
    return np.concatenate([1 + each for each in terms], axis=-1)
