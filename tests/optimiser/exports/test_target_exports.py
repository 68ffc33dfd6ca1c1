"""The exports of designs that follow a path, poses or a function."""

import json
import re
from dataclasses import replace

import ezdxf
import numpy as np
import pytest
import tomli_w
from PIL import Image
from pylinkage.mechanism import mechanism_from_json
from sample_followers import (
    BODY,
    FOLLOWER_ZERO,
    GOALS,
    INPUT_ZERO,
    LINKAGE,
    SHIFTS,
    TURNS,
    TWISTS,
    goal_table,
    problem_table,
    sample_follower,
    traced,
)

import optimiser
from fourbar import InputError
from optimiser.analysis.existing_stroke import own_design
from optimiser.exports import animation
from problems import read_linkage, read_problem


def drawing(tmp_path, kind):
    optimiser.export(sample_follower(kind)[0], tmp_path / "a.dxf")
    space = ezdxf.readfile(tmp_path / "a.dxf").modelspace()
    return space, " ".join(text.plain_text() for text in space.query("MTEXT"))


def test_a_drawing_has_the_poses_in_place_of_the_line_and_says_how_to_fix_the_body(tmp_path):
    space, notes = drawing(tmp_path, "timed poses")
    marks = [complex(*circle.dxf.center.vec2) for circle in space.query('CIRCLE[layer=="TARGET"]')]
    assert marks == pytest.approx(traced(TURNS)[0] + SHIFTS)
    assert not space.query('*[layer=="LINE"]')
    assert not [each for each in space.query("DIMENSION") if "stroke" in each.dxf.text]
    assert f"its x axis {BODY:g}° counter-clockwise from the direction of pin_a to pin_b" in notes
    assert "Straight" not in notes


def test_a_drawing_of_a_function_is_four_bars_with_their_starting_angles(tmp_path):
    space, notes = drawing(tmp_path, "function")
    assert len(space.query('CIRCLE[layer=="CUT_HOLES"]')) == 8
    assert not space.query('*[layer=="COUPLER_CURVE"]')
    assert "tracer" not in notes
    said = re.search(r"starts at (\S+)° and the follower at (\S+)°.* stand for (\S+)° and (\S+)°", notes).groups()
    follower = traced([0])[2][0]
    expected = 40, follower - 25, INPUT_ZERO, follower - FOLLOWER_ZERO
    assert [float(each) for each in said] == pytest.approx(expected, abs=0.005)


def path_table(tmp_path, kind):
    optimiser.export(sample_follower(kind)[0], tmp_path / "a.csv")
    return np.genfromtxt(tmp_path / "a.csv", delimiter=",", names=True)


def test_the_csv_of_a_closed_path_goes_round_once(tmp_path):
    table = path_table(tmp_path, "closed path")
    assert not {"travel", "offset"} & set(table.dtype.names)
    assert table["x"] + 1j * table["y"] == pytest.approx(traced(np.linspace(0, 360, 201))[0])


def test_the_csv_of_poses_has_the_angle_of_the_body(tmp_path):
    table = path_table(tmp_path, "timed poses")
    assert table["angle"] == pytest.approx(traced(table["input_turn"])[1] + BODY)


def test_the_csv_of_a_function_counts_its_angles_as_the_pairs_do(tmp_path):
    table = path_table(tmp_path, "function")
    before, at, after = (traced(table["input_turn"] - step)[2] for step in (-0.01, 0, 0.01))
    assert "x" not in table.dtype.names
    assert table["input"] == pytest.approx(table["input_turn"] + INPUT_ZERO)
    assert table["follower"] == pytest.approx(at - FOLLOWER_ZERO)
    assert table["velocity"] == pytest.approx((after - before) / 0.02, abs=1e-6)
    assert table["acceleration"] == pytest.approx((after - 2 * at + before) / 1e-4, abs=1e-6)


@pytest.mark.parametrize("name", ["a.toml", "a.json"])
@pytest.mark.parametrize("kind", [kind for kind in GOALS if kind != "poses"])
def test_a_file_reads_back_with_its_target_and_may_be_replaced(tmp_path, kind, name):
    design, problem = sample_follower(kind)
    for given in (problem, None):
        optimiser.export(design, tmp_path / name, given)
        read = read_linkage(tmp_path / name)
        assert (read.goal, read.drive, read.linkage.input_turn) == (problem.goal, "crank", design.input_turn)
        assert read.linkage.to_linkage().joints == pytest.approx(LINKAGE.joints)


def test_poses_keep_the_timing_that_the_design_chose(tmp_path):
    timing = (0, -21, -40, -40, -80, -99, -120)  # with two poses at one turn
    design, problem = sample_follower("poses")
    optimiser.export(replace(design, input_turns=timing), tmp_path / "a.toml", problem)
    measures = optimiser.analyse(read_linkage(tmp_path / "a.toml")).given_stroke.measures
    (tracer, coupler, _), (points, angles, _) = traced(timing), traced(TURNS)
    assert measures["deviation"] == pytest.approx(np.abs(tracer - points - SHIFTS).max())
    assert measures["angle_deviation"] == pytest.approx(np.ptp(coupler - angles - TWISTS) / 2)


@pytest.mark.parametrize(("name", "write"), [("a.toml", tomli_w.dumps), ("a.json", json.dumps)])
def test_a_problem_that_is_only_a_path_is_not_replaced(tmp_path, name, write):
    (tmp_path / name).write_text(write(goal_table("path")[0]))
    with pytest.raises(InputError, match=r"will not replace.*edited"):
        optimiser.export(sample_follower("path")[0], tmp_path / name)


@pytest.mark.parametrize(
    ("kind", "pin", "drive"),
    [("closed path", "tracer", "rocker"), ("function", "pin_a", "crank"), ("function", "pin_b", "crank")],
)
def test_pylinkage_makes_a_full_turn_and_takes_a_tracer_on_a_pin(tmp_path, kind, pin, drive):
    linkage = replace(LINKAGE, tracer=getattr(LINKAGE, pin))
    design = own_design(read_problem(problem_table(kind, linkage, drive=drive)))
    optimiser.export(design, tmp_path / "a.json")
    mechanism = mechanism_from_json(tmp_path / "a.json")
    tracer = mechanism.joints.index(mechanism.get_joint("tracer"))
    found = np.array([pose[tracer] for pose in mechanism.step(360)]) @ [1, 1j]
    assert found == pytest.approx(traced(np.sign(design.input_turn) * np.arange(1, 361), linkage)[0])
    assert read_linkage(tmp_path / "a.json").linkage.input_turn == design.input_turn


def test_the_animation_of_poses_carries_the_body(tmp_path, monkeypatch):
    bodies, draw = [], animation._draw_links

    def noting(*arguments):
        artists = draw(*arguments)
        bodies.extend(
            a.get_xydata() @ [1, 1j] for a in artists if hasattr(a, "get_xydata") and len(a.get_xydata()) == 6
        )
        return artists

    monkeypatch.setattr(animation, "_FRAMES", 3)
    monkeypatch.setattr(animation, "_draw_links", noting)
    optimiser.export(sample_follower("timed poses")[0], tmp_path / "a.gif")
    tracer, coupler, _ = traced([0, -120, -240])
    with Image.open(tmp_path / "a.gif") as picture:
        assert picture.n_frames == 3
    assert [body[1] for body in bodies] == pytest.approx(tracer)
    assert [np.sign(body[2] - body[1]) for body in bodies] == pytest.approx(np.exp(1j * np.radians(coupler + BODY)))
