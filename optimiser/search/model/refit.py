"""The constraints of a refit: all that may not vary stays as it is."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from fourbar.arrays import Reals, cross
from objectives import MEASURES
from objectives.strokes import Strokes
from optimiser.search.model.constraints import Constraint, Evaluation
from optimiser.search.model.frame import Frame
from problems import Problem
from problems.refit import ANGLES, SETTINGS, Refit, differences, settings

_STIFF = 0.05  # scales or radians: so small a change already makes another curve, which settling must not buy


def own_settings(refit: Refit, frame: Frame) -> Reals:
    """Of the machine as it is, in the frame."""
    return settings(frame.points_in(refit.linkage.joints)).round(12)


def settings_of(strokes: Strokes) -> Reals:
    return settings(strokes.placed(strokes.joints))


_SETTINGS = replace(MEASURES["size"], name="all settings", terms=settings_of)


def constraints(problem: Problem, frame: Frame) -> Iterator[Constraint]:
    if (refit := problem.refit) is None:
        return
    own = own_settings(refit, frame)
    for name in refit.held:
        columns = [column for column, each in enumerate(SETTINGS) if each == name]
        moved, angular = partial(_moved, own, columns), columns[0] in ANGLES
        yield Constraint(
            f"linkage.{name}", "angle" if angular else "distance", moved, True, bound=own[columns[0]], scale=_STIFF
        )
    if refit.branch:
        yield Constraint("branch", "motion", partial(_on_other_branch, refit.branch))
    if refit.sense:
        yield Constraint("sense", "motion", partial(_turning_back, refit.sense))


def _moved(own: Reals, columns: list[int], batch: Evaluation) -> Reals:
    return differences(batch.terms(_SETTINGS), own)[:, columns] / _STIFF


def _on_other_branch(branch: float, batch: Evaluation) -> Reals:
    _, pin_a, pin_b, ground_b, _ = batch.strokes.joints.T
    return -branch * cross(np.sign(ground_b - pin_b), np.sign(pin_b - pin_a))[:, None]


def _turning_back(sense: float, batch: Evaluation) -> Reals:
    return -sense * np.sign(batch.strokes.turn)[:, None]
