"""The drawing's checks of strength, against sums done by hand for a linkage whose forces are plain."""

import math
import re
from xml.etree import ElementTree

import pytest
from plain_hardware import faults_of_hardware
from plain_machines import table_of
from plain_solids import meshes_of

import optimiser
from optimiser.analysis.existing_stroke import own_design
from problems import read_problem

# It barely moves. The follower is an upright strut, and the load is as far beyond it as the input's pin is before it.
# So the follower carries twice the load, and the level input has the load square to its end.
LEVER = {"ground_a": [-50, 0], "pin_a": [0, 0], "pin_b": [100, 0], "ground_b": [100, -200], "tracer": [200, 0]}


def lever(force, **parts):
    return read_problem(
        {"linkage": LEVER | {"input_turn": 0.01}, "load": {"force": [0, -force], "gravity": False}, "parts": parts}
    )


@pytest.fixture
def checked(tmp_path):
    def read(problem):
        warnings = optimiser.export(problem, tmp_path / "a.svg", scale="1:2")
        words = [text.text for text in ElementTree.parse(tmp_path / "a.svg").findall(".//{*}text")]
        first, second, third = (
            next(n for n, it in enumerate(words) if it.startswith(head)) for head in ("strength of", "least in", "used")
        )
        rows = zip(words[first + 1 : second], words[second + 1 : third], words[third + 1 :], strict=False)
        return {part: (mode, float(used[:-1])) for part, mode, used in rows}, warnings, words

    return read


def percent(stress, strength):
    return pytest.approx(200 * stress / strength, abs=0.6, rel=2e-3)


def test_bearings_bolts_and_plates(checked):
    parts = {"material": "steel", "joint": "608", "link_width": 30, "thickness": 7, "gap": 14, "shaft": "none"}
    used, warnings, _ = checked(lever(200, **parts))
    root = 8 - 1.227 * 1.25
    bending, shear = 400 * (14 + 3.5) * 32 / (math.pi * root**3), 4 / 3 * 400 / (math.pi * root**2 / 4)
    assert used["pin_b bearing"] == ("static load", percent(400, 1370))
    assert used["ground_a bearing"] == ("static load", percent(200, 1370))
    assert used["ground_b bolt"] == ("bending and shear", percent(math.hypot(bending, 3**0.5 * shear), 640))
    # The coupler is behind the follower, so it holds the bolt, in a hole of 8.
    assert used["coupler"] == (
        "bending and tension at pin_b",
        percent(200 * 100 * 15 / (7 * (30**3 - 8**3) / 12), 235),
    )
    assert warnings == ()


def test_a_thin_strut_buckles_and_a_d_shaft_crushes_its_hole(checked):
    parts = {"material": "PLA", "joint": "M5", "link_width": 40, "thickness": 2, "shaft": "5 D"}
    used, warnings, _ = checked(lever(20, **parts))
    assert used["follower"] == ("buckling", percent(40, math.pi**2 * 3300 * (40 * 2**3 / 12) / 200**2))
    assert used["input"] == ("crushing at the shaft's flat", percent(12 * 20 * 50 / (3**2 * 2), 1.5 * 45))
    assert "The input would fail, in crushing at the shaft's flat" in warnings[0]
    assert any("The follower would fail, in buckling" in each for each in warnings)


def test_an_overloaded_bearing_is_warned_of_with_one_that_will_do(checked):
    _, warnings, _ = checked(lever(60, material="steel", joint="623", shaft="none"))
    (better,) = {re.search(r"Use a (\d+) bearing", each)[1] for each in warnings if "pin_b bearing" in each}
    assert checked(lever(60, material="steel", joint=better, shaft="none"))[1] == ()


@pytest.mark.parametrize(
    ("force", "parts", "material"),
    [
        (0.5, {}, "PLA"),
        (400, {}, "steel"),
        (30, {"joint": "printed"}, "PLA"),
        (300, {"material": "aluminium", "joint": "dowel"}, "aluminium"),
    ],
)
def test_what_is_left_open_is_sized_to_pass(checked, tmp_path, force, parts, material):
    problem = lever(force, **parts)
    used, warnings, words = checked(problem)
    assert max(share for _, share in used.values()) <= 100
    assert not any("allowed" in each for each in warnings)
    assert f"Material: {material}." in words
    optimiser.export(problem, tmp_path / "a.3mf")
    assert faults_of_hardware(table_of(own_design(problem)), "rocker", tmp_path / "a.3mf", 3) == []
    optimiser.export(lever(force / 100, **parts), tmp_path / "b.3mf")
    heavy, light = (sum(mesh.volume for mesh in meshes_of(tmp_path / name).values()) for name in ("a.3mf", "b.3mf"))
    assert (heavy > 1.2 * light) == (force > 1)


def test_plates_that_are_heavier_than_the_figures_allow_for_are_warned_of(tmp_path):
    problem = read_problem({"linkage": LEVER | {"input_turn": 5}, "load": {"force": [0, 1]}})
    (warning,) = optimiser.export(problem, tmp_path / "a.dxf", material="steel", link_width=20, thickness=5)
    weighed = read_problem(problem.to_dict() | {"parts": {"material": "steel", "link_width": 20, "thickness": 5}})
    assert float(re.search(r"torque is ([\d.]+)", warning)[1]) == pytest.approx(
        own_design(weighed).measures["torque"], rel=0.01
    )
    assert optimiser.export(weighed, tmp_path / "a.dxf") == ()
