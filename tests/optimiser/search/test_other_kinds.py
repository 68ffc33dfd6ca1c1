"""Sliders and six-bars through the one search. Each design is moved again by Newton's method."""

from functools import cache

import numpy as np
import pytest
from plain_checks import example, quickly
from plain_forces import plain_forces
from plain_machines import (
    faults_of_stack,
    least_transmission,
    misses_of,
    slid,
    straightness,
    stroke_of,
    table_of,
    tracks_of,
    turned,
)

import optimiser
from optimiser import NoDesignError
from problems import ProblemError, read_problem

KINDS = "slider-crank", "swinging-block", "six-bar"
STRAIGHTEST = {"objectives": ["deviation"]}
NEEDS = {
    "slider-crank": example("slider-guide"),
    "swinging-block": {"drive": "crank", "targets": {"stroke": 100, "sweep": 130, "deviation": 0.5}},
    "six-bar": {
        "drive": "crank",
        "targets": {"stroke": 100, "sweep": 220, "deviation": 0.5, "transmission": 30},
        "build": {"tolerance": 0.02, "clearance": 0.02},
    },
}


@cache
def to_build(kind):
    return quickly(NEEDS[kind] | {"mechanism": kind, "search": {"max_designs": 6}})


def assert_drives_well(design, least):
    assert design.measures["transmission"] == pytest.approx(least_transmission(design), abs=0.05)
    assert design.measures["transmission"] >= least - 1e-6


@pytest.mark.parametrize("kind", KINDS)
def test_a_need_gets_a_true_design_in_round_numbers_whose_parts_do_not_collide(kind, tmp_path):
    front = to_build(kind)
    design, limit = front.recommendation, NEEDS[kind]["targets"]["deviation"]
    for each in (design, *front.extremes.values()):
        assert each.mechanism == kind
        assert straightness(each) == pytest.approx((each.measures["stroke"], each.deviation), rel=5e-3, abs=1e-9)
        assert_drives_well(each, 15)
    assert design.measures["stroke"] >= 100
    assert design.measures.get("built_deviation", design.deviation) <= limit
    assert 20 * design.machine.dimensions == pytest.approx((20 * design.machine.dimensions).round())
    optimiser.export(design, tmp_path / "a.3mf", front.problem)
    assert faults_of_stack(table_of(design), design.drive, tmp_path / "a.3mf") == []


@pytest.mark.parametrize("kind", KINDS)
def test_a_result_opens_again_and_its_table_rebuilds_each_design(kind, tmp_path):
    to_build(kind).save(tmp_path)
    front = optimiser.load(tmp_path)
    assert front.table.equals(to_build(kind).table)
    for design, row in zip(front, front.table.to_dict("records"), strict=True):
        table = table_of(design)
        assert row["mechanism"] == kind
        assert {name: [row[f"{name}_x"], row[f"{name}_y"]] for name in table["points"]} == table["points"]
        assert all(row[f"{pin}_slot_angle"] == it["angle"] for pin, it in table.get("slides", {}).items())
        assert all(pin in table["bodies"][row[f"{pin}_on"]] for pin in ("pin_c", "pin_e") if kind == "six-bar")


def test_a_short_slide_draws_an_exact_line():
    """Scott Russell's linkage does, with links of 50 and a slide of 13.4."""
    targets = {"stroke": 100, "slide": 20, "size": 70, "transmission": 30}
    design = quickly(STRAIGHTEST | {"mechanism": "slider-crank", "targets": targets})[0]
    assert straightness(design)[1] < 1e-6 * 100
    assert np.ptp(slid(design, stroke_of(design))) == pytest.approx(design.measures["slide"], rel=1e-3)
    assert design.measures["slide"] <= 20


def test_a_list_makes_one_front_in_which_a_limit_binds_only_those_that_have_it(tmp_path):
    targets = {"stroke": 100, "slide": 7, "deviation": {"max": 0.5, "enough": 0.001}, "transmission": 30}
    problem = {"mechanism": ["four-bar", "slider-crank"], "objectives": ["size", "deviation"], "targets": targets}
    front = quickly(problem, max_designs=12)
    table = front.table
    assert set(table.mechanism) == {"four-bar", "slider-crank"}
    assert (table.slide.isna() == (table.mechanism == "four-bar")).all()
    assert table.slide.max() <= 7
    costs = table[["size", "deviation"]].to_numpy()
    assert (costs[:, None] <= costs[None]).all(axis=-1).sum() == len(front)
    front.save(tmp_path)
    resumed = optimiser.solve(front.problem, resume=tmp_path)
    assert resumed.table["size"].min() <= table["size"].min() * (1 + 1e-9)
    assert resumed.table.deviation.min() <= max(table.deviation.min(), 0.001)


@pytest.mark.parametrize(("size", "kind"), [(150, "four-bar"), (45, "slider-crank")])
def test_the_first_kind_that_keeps_every_rule_is_recommended(size, kind):
    targets = {"stroke": 100, "deviation": 0.05, "size": size, "slide": 40}
    front = quickly({"mechanism": ["four-bar", "slider-crank"], "targets": targets}, max_designs=4)
    assert (front.recommendation.mechanism, front.concessions) == (kind, ())


def test_where_no_four_bar_will_do_another_kind_is_a_way_out(tmp_path):
    targets = {"stroke": 100, "deviation": 0.001, "size": 45, "transmission": 40}
    with pytest.raises(NoDesignError, match='mechanism = "slider-crank"') as error:
        quickly(STRAIGHTEST | {"targets": targets})
    error.value.front.save(tmp_path)
    front = optimiser.load(tmp_path)
    design = front[front.obstacles[-1].design]
    assert (design.mechanism, design.id) == ("slider-crank", front.other_kind.id)
    stroke, deviation = straightness(design)
    assert (stroke >= 100 - 1e-9, deviation <= 0.001, design.size <= 45) == (True,) * 3
    assert_drives_well(design, 40)


@pytest.mark.parametrize("kind", KINDS[:2])
def test_a_path_that_one_draws_is_found_again_in_order(kind):
    table = SOURCES[kind]
    path = tracks_of(table, np.linspace(0, table["input_turn"], 12))["tracer"]
    points = np.column_stack([path.real, path.imag]).tolist()
    design = quickly(STRAIGHTEST | {"mechanism": kind, "path": {"points": points}})[0]
    distances, along = misses_of(design, points)
    assert distances.max() < 1e-3 * abs(path[-1] - path[0])
    assert (np.diff(along) > 0).all()


SOURCES = {
    "slider-crank": {
        "input_turn": 140,
        "points": {"axle": [0, 0], "peg": [25, 15], "ram": [90, -10], "tracer": [50, 50]},
        "bodies": {"ground": ["axle"], "input": ["axle", "peg"], "rod": ["peg", "ram", "tracer"]},
        "slides": {"ram": {"body": "ground", "angle": 5}},
    },
    "swinging-block": {
        "input_turn": -150,
        "points": {"axle": [0, 0], "block": [70, 0], "peg": [10, 28], "tracer": [110, 10]},
        "bodies": {"ground": ["axle", "block"], "input": ["axle", "peg"], "bar": ["peg", "tracer"]},
        "slides": {"block": {"body": "bar", "angle": -20}},
    },
}


@pytest.mark.parametrize("kind", KINDS)
def test_poses_are_taken_by_the_body_that_has_the_tracer(kind):
    poses = np.array([[0, 0, 0], [30, 12, 10], [60, 15, 25], [85, 5, 45]])
    targets = {"deviation": 0.05, "angle_deviation": 0.05}
    design = quickly(
        {"mechanism": kind, "objectives": ["size"], "poses": {"list": poses.tolist()}, "targets": targets}
    )[0]
    turns = np.interp(np.arange(31) / 10, range(4), design.input_turns)
    at = tracks_of(table_of(design), turns)
    assert np.abs(at["tracer"][::10] - poses[:, :2] @ [1, 1j]).max() <= 0.05 + 1e-8
    assert np.ptp(turned(at, "rod" if kind == "six-bar" else "coupler")[::10] - poses[:, 2]) <= 0.1 + 1e-8
    assert_drives_well(design, 15)


GIVEN = np.linspace(0, 90, 7)


@pytest.mark.parametrize(("kind", "body", "most"), [("swinging-block", "coupler", 0.2), ("six-bar", "output", 0.02)])
def test_a_link_follows_a_function(kind, body, most):
    wanted = 40 * np.log2(1 + GIVEN / 90)
    function = {"pairs": np.column_stack([GIVEN, wanted]).tolist()}
    design = quickly({"mechanism": kind, "objectives": ["angle_deviation"], "function": function})[0]
    errors = turned(stroke_of(design, 61), body)[::10] - wanted
    assert np.ptp(errors) / 2 == pytest.approx(design.deviation, rel=1e-3, abs=1e-8)
    assert design.deviation < most


def test_a_swinging_block_for_a_function_is_in_round_numbers():
    function = {"pairs": [[0, 0], [20, 11], [40, 20], [60, 27]]}
    lengths = quickly({"mechanism": "swinging-block", "function": function}, max_designs=2).recommended.machine.lengths
    steps = 20 * np.array([lengths[name] for name in ("ground", "input", "ground_b slot across coupler")])
    assert steps == pytest.approx(steps.round(), abs=1e-6)


def test_a_slide_follows_a_function():
    wanted = 60 * (GIVEN / 90) ** 1.3
    function = {"output": "slide", "pairs": np.column_stack([GIVEN, wanted]).tolist()}
    design = quickly(STRAIGHTEST | {"function": function})[0]
    assert np.ptp(slid(design, stroke_of(design, 61))[::10] - wanted) / 2 == pytest.approx(design.deviation, rel=1e-3)
    assert (design.mechanism, design.deviation < 0.3) == ("slider-crank", True)
    assert table_of(design)["slides"]["pin_b"]["angle"] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("kind", KINDS[:2])
def test_a_slider_drives_a_link_through_a_function_against_a_load(kind):
    travel, load = np.linspace(0, 80, 5), {"force": [0, -200], "link_weight": 0.02}
    function = {"input": "slide", "pairs": np.column_stack([travel, 0.75 * travel]).tolist()}
    problem = {"mechanism": kind, "objectives": ["angle_deviation"], "function": function, "load": load}
    design = quickly(problem | {"targets": {"transmission": 35}})[0]
    at = stroke_of(design)
    errors = np.interp(travel, slid(design, at), turned(at, "input")) - 0.75 * travel
    assert slid(design, at)[-1] == pytest.approx(80)
    assert np.ptp(errors) / 2 == pytest.approx(design.deviation, abs=2e-3)
    assert design.deviation < 0.5
    plain = plain_forces({"linkage": table_of(design), "drive": "slider", "load": load}, np.linspace(0, 1, 41))
    for name, own in (("slider_force", "slider_force"), ("pin_force", "_load")):
        most = max(abs(force) for pose in plain for key, force in pose.items() if key.endswith(own))
        assert design.measures[name] == pytest.approx(most, rel=2e-3)


@pytest.mark.parametrize("kind", KINDS)
def test_each_keeps_to_a_line_and_its_space(kind):
    space = {"pivots": {"box": [[-60, -160], [160, -30]]}, "keep_out": [{"box": [[-100, 15], [200, 60]]}]}
    problem = {"mechanism": kind, "line": {"start": [0, 0], "end": [100, 0]}, "space": space}
    design = quickly(problem | STRAIGHTEST | {"targets": {"slide": 60} if kind != "six-bar" else {}})[0]
    at, table = stroke_of(design), table_of(design)
    assert np.abs(at["tracer"].imag).max() == pytest.approx(design.deviation, rel=5e-3, abs=1e-9)
    assert (at["tracer"][0].real <= 1e-6, at["tracer"][-1].real >= 100 - 1e-6, design.deviation < 0.1) == (True,) * 3
    assert all(-160 - 1e-6 <= table["points"][pivot][1] <= -30 + 1e-6 for pivot in table["bodies"]["ground"])
    assert max(at[point].imag.max() for point in table["points"]) <= 15 + 1e-6


def test_a_six_bar_dwells_on_the_best_of_its_outputs():
    problem = STRAIGHTEST | {"mechanism": "six-bar", "dwell": {"length": 120, "swing": 30}}
    design = quickly(problem)[0]
    assert np.ptp(turned(stroke_of(design), "output")) / 2 == pytest.approx(design.deviation, rel=1e-2)
    assert np.ptp(turned(tracks_of(table_of(design), np.linspace(0, 360, 181)), "output")) == pytest.approx(
        30, abs=0.05
    )
    assert design.deviation < 0.02


@pytest.mark.parametrize(
    ("problem", "key", "words"),
    [
        ({"mechanism": "slider-crnak"}, "mechanism", 'did you mean "slider-crank"'),
        ({"mechanism": []}, "mechanism", "name one or more"),
        ({"mechanism": "six-bar", "level": True}, "mechanism", "added to a four-bar"),
        ({"mechanism": "six-bar", "search": {"refine": False}}, "search.refine", "only a four-bar"),
        ({"mechanism": "slider-crank", "dwell": {"length": 90}}, "mechanism", "needs a six-bar"),
        ({"mechanism": "slider-crank", "space": {"ground_b": [0, 0]}}, "space.ground_b", "has no ground_b"),
        ({"mechanism": "slider-crank", "targets": {"follower": 50}}, "targets.follower", "that length"),
        ({"mechanism": ["four-bar", "slider-crank"], "objectives": ["slide"]}, "objectives", "a slide"),
        ({"search": {"families": ["hart-inversor"]}}, "search.families", 'add "six-bar"'),
        ({"mechanism": "six-bar", "drive": "slider"}, "mechanism", "slide"),
        ({"function": {"input": "slide", "output": "slide", "pairs": [[0, 0], [1, 1]]}}, "function.output", "only one"),
    ],
)
def test_what_a_kind_cannot_do_is_refused(problem, key, words):
    with pytest.raises(ProblemError, match=words) as error:
        read_problem(problem)
    assert error.value.key == key
