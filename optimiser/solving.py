"""`solve`: a problem in, a verified front out."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import replace
from functools import partial
from itertools import chain
from threading import Event

import numpy as np

from fourbar import InputError
from fourbar.arrays import batches
from objectives import Measure
from optimiser.analysis.existing_stroke import existing_design
from optimiser.results.design import Design
from optimiser.results.front import Front, Interrupted, NoDesignError, Obstacle
from optimiser.results.hiding import hidden_design, hidden_front
from optimiser.results.measuring import EXACT_BATCH, completed
from optimiser.search.contest import Contest, of_another_kind
from optimiser.search.given import Given, Seed
from optimiser.search.interrupts import stops_held
from optimiser.search.leading import Leader
from optimiser.search.model.formulation import Model
from optimiser.search.pareto.selection import front_and_alternatives, select
from optimiser.search.plan import Deadline, Plan
from optimiser.search.recommending.finding import Recommendation, recommend
from optimiser.search.refinement.verify import Solution, verify
from optimiser.search.relaxation import nearest_misses, obstacles, yielded_defaults
from optimiser.search.run import Progress, Search, part_of
from optimiser.search.slow.learning import Learning
from optimiser.search.slow.proposing import standing_in
from optimiser.search.ties import with_least_turn, with_weakest_spring
from optimiser.search.workers import Stopped, Workers
from optimiser.storage.loading import load
from optimiser.text.obstacles import obstacle_message
from optimiser.text.progress import Bar, progress_bar
from optimiser.text.recommendation import concessions
from problems import Problem, read_problem
from problems.loading import check_new_designs
from problems.reading import Source

_FRONT_SHARE = 0.6  # of the time limit and the progress bar, where a recommended design is to follow
_SHARE_IF_SLOW = 0.2  # of that, for the search that leaves slow measures aside


def solve(
    problem: Source,
    *,
    seed: int | None = None,
    executor: Executor | None = None,
    progress: Progress | bool | None = None,
    measures: Iterable[Measure] = (),
    seeds: Iterable[Seed] = (),
    resume: Front | str | os.PathLike[str] | None = None,
    on_design: Callable[[Design], None] | None = None,
    stop: Event | None = None,
) -> Front:
    """The front of linkages that meet a problem's targets, each measured over its continuous motion.

    Where the problem names no objectives, the front's `recommended` is the one to build, from a search of its own.

    `problem` is a file, a dict with the same keys, or a `Problem`; `seed` replaces its `[search] seed`.
    The work runs on all cores, or on `executor`; the front is the same either way. A `Pool` saves starting
    processes for each search. `progress` is called with the
    name of the stage and the fraction done, or is True for a bar on a terminal.
    `measures` come from `custom_measure`. `seeds` are linkages to start
    from, beside the built-in families. `resume` is an earlier result to carry on from.
    `on_design` is called with a first design, with each that takes the lead, and last with the front's `recommended`.
    Once `stop` is set, the front so far is returned.

    Raises `NoDesignError` if nothing meets the targets, and `Interrupted` on Ctrl-C; both hold a `front`.
    """
    checked = checked_problem(problem, seed, measures)
    earlier = resume if resume is None or isinstance(resume, Front) else load(resume)
    if on_design is not None and not callable(on_design):
        raise InputError("on_design must be a function of one design")
    if stop is not None and not hasattr(stop, "is_set"):
        raise InputError("stop must be a threading.Event; set it to stop the search")
    with reporting(progress) as report:
        on_design = on_design or (report.show if isinstance(report, Bar) else None)
        return solve_to_plan(checked, Plan.of(checked), executor, report, seeds, earlier, on_design, stop)


def solve_to_plan(
    problem: Problem,
    plan: Plan,
    executor: Executor | Workers | None = None,
    progress: Progress | None = None,
    seeds: Iterable[Seed] = (),
    earlier: Front | None = None,
    on_design: Callable[[Design], None] | None = None,
    stop: Event | None = None,
) -> Front:
    """`solve` with the work of each stage spelt out, as the benchmark's ablations need."""
    asked, problem = problem, problem.unhidden
    for topology in problem.topologies:
        check_new_designs(problem.on(topology))
    deadline, existing = Deadline.after(problem.search.time_limit), existing_design(problem)
    saved = [design.unhidden for design in (*earlier.designs, *earlier.alternatives)] if earlier else []
    given = Given(existing, saved, list(seeds))
    entropy = (problem.search.seed, len(saved))  # A resumed search must not repeat the draws of the first.
    report = progress or (lambda stage, fraction: None)
    share = _FRONT_SHARE if problem.wants_recommending else 1.0

    found: Recommendation | None = None

    def front_of(chosen: tuple[Design, ...], cut_short: bool = False) -> Front:
        solved, complete = problem.easing(contest.eased), contest.complete and not cut_short
        designs, alternatives = front_and_alternatives(contest.models[0], chosen)
        front = Front(solved, designs, problem.search.seed, alternatives, existing, complete=complete)
        if found is None:
            return front
        design = replace(found.design, id=len(chosen))
        return replace(front, recommendation=design, concessions=concessions(solved, design, found.broken))

    if isinstance(executor, Workers):  # They are lent, and stay open.
        workers, workers.deadline = executor, deadline
    else:
        workers = Workers(executor, problem.search.workers, plan.widest_round, deadline)
    slow = any(each.budget for each in problem.own_measures)
    searched, part = (standing_in(problem), _SHARE_IF_SLOW * share) if slow else (problem, share)
    contest = Contest(searched, plan, entropy, workers, deadline.share(part), part_of(report, 0, part))
    learning = Learning(problem, contest) if slow else None
    given.check(contest.models)
    workers.stop, first, leader = stop or workers.stop, list[Solution](), None
    if on_design and not slow:  # Otherwise no design is truly measured until near the end.
        leader = Leader(contest, lambda design: on_design(hidden_design(design, asked) if asked.hides else design))
        for search in contest.searches:
            search.on_found = leader.consider
    try:
        with nullcontext() if workers is executor else workers:
            if leader:
                report("finding a first design", 0.0)
                leader.consider(first := contest.first_look(given))
            contest.run(given)
            blocked = [] if contest.solutions else _ways_out(contest, given, deadline.share(part))
            for search in contest.searches:
                with_weakest_spring(search)
            if learning:
                learning.run(deadline.share(share), part_of(report, part, share))
                blocked = learning.ways_out(blocked)
            chosen, solved = select(contest.models, contest.solutions), problem.easing(contest.eased)
            parts = batches(len(chosen), EXACT_BATCH)
            measured = workers.in_spare_time([partial(completed, solved, chosen[part]) for part in parts])
            if chosen and problem.wants_recommending:
                recommending = partial(_recommendation, contest, deadline, part_of(report, share, 1))
                found = learning.checked(recommending) if learning else recommending()
            front = front_of(tuple(chain.from_iterable(measured())))
        report("done", 1.0)
    except (KeyboardInterrupt, Stopped) as stopped:
        with suppress(KeyboardInterrupt), stops_held():  # An impatient second press must not lose the designs.
            so_far = select(contest.models, [*(learning or contest).solutions, *first])
            found, blocked = found or (leader.recommendation if leader else None), []
            front = front_of(completed(problem.easing(contest.eased), so_far), cut_short=True)
        if isinstance(stopped, KeyboardInterrupt):
            raise Interrupted(hidden_front(front)) from None
    if front.designs:
        front = hidden_front(front)
        if on_design:
            on_design(front.recommended)
        return front
    reasons = tuple(Obstacle(obstacle_message(front.problem, miss, needs), needs, miss.id) for miss, needs in blocked)
    misses, other = (
        tuple(miss for miss, needs in blocked if needs),
        next((it for it, needs in blocked if not needs), None),
    )
    raise NoDesignError(hidden_front(replace(front, misses=misses, obstacles=reasons, other_kind=other)))


def _ways_out(contest: Contest, given: Given, deadline: Deadline) -> list[tuple[Design, dict[str, float]]]:
    """Where nothing was found: the designs that would do, each with what it needs; none, if one turns up after all."""
    search = contest.searches[0]
    search.deadline, rows = deadline, given.rows(search.model)
    limits, starts = yielded_defaults(search)
    if limits:
        search.change_model(Model.of(search.model.problem.easing(limits)))
        proofs = [] if search.model.grid else verify(search.model, starts)
        found = [*given.kept(search.model), *(each for each in proofs if each and each.feasible)]
        search.run(np.concatenate([starts, rows]), found)
    if "transmission" in limits:
        with_least_turn(search)
    misses = [] if search.solutions else nearest_misses(search)
    if found := [miss for miss in misses if miss.feasible]:
        starts = np.array([miss.row for miss in found])
        search.run(np.concatenate([starts, rows]), () if search.model.grid else found)
    if search.solutions:
        return []
    blocked = obstacles(search.model, misses)
    other = of_another_kind(contest.problem, search)
    return [*blocked, *([(replace(other, id=len(blocked)), dict[str, float]())] if other else [])]


def _recommendation(contest: Contest, deadline: Deadline, progress: Progress) -> Recommendation | None:
    """If time cuts it short, the front's search counts as incomplete too."""
    search = contest.searches[0]
    if deadline.passed:
        search.complete = False
        return None
    searches: list[Search] = []

    def searcher(model: Model, plan: Plan) -> Search:
        # The number of searches is not known, so each takes half of what is left of the bar.
        part = part_of(progress, 1 - 0.5 ** len(searches), 1 - 0.5 ** (len(searches) + 1), "recommending")
        searches.append(Search(model, plan, (*contest.seed, 0, len(searches)), search.workers, deadline, part))
        searches[-1].on_found = search.on_found
        return searches[-1]

    found = recommend(contest.kinds, searcher)
    search.complete &= all(each.complete for each in searches)
    return found


def checked_problem(source: Source, seed: int | None, measures: Iterable[Measure]) -> Problem:
    problem = read_problem(source, measures=tuple(measures))
    if seed is not None:
        written = problem.to_dict()
        written["search"] = {**written.get("search", {}), "seed": seed}
        problem = read_problem(written, measures=problem.own_measures)
    return problem


def reporting(progress: Progress | bool | None) -> AbstractContextManager[Progress | None]:
    if progress is True:
        return progress_bar("Searching")
    if progress and not callable(progress):
        raise InputError("progress must be True, or a function of the stage's name and the fraction done")
    return nullcontext(progress or None)
