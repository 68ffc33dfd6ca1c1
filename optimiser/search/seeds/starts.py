"""Starting points for whatever is to be followed. Each kind of target has a module that makes them."""

from collections.abc import Callable, Mapping
from typing import Protocol

import numpy as np

from fourbar import Linkage
from fourbar.arrays import Points, Reals
from optimiser.search.model import genes
from optimiser.search.model.any_linkage import AnyLinkage
from optimiser.search.model.candidates import Candidates
from optimiser.search.model.formulation import Model
from optimiser.search.plan import Plan
from optimiser.search.seeds.fitting import with_struts
from optimiser.search.seeds.for_dwell import DwellSeeder
from optimiser.search.seeds.for_function import FunctionSeeder
from optimiser.search.seeds.for_line import LineSeeder
from optimiser.search.seeds.for_motion import MotionSeeder
from optimiser.search.seeds.for_path import PathSeeder
from optimiser.search.seeds.for_poses import PosesSeeder
from optimiser.search.seeds.other_kinds import AnyLineSeeder, AnyOutputSeeder, AnyPlacesSeeder
from optimiser.search.seeds.refitting import refitted

_SEEDERS: Mapping[str, tuple[Callable[[Model], "Seeder"], ...]] = {  # for a four-bar, and for any other
    "line": (LineSeeder, AnyLineSeeder),
    "path": (PathSeeder, AnyPlacesSeeder),
    "poses": (PosesSeeder, AnyPlacesSeeder),
    "function": (FunctionSeeder, AnyOutputSeeder),
    "dwell": (DwellSeeder, AnyOutputSeeder),
    "motion": (MotionSeeder, MotionSeeder),
}


class Seeder(Protocol):
    def constructed(self, budget: float, rng: np.random.Generator) -> Reals:
        """Rows from closed forms that are too slow to draw afresh for each task: about `budget` of those."""

    def drawn(self, plan: Plan, given: Reals, built: Reals, rng: np.random.Generator) -> list[Reals]:
        """Thousands of rows, some of them from the `given` and the `built`."""

    def placed(self, rows: Reals, rng: np.random.Generator) -> Reals:
        """Offspring, some of them set against the target anew."""

    def towards(self, joints: Points, half_turn: Reals) -> Points:
        """Variants of a refit's machine, moved to the target as far as it may be moved."""

    def stroke_of(self, linkage: Linkage) -> tuple[Linkage, float]:
        """For a seed that has none: the linkage at the start of its best stroke, and that stroke's degrees."""


def seeder(model: Model) -> Seeder:
    return _SEEDERS[model.conditions.goal.kind][isinstance(model.encoding, AnyLinkage)](model)


def screened(model: Model, plan: Plan, given: Reals, built: Reals, rng: np.random.Generator) -> Candidates:
    """Thousands of starts with their figures: from the `given` rows, the `built` constructions and random linkages.

    A refit has only variants of its own machine, and a held linkage only other struts.
    """
    if model.problem.holds_linkage:
        parts = [np.zeros((plan.screened, model.width))]
        parts[0][:, genes.FAMILY] = model.origins.index("existing")
    elif model.refit:
        parts = [refitted(model, seeder(model).towards, given, plan.screened, rng)]
    else:
        parts = seeder(model).drawn(plan, given, built, rng)
    rows = np.concatenate([given, *(with_struts(model, each, rng) for each in parts)])
    return Candidates.of(model, rows[np.isfinite(rows).all(axis=-1)])
