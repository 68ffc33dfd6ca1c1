"""`optimise_dwell` and `fourbar dwell --optimise`, checked by plain trigonometry."""

import json
from dataclasses import replace

import numpy as np
import pytest
from typer.testing import CliRunner

from fourbar import InputError, Linkage, design_dwell
from optimiser import optimise_dwell
from optimiser.cli.app import app
from optimiser.search.plan import Plan
from problems import example_text, read_problem

HOEKEN = Linkage.from_lengths(40, 20, 50, 50, 100, input_angle=105)
BEAN = Linkage.from_lengths(60, 20, 60, 50, 30 - 30j)
CYCLE = np.linspace(0, 360, 14401)


@pytest.fixture
def short_race(monkeypatch):
    monkeypatch.setattr(Plan, "of", lambda problem: Plan(screened=300).lightened())


def corner(one, other, opposite):
    return np.arccos((one**2 + other**2 - opposite**2) / (2 * one * other))


def traced(linkage, turns):
    """The tracer, and the four-bar's least transmission."""
    pin = linkage.ground_a + (linkage.pin_a - linkage.ground_a) * np.exp(1j * np.radians(turns))
    gap, coupler = linkage.ground_b - pin, linkage.pin_b - linkage.pin_a
    side = np.sign((coupler / (linkage.ground_b - linkage.pin_a)).imag)
    slope = np.angle(gap) + side * corner(linkage.coupler, abs(gap), linkage.follower)
    tracer = pin + (linkage.tracer - linkage.pin_a) * np.exp(1j * (slope - np.angle(coupler)))
    return tracer, 90 - abs(np.degrees(corner(linkage.coupler, linkage.follower, abs(gap))) - 90).max()


def output_range(dwell, turns):
    tracer, dyad = traced(dwell.linkage, turns)[0], dwell.dyad
    if dyad.kind == "slider":
        return np.ptp((tracer * np.exp(-1j * np.radians(dyad.slot.angle))).imag)
    angle = np.unwrap(np.angle(tracer - dyad.pivot))
    if dyad.kind == "pinned":
        angle -= dyad.side * corner(dyad.rocker, abs(tracer - dyad.pivot), dyad.rod)
    return np.degrees(np.ptp(angle))


def wobble(dwell):
    return output_range(dwell, np.linspace(0, dwell.input_turn, 7201))


def run(tmp_path, text, *options):
    (tmp_path / "dwell.toml").write_text(text)
    return CliRunner().invoke(app, ["dwell", str(tmp_path / "dwell.toml"), *map(str, options)])


@pytest.mark.parametrize(
    ("linkage", "turn", "kind", "start"),
    [(HOEKEN, 150, "slotted", 0), (HOEKEN, -150, "slider", 150), (BEAN, 90, "pinned", 0)],
)
def test_it_wobbles_less_for_the_same_job_and_can_be_built_again(short_race, linkage, turn, kind, start):
    given = design_dwell(linkage, turn, kind, start=start)
    found = optimise_dwell(given)
    assert found.wobble == pytest.approx(wobble(found), rel=1e-4)
    assert wobble(found) < wobble(given) / 2
    assert (found.input_turn, found.dyad.kind) == (turn, kind)
    assert output_range(found, CYCLE) == pytest.approx(output_range(given, CYCLE), rel=1e-4)
    assert design_dwell(found.linkage, turn, kind, pivot=getattr(found.dyad, "pivot", None)) == found

    new, (curve, transmission) = found.linkage, traced(found.linkage, CYCLE)
    assert transmission >= min(40, traced(linkage, CYCLE)[1]) - 1e-4
    assert new.size <= linkage.size + 1e-6
    assert new.link_ratio <= 5 + 1e-6
    assert min(new.arm_a, new.arm_b) >= new.size / 4
    assert (new.ground_a, new.ground_b.imag) == pytest.approx((0, 0), abs=1e-9)
    if kind == "slotted":
        assert abs(curve - found.dyad.pivot).min() >= np.hypot(np.ptp(curve.real), np.ptp(curve.imag)) / 10
    if kind == "pinned":
        between = np.degrees(corner(found.dyad.rod, found.dyad.rocker, abs(curve - found.dyad.pivot)))
        assert abs(between - 90).max() <= 55
        assert max(found.dyad.rod, found.dyad.rocker) <= 3 * new.size


def test_it_keeps_a_pivot_and_the_demands_of_a_problem_and_repeats_itself(short_race):
    given = design_dwell(HOEKEN, 150, pivot=150 + 80j)
    table = {"linkage": HOEKEN, "equal": ["coupler", "follower"], "targets": {"input": 20, "size": 50}}
    space = {"ground_a": [0, 0], "ground_b": {"centre": [40, 0], "radius": 1}}
    problem = read_problem(table | {"space": space})
    found = optimise_dwell(given, problem, keep_pivot=True)
    new = found.linkage
    assert wobble(found) < 0.9 * wobble(given)
    assert found.dyad.pivot == 150 + 80j
    assert (new.input, new.coupler, new.ground_a) == pytest.approx((20, new.follower, 0), abs=1e-7)
    assert abs(new.ground_b - 40) <= 1
    assert optimise_dwell(given, problem, keep_pivot=True) == found


def test_the_command_finds_the_documented_wobble_far_from_its_start(tmp_path):
    """Refined alone, this start stops at 29 minutes."""
    result = run(tmp_path, example_text("dwell"), "--optimize", "--length", 180, "--swing", 30, "--json")
    record = json.loads(result.stdout)
    linkage, pivot = Linkage.from_points(list(record["linkage"].values())), complex(*record["dyad"]["pivot"])
    bearing = np.degrees(np.unwrap(np.angle(traced(linkage, CYCLE)[0] - pivot)))
    minutes = record["optimised"]["wobble_minutes"]
    assert minutes["after"] == pytest.approx(60 * np.ptp(bearing[:7201]), rel=1e-4)
    assert minutes["after"] < 5.3 < 145 < minutes["before"]
    assert np.ptp(bearing) == pytest.approx(30, rel=1e-4)
    assert record["start"] is None
    (warning,) = record["warnings"]
    assert "sweep" in warning
    assert "size" not in warning


def test_a_written_limit_that_the_start_misses_is_met_or_else_named(short_race, tmp_path):
    stiffer = example_text("dwell").replace("transmission = 23", "transmission = 26")
    record = json.loads(run(tmp_path, stiffer, "--optimise", "--json").stdout)
    assert traced(Linkage.from_points(list(record["linkage"].values())), CYCLE)[1] >= 26
    assert record["warnings"] == []
    impossible = stiffer.replace("transmission = 26", "transmission = 85") + "[build]\nround_to = 1\n"
    text = run(tmp_path, impossible, "--optimise").stdout
    assert "misses the problem's transmission, build.round_to" in text
    assert "from 0.1916° (11.5 minutes of arc) to" in text
    assert "past the given pose" not in text


def test_with_nothing_to_gain_the_start_comes_back(short_race):
    given = design_dwell(HOEKEN, 150, "slider")
    lengths = {"ground": 40, "input": 20, "coupler": 50, "follower": 50, "along": 100, "across": 0}
    assert optimise_dwell(given, read_problem({"linkage": HOEKEN, "targets": lengths})) is given


def test_bad_arguments_are_refused_with_a_remedy():
    slider = design_dwell(HOEKEN, 150, "slider")
    twice_round = design_dwell(Linkage.from_lengths(40, 20, 35, 25, 30 + 25j), 150, "slider")
    for arguments, options, remedy in [
        ([HOEKEN], {}, "design_dwell"),
        ([slider, {"drive": "crank"}], {}, "read_problem"),
        ([slider], {"keep_pivot": True}, "leave it out"),
        ([replace(twice_round, input_turn=400)], {}, "359 or less"),
    ]:
        with pytest.raises(InputError, match=remedy):
            optimise_dwell(*arguments, **options)
