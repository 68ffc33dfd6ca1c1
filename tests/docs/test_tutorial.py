import ezdxf
import pytest
from manual import TUTORIAL, follow

from optimiser import load


def test_the_tutorial_goes_as_it_says():
    printed = follow(TUTORIAL)

    needs = {name: value for obstacle in load("wish").obstacles for name, value in obstacle.needs.items()}
    assert 40 <= needs["transmission"] < 60
    assert "needs the line shorter" in printed
    assert len(load("feeder")) > 5

    design = load("final").pick()
    assert design.measures["deviation"] < 0.1
    assert design.measures["built_deviation"] > 2 * design.measures["deviation"]
    assert all(10 * length == pytest.approx(round(10 * length)) for length in design.linkage.lengths.values())

    parts = ezdxf.readfile("parts.dxf").modelspace()
    assert len(parts.query("LWPOLYLINE")) == 4
    assert [hole.dxf.radius for hole in parts.query("CIRCLE")] == [3] * 9
