"""A design that was found for its [parts] can be built with them, inside its [space]."""

import numpy as np
import shapely
from plain_hardware import faults_of_hardware
from plain_machines import table_of, tracks_of
from plain_solids import meshes_of, moved, slabs

import optimiser

PROBLEM = {
    "drive": "crank",
    "objectives": ["size"],
    "targets": {"deviation": 1.5, "built_deviation": 1.5},
    "line": {"start": [0, 0], "end": [40, 0]},
    "space": {"envelope": {"box": [[-80, 12], [120, 150]]}},
    "parts": {"joint": "626", "mounting": "NEMA 17"},
    "search": {"effort": "quick", "workers": 1},
}


def test_the_smallest_design_has_room_for_its_hardware_and_its_width(tmp_path):
    optimiser.solve(PROBLEM).save(tmp_path / "out")
    front = optimiser.load(tmp_path / "out")
    design = front.recommended
    assert optimiser.export(design, tmp_path / "a.dxf", front.problem) == ()
    optimiser.export(design, tmp_path / "a.3mf", front.problem)
    table, meshes = table_of(design), meshes_of(tmp_path / "a.3mf")
    assert faults_of_hardware(table, "crank", tmp_path / "a.3mf", 37) == []
    at, bodies = tracks_of(table, np.linspace(0, 360, 91)), {body: ((body, 0), (body, 1)) for body in table["bodies"]}
    for name in ("ground", "input", "follower"):
        assert shapely.covers(
            shapely.box(-80, 12, 120, 150), moved(next(slabs(meshes[name]))[2], name, at, bodies)
        ).all()
