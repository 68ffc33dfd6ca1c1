"""What a dwell adds stays where [space] allows, by a plain simulation of its printed joints."""

import json

import numpy as np
import pytest
import shapely
from plain_builds import apex
from plain_goals import tracer_at
from typer.testing import CliRunner

from fourbar import Linkage
from optimiser.cli.app import app

CRANK = """drive = "crank"
linkage = { ground = 60, input = 30, coupler = 75, follower = 75, along = 150, input_angle = 110, input_turn = 140 }
"""


@pytest.fixture
def dwell(tmp_path):
    def run(keep_out, *options):
        space = f"space = {{ keep_out = {{ box = {keep_out} }} }}" if keep_out else ""
        (tmp_path / "crank.toml").write_text(CRANK + space)
        return CliRunner().invoke(app, ["dwell", str(tmp_path / "crank.toml"), "--json", *options])

    return run


def swept(result):
    """By the added links' centre lines."""
    record = json.loads(result.stdout)
    dyad, tracer = record["dyad"], tracer_at(Linkage.from_points(list(record["linkage"].values())), np.arange(361))
    pivot = complex(*dyad["pivot"])
    if record["kind"] == "slotted":
        bars = [(pivot, pivot + np.sign(each - pivot) * np.abs(tracer - pivot).max()) for each in tracer]
    else:
        pin, bars = complex(*dyad["pin"]), []
        for each in tracer:
            pin = apex(each, pivot, dyad["rod"], dyad["rocker"], pin)
            bars += [(each, pin), (pivot, pin)]
    return shapely.MultiLineString([[(end.real, end.imag) for end in bar] for bar in bars]), pivot


@pytest.mark.parametrize("options", [("--kind", "pinned"), ("--kind", "slotted"), ("--kind", "pinned", "--optimise")])
def test_a_dyad_goes_elsewhere_if_its_usual_place_is_taken(dwell, options):
    usual, pivot = swept(dwell(None, *options[:2]))
    box = [[pivot.real - 8, pivot.imag - 8], [pivot.real + 8, pivot.imag + 8]]
    taken = shapely.box(*np.ravel(box))
    assert usual.intersects(taken)
    assert swept(dwell(box, *options))[0].distance(taken) > 1


def test_a_dyad_with_no_room_is_refused_with_the_part_and_the_depth(dwell):
    result = dwell([[-900, 200], [900, 900]], "--pivot", "60", "260", "--start", "0")
    assert result.exit_code == 2
    assert "mm inside space.keep_out" in result.stderr
