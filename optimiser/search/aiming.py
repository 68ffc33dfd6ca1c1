"""The task that makes points of a front: for each, choose a start from all that is known, and refine it."""

from dataclasses import dataclass

import numpy as np

from fourbar.arrays import Indices, Reals
from optimiser.search.evolution.operators import mutated
from optimiser.search.model.candidates import HOPELESS, RACING, UNSETTLED, Candidates, best_per_basin
from optimiser.search.model.subproblems import Subproblems
from optimiser.search.plan import Aim
from optimiser.search.racing import race
from optimiser.search.seeds.fitting import with_struts
from optimiser.search.settle import Descent
from optimiser.search.tasks import Outcome, Refinement, Task

_DISAPPOINTING = 0.15  # in merit, behind what the likeliest start promised
_SHORTENED_STEPS = 5  # of settling
_MUTANTS = 5  # of a favourite whose relatives would not do: as many as a four-bar has of those
_SHORTLIST = 200  # of the pool, searched for distinct basins, which bounds the cost of each subproblem


@dataclass(frozen=True)
class Aiming(Task):
    """For each subproblem, race the pool's likeliest starts from several basins, and refine the first few home."""

    subproblems: Subproblems
    pool: Candidates
    descriptors: Reals
    aim: Aim

    def run(self, rng: np.random.Generator) -> Outcome:
        model, subproblems, aim = self.model, self.subproblems, self.aim
        merits = self.pool.merits(model, subproblems[np.arange(len(subproblems))[:, None]], UNSETTLED)
        starts = [self._starts(each) for each in np.broadcast_to(merits, (len(subproblems), len(self.pool)))]
        favourites, rows = np.array([rows[0] for rows in starts]), np.concatenate(starts)
        lanes = np.repeat(np.arange(len(starts)), [len(rows) for rows in starts])
        if aim.exploring:
            others, whose = self._variants(favourites, rng)
            rows, lanes = np.concatenate([rows, others]), np.append(lanes, whose)
        found, lanes = race(model, Candidates.of(model, rows), lanes, subproblems, aim.places, aim.heats)
        found, lanes = self._with_shortened(favourites, found, lanes)
        hopeful = found.infeasibility < HOPELESS
        if model.grid:  # Rounding is too slow for more than the winner of each lane.
            hopeful &= np.isin(np.arange(len(lanes)), np.unique(lanes, return_index=True)[1])
        rows, lanes = found.rows[hopeful], lanes[hopeful]
        refined = Refinement(model, self.plan, (), self.deadline, rows, subproblems[lanes], aim.care).run(rng)
        solved = [(lane, each) for lane, each in zip(lanes.tolist(), refined.solutions, strict=False) if each]
        solved.sort(key=lambda pair: -model.axes(pair[1].values[None])[0, subproblems.primary])
        best = dict(solved)
        # A runner-up may be in the best basin for another part of the front.
        others = np.array([each.row for lane, each in solved if each is not best[lane]]).reshape(-1, model.width)
        return Outcome(
            [best.get(n) for n in range(len(starts))], Candidates.of(model, others), complete=refined.complete
        )

    def _starts(self, merits: Reals) -> Reals:
        near = np.argpartition(merits, min(_SHORTLIST, len(merits) - 1))[:_SHORTLIST]
        chosen = best_per_basin(merits[near], self.descriptors[near], self.plan.finalists * self.aim.places)
        return np.asarray(self.pool.rows[near[chosen]])

    def _with_shortened(self, favourites: Reals, found: Candidates, lanes: Indices) -> tuple[Candidates, Indices]:
        """A favourite that disappoints has come to the end of its ridge. With a shorter stroke it may go further."""
        model, subproblems = self.model, self.subproblems
        reached = np.full(len(favourites), np.inf)
        np.minimum.at(reached, lanes, found.merits(model, subproblems[lanes], RACING))
        again = np.flatnonzero(
            reached > Candidates.of(model, favourites).merits(model, subproblems, UNSETTLED) + _DISAPPOINTING
        )
        shortened = Descent(model, model.layout.shortened(favourites[again]), subproblems[again]).run(_SHORTENED_STEPS)
        return Candidates.join([found, shortened]), np.append(lanes, again)

    def _variants(self, rows: Reals, rng: np.random.Generator) -> tuple[Reals, Reals]:
        """And whose each is. The best basin changes along a front, often to a relative of the one that was best."""
        model, relatives = self.model, self.model.encoding.relative_count - 1
        if model.parametric or model.refit or not (model.layout.has_cognates and relatives):
            whose = np.repeat(np.arange(len(rows)), _MUTANTS)
            others = mutated(model, rows[whose], rng)
        else:
            whose, which = np.divmod(np.arange(len(rows) * relatives), relatives)
            others = with_struts(model, model.layout.fitted(model.encoding.relatives(rows[whose], which + 1)), rng)
        finite = np.isfinite(others).all(axis=-1)
        return others[finite], whose[finite]
