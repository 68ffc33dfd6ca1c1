"""What errors in the lengths do to one stroke: at worst, one length at a time, and by chance."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fourbar.arrays import Reals, denoised
from fourbar.kernel import TRACER, Machine
from fourbar.level import without_platform
from objectives import Conditions
from objectives.as_built.builds import Builds
from objectives.as_built.measures import deviation_of
from objectives.sampling import EXACT_SAMPLES
from objectives.strokes import Strokes
from objectives.table import deviation_row, measures_for
from optimiser.results.design import Design, timing_of

_BUILDS = 1000
_SAMPLES = 193
_NEARLY_FLAT = 10  # tolerances by which the coupler's triangle is open


@dataclass(frozen=True)
class Sensitivity:
    """The deviation with one length off by the tolerance, and no slack. Infinite where the linkage would jam."""

    length: str
    """The name of a dimension: a body's, or `along` or `across` for the tracer's place on the coupler."""
    when_short: float
    when_long: float
    per_unit_error: float
    """The worse of the two, less the deviation as designed, over the tolerance."""


@dataclass(frozen=True)
class Spread:
    """The deviations of many builds, each length off by its own even chance within ± the tolerance."""

    builds: int
    seed: int
    median: float
    percentile_95: float
    worst: float
    jammed: int
    """How many cannot complete the stroke. They count as infinite in the three figures."""


@dataclass(frozen=True)
class AsBuilt:
    """Each deviation is from the line or the target. Those of a function are degrees."""

    tolerance: float
    machine: Machine
    """Posed at the start of the stroke that was studied."""
    input_turn: float
    deviation: float
    """As designed."""
    built_deviation: float
    """The worst with every length off by the tolerance; infinite if some such linkage jams."""
    sensitivities: tuple[Sensitivity, ...]
    """Empty if there is a clearance but no tolerance."""
    monte_carlo: Spread
    flat_coupler: bool
    """Whether the tracer is so near the line of the pins that its two arms would not locate it."""
    clearance: float
    """The slack of each pin, which `built_deviation` and `monte_carlo` count at its worst."""
    built_tilt: float | None = None
    """The worst of a level platform, in degrees."""


def as_built(design: Design, conditions: Conditions, seed: int) -> AsBuilt:
    """Study its stroke, under the drive, the tolerance, the clearance and any line of the conditions."""
    goal, tolerance, machine = design.goal, conditions.tolerance or 0.0, without_platform(design.machine)
    conditions = replace(conditions, tolerance=tolerance, goal=goal)
    strokes = Strokes.of(machine[None], np.radians([design.input_turn]), conditions, timing=timing_of([design]))
    dimensions = machine.topology.dimensions
    measures, builder = measures_for(goal), Builds(deviation_of(strokes))

    def built(errors: Reals, clearance: float, samples: int) -> Reals:
        found = builder.moved(np.zeros(1, np.intp), errors[None], np.array([clearance]), samples)
        return denoised(found[0], machine.scale)

    designed = float(denoised(deviation_row(goal).value(strokes)[0], machine.scale))
    clearance, singly = (
        conditions.clearance or 0.0,
        np.vstack([-np.eye(len(dimensions)), np.eye(len(dimensions))]) * tolerance,
    )
    short, long = built(singly, 0.0, EXACT_SAMPLES).reshape(2, -1).tolist()
    errors = np.random.default_rng(seed).uniform(-tolerance, tolerance, (_BUILDS, len(dimensions)))
    builds = np.sort(built(errors, clearance, _SAMPLES))
    median, percentile_95, worst = (float(builds[math.ceil(share * _BUILDS) - 1]) for share in (0.5, 0.95, 1))
    corners = [machine.places[point] for point in (*machine.topology.coupler.points[:2], TRACER)]
    sides = sorted(np.abs(corners - np.roll(corners, 1)))
    flat = TRACER in machine.topology.coupler.points[2:] and sides[0] + sides[1] - sides[2] < _NEARLY_FLAT * tolerance
    return AsBuilt(
        tolerance,
        machine,
        design.input_turn,
        designed,
        float(measures["built_deviation"].value(strokes)[0]),
        tuple(
            Sensitivity(name, low, high, (max(low, high) - designed) / tolerance)
            for (name, (_, point), *_), low, high in zip(dimensions, short, long, strict=True)
            if tolerance and (goal.has_tracer or point != TRACER)
        ),
        Spread(_BUILDS, seed, median, percentile_95, worst, int(np.isinf(builds).sum())),
        goal.has_tracer and bool(flat),
        clearance,
        float(measures["built_tilt"].value(strokes)[0]) if conditions.level else None,
    )
