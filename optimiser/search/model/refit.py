"""The constraints of a refit: all that may not vary stays as it is."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from fourbar.arrays import Indices, Reals
from objectives import MEASURES, Measure
from objectives.strokes import Strokes
from optimiser.search.model.constraints import Constraint, Evaluation
from optimiser.search.model.frame import Frame
from problems import Problem
from problems.refit import PLACING, Refit

_STIFF = 0.05  # scales or radians: so small a change already makes another curve, which settling must not buy


def own_settings(refit: Refit, frame: Frame) -> Reals:
    """Of the machine as it is, in the frame."""
    return refit.values(frame.points_in(refit.machine.points)).round(12)


def settings_of(refit: Refit, strokes: Strokes) -> Reals:
    return refit.values(strokes.placed(strokes.joints))


def constraints(problem: Problem, frame: Frame) -> Iterator[Constraint]:
    if (refit := problem.refit) is None:
        return
    own, held = own_settings(refit, frame), [each if each.held else None for each in refit.settings]
    changes = replace(MEASURES["size"], name="all settings", terms=partial(_changes, refit, own))
    for name, is_angle in dict.fromkeys((each.freed_by, each.is_angle) for each in held if each):
        columns = np.flatnonzero([(it and (it.freed_by, it.is_angle) == (name, is_angle)) or False for it in held])
        moved = partial(_moved, changes, columns)
        key = f"linkage.{name} angle" if is_angle and name not in PLACING else f"linkage.{name}"
        yield Constraint(key, "angle" if is_angle else "distance", moved, True, scale=_STIFF)
    if refit.keeps_branch:
        yield Constraint("branch", "motion", partial(_on_other_branch, np.where(refit.machine.leans < 0, -1, 1)))
    if refit.sense:
        yield Constraint("sense", "motion", partial(_turning_back, refit.sense))


def _changes(refit: Refit, own: Reals, strokes: Strokes) -> Reals:
    return refit.differences(settings_of(refit, strokes), own)


def _moved(changes: Measure, columns: Indices, batch: Evaluation) -> Reals:
    return batch.terms(changes)[:, columns] / _STIFF


def _on_other_branch(branches: Reals, batch: Evaluation) -> Reals:
    return -branches * batch.strokes.machine.leans


def _turning_back(sense: float, batch: Evaluation) -> Reals:
    return -sense * np.sign(batch.strokes.turn)[:, None]
