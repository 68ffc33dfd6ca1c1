"""The level and dwell six-bars, simulated from what is exported."""

import ezdxf
import numpy as np
import pytest
from PIL import Image
from plain_solids import circles_meet
from pylinkage.mechanism import mechanism_from_json
from sample_machines import DWELLS, sample_machine

import optimiser
from fourbar import InputError
from problems import read_linkage, read_problem


def holes_by_part(path):
    """From a DXF of parts only, from the top down: each part's holes, with the first at 0 and the second along x."""
    found = []
    for entity in ezdxf.readfile(path).modelspace():
        if entity.dxf.layer == "CUT_OUTLINES":
            found.append([])
        else:
            found[-1].append(complex(*entity.dxf.center.vec2))
    return [np.array(holes) - holes[0] for holes in found]


@pytest.mark.parametrize("kind", ["level crank", "level rocker"])
def test_the_platform_stays_level_when_built_from_the_cut_parts_alone(tmp_path, kind):
    design, problem, tracks = sample_machine(kind)
    optimiser.export(design, tmp_path / "a.dxf", problem, parts_only=True)
    platform, link, coupler, follower, *_, crank, ground = holes_by_part(tmp_path / "a.dxf")
    # The design gives only the input's angles, and which way round each pair of links is put together.
    frame = np.sign(tracks["ground_b"][0] - tracks["ground_a"][0])
    like = {name: (track - tracks["ground_a"]) / frame for name, track in tracks.items()}
    turn = np.sign(like["pin_a"])
    pin_a, level_pin = crank[1] * turn, crank[2] * turn
    pin_b = circles_meet(pin_a, abs(coupler[1]), ground[1] + 0 * turn, abs(follower[1]), like["pin_b"][0])
    tracer = pin_a + coupler[2] * np.sign(pin_b - pin_a)
    level_end = circles_meet(tracer, abs(platform[1]), level_pin, abs(link[1]), like["level_end"][0])
    assert np.ptp(np.angle((level_end - tracer) / (level_end - tracer)[0], deg=True)) < 1e-9
    assert np.ptp(np.angle((pin_b - pin_a) / (pin_b - pin_a)[0], deg=True)) > 10


def test_a_level_design_stays_level_in_every_file_that_reads_back(tmp_path):
    linkage = {"ground": 60, "input": 30, "coupler": 75, "follower": 75, "along": 150}
    problem = read_problem(
        {"level": True, "drive": "crank", "linkage": linkage | {"input_angle": 90, "input_turn": 180}}
    )
    assert optimiser.export(problem, tmp_path / "a.toml") == ()
    assert "only the four-bar" in optimiser.export(problem, tmp_path / "a.json")[0]
    assert [read_linkage(tmp_path / name).level for name in ("a.toml", "a.json")] == [True, True]
    optimiser.export(problem, tmp_path / "a.csv")
    table = np.genfromtxt(tmp_path / "a.csv", delimiter=",", names=True)
    assert table["x"] - table["level_end_x"] + 1j * (table["y"] - table["level_end_y"]) == pytest.approx(120)
    assert table["level_pin_y"] == pytest.approx(-table["pin_a_y"], abs=1e-12)


def test_a_platform_that_may_flip_is_warned_of(tmp_path):
    linkage = {"ground": 30, "input": 70, "coupler": 75, "follower": 80, "along": 40, "across": 40}
    linkage |= {"input_angle": 105, "input_turn": 30}
    problem = read_problem({"level": True, "drive": "crank", "linkage": linkage})
    assert "may then flip over" in optimiser.export(problem, tmp_path / "a.csv")[0]


def test_holes_that_would_be_one_are_refused(tmp_path):
    linkage = {
        "ground": 60,
        "input": 30,
        "coupler": 75,
        "follower": 75,
        "along": 75,
        "input_angle": 90,
        "input_turn": 20,
    }
    with pytest.raises(InputError, match="pin_b and tracer would be one hole in the coupler"):
        optimiser.export(read_problem({"level": True, "linkage": linkage}), tmp_path / "a.dxf")


@pytest.mark.parametrize("kind", DWELLS)
def test_a_dwell_s_table_has_its_output(tmp_path, kind):
    dwell, problem, tracks = sample_machine(kind)
    optimiser.export(dwell, tmp_path / "a.csv", problem)
    table = np.genfromtxt(tmp_path / "a.csv", delimiter=",", names=True)
    assert np.ptp(table["output"][table["in_stroke"] == 1]) == pytest.approx(dwell.wobble, rel=1e-3)
    first, second = tracks["output_from"], tracks["output_to"]
    moves = np.abs(first[:, None] - first).max() or np.ptp(np.angle((second - first) / (second - first)[0], deg=True))
    assert np.ptp(table["output"]) == pytest.approx(moves, rel=2e-3)


def test_a_dwell_is_drawn_and_animated_with_its_output(tmp_path):
    dwell = sample_machine("slotted").subject
    optimiser.export(dwell, tmp_path / "a.dxf")
    space = ezdxf.readfile(tmp_path / "a.dxf").modelspace()
    (slot,) = space.query('LWPOLYLINE[layer=="CUT_HOLES"]')
    nearest, furthest = dwell.reach
    assert 1 < np.ptp([x for x, _ in slot.vertices()]) / (furthest - nearest) < 1.05
    assert "a rest of 150°" in " ".join(text.plain_text() for text in space.query("MTEXT"))
    optimiser.export(dwell, tmp_path / "a.gif")
    with Image.open(tmp_path / "a.gif") as gif:
        heights = []
        for frame in (0, 15, 50):  # The output is the one green thing, and rests for the first 30 frames.
            gif.seek(frame)
            red, green, blue = np.moveaxis(np.asarray(gif.convert("RGB"), int), -1, 0)
            heights.append(np.nonzero((green - red > 120) & (green > blue))[0].mean())
    assert abs(heights[1] - heights[0]) < 2 < 20 < abs(heights[2] - heights[0])


def test_pylinkage_moves_a_pinned_dwell_and_has_no_slots(tmp_path):
    dwell, problem, tracks = sample_machine("pinned")
    optimiser.export(dwell, tmp_path / "a.json", problem)
    mechanism = mechanism_from_json(tmp_path / "a.json")
    pin = mechanism.joints.index(mechanism.get_joint("output_pin"))
    traced = np.array([pose[pin] for pose in mechanism.step(360)]) @ [1, 1j]
    assert traced[3::4] == pytest.approx(tracks["output_pin"][1:], abs=1e-9)
    with pytest.raises(InputError, match="no joint for a slot"):
        optimiser.export(sample_machine("slider").subject, tmp_path / "b.json")
