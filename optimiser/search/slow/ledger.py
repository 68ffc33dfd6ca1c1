"""Every call of the slow measures: how many are left, and what each one found."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from fourbar.arrays import Reals
from fourbar.kernel import Topology
from objectives import Conditions, Measure
from optimiser.results.design import Design
from optimiser.results.measuring import strokes_of
from optimiser.search.blas import one_blas_thread
from optimiser.search.plan import Deadline
from optimiser.search.refinement.verify import Solution
from optimiser.search.slow.surrogate import features
from optimiser.search.workers import Workers
from problems import Problem, Target
from problems.targets import FIXED_BAND


class Entry(NamedTuple):
    solution: Solution
    """With the true figures. It is `feasible` if it meets all but perhaps the targets on those."""
    features: Reals
    terms: Mapping[str, Reals]


class Ledger:
    def __init__(self, problem: Problem, workers: Workers) -> None:
        self.measures = [each for each in problem.own_measures if each.budget]
        self.left = min(each.budget or 0 for each in self.measures) - bool(problem.linkage)  # which is measured too
        self.entries = defaultdict[Topology, list[Entry]](list)
        """It is right at any moment, so an interrupt loses nothing."""
        self._conditions, self._workers = problem.conditions, workers
        self._task = partial(_terms, self.measures, self._conditions)
        self.limits = {it.name: problem.limits.get(it.name, Target()) for it in self.measures}

    def measured(self, designs: Sequence[Design]) -> list[Design]:
        """However late it is."""
        self.left -= len(designs)
        tasks = [partial(self._task, each, Deadline()) for each in designs]
        return [self._with(*each) for each in zip(designs, self._workers.run(tasks, lambda *_: None), strict=True)]

    def enter(self, solutions: Sequence[Solution], deadline: Deadline) -> list[Entry]:
        """Of one topology, as many as there are calls for. If none is known yet, the first is never too late."""
        if not (solutions := solutions[: self.left]):
            return []
        entries, found = self.entries[solutions[0].design.machine.topology], self.features_of(solutions)
        late = (deadline if index or entries else Deadline() for index in range(len(solutions)))
        tasks = [partial(self._task, each.design, at) for each, at in zip(solutions, late, strict=True)]
        before, self.left = len(entries), self.left - len(tasks)

        def entry(index: int, terms: Mapping[str, Reals]) -> list[Entry]:
            if not terms:
                return []
            design = self._with(solutions[index].design, terms)
            return [Entry(replace(solutions[index], design=design), found[index], terms)]

        results = self._workers.run(tasks, lambda *arrived: entries.extend(entry(*arrived)))
        # They arrived in any order; what follows must not depend on it.
        entries[before:] = [each for arrived in enumerate(results) for each in entry(*arrived)]
        return entries[before:]

    def features_of(self, solutions: Sequence[Solution]) -> Reals:
        return features(strokes_of([each.design for each in solutions], self._conditions))

    def _with(self, design: Design, terms: Mapping[str, Reals]) -> Design:
        figures = {each.name: each.worst(terms[each.name]).item() for each in self.measures}
        return replace(design, measures={**design.measures, **figures})

    def miss(self, design: Design) -> float:
        """The largest share by which it misses a slow target; at most 0 if it meets them, and infinite for a NaN."""
        found = [excesses(np.array(design.measures[name]), limit) for name, limit in self.limits.items()]
        sound = all(np.isfinite(design.measures[name]) for name in self.limits)
        return float(max((each for own in found for each in own), default=0.0)) if sound else np.inf


def excesses(values: Reals, limit: Target) -> list[Reals]:
    """Beyond each bound, as shares of it."""
    bounds = (-1, limit.min), (1, limit.max)
    band = FIXED_BAND * (limit.min == limit.max)
    return [sign * (values - bound) / (abs(bound) or 1) - band for sign, bound in bounds if bound is not None]


def _terms(measures: Sequence[Measure], conditions: Conditions, design: Design, deadline: Deadline) -> dict[str, Reals]:
    """Empty if it is too late."""
    with np.errstate(all="ignore"), one_blas_thread():
        return {} if deadline.passed else {it.name: it.terms(strokes_of([design], conditions))[0] for it in measures}
