import re
from pathlib import Path

import ezdxf
import pytest
from manual import TUTORIAL, follow
from plain_solids import meshes_of

from optimiser import load


def test_the_tutorial_goes_as_it_says():
    printed = follow(TUTORIAL)

    needs = {name: value for obstacle in load("wish").obstacles for name, value in obstacle.needs.items()}
    assert 40 <= needs["transmission"] < 60
    assert "needs the line shorter" in printed
    assert len(load("feeder")) > 5

    design = load("feeder").recommended
    assert f"Recommended: design {design.id}" in printed
    assert design.measures["allowance"] >= 0.02
    assert float(re.search(r"slack it strays up to ±([\d.]+)", printed)[1]) < 0.2
    assert all(10 * length == pytest.approx(round(10 * length)) for length in design.linkage.lengths.values())

    parts = ezdxf.readfile("parts.dxf").modelspace()
    assert len(parts.query("LWPOLYLINE")) == 4
    assert [hole.dxf.radius for hole in parts.query("CIRCLE")] == [3] * 9

    printable = meshes_of("print.3mf")
    assert {name.split()[-1] for name in printable} == {"ground", "input", "coupler", "follower", "spacer"}
    assert "NEMA 17 stepper motor" in Path("order.csv").read_text("utf-8")
    assert "Warning" not in printed.partition("Printed feeder")[2]
    assert all(mesh.is_volume and mesh.bounds[0, 2] == 0 for mesh in printable.values())
    assert load("printed").recommended.measures["built_deviation"] <= 1.5
