"""One command for every figure in the manual."""

import argparse
import platform
from functools import partial
from importlib.metadata import version

import loky

from benchmarks import (
    ablation,
    dwell_wobble,
    editing,
    exact_members,
    goals,
    kinds,
    mixed_limits,
    peers,
    six_bar_peers,
    slow_measures,
    speed,
    synthesis_peers,
    targets,
)

PARTS = {
    "start-up": targets.start_up,
    "kinematics": peers.kinematics,
    "release": speed.beside_release,
    "fronts": speed.fronts,
    "first-design": editing.first_design,
    "editing": editing.editing,
    "mixed-limits": partial(mixed_limits.mixed_limits, mixed_limits.TUNED_ON),
    "mixed-limits-held-out": partial(mixed_limits.mixed_limits, mixed_limits.HELD_OUT),
    "pipeline": speed.pipeline,
    "chain": speed.chain,
    "examples": targets.examples,
    "needs": targets.needs,
    "forces": targets.forces,
    "cells": targets.cells,
    "between-cells": targets.between_cells,
    "round-trips": goals.round_trips,
    "points": goals.points,
    "kinds": kinds.kinds,
    "kinds-round-trips": kinds.round_trips,
    "dwells": kinds.dwells,
    "pylinkage-six-bars": six_bar_peers.six_bars,
    "slow-measures": slow_measures.slow_measures,
    "nsga2": peers.nsga2,
    "pylinkage": peers.pylinkage_half_turn,
    "pylinkage-synthesis": synthesis_peers.synthesis,
    "ablation": ablation.ablation,
    "scaling": targets.scaling,
    "exact-members": exact_members.exact_members,
    "wobble": dwell_wobble.least_wobble,
}

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; by default all")
parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
arguments = parser.parse_args()
if unknown := set(arguments.parts) - set(PARTS):
    parser.error(f"there is no part {', '.join(sorted(unknown))}; choose from {', '.join(PARTS)}")

libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "pymoo", "pylinkage", "numba"))
print(f"{loky.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {libraries}")
for name in arguments.parts or PARTS:
    print(f"\n## {name}\n", flush=True)
    for line in PARTS[name](arguments.seeds):
        print(line, flush=True)
