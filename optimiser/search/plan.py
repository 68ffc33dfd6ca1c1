"""How much work each stage gets, and when it must stop."""

import math
import time
from dataclasses import dataclass, replace
from typing import Any, Self

from fourbar.synthesis import FAMILIES
from fourbar.topologies import FOUR_BAR
from problems import Problem, Target
from problems.house_rules import AMPLIFICATION
from problems.loading import sought

_SPARE_SOLVES = 1.15  # per design wanted, since some fail and some are dominated
_FEWEST_SOLVES = 60  # to find the shape of a front, however few designs are kept
_QUICK_SOLVES, _QUICK_EXTRA = 70, 20  # the most for a quick front, and its allowance beyond two a design
_PARAMETRIC_SOLVES = 150  # or a quarter of the usual number: each of their steps costs a construction
_MANY_OBJECTIVES = 4  # from here on a front is too wide for its refined points to stand in for a population
_USUAL = {"stroke", "deviation", "size", "transmission", "link_ratio", "sweep", "allowance", "pivot_gap"}  # demands
_FROM_GIVEN = 0.2  # for other kinds, whose given rows are mostly grown from four-bars or left by a survey
_SOLVES_PER_BROOD = 8  # that take as long


@dataclass(frozen=True)
class Care:
    """How far a minimax solve goes."""

    trials: int
    accuracy: float
    """It ends when a step promises less than this, in the objective's cost."""
    polished: bool = False
    """Whether it goes on, on finer samples, for the last 0.1%."""
    overtime: bool = True
    """Whether a design that is still well outside its constraints gets as many trials again."""
    backoff: float = 0.0
    """The excess that it first keeps in hand on each sampled target, so that the exact check passes at once."""


@dataclass(frozen=True)
class Aim:
    """How points of a front are found."""

    places: int
    """Basins refined for each."""
    care: Care
    exploring: bool = True
    """Whether the relatives of the likeliest start race too."""
    heats: tuple[int, ...] = (2, 2, 2)  # shorter than an offspring's, as these starts are on their ridges already
    bred: float = 0.0
    """The share of them that are aimed where the population says that the front is, and not at its gaps."""


BRIEF = Care(10, 5e-4)  # for one of a front's many points, which starts near its optimum
ROUGH = Care(20, 2e-4)
PRECISE = Care(100, 3e-6, polished=True)
# Where each build has a line of its own: a rough solve, and the last.
_ROUGH_AS_BUILT, _AS_BUILT = replace(BRIEF, backoff=2.5e-3), Care(40, 2e-4)
_SURVEYING = Care(16, 2e-4, overtime=False)
_FOLLOWING = Aim(1, Care(7, 5e-4, overtime=False), exploring=False, heats=(2, 1))  # with refined neighbours all round
# Each round's share of a front's solves, as a running total. The first are small, while little is known, and survey
# which basin is best where.
_ROUNDS = (0.05, Aim(4, BRIEF)), (0.3, Aim(1, BRIEF)), (1.0, Aim(1, BRIEF))
_DENSE_ROUNDS = (0.03, Aim(4, _SURVEYING)), (0.1, Aim(2, _SURVEYING)), (0.35, _FOLLOWING), (1.0, _FOLLOWING)
# In many objectives, most mixes of levels are either out of reach or ask nothing.
_WIDE_ROUNDS = tuple((share, replace(aim, bred=0.7 if aim.places == 1 else 0.0)) for share, aim in _ROUNDS)
_DENSE = 200  # solves, from which on a smooth front's points are near neighbours


@dataclass(frozen=True)
class Plan:
    """Work is counted, never timed, so that a seed gives the same front on any machine load.

    A task is as small as it can be while NumPy's overhead for each call is under half of its time.
    The defaults suit the easiest problem: one objective, and nothing placed. `of` adds to them for harder ones.
    """

    # Tasks in a round.
    builders: int = 1  # of constructions; 0 leaves random linkages
    seedings: int = 6
    broods: int = 6
    from_given: float = 1.0  # the share of seedings that the given rows are in, which outrace raw starts however poor
    # The work of one task.
    constructions: int = 400  # in closed forms' worth: several of each family
    screened: int = 1200  # starts of each kind, which cost one batched evaluation each
    parents: int = 8
    offspring: int = 240
    lanes: int = 4  # of a race
    places: int = 6  # in each lane, in the last heat
    heats: tuple[int, ...] = (2, 2, 4)  # steps of settling in each
    refined_together: int = 8  # designs
    # Generations go on while the best design improves, or has within the last `patience` of them.
    population: int = 64
    scouting: int = 2  # generations at a coarse deviation, where they help
    generations: int = 1
    most_generations: int = 8
    patience: int = 1
    contenders: int = 3  # topologies of one kind that are searched in full; where it has more, a survey chooses them
    # Refinement.
    refined: int = 16  # basins a generation, with one objective
    finalists: int = 4  # basins that get the last care; with several objectives, those tried for each point
    care: Care = ROUGH
    last_care: Care = PRECISE
    solves: int = 0  # with several objectives, the points of the front to refine
    rounds: tuple[tuple[float, Aim], ...] = _ROUNDS
    minimax: bool = True  # off only to measure what refinement earns

    @classmethod
    def of(cls, problem: Problem) -> Self:
        plan, search, problem = cls(), problem.search, problem.unhidden
        slack = {"amplification"} if problem.targets.get("amplification") == Target(max=AMPLIFICATION) else set()
        unusual = {*problem.objectives, *problem.targets.keys() - slack} - _USUAL  # That house rule seldom binds.
        # These cut the ridges into many basins, or favour others than the seeds' straightest.
        plain = problem.fits_its_line and search.refine
        rugged = not plain or problem.is_placed or problem.stops or problem.build.round_to or unusual
        if len(problem.topologies) > 1 or problem.marked != FOUR_BAR:
            rugged, plan = True, replace(plan, from_given=_FROM_GIVEN)
        if rugged:
            plan = replace(plan, constructions=800, seedings=10, broods=10, most_generations=10)
        if problem.build.round_to or not search.refine:  # The best basin may round badly, or have no exact member.
            plan = replace(plan, generations=2, patience=2)
        if builds_on_own_lines(problem):
            # A line for each build makes every step slow, and gives the figures corners that halt a precise solve.
            plan = replace(plan, refined=6, refined_together=3, finalists=2, care=_ROUGH_AS_BUILT, last_care=_AS_BUILT)
        on_path = problem.goal.kind == "path" and problem.marked == FOUR_BAR and not problem.topologies[1:]
        if len(problem.objectives) > 1:  # Each parent has a lane of its own, aimed near its place on the front.
            plan = replace(plan, population=200, parents=24, lanes=24, places=1, finalists=8, care=BRIEF)
            plan = replace(plan, refined_together=3 * plan.refined_together)
            solves = max(_FEWEST_SOLVES, math.ceil(_SPARE_SOLVES * search.max_designs))
            if len(problem.objectives) >= _MANY_OBJECTIVES:
                plan = replace(plan, seedings=12, broods=12, generations=5, rounds=_WIDE_ROUNDS)
            elif on_path and search.effort == "normal" and solves >= _DENSE:
                # Least squares lays seeds of every size on the path, which leaves nothing to scout or breed.
                plan = replace(plan, scouting=0, seedings=14, generations=0, rounds=_DENSE_ROUNDS, refined_together=32)
            elif rugged:
                plan = replace(plan, seedings=12, broods=12, generations=2)
            elif search.effort == "normal" and solves >= _DENSE and not builds_on_own_lines(problem):
                # The scout and the survey find a smooth front's basins, and breeding it adds nothing.
                plan = replace(plan, generations=0, rounds=_DENSE_ROUNDS, refined_together=32)
            plan = replace(plan, most_generations=plan.generations, solves=solves)
        if not search.refine:  # Settling cannot change a shape, so seeds and refinement must do its work.
            breadth = min(len(search.families or FAMILIES), 3)  # Each family has basins of its own.
            plan = replace(plan, builders=4 * breadth, constructions=1500, seedings=12 * breadth, screened=2500)
            plan = replace(plan, offspring=60, heats=(1, 2, 2), scouting=0, refined=12 * breadth)
            plan = replace(plan, solves=min(plan.solves, max(_PARAMETRIC_SOLVES, plan.solves // 4)))
        if problem.holds_linkage:  # A strut has few genes, and few basins.
            plan = replace(plan, builders=0, scouting=0, seedings=4, broods=4, screened=400, offspring=120)
        if search.effort == "quick":
            plan = replace(
                plan, seedings=plan.seedings // 2, broods=plan.broods // 2, refined=max(plan.refined // 2, 4)
            )
            plan = replace(plan, builders=math.ceil(plan.builders / 3), scouting=0, finalists=plan.finalists // 2)
            solves = min(plan.solves, _QUICK_SOLVES, _QUICK_EXTRA + 2 * search.max_designs)
            return replace(plan, most_generations=min(plan.most_generations, 2), patience=1, solves=solves)
        if search.effort == "thorough":
            plan = replace(plan, builders=4 * plan.builders, seedings=max(4 * plan.seedings, 32), broods=32)
            plan = replace(plan, population=2 * plan.population, refined=3 * plan.refined, finalists=2 * plan.finalists)
            plan = replace(plan, generations=3 * plan.generations, most_generations=3 * plan.most_generations)
            return replace(plan, patience=2 * plan.patience, solves=2 * plan.solves)
        return plan

    @classmethod
    def after_front(cls, problem: Problem) -> Self:
        """For the design to build. A four-bar's front has found its basins, and rounding will undo any polish."""
        plan = cls.of(problem)
        plain = problem.marked == FOUR_BAR and problem.goal.kind in ("line", "path") and not sought(problem)
        if not plain or problem.search.effort == "thorough":
            return plan
        fewer: dict[str, Any] = {name: 2 * math.ceil(getattr(plan, name) / 5) for name in ("seedings", "broods")}
        plan = replace(plan, **fewer, refined=min(plan.refined, 6), refined_together=3, finalists=2)
        return replace(plan, last_care=_AS_BUILT)

    @property
    def widest_round(self) -> int:
        """In tasks: more workers than this would have nothing to do."""
        return max(self.seedings, self.broods + 2, self.solves // self.refined_together)

    @property
    def work(self) -> float:
        """Roughly, in broods."""
        return self.seedings + self.broods * (self.generations + self.patience) + self.solves / _SOLVES_PER_BROOD

    def for_scouting(self) -> Self:
        """One objective, and nothing is refined."""
        racing = {name: getattr(type(self), name) for name in ("population", "parents", "lanes", "places")}
        plan = replace(self, **racing, seedings=math.ceil(2 * self.seedings / 3), refined=0)
        return replace(plan, generations=self.scouting, most_generations=self.scouting)

    def for_survey(self) -> Self:
        """One objective and two short generations. Most of the work is in seeds, which find the basins."""
        halved: dict[str, Any] = {name: math.ceil(getattr(self, name) / 2) for name in ("broods", "refined")}
        plan = replace(self.for_scouting(), **halved, seedings=self.seedings + self.seedings // 2)
        return replace(plan, scouting=0, generations=2, most_generations=2, finalists=0)

    def for_first_look(self) -> Self:
        """For any design that meets the targets, as soon as can be."""
        plan = replace(self.for_scouting().lightened(), generations=0, most_generations=0, refined_together=4)
        return replace(plan, refined=4, care=replace(self.care, trials=BRIEF.trials), finalists=0)

    @property
    def nearby_care(self) -> Care:
        """For a design that was the best before its problem changed a little."""
        return replace(self.care, trials=ROUGH.trials)

    def shared_by(self, count: int) -> Self:
        """For one of so many topologies, which make one front between them."""
        return replace(self, solves=max(math.ceil(self.solves / count), min(self.solves, _FEWEST_SOLVES)))

    def for_other_kinds(self) -> Self:
        """To learn whether one would do, where the kind that was asked for does not."""
        seedings = math.ceil(self.seedings / 2)
        return replace(self.for_survey(), seedings=seedings, finalists=1, last_care=ROUGH, contenders=1)

    def for_learning(self, designs: int) -> Self:
        """One of many rounds on a surrogate, which is to propose about so many designs."""
        plan = replace(self.lightened(), generations=1, most_generations=1, refined=8, last_care=ROUGH)
        return replace(plan, solves=min(self.solves, designs), rounds=((1.0, Aim(1, BRIEF)),))

    def lightened(self) -> Self:
        """For the many searches that only sort out which constraints may be in the way."""
        most = {"builders": 1, "constructions": 150, "seedings": 2, "broods": 2, "refined": 4, "finalists": 1}
        most |= {"scouting": 0, "generations": 1, "most_generations": 3}
        lighter: dict[str, Any] = {name: min(getattr(self, name), limit) for name, limit in most.items()}
        return replace(self, **lighter)


def builds_on_own_lines(problem: Problem) -> bool:
    """Whether the search judges linkages as built, each from its own best line."""
    as_built = {"allowance", "built_deviation"} & {*problem.objectives, *problem.targets}
    return bool(as_built) and problem.fits_its_line


@dataclass(frozen=True)
class Deadline:
    """On the wall clock, which other processes share."""

    at: float = math.inf

    @classmethod
    def after(cls, seconds: float | None) -> Self:
        return cls(math.inf if seconds is None else time.time() + seconds)

    @property
    def left(self) -> float:
        return self.at - time.time()

    @property
    def passed(self) -> bool:
        return self.left <= 0

    def share(self, fraction: float) -> Self:
        """The moment at which that fraction of the time now left will have gone."""
        return self if math.isinf(self.at) else type(self)(time.time() + fraction * self.left)
