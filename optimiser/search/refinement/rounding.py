"""Lengths on a grid. Rounding each length ruins the line, so nearby grid points are searched instead."""

import itertools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fourbar.arrays import Flags, Reals
from fourbar.motion import LENGTHS
from objectives.sampling import COARSE_SAMPLES, FINE_SAMPLES
from optimiser.search.model import genes
from optimiser.search.model.candidates import Candidates
from optimiser.search.model.constraints import DEVIATION_POWER
from optimiser.search.model.formulation import Model
from optimiser.search.model.jacobian import linearise
from optimiser.search.model.scaling import ScaledObjective
from optimiser.search.model.subproblems import Subproblems
from optimiser.search.plan import BRIEF, Care
from optimiser.search.refinement import minimax
from optimiser.search.refinement.refine import hidden_excesses, refine
from optimiser.search.refinement.verify import Solution, verify
from optimiser.search.settle import settle
from problems.defaults import transmissions
from problems.targets import joined

_MOST_ENUMERATED = 6  # lengths, for which every neighbour is tried: each one more trebles their number
_REACH = 4  # grid steps scattered over, since a ridge seldom passes through the very nearest points
_MOST_RESCALING = 0.3  # of every length, on a grid so coarse that a step is much of a link
_JITTER = 0.1, 0.8, 0.1  # the chances of a step down, none and up, which keep a lattice step from only repeating
_REFIT_STEPS, _REFIT_SAMPLES = 3, 9  # a rough fit, for thousands of rows
_REFIT_DIFFERENCE, _REFIT_RCOND = 1e-7, 1e-5  # directions weaker than the second are the noise of the first
_EQUALITY_WEIGHT = 100  # in that fit, so that a fixed pivot outweighs the line
# With so little left to vary, even a slight violation is seldom mended, so it is weighted more at each stage.
_SCREENING_PENALTY, _SETTLING_PENALTY, _FINAL_PENALTY = 2, 8, 100
# Of the limit on deviation. Round an optimum, every grid point may be too crooked; so then round a straighter design.
_DEVIATION_SHARES = 1.0, 0.7, 0.3
_SPARES = 0.025, 0.1, 0.4  # of a limit on the built linkage, kept in hand for rounding: more, until it is enough
_DOUBT = 0.001  # in a budget's excess: what even fine samples may hide
_IMITATING_STEPS = 4  # of settling: a fit to a given ripple is nearly linear
_CHECKED, _MENDABLE = 48, 0.003  # imitations judged on fine samples, and the excess that moving the stroke may remove


class _Effort(NamedTuple):
    rounds: int
    drawn: int
    """Grid points a round, of which the best are `settled`."""
    settled: int
    refined: int
    """At most, to get `wanted` designs to choose from."""
    wanted: int
    samples: int = FINE_SAMPLES
    """To judge the settled on. Of thousands, the best on coarse samples are those whose peaks fall between them."""
    steps: int = 8
    """Of settling."""


_THOROUGH, _QUICK = _Effort(5, 5000, 128, 16, 4), _Effort(2, 700, 16, 3, 1)
_IMITATING = _Effort(3, 2500, 48, 3, 1)  # less, as the room that was won leaves more grid points to choose from


def rounded(
    model: Model, row: Reals, subproblem: Subproblems, rng: np.random.Generator, thorough: bool, care: Care
) -> Solution | None:
    """The best design near `row` whose lengths are on the grid, with its stroke and its place fitted afresh."""
    fixed, effort = replace(model, lengths_fixed=True), _THOROUGH if thorough else _QUICK
    budgets = [index for index, constraint in enumerate(model.constraints) if constraint.budget]
    if not budgets or (solution := verify(model, row[None])[0]) is None:
        for share in _DEVIATION_SHARES:
            if share < 1:
                straighter = replace(subproblem, max_deviation=share * subproblem.max_deviation)
                (row,) = minimax.solve(model, row[None], straighter, BRIEF, FINE_SAMPLES).rows
            rows = _grid_points(fixed, row, subproblem, rng, effort)
            best = _best_of(fixed, rows, subproblem, effort, care)
            crooked = Candidates.of(fixed, rows[:1], FINE_SAMPLES).deviation / subproblem.max_deviation
            if best or not ((crooked > 1) & (crooked < 1 / _DEVIATION_SHARES[-1])).any():
                return best
        return None
    # Coarse samples judge a budget too roughly for this. So win some room in it, and then imitate that design.
    hidden = hidden_excesses(model, [solution], FINE_SAMPLES)[0]
    doubting = _shifted(fixed, hidden + _DOUBT)
    coarsely = (_IMITATING if thorough else _QUICK)._replace(samples=COARSE_SAMPLES, steps=_IMITATING_STEPS)
    for spare in _SPARES:
        shift = spare / DEVIATION_POWER
        tighter = _shifted(model, hidden + shift)
        (roomy,), (worst,), _ = minimax.solve(tighter, row[None], subproblem, BRIEF, FINE_SAMPLES)
        if worst < shift / 2:
            row = roomy
        elif spare != _SPARES[0]:
            break
        imitating = _imitating(fixed, row)
        rows = _grid_points(imitating, row, Subproblems.plain(imitating), rng, coarsely)[:_CHECKED]
        if len(rows) and (best := _best_of(fixed, _likeliest(doubting, rows, subproblem), subproblem, _QUICK, care)):
            return best
    return None


def _likeliest(fixed: Model, rows: Reals, subproblem: Subproblems) -> Reals:
    """The rows that nearly meet every target on fine samples. Of those with room to spare, the best is first."""
    batch = fixed.evaluate(rows, FINE_SAMPLES)
    targets = [each.kind in ("min", "max") and each.name != "stroke" for each in fixed.constraints]
    misses = np.maximum(fixed.excesses(batch)[:, targets], 0).sum(axis=-1)
    order = np.lexsort([fixed.axes(fixed.values(batch))[:, subproblem.primary], misses])
    return np.asarray(rows[order[misses[order] < _MENDABLE]])


def _grid_points(fixed: Model, row: Reals, subproblem: Subproblems, rng: np.random.Generator, effort: _Effort) -> Reals:
    """Settled rows with their lengths on the grid, best first."""
    draws, kept = effort.drawn, effort.settled
    grid = fixed.grid or 0.0
    steps = _around(fixed, _lengths(fixed, row[None])[0] / grid, 2 * draws, rng)
    tried, archive = set[bytes](), list[Candidates]()
    for _ in range(effort.rounds):
        lengths = np.unique(_with_ties(fixed, steps * grid), axis=0)
        lengths = lengths[[each.tobytes() not in tried for each in lengths]]
        rows, lengths = _built(fixed, row, lengths)
        if not len(rows):
            break
        rough = Candidates.of(fixed, _refitted(fixed, row, rows))
        best = np.argsort(_merits(fixed, rough, subproblem, _SCREENING_PENALTY), kind="stable")[:kept]
        tried.update(each.tobytes() for each in lengths[best])
        settled = settle(fixed, rough.rows[best], subproblem[[0] * len(best)], effort.steps, _SETTLING_PENALTY)
        archive.append(Candidates.of(fixed, settled.rows, effort.samples))
        found = Candidates.join(archive)
        merits = _merits(fixed, found, subproblem, _FINAL_PENALTY)
        # The step between two good grid points runs along the ridge, so add it to a third: differential evolution.
        good = np.round(_lengths(fixed, found.rows[np.argsort(merits, kind="stable")[: kept // 2]]) / grid)
        start, head, tail = good[rng.integers(len(good), size=(3, draws))]
        steps = start + head - tail + rng.choice([-1, 0, 1], start.shape, p=_JITTER)
        steps = np.vstack([steps, _around(fixed, good[0], draws // 2, rng)])
    return found.rows[np.unique(merits.round(5), return_index=True)[1]] if archive else np.empty((0, fixed.width))


def _best_of(fixed: Model, rows: Reals, subproblem: Subproblems, effort: _Effort, care: Care) -> Solution | None:
    batches = (rows[first : first + effort.wanted] for first in range(0, min(effort.refined, len(rows)), effort.wanted))
    refined = (each for batch in batches for each in refine(fixed, batch, subproblem[[0] * len(batch)], care))
    solutions = itertools.islice(filter(None, refined), effort.wanted)
    return min(solutions, key=lambda each: fixed.axes(each.values[None])[0, subproblem.primary], default=None)


def _merits(model: Model, found: Candidates, subproblem: Subproblems, penalty: float) -> Reals:
    return replace(found, violation=penalty * found.violation).merits(model, subproblem)


def _lengths_allowed(model: Model, rows: Reals) -> Flags:
    """Once the lengths are fixed, nothing can mend a constraint on them alone."""
    batch = model.evaluate(rows, 3)
    names = {
        "size",
        "link_ratio",
        *LENGTHS,
        *model.problem.gridded,
        *transmissions(model.problem) * (model.conditions.drive == "crank"),
        *["level_size", "level_spacing"] * model.conditions.level,
    }
    allowed = [each.excess(batch).max(axis=-1) <= each.tolerance for each in model.constraints if each.name in names]
    return np.asarray(np.all(allowed, axis=0))


def _refitted(model: Model, row: Reals, rows: Reals) -> Reals:
    """Thousands of neighbours of `row`, each moved back on to its target and its pivots, by the slopes at `row`."""

    def errors(trials: Reals) -> Reals:
        batch = model.evaluate(trials, _REFIT_SAMPLES)
        held = [constraint.excess(batch) * _EQUALITY_WEIGHT for constraint in model.constraints if constraint.equality]
        return np.asarray(np.nan_to_num(np.hstack([model.errors.bearings(batch.strokes), *held])))

    def probed(variables: Reals) -> Reals:
        probes = np.tile(row, (len(variables), 1))
        probes[:, model.free] = variables[:, 0]
        return errors(probes)[:, None]

    (wanted,), (jacobian,) = linearise(probed, row[None, model.free], _REFIT_DIFFERENCE)
    inverse = np.linalg.pinv(jacobian.T, rcond=_REFIT_RCOND)
    rows = rows.copy()
    for _ in range(_REFIT_STEPS):
        rows[:, model.free] -= (errors(rows) - wanted) @ inverse
    return rows


def _lengths(model: Model, rows: Reals) -> Reals:
    """Those that go on the grid."""
    points = model.encoding.points(rows)
    return model.encoding.dimensions(points) * (np.exp(rows[:, [genes.LOG_SIZE]]) / model.encoding.shape_size(rows))


def _around(model: Model, now: Reals, draws: int, rng: np.random.Generator) -> Reals:
    """Grid points near these lengths, all counted in steps of the grid."""
    # Changing every length in proportion keeps the line, so each draw starts from a slightly different scale.
    rescaling = min(_REACH / model.encoding.shortest_link(now) / 4, _MOST_RESCALING)
    centres = now * (1 + rng.uniform(-1, 1, (draws, 1)) * rescaling)
    scattered = centres + rng.normal(size=centres.shape) * rng.uniform(0.2, _REACH / 2, (draws, 1))
    moves = (0, -1, 1) if len(now) <= _MOST_ENUMERATED else (0,)
    steps = np.round(np.vstack([np.round(now) + list(itertools.product(moves, repeat=len(now))), scattered]))
    model.encoding.add_special_cases(steps, now, _REACH)
    return steps


def _shifted(model: Model, shifts: Reals) -> Model:
    pairs = zip(model.constraints, shifts, strict=False)
    return replace(model, constraints=[each.shifted(shift) if each.budget else each for each, shift in pairs])


def _imitating(model: Model, row: Reals) -> Model:
    ripple = model.errors.of(model.evaluate(row[None]).strokes)
    misfit = replace(model.deviation, name="misfit", terms=lambda strokes: np.abs(model.errors.of(strokes) - ripple))
    constraints = [each for each in model.constraints if not each.budget]
    objective = ScaledObjective(misfit, None, is_deviation=True)
    return replace(model, objectives=[objective], constraints=constraints, aimed_errors=ripple)


def _with_ties(model: Model, lengths: Reals) -> Reals:
    """With the lengths that the problem fixes, or makes equal, put so."""
    given, names = _given_lengths(model), model.problem.gridded
    for group in joined(model.problem.equal):
        columns = [names.index(name) for name in group if name in names]
        lengths[:, columns] = next((given[name] for name in group if name in given), lengths[:, columns[:1]])
    for name, length in given.items():
        lengths[:, names.index(name)] = length
    return model.encoding.tied(lengths)


def _built(model: Model, row: Reals, lengths: Reals) -> tuple[Reals, Reals]:
    """Rows posed and placed as `row` is, for those lengths that assemble and are allowed; and those lengths."""
    built = model.encoding.assembled(lengths, model.encoding.points(row[None])[0])
    closes = np.isfinite(built).all(axis=-1)
    rows = np.tile(row, (closes.sum(), 1))
    model.encoding.set_points(rows, built[closes])
    rows[:, genes.LOG_SIZE] = np.log(model.encoding.size(built[closes]))
    allowed = _lengths_allowed(model, rows) if len(rows) else np.zeros(0, bool)
    return rows[allowed], lengths[closes][allowed]


def _given_lengths(model: Model) -> dict[str, float]:
    """Those that the user has fixed stay as they are, on the grid or not."""
    fixed = {each.name.removeprefix("linkage."): each.bound for each in model.constraints if each.equality}
    given = {name: fixed[name] for name in model.problem.gridded if name in fixed}
    space = model.problem.space
    first, second = (region.point if region else None for region in (space.ground_a, space.ground_b))
    if first is not None and second is not None:
        given["ground"] = abs(second - first) / model.frame.scale
    return given
