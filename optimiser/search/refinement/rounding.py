"""Lengths on a grid. Rounding each length ruins the line, so the lattice round a refined design is searched instead.

Thousands of its points are screened, the best are settled, and the best of those are refined with their lengths fixed.
"""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fourbar.arrays import Reals
from objectives.sampling import COARSE_SAMPLES, FINE_SAMPLES
from optimiser.search.model.candidates import Candidates
from optimiser.search.model.constraints import DEVIATION_POWER
from optimiser.search.model.formulation import Model
from optimiser.search.model.scaling import ScaledObjective
from optimiser.search.model.subproblems import Subproblems
from optimiser.search.plan import BRIEF, Care
from optimiser.search.refinement import minimax
from optimiser.search.refinement.lattice import Lattice
from optimiser.search.refinement.refine import best_of, hidden_excesses, refine
from optimiser.search.refinement.verify import Solution, verify
from optimiser.search.settle import settle

_JITTER = 0.1, 0.8, 0.1  # the chances of a step down, none and up, which keep a lattice vector from only repeating
# With so little left to vary, even a slight violation is seldom mended, so it is weighted more at each stage.
_SCREENING_PENALTY, _SETTLING_PENALTY, _FINAL_PENALTY = 2, 8, 100
# Of the limit on deviation. Round an optimum, every lattice point may be too crooked; then round a straighter design.
_DEVIATION_SHARES = 1.0, 0.7, 0.3
_SLACKS = 0.025, 0.1, 0.4  # of a limit on the built linkage, kept in hand for rounding: more, until it is enough
_SLACK_ATTEMPTS = 3  # at each, as a solve may only move to where the samples hide more
_SAMPLING_ERROR = 0.001  # in a budget's excess: what even fine samples may hide
_FITTING_STEPS = 4  # of settling: a fit to given errors is nearly linear
_CHECKED, _MENDABLE = 48, 0.003  # fits judged on fine samples, and the violation that moving the stroke may remove
_HOPELESS = 0.012  # a violation that more rounds on the same lattice will not bring down to that


class _Effort(NamedTuple):
    rounds: int
    drawn: int
    """Lattice points a round, of which the best are `settled`."""
    settled: int
    refined: int
    """At most, to get `wanted` designs to choose from."""
    wanted: int
    samples: int = FINE_SAMPLES
    """To judge the settled on. Of thousands, the best on coarse samples are those whose peaks fall between them."""
    settling_steps: int = 8


_THOROUGH, _QUICK = _Effort(5, 5000, 128, 16, 4), _Effort(2, 700, 16, 3, 1)
_WITH_SLACK = _Effort(3, 2500, 48, 3, 1)  # less than thorough, as slack leaves more points to choose from


def rounded(
    model: Model, row: Reals, subproblem: Subproblems, rng: np.random.Generator, thorough: bool, care: Care
) -> Solution | None:
    """The best design near `row` whose lengths are on the grid, with its stroke and its place fitted afresh."""
    if any(each.budget for each in model.constraints) and (solution := verify(model, row[None])[0]):
        return _within_budgets(model, solution, subproblem, rng, _WITH_SLACK if thorough else _QUICK, care)
    fixed, effort = replace(model, lengths_fixed=True), _THOROUGH if thorough else _QUICK
    for share in _DEVIATION_SHARES:
        if share < 1:
            straighter = replace(subproblem, max_deviation=share * subproblem.max_deviation)
            (row,) = minimax.solve(model, row[None], straighter, BRIEF, FINE_SAMPLES).rows
        rounds = list(_lattice_search(fixed, row, subproblem, rng, effort))
        rows = rounds[-1] if rounds else row[None][:0]
        best = _best_refined(fixed, rows, subproblem, effort, care)
        crooked = Candidates.of(fixed, rows[:1], FINE_SAMPLES).deviation / subproblem.max_deviation
        if best or not ((crooked > 1) & (crooked < 1 / _DEVIATION_SHARES[-1])).any():
            return best
    return None


def _within_budgets(
    model: Model, solution: Solution, subproblem: Subproblems, rng: np.random.Generator, effort: _Effort, care: Care
) -> Solution | None:
    """Coarse samples judge a limit on the built linkage too roughly to screen by.

    So refine the design until it has some slack in that limit, and find the points whose errors are nearest its own.
    """
    fixed = replace(model, lengths_fixed=True)
    effort = effort._replace(samples=COARSE_SAMPLES, settling_steps=_FITTING_STEPS)
    for slack in _SLACKS:
        if slacker := _with_slack(model, solution, subproblem, slack / DEVIATION_POWER):
            solution = slacker
        elif slack != _SLACKS[0]:
            break
        assert solution.row is not None
        (hidden,), fit = hidden_excesses(model, [solution], FINE_SAMPLES), _fit_to_errors(fixed, solution.row)
        cautious = _backed_off(fixed, hidden + _SAMPLING_ERROR)
        for number, rows in enumerate(_lattice_search(fit, solution.row, Subproblems.plain(fit), rng, effort), 1):
            rows, violation = _by_violation(cautious, rows[:_CHECKED], subproblem)
            ripe = violation[0] == 0 or number == effort.rounds
            if ripe and (best := _best_refined(fixed, rows[violation < _MENDABLE], subproblem, _QUICK, care)):
                return best
            if violation[0] > _HOPELESS:
                break
    return None


def _with_slack(model: Model, solution: Solution, subproblem: Subproblems, shift: float) -> Solution | None:
    """With most of `shift` in hand on each budget. What the samples hide changes as the design moves."""
    budgets = [number for number, each in enumerate(model.constraints) if each.budget]
    for _ in range(_SLACK_ATTEMPTS):
        assert solution.row is not None
        (hidden,) = hidden_excesses(model, [solution], FINE_SAMPLES)
        solved = minimax.solve(_backed_off(model, hidden + shift), solution.row[None], subproblem, BRIEF, FINE_SAMPLES)
        if solved.worst_excess[0] >= shift / 2 or not (moved := verify(model, solved.rows)[0]):
            return None
        if (solution := moved).excesses[budgets].max() < -shift / 4:
            return solution
    return None


def _backed_off(model: Model, shifts: Reals) -> Model:
    """With each budget tighter by its shift; there is one for every constraint."""
    pairs = zip(model.constraints, shifts, strict=False)
    return replace(model, constraints=[each.shifted(shift) if each.budget else each for each, shift in pairs])


def _fit_to_errors(model: Model, row: Reals) -> Model:
    """The problem of having the same errors as `row`, on coarse samples, in place of meeting any budget."""
    errors = model.errors.of(model.evaluate(row[None]).strokes)
    misfit = replace(model.deviation, name="misfit", terms=lambda strokes: np.abs(model.errors.of(strokes) - errors))
    objectives = [ScaledObjective(misfit, None, is_deviation=True)]
    constraints = [each for each in model.constraints if not each.budget]
    return replace(model, objectives=objectives, constraints=constraints, aimed_errors=errors)


def _by_violation(model: Model, rows: Reals, subproblem: Subproblems) -> tuple[Reals, Reals]:
    """The rows and their violations of the targets on fine samples: the least first, and then the best objective."""
    batch = model.evaluate(rows, FINE_SAMPLES)
    targets = [each.kind in ("min", "max") and each.name != "stroke" for each in model.constraints]
    violation = np.maximum(model.excesses(batch)[:, targets], 0).sum(axis=-1)
    order = np.lexsort([model.axes(model.values(batch))[:, subproblem.primary], violation])
    return rows[order], violation[order]


def _lattice_search(
    model: Model, row: Reals, subproblem: Subproblems, rng: np.random.Generator, effort: _Effort
) -> Iterator[Reals]:
    """After each round, the settled rows on the lattice round `row`, best first."""

    def merits(found: Candidates, penalty: float) -> Reals:
        return replace(found, violation=penalty * found.violation).merits(model, subproblem)

    lattice, tried, found = Lattice(model, row), set[bytes](), Candidates.of(model, row[None][:0])
    points = lattice.around(lattice.coordinates(row[None])[0], 2 * effort.drawn, rng)
    for _ in range(effort.rounds):
        lengths = lattice.lengths(points)
        rows, lengths = lattice.rows(lengths[[each.tobytes() not in tried for each in lengths]])
        if not len(rows):
            break
        best = merits(Candidates.of(model, rows), _SCREENING_PENALTY).argsort(kind="stable")[: effort.settled]
        tried.update(each.tobytes() for each in lengths[best])
        settled = settle(model, rows[best], subproblem[[0] * len(best)], effort.settling_steps, _SETTLING_PENALTY)
        found = Candidates.join([found, Candidates.of(model, settled.rows, effort.samples)])
        yield found.rows[np.unique(merits(found, _FINAL_PENALTY).round(5), return_index=True)[1]]
        # The vector between two good points runs along the ridge, so add it to a third: differential evolution.
        leaders = merits(found, _FINAL_PENALTY).argsort(kind="stable")[: effort.settled // 2]
        good = lattice.coordinates(found.rows[leaders]).round()
        start, head, tail = good[rng.integers(len(good), size=(3, effort.drawn))]
        points = start + head - tail + rng.choice([-1, 0, 1], start.shape, p=_JITTER)
        points = np.vstack([points, lattice.around(good[0], effort.drawn // 2, rng)])


def _best_refined(model: Model, rows: Reals, subproblem: Subproblems, effort: _Effort, care: Care) -> Solution | None:
    parts = (rows[first : first + effort.wanted] for first in range(0, min(effort.refined, len(rows)), effort.wanted))
    refined = (each for part in parts for each in refine(model, part, subproblem[[0] * len(part)], care))
    return best_of(model, itertools.islice(filter(None, refined), effort.wanted), subproblem)
