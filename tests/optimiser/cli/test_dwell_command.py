"""`fourbar dwell`."""

import json

import numpy as np
import pytest
from sample_fronts import sample_front
from typer.testing import CliRunner

import problems
from fourbar import Linkage
from optimiser.cli.app import app

TURNS = np.linspace(0, 360, 36001)


@pytest.fixture
def example(tmp_path):
    path = tmp_path / "dwell.toml"
    path.write_text(CliRunner().invoke(app, ["example", "dwell"]).stdout)
    return path


def run(*arguments):
    return CliRunner().invoke(app, ["dwell", *map(str, arguments)])


def test_the_command_gives_a_slotted_link_that_can_be_rebuilt_from_its_json(example):
    assert problems.read_problem(example).drive == "crank"
    record = json.loads(run(example, "--json", "--swing", 15, "--within", 0.5).stdout)
    linkage, pivot = Linkage.from_points(list(record["linkage"].values())), complex(*record["dyad"]["pivot"])
    bearing = np.degrees(np.unwrap(np.angle(linkage.poses(TURNS).tracer - pivot)))
    assert record["length"] == 150
    assert (record["wobble"], record["travel"]) == pytest.approx((np.ptp(bearing[:15001]), np.ptp(bearing)), rel=1e-5)
    assert record["travel"] == pytest.approx(15)
    assert [held["within"] for held in record["held"]] == [0.5]


def test_the_command_gives_a_pinned_dyad_that_closes(example):
    record = json.loads(run(example, "--json", "--kind", "pinned", "--length", 60).stdout)
    dyad = record["dyad"]
    pin, pivot, tracer = (complex(*pair) for pair in (dyad["pin"], dyad["pivot"], record["linkage"]["tracer"]))
    assert (abs(pin - tracer), abs(pin - pivot)) == pytest.approx((dyad["rod"], dyad["rocker"]))


def test_a_slider_on_a_designs_stroke_wobbles_by_twice_its_deviation(tmp_path):
    front = sample_front(3)
    front.save(tmp_path / "out")
    record = json.loads(run(tmp_path / "out", "--design", 1, "--kind", "slider", "--json").stdout)
    assert record["length"] == pytest.approx(front[1].measures["sweep"])
    assert record["wobble"] == pytest.approx(2 * front[1].measures["deviation"], rel=1e-3)


def test_the_command_prints_and_draws(example, tmp_path):
    example.write_text(example.read_text().replace('"Dwell"', r"'[b]$\x$'"))
    result = run(example, "--kind", "slider", "--plot", tmp_path / "dwell.svg")
    assert result.stdout.startswith(r"[b]$\x$: six-bar with a slider")
    assert f"{20 * (24**0.5 - 4):.2f} mm" in result.stdout
    assert "<svg" in (tmp_path / "dwell.svg").read_text()


@pytest.mark.parametrize(
    "option", [("--length", "400"), ("--kind", "cam"), ("--swing", "nan"), ("--within", "0"), ("--plot", "a.gif")]
)
def test_the_command_names_a_bad_option(example, option):
    result = run(example, *option)
    assert (result.exit_code, result.stdout) == (2, "")
    assert ("a.gif" if option[0] == "--plot" else option[0]) in result.stderr
