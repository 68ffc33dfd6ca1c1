"""Seeds that come from outside the search: a pipeline's own, the existing linkage, and a saved result."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from fourbar import InputError, Linkage
from fourbar.arrays import Reals, batches
from fourbar.kernel import Machine
from fourbar.level import without_platform
from fourbar.loading import Loading
from fourbar.synthesis import Construction
from objectives.sampling import EXACT_SAMPLES
from optimiser.results.design import Design
from optimiser.results.measuring import EXACT_BATCH
from optimiser.search.model import genes
from optimiser.search.model.formulation import Model
from optimiser.search.refinement.verify import Solution, measured, verify
from optimiser.search.seeds.fitting import with_struts
from optimiser.search.seeds.starts import seeder

_ON_GRID = 1e-6  # of a step: what saving and measuring again may change

Seed: TypeAlias = Design | Construction | Linkage | tuple[Linkage, float]


def rows_of_seeds(model: Model, seeds: Iterable[Seed]) -> Reals:
    rows = [np.empty((0, model.width))]
    for seed in seeds:
        load = None
        match seed:
            case Design():
                machine, turn, load = seed.machine, seed.input_turn, seed.load
            case (Linkage() as linkage, int() | float() as turn) if np.isfinite(turn) and turn:
                linkage.poses(turn)
                machine = linkage.machine
            case Construction() | Linkage():
                linkage, turn = seeder(model).stroke_of(seed if isinstance(seed, Linkage) else seed.linkage)
                machine = linkage.machine
            case _:
                raise InputError(
                    f"a {type(seed).__name__} cannot seed the search; give a Design, a Construction, a Linkage, "
                    "or a Linkage paired with the degrees that its input turns"
                )
        rows.append(row_of(model, machine, turn, "user", load)[None])
    return np.concatenate(rows)


def row_of(model: Model, machine: Machine, input_turn: float, origin: str, load: Loading | None = None) -> Reals:
    """With any struts of that load that are of the kind sought."""
    half_turn = np.radians([input_turn / 2])
    with np.errstate(all="ignore"):
        joints = model.frame.points_in(model.encoding.adopted(machine)[None].turned(half_turn).points)
        row: Reals = model.rows(joints, np.zeros(1), half_turn, origin)[0]
    row[genes.HALF_TURN] = np.clip(row[genes.HALF_TURN], -model.layout.half_turns[1], model.layout.half_turns[1])
    with np.errstate(all="ignore"):
        row[:] = with_struts(model, row[None], np.random.default_rng(0))
        for sought in model.struts.sought:
            if strut := sought.own(load and load.in_unit(model.frame.scale)):
                row[sought.columns] = sought.genes_of(strut, model.layout.strokes(row[None], EXACT_SAMPLES, None))
    return row


def resumed(model: Model, designs: Sequence[Design]) -> tuple[list[Solution], Reals]:
    """Those saved designs that meet this problem's constraints, measured afresh; and rows for all of them."""
    rows = np.empty((len(designs), model.width))
    for row, design in zip(rows, designs, strict=True):
        if design.unit != model.problem.unit:
            raise InputError(
                f"the saved result is in {design.unit} and the problem in {model.problem.unit}; use the same unit, "
                "or solve afresh"
            )
        origin = design.family if design.family in model.origins else "user"
        row[:] = row_of(model, design.machine, design.input_turn, origin, design.load)
    with np.errstate(all="ignore"):
        if model.struts:  # Its genes say whether a strut is one that this problem allows.
            solutions = [each for part in batches(len(rows), EXACT_BATCH) for each in verify(model, rows[part])]
        else:
            solutions = measured(model, [_retargeted(model, each) for each in designs], rows)
    kept = [each for each in solutions if each and each.feasible and _is_of_the_kind_asked(model, each.design)]
    if model.parametric:  # An exact member can be kept, but its parameters are not genes any more.
        return [replace(each, row=None) for each in kept], rows[:0]
    return kept, rows


def _retargeted(model: Model, design: Design) -> Design | None:
    """A timing holds only for the targets that it was chosen for. None if the design cannot do this job as it is."""
    if without_platform(design.machine).topology != model.encoding.topology:
        return None
    design = replace(design, load=model.problem.new_loading)
    if design.goal == (goal := model.problem.goal):
        return design
    turns = [sense * goal.sweep for sense in goal.senses] if goal.sweep else [design.input_turn]
    return replace(design, input_turns=()) if design.input_turn in turns else None


def _is_of_the_kind_asked(model: Model, design: Design) -> bool:
    problem = model.problem
    free = [name for name in problem.gridded if not (model.refit and name in model.refit.held)]
    steps = np.array([design.measures[name] / grid for name in free] if (grid := problem.build.round_to) else [])
    on_grid = bool(np.abs(steps - steps.round()).max(initial=0) < _ON_GRID)
    in_family = not problem.search.families or design.family in (*problem.search.families, "existing", "user")
    return on_grid and in_family and (not model.parametric or bool(design.parameters))
