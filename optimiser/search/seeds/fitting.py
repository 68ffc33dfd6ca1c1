"""Starts for a spring and an actuator: for each linkage, the best of a few random places.

By virtual work, a place is judged from the torque of the linkage without its struts, which is worked out once.
Arrays are (place, row, pose).
"""

from dataclasses import replace

import numpy as np

from fourbar.arrays import Reals, as_xy, batches
from fourbar.effort import Effort
from fourbar.loading import Strut
from objectives.strokes import Strokes
from optimiser.search.model.formulation import Model
from optimiser.search.model.struts import Sought, neighbourhood
from problems import Region

_PLACES, _SAMPLES, _BATCH = 32, 9, 256
_PENALTY = 3  # on the logarithm of a miss, beside that of the effort
_THRIFT = 0.1  # likewise on a spring's force: of places that balance alike, the lighter on the pins is better
_LEAST_SHARE = 1e-3  # of the force that would match the load's peak, for a spring that only hinders
_JITTERS, _REFITTED = (np.log(0.01), np.log(0.4)), 0.6  # of the scale; and the share of offspring


def with_struts(model: Model, rows: Reals, rng: np.random.Generator) -> Reals:
    """The places that the rows have compete too."""
    if not model.struts:
        return rows
    rows = rows.copy()
    for part in batches(len(rows), _BATCH):
        _fit(model, rows[part], rng)
    return rows


def struts_varied(model: Model, rows: Reals, rng: np.random.Generator) -> Reals:
    """A mutation."""
    if not model.struts:
        return rows
    rows, genes, anew = rows.copy(), model.struts.genes, rng.random(len(rows)) < _REFITTED
    rows[:, genes] += np.exp(rng.uniform(*_JITTERS, (len(rows), 1))) * rng.normal(size=(len(rows), len(genes)))
    rows[anew] = with_struts(model, rows[anew], rng)
    return rows


def _fit(model: Model, rows: Reals, rng: np.random.Generator) -> None:
    """The actuator first, as a spring then lightens what it must give."""
    strokes, sought = model.layout.strokes(rows, _SAMPLES, None), model.struts.sought
    load = strokes.conditions.load
    assert load is not None
    load = replace(load, springs=load.springs[:-1] if sought[0].spring else load.springs)
    for each in reversed(sought):
        genes = np.concatenate([rows[None, :, each.columns], _drawn(each, strokes, rng)])
        strut, parts = each.anchored(genes, strokes), strokes.loaded(load).efforts
        costs = _of_spring(model, each, genes, strut, parts) if each.spring else _of_actuator(model, strut, parts[0])
        costs[0] += _PENALTY * _outside(each, genes[0])
        rows[:, each.columns] = genes[np.nan_to_num(costs, nan=np.inf).argmin(axis=0), np.arange(len(rows))]
        load = load if each.spring else replace(load, actuator=each.anchored(rows[:, each.columns], strokes))


def _drawn(sought: Sought, strokes: Strokes, rng: np.random.Generator) -> Reals:
    shape = _PLACES, len(strokes.turn)
    genes = rng.uniform(0, np.pi / 2, (*shape, sought.columns.stop - sought.columns.start))

    def within(region: Region) -> Reals:
        low, high = as_xy(np.array(region.bounds))
        return rng.uniform(low, high, (*shape, 2))

    if sought.base:
        genes[..., :2] = within(sought.base)
    else:
        centre, reach = neighbourhood(strokes)
        genes[..., :2] = as_xy(centre.T + reach.T * rng.random(shape) * np.exp(2j * np.pi * rng.random(shape)))
    corners = len(sought.body.points)
    genes[..., sought.ends] = within(sought.end) if sought.end else rng.dirichlet(np.ones(corners), shape)[..., 1:]
    return genes


def _outside(sought: Sought, genes: Reals) -> Reals:
    """How far the anchors are from where they may be."""
    base, end = genes[:, :2], genes[:, sought.ends]
    gaps = [region.outside(it @ [1, 1j]) for region, it in ((sought.base, base), (sought.end, end)) if region]
    gaps += [] if sought.end else [sought.off_body(genes)]
    return np.asarray(np.hstack(gaps).max(axis=-1, initial=0.0))


def _of_actuator(model: Model, strut: Strut, effort: Effort) -> Reals:
    length, lever = strut.length(effort.poses), strut.extension(effort.poses)
    shortest, longest, reverses = length.min(axis=-1), length.max(axis=-1), np.ptp(np.sign(lever), axis=-1)
    ratio, stroke = longest / shortest, longest - shortest
    missed = _missed(model, "actuator_ratio", ratio) + _missed(model, "actuator_stroke", stroke)
    return np.asarray(np.log(np.abs(effort.torque / lever).max(axis=-1)) + _PENALTY * (missed + reverses))


def _of_spring(model: Model, sought: Sought, genes: Reals, strut: Strut, parts: list[Effort]) -> Reals:
    """It also sets the force in `genes`, by least squares."""
    length = np.concatenate([strut.length(each.poses) for each in parts], axis=-1)
    shortest, longest = length.min(axis=-1, keepdims=True), length.max(axis=-1, keepdims=True)
    genes[..., sought.force] = 0
    of_a_newton = sought.sized(strut, genes, shortest, longest)
    help = np.concatenate([each.help_of(of_a_newton) for each in parts], axis=-1)
    drive = np.hstack([each.drive for each in parts])
    least = _LEAST_SHARE * np.abs(drive).max(axis=-1) / np.abs(help).max(axis=-1)
    force = np.maximum((drive * help).sum(axis=-1) / np.square(help).sum(axis=-1), least)
    genes[..., sought.force] = np.log(force := force.clip(*model.range_of("spring_force")))
    left = np.abs(drive - force[..., None] * help).max(axis=-1)
    missed = _missed(model, "spring_ratio", (longest / shortest)[..., 0])
    return np.asarray(np.log(left) + _THRIFT * np.log(np.maximum(force, least / _LEAST_SHARE)) + _PENALTY * missed)


def _missed(model: Model, name: str, values: Reals) -> Reals:
    return np.asarray(np.abs(np.log(values / values.clip(*model.range_of(name)))))
