"""`solve_all`: many problems on one set of workers."""

import pickle
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from functools import partial

import cloudpickle

from objectives import Measure
from optimiser.results.front import Front, Interrupted, NoDesignError
from optimiser.search.plan import Deadline, Plan
from optimiser.search.run import Progress
from optimiser.search.workers import Workers
from optimiser.solving import checked_problem, reporting, solve_to_plan
from problems import Problem
from problems.reading import Source

_WHOLE_PER_WORKER = 3  # problems, at least, so that the workers finish at much the same time


def solve_all(
    problems: Iterable[Source],
    *,
    seed: int | None = None,
    executor: Executor | None = None,
    progress: Progress | bool | None = None,
    measures: Iterable[Measure] = (),
) -> list[Front]:
    """One front for each problem, all checked before any is searched.

    They share one set of workers, and each front is the one that `solve` gives.
    Where nothing meets a problem's targets, its front has no designs, but misses and obstacles.
    """
    own = tuple(measures)
    checked, fronts = [checked_problem(problem, seed, own) for problem in problems], dict[int, Front]()
    plans = [Plan.of(problem) for problem in checked]
    count = min(filter(None, (problem.search.workers for problem in checked)), default=None)
    most_useful = sum(plan.widest_round for plan in plans)
    with reporting(progress) as report, Workers(executor, count, most_useful, Deadline()) as workers:

        def overall(stage: str, fraction: float) -> None:
            if report is not None:
                report(stage, (len(fronts) + fraction) / len(checked))

        def arrived(index: int, packed: bytes) -> None:
            fronts[whole[index]] = pickle.loads(packed)
            overall("solving" if len(fronts) < len(checked) else "done", 0.0)

        shared, whole = _shared_and_whole([plan.work for plan in plans], workers.count)
        try:
            for index in shared:
                fronts[index] = _front_even_if_empty(checked[index], workers, overall)
            workers.deadline = Deadline()
            workers.run([partial(_solved_alone, checked[index]) for index in whole], arrived)
        except KeyboardInterrupt as interrupt:
            left = [problem for index, problem in enumerate(checked) if index not in fronts]
            if isinstance(interrupt, Interrupted) or not left:
                raise
            raise Interrupted(Front(left[0], (), left[0].search.seed, complete=False)) from None
    return [fronts[index] for index in range(len(checked))]


def _shared_and_whole(work: Sequence[float], workers: int) -> tuple[list[int], list[int]]:
    """The problems that all the workers should share, in turn; and those that are each one task, longest first.

    A whole problem keeps its worker busy throughout, but a long one would leave the others idle at the end.
    """
    whole = sorted(range(len(work)), key=lambda index: -work[index])
    while whole and (workers == 1 or _WHOLE_PER_WORKER * workers * work[whole[0]] > sum(work[n] for n in whole)):
        del whole[0]
    return sorted(set(range(len(work))) - set(whole)), whole


def _solved_alone(problem: Problem) -> bytes:
    """Packed by cloudpickle, so that a pipeline's lambdas come back through any executor."""
    with Workers(None, 1, 1, Deadline()) as alone:
        return bytes(cloudpickle.dumps(_front_even_if_empty(problem, alone)))


def _front_even_if_empty(problem: Problem, workers: Workers, progress: Progress | None = None) -> Front:
    try:
        return solve_to_plan(problem, Plan.of(problem), workers, progress)
    except NoDesignError as error:
        return error.front
