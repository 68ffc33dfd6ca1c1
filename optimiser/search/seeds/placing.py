"""Scaling and placing a shape so that it meets the plainest constraints."""

from collections.abc import Mapping

import numpy as np

from fourbar.arrays import Points, Reals, as_xy
from fourbar.kernel import Machine
from fourbar.topologies import LINK_ENDS
from objectives import MEASURES
from objectives.sampling import COARSE_SAMPLES
from optimiser.search.model import genes
from optimiser.search.model.formulation import Model
from optimiser.search.model.line_layout import line_is_free
from problems import Region, Target

_OVERSIZE = 1.2  # times the largest scale allowed, for a shape whose stroke is too short; settling lengthens it
_ANYWHERE = 2 + 2j  # scales from the origin, for a pivot that has no region


def with_sweep(model: Model, rows: Reals) -> Reals:
    """Rows whose input turns as far as the problem asks."""
    rows, sweep = rows.copy(), model.problem.limits.get("sweep")
    if model.layout.sweep:
        sweep = Target(min=model.layout.sweep, max=model.layout.sweep)
    if sweep is not None and not model.problem.stops:
        least, most = np.radians([sweep.min or 0, sweep.max or 360]) / 2
        half_turn = rows[:, genes.HALF_TURN]
        half_turn[:] = np.copysign(np.abs(half_turn).clip(least, most), half_turn)
    return rows


def placed(model: Model, rows: Reals, rng: np.random.Generator) -> Reals:
    if not len(rows):
        return rows
    rows = with_sweep(model, rows)
    rows[:, [genes.LOG_SIZE, genes.START, genes.OFFSET, genes.TILT, genes.LINE_OFFSET, genes.LINE_ANGLE]] = 0
    slides = model.encoding.topology.slides  # Their travel counts in the size.
    strokes = model.layout.strokes(rows, COARSE_SAMPLES if slides else 3, None)
    moving = {name: MEASURES[name].value(strokes) for name in ("size", "slide") if slides}
    factor = scale_factor(model, strokes.travel, lengths_of(strokes.machine) | moving)
    rows[:, genes.LOG_SIZE] = np.log(factor)
    if model.conditions.line is not None:
        rows[:, genes.START] = (model.frame.line_length - strokes.travel * factor) / 2
    if line_is_free(model.problem):
        _place_in_space(model, rows, strokes.joints * factor[:, None], rng)
    return rows


def lengths_of(machines: Machine) -> dict[str, Reals]:
    """By name, those that a problem may limit."""
    return {name: machines.span(*ends)[:, 0] for name, ends in LINK_ENDS.items() if machines.topology.joins(*ends)}


def scale_factor(model: Model, travel: Reals, lengths: Mapping[str, Reals]) -> Reals:
    """For rows of size 1: as large as allowed if stroke is wanted, else just large enough for the stroke asked."""
    figures = {"stroke": travel, "size": np.ones(len(travel)), **lengths}
    least, most = model.frame.line_length / travel, np.full(len(travel), np.inf)
    for constraint in model.constraints:
        if constraint.name in figures:
            factor = constraint.bound / figures[constraint.name]
            if constraint.equality and constraint.bound > 0:
                return np.asarray(factor)
            if constraint.kind == "min":
                least = np.maximum(least, factor)
            else:
                most = np.minimum(most, factor)
    if "stroke" in model.problem.objectives:
        return np.where(np.isfinite(most), most, np.maximum(least, 1))
    return np.asarray(np.minimum(least, most * _OVERSIZE) + 1e-9)


def _place_in_space(model: Model, rows: Reals, joints: Points, rng: np.random.Generator) -> None:
    space = model.problem.space
    room = space.stowed or space.envelope
    homes = [region or space.pivots or room for region in (space.ground_a, space.ground_b)]
    first, second = (somewhere(model, home, len(rows), rng) for home in homes)
    tail, head = model.encoding.pivots
    ground = joints[:, head] - joints[:, tail]
    turn = np.exp(1j * np.angle((second - first) / ground))
    if space.ground_a is not None and space.ground_b is not None:
        stretch = np.abs((second - first) / ground) + 1e-9
        rows[:, genes.LOG_SIZE] += np.log(stretch)
        joints = joints * stretch[:, None]
    if homes[0] is room is homes[1]:
        origin = np.mean([first, second], axis=0) / turn - joints[:, :4].mean(axis=-1)
    else:
        by_first = space.ground_a or not space.ground_b
        origin = first / turn - joints[:, tail] if by_first else second / turn - joints[:, head]
    rows[:, genes.LINE_ANGLE], rows[:, [genes.START, genes.LINE_OFFSET]] = np.angle(turn), as_xy(origin)


def somewhere(model: Model, region: Region | None, count: int, rng: np.random.Generator) -> Points:
    low, high = (-_ANYWHERE, _ANYWHERE) if region is None else model.frame.region_in(region).bounds
    return rng.uniform(low.real, high.real, count) + 1j * rng.uniform(low.imag, high.imag, count)


def randomly_oriented(model: Model, rows: Reals, rng: np.random.Generator, share: float = 1.0) -> Reals:
    """A `share` of the rows put on a random side of the line, facing a random way."""
    mirror, reverse = np.where(rng.random(len(rows)) < share, rng.choice([-1.0, 1.0], (2, len(rows))), 1.0)
    return model.encoding.reoriented(rows, mirror, reverse)
