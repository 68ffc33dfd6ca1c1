"""`analyse` of a [linkage] file: its own question first, a pose worth seeing, and the whole turn."""

import json

import numpy as np
import pytest
from plain_measures import remeasure, seen_from, trace, way_back
from sample_designs import sample_design
from typer.testing import CliRunner

import optimiser
from fourbar import InputError, Linkage
from optimiser.cli.app import app
from optimiser.plot import plot_motion, plot_return_path
from optimiser.plot.style import new_figure
from problems import read_linkage

MINE = {"ground": 103.5, "input": 41.4, "coupler": 134.45, "follower": 134.45, "along": 268.9}
CHEBYSHEV = {"ground": 4, "input": 5, "coupler": 2, "follower": 5, "along": 1}


def analysed(linkage=MINE, **keys):
    return optimiser.analyse(read_linkage({"drive": "crank", "linkage": linkage} | keys))


@pytest.fixture(scope="module")
def mine():
    return analysed(targets={"stroke": 150})


def test_the_straightest_stroke_of_the_length_asked_for_comes_first(mine):
    given = mine.given_stroke
    plain = remeasure(given.linkage, given.input_turn, "crank")
    assert (plain["stroke"], plain["deviation"]) == pytest.approx((150, 0.02945), rel=2e-4)
    assert (plain["sweep"], given.answers, given.missed) == (pytest.approx(140.2, abs=0.05), "stroke", ())
    assert str(mine).split("\n\n")[1].startswith("The straightest stroke of 150 mm")


def test_a_sweep_is_answered_and_what_it_misses_is_marked():
    analysis = analysed(targets={"sweep": "50%", "deviation": 0.01, "transmission": 20})
    given = analysis.given_stroke
    assert (abs(given.input_turn), given.answers, given.missed) == (180, "sweep", ("deviation",))
    others = (remeasure(given.linkage.turned(shift), given.input_turn, "crank") for shift in (-2, 2))
    assert all(each["deviation"] > given.measures["deviation"] for each in others)
    assert str(analysis).count("misses") == analysis.text(verbose=True).count("misses its target") == 1


def test_a_stroke_and_a_least_sweep_are_met_together():
    found = analysed(targets={"stroke": 100, "sweep": {"min": 150}}).given_stroke
    assert (found.measures["sweep"], found.missed) == (pytest.approx(150), ())


def test_a_deviation_is_answered_before_the_usual_three():
    analysis = analysed(targets={"deviation": 0.05})
    assert [part.deviation for part in analysis.strokes] == pytest.approx([0.05, 0.01231, 1.231, 6.155], rel=1e-3)
    assert analysis.given_stroke.measures["stroke"] == pytest.approx(analysis.strokes[0].stroke, rel=1e-3)
    assert "The longest stroke within ±0.05 mm" in str(analysis)


def test_a_stroke_that_it_cannot_make_is_said_to_be_so():
    analysis = analysed(targets={"stroke": 500})
    assert analysis.given_stroke is None
    assert "has the stroke asked for" in analysis.notes[0]


def test_without_an_input_angle_the_pose_is_on_the_straight_part(tmp_path):
    (tmp_path / "c.json").write_text(json.dumps({"linkage": CHEBYSHEV}))
    shown = json.loads(CliRunner().invoke(app, ["analyse", str(tmp_path / "c.json"), "--json"]).stdout)
    assert shown["linkage"]["tracer"] == [pytest.approx(2, abs=0.5), pytest.approx(4, abs=0.01)]
    assert read_linkage(tmp_path / "c.json").linkage.to_linkage().tracer.imag == pytest.approx(4.83, abs=0.01)
    assert analysed(CHEBYSHEV | {"input_angle": 70}, drive="rocker").input_angle == pytest.approx(70)


def test_a_clearance_alone_is_studied():
    analysis = analysed(build={"clearance": 0.1}, targets={"stroke": 150})
    figures = analysis.given_stroke.measures
    assert 0.1 * figures["amplification"] < analysis.as_built.built_deviation == figures["built_deviation"]
    assert "With exact holes and pins 0.1 mm slack" in str(analysis)


def test_the_whole_turn_agrees_with_the_plain_way(mine):
    given, moving, back = mine.given_stroke, mine.motion, mine.return_path
    plain = way_back(given.linkage, given.input_turn, given.line, "away")
    assert (back.step_height, back.overtravel) == pytest.approx((plain["step_height"], plain["overtravel"]), rel=1e-3)
    assert (back.side, back.dip) == ("away", 0)
    turns = np.linspace(0, 360, 36001)
    path = seen_from(given.line, trace(given.linkage, np.sign(given.input_turn) * turns)[2]) @ [1, 1j]
    velocity = np.gradient(path, turns, edge_order=2)
    acceleration = np.gradient(velocity, turns, edge_order=2)
    for found, peak, expected in (
        (moving.velocity, moving.peak_velocity, velocity),
        (moving.acceleration, moving.peak_acceleration, acceleration),
    ):
        assert found == pytest.approx(np.interp(moving.turn, turns, expected), abs=1e-4 * peak)
        assert peak == pytest.approx(np.abs(expected).max(), rel=1e-4)
    assert len(json.loads(json.dumps(mine.to_dict(), allow_nan=False))["motion"]["velocity"]) == len(moving.turn)


def test_a_stroke_into_a_dead_centre_has_no_peak():
    linkage = Linkage.from_lengths(3, 4, 2, 3, 1, input_angle=80)
    analysis = optimiser.analyse(linkage, [], input_turn=10)
    assert (analysis.return_path, analysis.to_dict()["motion"]["peak_velocity"]) == (None, None)
    assert "reaches a dead centre" in str(analysis)


def test_the_pictures_of_the_cycle():
    crank, rocker = (sample_design(kind)[0] for kind in ("clockwise crank", "bent rocker"))
    ax = plot_return_path(crank, new_figure().add_subplot())
    travel = np.concatenate([line.get_xdata() for line in ax.lines[:2]])
    assert np.ptp(travel) == pytest.approx(crank.measures["stroke"] + 2 * crank.measures["overtravel"], rel=1e-3)
    assert f"step_height {crank.measures['step_height']:.4g} mm" in ax.get_legend_handles_labels()[1]
    turn, speed = plot_motion(rocker, new_figure().add_subplot()).lines[1].get_data()
    assert np.trapezoid(speed, turn) == pytest.approx(rocker.measures["stroke"], rel=1e-4)
    with pytest.raises(InputError, match="only a crank"):
        plot_return_path(rocker)


@pytest.mark.parametrize(
    ("side", "least", "missed"), [("away", 100, ()), ("pivots", 100, ("return_side",)), ("away", 115, ("input_angle",))]
)
def test_the_wrong_side_and_the_inputs_range_count_as_misses(side, least, missed):
    targets = {"input_angle": {"min": least, "max": 260}}
    analysis = analysed(MINE | {"input_angle": 110, "input_turn": 140}, return_side=side, targets=targets)
    assert analysis.given_stroke.missed == missed
    assert str(analysis).count("misses") == analysis.text(verbose=True).count("misses its target") == len(missed)
