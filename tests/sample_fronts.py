"""Fronts built by hand from Hoeken linkages, truly measured, for tests that need results without a search."""

from dataclasses import replace

import numpy as np

from fourbar import Linkage
from objectives import measure_stroke
from optimiser import Design, Front, Obstacle
from optimiser.results.design import measured_under
from optimiser.results.hiding import hidden_design
from problems import read_problem

STRAIGHTEST_GROUND = {40: 2.95, 60: 2.9, 80: 2.825, 100: 2.725, 120: 2.625, 140: 2.5, 160: 2.35, 180: 2.2}


def hoeken(ground, sweep, size=100.0):
    """Posed at the start of a stroke of `sweep` degrees, which runs along the x axis towards +x."""
    coupler = (3 * ground - 1) / 2
    linkage = Linkage.from_lengths(ground, 1, coupler, coupler, 2 * coupler, input_angle=180 - sweep / 2)
    linkage = linkage.scaled(size / linkage.size)
    line = measure_stroke(linkage, sweep)[1]
    return linkage.moved(-line.point).moved(rotation=-line.angle)


def design_of(problem, linkage, input_turn, id=0, family="hoeken", **fields):
    measures, line = measure_stroke(linkage, input_turn, problem.conditions, problem.unhidden.own_measures)
    design = Design(id, family, linkage.machine, float(input_turn), line, measures, unit=problem.unit, **fields)
    return hidden_design(measured_under(design, problem.conditions, design.input_turns), problem)


def sample_problem(measures=(), **keys):
    """A crank of size 100 mm; `keys` replace or add top-level keys of the problem file."""
    targets = {"size": 100, "deviation": 1, "transmission": 20}
    return read_problem({"name": "Sample", "drive": "crank", "targets": targets} | keys, measures=measures)


def sample_front(count=8, measures=(), **keys):
    """`count` designs with sweeps from 180 down to 40 degrees: each shorter and straighter than the last."""
    problem = sample_problem(measures, **keys)
    sweeps = [180 - 140 * index / max(count - 1, 1) for index in range(count)]
    grounds = np.interp(sweeps, list(STRAIGHTEST_GROUND), list(STRAIGHTEST_GROUND.values()))
    designs = (
        design_of(problem, hoeken(ground, sweep), sweep, id)
        for id, (ground, sweep) in enumerate(zip(grounds, sweeps, strict=True))
    )
    return Front(problem, tuple(designs), seed=1)


def with_existing(front):
    """The same front beside the textbook Hoeken linkage (2 : 1 : 2.5), used over 150 degrees."""
    return replace(front, existing=design_of(front.problem, hoeken(2, 150), 150, -1, "existing"))


def with_recommendation(front):
    """The same front beside the lambda linkage 80 : 40 : 100, as if it had been designed to ±0.5."""
    limited = read_problem(front.problem.written() | {"targets": {"deviation": 0.5}})
    lambda_linkage = Linkage.from_lengths(80, 40, 100, 100, 200, input_angle=90)
    design = replace(design_of(limited, lambda_linkage, 180, len(front)), max_deviation=0.5)
    return replace(front, recommendation=design, concessions=("The rule on <b>transmission</b> gave way.",))


def single_objective_front(**keys):
    """The longest stroke, and three alternatives."""
    front = sample_front(4, **({"objectives": ["stroke"]} | keys))
    return replace(front, designs=front.designs[:1], alternatives=front.designs[1:])


def failed_front():
    """No designs: two nearest misses, and the obstacle that each shows."""
    front = sample_front(2, targets={"size": 100, "stroke": 150, "deviation": 0.001})
    longest, straightest = front.designs
    deviation, stroke = longest.measures["deviation"], straightest.measures["stroke"]
    obstacles = (
        Obstacle(f"At stroke 150 mm the best deviation is {deviation:.2g} mm.", {"deviation": deviation}, 0),
        Obstacle(f"At deviation 0.001 mm the best stroke is {stroke:.3g} mm.", {"stroke": stroke}, 1),
    )
    return replace(front, designs=(), misses=front.designs, obstacles=obstacles)
