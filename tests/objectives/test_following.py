"""The measures of a path, poses and a function, against a plain measurement."""

import itertools

import numpy as np
import pytest
from plain_builds import apex, as_built
from plain_goals import following, tracer_at
from plain_measures import held_loads, side_load_forces, trace
from sample_followers import BODY, GOALS, LINKAGE, SHIFTS, TURNS, TWISTS, goal_table, rows, sample_follower, traced

from fourbar import Linkage, LinkageError, double_points
from objectives import measure_stroke
from objectives.goals.stretches import best_stretch
from objectives.sampling import FINE_SAMPLES
from objectives.strokes import Strokes
from problems import read_problem

CORNERS = np.array(list(itertools.product((-1, 1), repeat=6)))


def measured(written, turn, linkage=LINKAGE, input_turns=()):
    return measure_stroke(linkage, turn, read_problem(written).conditions, input_turns=input_turns)[0]


@pytest.mark.parametrize("kind", GOALS)
def test_each_measure_is_what_a_plain_measurement_finds(kind):
    design, problem = sample_follower(kind)
    plain = following(problem.to_dict(), design.linkage, design.input_turn, design.input_turns)
    assert {name: design.measures[name] for name in plain} == pytest.approx(plain, rel=1e-3, abs=1e-6)
    assert not design.measures.keys() & {"stroke", "lift", "step_height", "overtravel"}


def test_known_errors_are_found_and_a_common_angle_is_not_one():
    design, _ = sample_follower("timed poses")
    assert design.deviation == pytest.approx(np.abs(SHIFTS).max())
    assert design.measures["angle_deviation"] == pytest.approx(0.4)
    met = design.followed()
    assert met.angle_errors == pytest.approx(-TWISTS)
    assert met.angle_offset == pytest.approx(BODY)
    assert sample_follower("function")[0].deviation == pytest.approx(0.4)


def test_points_on_the_curve_but_out_of_order_are_missed():
    points = traced(TURNS)[0]
    in_order, muddled = (
        {"path": {"points": rows(each.real, each.imag)}} for each in (points, points[[0, 1, 4, 3, 2, 5, 6]])
    )
    assert measured(in_order, -120)["deviation"] < 1e-9
    assert measured(muddled, -120)["deviation"] > 0.4 * abs(points[4] - points[2])
    for name, value in following(muddled, LINKAGE, -120).items():
        assert measured(muddled, -120)[name] == pytest.approx(value, rel=1e-3)


def test_both_strands_of_a_figure_of_eight_are_told_apart():
    eight = Linkage.from_lengths(100, 40, 100, 100, 50 - 40j, input_angle=0)
    assert any(double.same_circuit for double in double_points(eight))
    turns = np.sort(np.random.default_rng(0).uniform(0, 360, 300))
    points = tracer_at(eight, np.append(0, turns))
    found = measured({"path": {"points": rows(points.real, points.imag), "closed": True}}, 360, eight)
    assert found["deviation"] < 1e-9


def test_a_swing_is_not_taken_for_the_rest_of_the_turn():
    swing = traced([0, -120])[2] @ [-1, 1]
    assert measured({"function": {"pairs": [[0, 0], [-120, swing]]}}, -120)["angle_deviation"] < 1e-9
    assert measured({"function": {"pairs": [[0, 0], [-120, swing + 360]]}}, -120)["angle_deviation"] == pytest.approx(
        180
    )


def test_a_turn_that_the_goal_does_not_have_is_refused():
    with pytest.raises(LinkageError, match=r"needs an input_turn of 360 or -360, not 120"):
        measured(goal_table("closed path")[0], 120)


@pytest.mark.parametrize("kind", ["path", "outline", "poses", "function"])
def test_built_deviation_is_the_worst_of_the_64_builds(kind):
    (design, problem), tolerance = sample_follower(kind), 0.08
    written = problem.to_dict() | {"build": {"tolerance": tolerance}}
    found = measured(written, design.input_turn, input_turns=design.input_turns)
    builds = [
        following(written, as_built(LINKAGE, tolerance * corner), design.input_turn, design.input_turns)
        for corner in CORNERS
    ]
    assert found["built_deviation"] == pytest.approx(max(each[problem.deviation] for each in builds), rel=2e-3)
    if kind == "poses":
        assert found["built_angle_deviation"] == pytest.approx(max(each["angle_deviation"] for each in builds))


@pytest.mark.parametrize("kind", ["timed poses", "function"])
def test_rattling_pins_stay_within_the_built_figures_and_come_near_them(kind):
    (_, problem), clearance, rng = sample_follower(kind), 0.5, np.random.default_rng(0)
    found = measured(problem.to_dict() | {"build": {"clearance": clearance}}, -120)
    pin_a, pin_b, tracer = (each @ [1, 1j] for each in trace(LINKAGE, TURNS))
    play = clearance / 2 * np.exp(2j * np.pi * rng.random((4, 20_000, len(TURNS))))
    hole_a, pivot = pin_a + play[0] + play[1], LINKAGE.ground_b + play[2]
    hole_b = apex(hole_a, pivot + play[3], LINKAGE.coupler, LINKAGE.follower, pin_b)
    if kind == "function":
        errors, name = np.angle((hole_b - play[3] - pivot) / (pin_b - LINKAGE.ground_b), deg=True), "built_deviation"
    else:
        errors, name = np.angle((hole_b - hole_a) / (pin_b - pin_a), deg=True), "built_angle_deviation"
        moved = hole_a + (tracer - pin_a) / (pin_b - pin_a) * (hole_b - hole_a)
        assert 0.7 < np.abs(moved - tracer - SHIFTS).max() / found["built_deviation"] <= 1
    assert 0.9 < np.ptp(errors - TWISTS) / 2 / found[name] <= 1.01


@pytest.mark.parametrize("link_weight", [0, 0.05])
def test_whoever_pushes_a_guide_meets_the_load_along_its_path(link_weight):
    load = {"force": [3, -4], "link_weight": link_weight} if link_weight else {"force": [3, -4]}
    found = measured({"drive": "tracer", "load": load, **goal_table("path")[0]}, -120)
    turns = np.linspace(0, -120, 2001)
    along = np.gradient(trace(LINKAGE, turns)[2], axis=0, edge_order=2)
    push = -held_loads(LINKAGE, turns, [3, -4], link_weight)[0] / held_loads(LINKAGE, turns, along, 0)[0]
    torque, forces = held_loads(LINKAGE, turns, [3, -4] + push[:, None] * along, link_weight)
    assert np.abs(torque).max() < 1e-9
    assert found["pin_force"] == pytest.approx(forces.max(), rel=1e-4)


def test_amplification_takes_each_pin_with_its_worst_load():
    design, _ = sample_follower("path")
    together = max(
        side_load_forces(LINKAGE, np.linspace(0, -120, 61), angle).max() for angle in np.arange(0, 3.2, 0.05)
    )
    assert together <= design.measures["amplification"] < 1.2 * together


@pytest.mark.parametrize(
    ("kind", "limits"),
    [
        ("outline", {"deviation": 1.5}),
        ("closed path", {"deviation": 0.5}),
        ("poses", {"deviation": 0.6, "angle_deviation": 5}),
        ("poses", {"deviation": 5, "angle_deviation": 0.6}),
        ("function", {"angle_deviation": 1}),
    ],
)
def test_the_allowance_just_uses_up_a_limit_and_a_search_sees_much_the_same(kind, limits):
    design, problem = sample_follower(kind)
    written, turn = problem.to_dict() | {"targets": limits}, design.input_turn
    allowance = measured(written, turn, input_turns=design.input_turns)["allowance"]
    built = measured(
        written | {"build": {"tolerance": allowance, "clearance": allowance}}, turn, LINKAGE, design.input_turns
    )
    used = [
        built["built_deviation" if name == problem.deviation else f"built_{name}"] / limits[name] for name in limits
    ]
    assert max(used) == pytest.approx(1, rel=2e-3)
    limited, timing = read_problem(written), np.radians([design.input_turns]) if design.input_turns else None
    rough = Strokes.of(LINKAGE.machine[None], np.radians([turn]), limited.conditions, FINE_SAMPLES, timing)
    assert limited.measures["allowance"].value(rough)[0] == pytest.approx(allowance, rel=0.12)


@pytest.mark.parametrize("kind", ["path", "closed path", "poses", "function"])
def test_a_linkage_in_any_pose_is_brought_to_the_start_of_its_goal(kind):
    table, turn = goal_table(kind)
    linkage, found_turn = best_stretch(read_problem(table).conditions.goal, LINKAGE.turned(137))
    assert found_turn == pytest.approx(turn, abs=0.5)
    assert abs(linkage.tracer - LINKAGE.tracer) < 0.5


def test_a_search_sees_that_a_build_bends_away_from_a_point_at_a_sharp_tip():
    path = {"points": [[1.83, -11], [48.02, -2.07], [1.83, 19.25]], "closed": True}
    written = {"targets": {"deviation": 1.3}, "path": path, "build": {"tolerance": 0.2}}
    joints = -30.895 - 75.362j, -10.556 - 63.231j, 3.35 - 121.943j, 41.277 - 75.984j, 48.21 - 3.711j
    problem = read_problem(written)
    linkage, turn = best_stretch(problem.conditions.goal, Linkage(*joints))
    rough = Strokes.of(linkage.machine[None], np.radians([turn]), problem.conditions, FINE_SAMPLES)
    exact = measured(written, turn, linkage)["built_deviation"]
    assert problem.measures["built_deviation"].value(rough)[0] == pytest.approx(exact, rel=0.02)
