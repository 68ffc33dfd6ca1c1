"""Exports of linkages in the general form, judged by Newton's method, which knows neither dyads nor the kernel."""

import tomllib
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
from plain_machines import faults_of_stack, tracks_of
from pylinkage.mechanism import mechanism_from_json
from random_machines import SLIDER_CRANK, random_table

import optimiser
from fourbar import InputError
from optimiser.analysis.existing_stroke import own_design
from problems import read_problem

YOKE = {
    "input_turn": 120,
    "points": {"axle": [0, 0], "left": [-80, 0], "right": [80, 0], "peg": [24, 18], "tracer": [160, 0]},
    "bodies": {"ground": ["axle", "left", "right"], "input": ["axle", "peg"], "yoke": ["tracer"]},
    "slides": {name: {"body": "yoke", "angle": angle} for name, angle in {"left": 0, "right": 180, "peg": 90}.items()},
}
# Whitworth's: the lever goes right round, about a pivot inside the crank's circle. The tracer turns back.
QUICK_RETURN = {
    "input_turn": -300,
    "points": {"axle": [0, 0], "hub": [0, -20], "peg": [48, 16], "tip": [-24, -38], "tracer": [100, -70]},
    "bodies": {"ground": ["axle", "hub"], "input": ["axle", "peg"], "lever": ["hub", "tip"], "rod": ["tip", "tracer"]},
    "slides": {
        "peg": {"body": "lever", "angle": float(np.degrees(np.arctan2(3, 4)))},
        "tracer": {"body": "ground", "angle": 0},
    },
}

# The input and the coupler each have three joints in line, and the bodies are not in the order that they are placed.
FLAT_PLATES = {
    "input_turn": 30,
    "points": {"a": [0, 0], "b": [0, 30], "c": [40, 40], "d": [50, 0], "e": [0, 60], "f": [80, 50], "tracer": [50, 90]},
    "bodies": {
        "ground": ["a", "d"],
        "upper": ["f", "tracer"],
        "input": ["a", "b", "e"],
        "tie": ["tracer", "e"],
        "coupler": ["f", "b", "c"],
        "follower": ["d", "c"],
    },
}


def radial_engine(pistons):
    """Rods on one crank pin, each with a slot of its own in the ground."""
    angles = {f"piston{n}" if n else "tracer": 360 * n / pistons for n in range(pistons)}
    return {
        "input_turn": 100,
        "points": {"axle": [0, 0], "peg": [20, 5]}
        | {name: [110 * np.cos(np.radians(it)), 110 * np.sin(np.radians(it))] for name, it in angles.items()},
        "bodies": {"ground": ["axle"], "input": ["axle", "peg"]} | {f"{name}_rod": ["peg", name] for name in angles},
        "slides": {name: {"body": "ground", "angle": angle} for name, angle in angles.items()},
    }


def concertina(dyads):
    """A row of rockers, each driven from the last by a rod."""
    points = {"axle": [0, 0], "top0": [0, 30]}
    bodies = {"ground": ["axle"], "input": ["axle", "top0"]}
    for n in range(1, dyads + 1):
        top = "tracer" if n == dyads else f"top{n}"
        points |= {f"pivot{n}": [45 * n, -3 * n], top: [45 * n + 4, 32 + n % 2 * 8]}
        bodies |= {f"rod{n}": [f"top{n - 1}", top], f"rocker{n}": [f"pivot{n}", top]}
        bodies["ground"].append(f"pivot{n}")
    return {"input_turn": -25, "points": points, "bodies": bodies}


LINKAGES = {
    "slider-crank": (SLIDER_CRANK, "crank"),
    "yoke": (YOKE, "crank"),
    "quick return": (QUICK_RETURN, "crank"),
    "flat plates": (FLAT_PLATES, "rocker"),
    "radial engine": (radial_engine(5), "crank"),
    "sixteen bodies": (concertina(7), "rocker"),
}


def problem_of(table, drive, **keys):
    return read_problem({"linkage": table, "drive": drive} | keys)


def faults_of_solids(table, drive, path):
    optimiser.export(problem_of(table, drive, build={"clearance": 0.1}), path, force=True)
    return faults_of_stack(table, drive, path)


@pytest.mark.parametrize("name", LINKAGES)
def test_every_joint_is_pinned_and_nothing_collides(tmp_path, name):
    assert faults_of_solids(*LINKAGES[name], tmp_path / "a.3mf") == []


@pytest.mark.parametrize("kinds", [("RRR", "RPR"), ("RRP", "RRR", "RRR")])
def test_nor_in_a_random_linkage(tmp_path, kinds):
    assert faults_of_solids(random_table(np.random.default_rng(1), kinds), "rocker", tmp_path / "a.3mf") == []


def test_a_long_linkage_has_the_fewest_layers(tmp_path):
    """Three links on one pin need three layers."""
    optimiser.export(problem_of(*LINKAGES["sixteen bodies"]), tmp_path / "a.svg")
    words = [text.text for text in ElementTree.parse(tmp_path / "a.svg").findall(".//{*}text")]
    assert "3 front" in words


def test_an_exact_slider_is_given_a_tolerance(tmp_path):
    assert optimiser.export(problem_of(SLIDER_CRANK, "crank"), tmp_path / "a.svg") == ()
    assert "±0 mm it needs" not in (tmp_path / "a.svg").read_text("utf-8")


def test_a_slot_is_the_travel_of_its_pin_and_a_little_more(tmp_path):
    optimiser.export(problem_of(YOKE, "crank"), tmp_path / "a.dxf", parts_only=True, hole=4)
    slots = ezdxf.readfile(tmp_path / "a.dxf").modelspace().query('LWPOLYLINE[layer=="CUT_HOLES"]')
    assert [np.ptp(list(slot.vertices()), axis=0).max() for slot in slots] == pytest.approx([62.5] * 3, abs=2)


def test_a_drawing_places_every_hole_and_slot(tmp_path):
    optimiser.export(problem_of(YOKE, "crank"), tmp_path / "a.svg")
    words = [text.text for text in ElementTree.parse(tmp_path / "a.svg").findall(".//{*}text")]
    names, xs, ys = (words[words.index(heading) + 1 :][:7] for heading in ("centre of", "x", "y"))
    found = {name: complex(float(x), float(y)) for name, x, y in zip(names, xs, ys, strict=True)}
    middles = {pin: (found[f"{pin} slot start"] + found[f"{pin} slot end"]) / 2 for pin in YOKE["slides"]}
    # From the tracer, with the crank upright.
    assert middles == pytest.approx({"right": 56, "peg": 136, "left": 216}, abs=0.01)
    assert {30, 80, 160} <= {float(word) for word in words if word.replace(".", "").isdigit()}


def test_slots_that_cross_are_refused(tmp_path):
    table = YOKE | {"points": YOKE["points"] | {"left": [-20, 0]}}
    with pytest.raises(InputError, match=r"slot of .* would be one hole in the yoke link; move them apart"):
        optimiser.export(problem_of(table, "crank"), tmp_path / "a.dxf")


@pytest.mark.parametrize("name", ["quick return", "flat plates"])
def test_the_table_has_the_stroke_and_then_the_rest_of_the_reach(tmp_path, name):
    table, drive = LINKAGES[name]
    optimiser.export(problem_of(table, drive), tmp_path / "a.csv")
    rows = np.genfromtxt(tmp_path / "a.csv", delimiter=",", names=True)
    assert len(rows) > 300
    for way in (-1, 1):
        chosen = rows[way * rows["input_turn"] >= 0]
        chosen = chosen[np.argsort(np.abs(chosen["input_turn"]))][:-20:15]
        if len(chosen):
            expected = tracks_of(table, chosen["input_turn"])["tracer"]
            assert chosen["x"] + 1j * chosen["y"] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("with_problem", [True, False])
@pytest.mark.parametrize("name", ["yoke", "quick return", "sixteen bodies"])
def test_the_toml_reads_back_with_the_same_figures(tmp_path, name, with_problem):
    problem = problem_of(*LINKAGES[name])
    design = own_design(problem)
    optimiser.export(design, tmp_path / "a.toml", problem if with_problem else None)
    again = own_design(read_problem(tmp_path / "a.toml"))
    assert (again.machine.places, again.drive) == (design.machine.places, design.drive)
    assert again.measures == pytest.approx(design.measures, abs=1e-9)


def test_names_that_are_no_bare_keys_are_quoted(tmp_path):
    bodies = {"ground": ["axle"], "input": ["axle", "crank_pin"], "𠮷bielle": ["crank_pin", "tracer"]}
    optimiser.export(problem_of(SLIDER_CRANK | {"bodies": bodies}, "crank"), tmp_path / "a.toml")
    assert tomllib.loads((tmp_path / "a.toml").read_text("utf-8"))["linkage"]["bodies"] == bodies


@pytest.mark.parametrize("name", ["slider-crank", "radial engine", "flat plates"])
def test_pylinkage_traces_the_same_path(tmp_path, name):
    table, drive = LINKAGES[name]
    optimiser.export(problem_of(table, drive), tmp_path / "a.json")
    mechanism = mechanism_from_json(tmp_path / "a.json")
    tracer = mechanism.joints.index(mechanism.get_joint("tracer"))
    traced = np.array([pose[tracer] for pose in mechanism.step(90)]) @ [1, 1j]
    turns = np.arange(1, 11) * (9 if drive == "crank" else table["input_turn"] / 10)
    assert traced[8::9] == pytest.approx(tracks_of(table, turns)["tracer"], abs=1e-8)
