"""Seeds that come from outside the search: a pipeline's own, the existing linkage, and a saved result."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from fourbar import InputError, Linkage
from fourbar.arrays import Reals, batches
from fourbar.kernel import Machine
from fourbar.level import without_platform
from fourbar.loading import Loading
from fourbar.synthesis import Construction
from fourbar.topologies import FOUR_BAR, kind_of
from objectives.sampling import EXACT_SAMPLES
from optimiser.results.design import Design, dimensions_of
from optimiser.results.measuring import EXACT_BATCH
from optimiser.search.model import genes
from optimiser.search.model.formulation import Model
from optimiser.search.refinement.verify import Solution, measured, verify
from optimiser.search.seeds.fitting import with_struts
from optimiser.search.seeds.starts import seeder

_ON_GRID = 1e-6  # of a step: what saving and measuring again may change

Seed: TypeAlias = Design | Construction | Linkage | tuple[Linkage, float]


@dataclass(frozen=True)
class Given:
    """Each search takes those that suit its topology. Any four-bar serves too, for the other kinds to grow from."""

    existing: Design | None = None
    saved: Sequence[Design] = ()
    seeds: Sequence[Seed] = ()

    def check(self, models: Sequence[Model]) -> None:
        """Raises InputError for one that no search could take."""
        for seed in (*self.saved, *self.seeds):
            if not isinstance(seed, Design):
                _stroke_of(seed)
            elif not (seed.machine.topology == FOUR_BAR or any(it.encoding.adopted(seed.machine) for it in models)):
                kinds = " or a ".join(dict.fromkeys(kind_of(model.encoding.topology) for model in models))
                raise InputError(f"a {seed.machine.topology.name} cannot seed the search for a {kinds}; leave it out")
        for design in (design for design in self.saved if design.unit != models[0].problem.unit):
            units = f"the saved result is in {design.unit} and the problem in {models[0].problem.unit}"
            raise InputError(f"{units}; use the same unit, or solve afresh")

    def kept(self, model: Model) -> list[Solution]:
        """The saved designs that meet its constraints, measured afresh."""
        return _resumed(model, self._saved(model))

    def rows(self, model: Model) -> Reals:
        rows = [np.empty((0, model.width))]
        if (own := self.existing) and own.machine.topology == model.problem.topology:
            rows.append(row_of(model, own.machine, own.input_turn, "existing", own.load))
        if not model.parametric:  # An exact member can be kept, but its parameters are not genes any more.
            rows.append(_rows_of_saved(model, self._saved(model)))
        for seed in self.seeds:
            if isinstance(seed, Design):
                machine, turn, load = seed.machine, seed.input_turn, seed.load
            else:
                linkage, asked = _stroke_of(seed)
                linkage, turn = (linkage, asked) if asked else seeder(model).stroke_of(linkage)
                machine, load = linkage.machine, None
            if model.encoding.adopted(machine):
                rows.append(row_of(model, machine, turn, "user", load))
        return np.vstack(rows)

    def _saved(self, model: Model) -> list[Design]:
        return [design for design in self.saved if model.encoding.adopted(design.machine)]


def _stroke_of(seed: Seed) -> tuple[Linkage, float | None]:
    match seed:
        case (Linkage() as linkage, int() | float() as turn) if np.isfinite(turn) and turn:
            linkage.poses(turn)
            return linkage, turn
        case Construction() | Linkage():
            return seed if isinstance(seed, Linkage) else seed.linkage, None
    raise InputError(
        f"a {type(seed).__name__} cannot seed the search; give a Design, a Construction, a Linkage, "
        "or a Linkage paired with the degrees that its input turns"
    )


def row_of(model: Model, machine: Machine, input_turn: float, origin: str, load: Loading | None = None) -> Reals:
    """With any struts of that load that are of the kind sought."""
    half_turn = np.radians([input_turn / 2])
    with np.errstate(all="ignore"):
        adopted = model.encoding.adopted(machine)
        assert adopted is not None
        joints = model.frame.points_in(adopted[None].turned(half_turn).points)
        row: Reals = model.rows(joints, np.zeros(1), half_turn, origin)[0]
    row[genes.HALF_TURN] = np.clip(row[genes.HALF_TURN], -model.layout.half_turns[1], model.layout.half_turns[1])
    with np.errstate(all="ignore"):
        row[:] = with_struts(model, row[None], np.random.default_rng(0))
        for sought in model.struts.sought:
            if strut := sought.own(load and load.in_unit(model.frame.scale)):
                row[sought.columns] = sought.genes_of(strut, model.layout.strokes(row[None], EXACT_SAMPLES, None))
    return row


def _rows_of_saved(model: Model, designs: Sequence[Design]) -> Reals:
    rows = np.empty((len(designs), model.width))
    for row, design in zip(rows, designs, strict=True):
        origin = design.family if design.family in model.origins else "user"
        row[:] = row_of(model, design.machine, design.input_turn, origin, design.load)
    return rows


def _resumed(model: Model, designs: Sequence[Design]) -> list[Solution]:
    rows = _rows_of_saved(model, designs)
    with np.errstate(all="ignore"):
        if model.struts:  # Its genes say whether a strut is one that this problem allows.
            solutions = [each for part in batches(len(rows), EXACT_BATCH) for each in verify(model, rows[part])]
        else:
            solutions = measured(model, [_retargeted(model, each) for each in designs], rows)
    kept = [each for each in solutions if each and each.feasible and _is_of_the_kind_asked(model, each.design)]
    return [replace(each, row=None) for each in kept] if model.parametric else kept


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
    lengths = dimensions_of(design, problem)
    steps = np.array([lengths[name] / grid for name in free] if (grid := problem.build.round_to) else [])
    on_grid = bool(np.abs(steps - steps.round()).max(initial=0) < _ON_GRID)
    in_family = not problem.search.families or design.family in (*problem.search.families, "existing", "user")
    return on_grid and in_family and (not model.parametric or bool(design.parameters))
