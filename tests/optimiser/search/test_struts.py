"""The search under inertia, and with springs and actuators. Each design is judged from its exported file alone."""

import json
import math
import tomllib
from functools import cache

import numpy as np
import pytest
from plain_checks import example
from plain_forces import GRAVITY, plain_forces
from random_machines import SLIDER_CRANK
from typer.testing import CliRunner

from optimiser import NoDesignError, ResultError, analyse, export, load, solve
from optimiser.cli.app import app
from optimiser.storage.result_json import to_document
from optimiser.text.front import summary
from optimiser.text.linkage_file import LinkageFiles
from problems import read_problem

QUICK = {"search": {"effort": "quick", "workers": 1, "max_designs": 6}}
FLAP = {"ground_a": [0, 0], "pin_a": [200, -20], "pin_b": [170, 90], "ground_b": [-40, 100], "tracer": [520, 80]}
FLAP["input_turn"] = 55
UNDER = {"box": [[-40, -220], [260, -40]]}
LID = {"drive": "tracer", "linkage": FLAP | {"vary": ["spring"]}, "load": {"mass": 8}, "spring": {"base": UNDER}}
LIFT = {"linkage": FLAP | {"vary": ["actuator"]}, "load": {"mass": 80}, "actuator": {"base": UNDER}}
LINE = {"targets": {"stroke": 100, "deviation": 0.5}}
TRANSFER = LINE | {"drive": "crank", "load": {"mass": 0.6, "link_weight": 0.004, "speed": 150}}
PROBLEMS = {
    "gas": LID,
    "coil": LID | {"spring": {"kind": "coil", "base": {"centre": [0, 250], "radius": 120}, "force": {"max": 400}}},
    "stock": LID | {"spring": {"base": {"box": [[0, -200], [200, -200]]}, "force": "30 kgf", "progression": "20%"}},
    "lift": LIFT | {"targets": {"actuator_stroke": 120}},
    "both": LIFT | {"linkage": FLAP | {"vary": ["actuator", "spring"]}, "spring": {"on": "follower"}},
    "piston": {
        "drive": "crank",
        "linkage": SLIDER_CRANK | {"vary": ["spring"]},
        "load": {"mass": 2, "speed": 200},
        "spring": {"kind": "coil", "on": "rod"},
    },
    "joint": LINE | {"objectives": ["actuator_force"], "load": {"force": [-50, 0], "mass": 1}, "actuator": {}},
    "motor": TRANSFER,
}


@cache
def solved(name):
    return solve(PROBLEMS[name] | QUICK)


def as_file(front):
    return tomllib.loads("".join(LinkageFiles.of(front.problem).pieces(front.recommended)))


@cache
def plain(name):
    """By name, each curve of the recommended design."""
    found = plain_forces(as_file(solved(name)), np.linspace(3e-4, 1 - 3e-4, 61))
    return {key: np.array([each[key] for each in found]) for key in found[0]}


def said(front):
    return " ".join(summary(front, 100).split())


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_forces_are_those_of_the_design_as_exported(name):
    design, curves = solved(name).recommended, plain(name)
    drive = design.forces().driven_by
    assert np.abs(curves[drive]).max() == pytest.approx(design.measures[drive], rel=0.015)
    loads = [curve.max() for key, curve in curves.items() if key.endswith("_load")]
    assert max(loads) == pytest.approx(design.measures["pin_force"], rel=0.015)
    again = analyse(read_problem(as_file(solved(name)))).given_stroke.measures
    assert again[drive] == pytest.approx(design.measures[drive], rel=1e-7)


def test_a_gas_spring_is_one_that_can_be_bought_and_balances_the_lid():
    design, length = solved("gas").recommended, plain("gas")["spring_length"]
    (spring,) = design.springs
    pushes = spring.force - spring.rate * (length - math.dist(spring.base, spring.end))
    assert 1.3 - 1e-3 < length.max() / length.min() < 1.8
    assert pushes.max() / pushes.min() == pytest.approx(1.3, rel=1e-3)
    assert design.measures["hand_force"] < 0.05 * solved("gas").existing.measures["hand_force"]
    assert design.machine == solved("gas").existing.machine
    assert -40 <= spring.base[0] <= 260
    assert -220 <= spring.base[1] <= -40
    along = complex(*spring.end) / complex(*FLAP["pin_a"])
    assert 0.05 < along.real < 0.95
    assert along.imag == pytest.approx(0, abs=1e-9)


def test_of_springs_that_balance_alike_the_weakest_leads_for_any_seed():
    first, other = solved("gas").recommended.measures, solve(LID | QUICK, seed=5).recommended.measures
    assert other["hand_force"] == pytest.approx(first["hand_force"], rel=0.005)
    assert other["spring_force"] == pytest.approx(first["spring_force"], rel=0.02)


def test_a_spring_found_with_its_linkage_is_as_weak_as_one_fitted_to_it_afterwards():
    lid = example("gas-lid")
    front = solve(lid | QUICK, seed=6)  # whose smallest linkage has its spring the other way round
    hinge = {key: value for key, value in as_file(front)["linkage"].items() if key != "springs"} | {"vary": ["spring"]}
    same = {key: lid[key] for key in ("drive", "load", "spring", "space")}
    room = {"space_gap": front.recommended.measures["space_gap"] * 0.999}
    fitted = solve(same | {"linkage": hinge, "targets": room} | QUICK)
    for name in ("hand_force", "spring_force", "pin_force"):  # Rounding the lengths moves the spring a little.
        assert front.recommended.measures[name] == pytest.approx(fitted.recommended.measures[name], rel=0.1)


@pytest.mark.parametrize("name", ["coil", "piston"])
def test_a_coil_is_never_slack_and_at_most_doubles_its_free_length(name):
    (spring,), length = solved(name).recommended.springs, plain(name)["spring_length"]
    free = math.dist(spring.base, spring.end) + spring.force / spring.rate
    assert free < length.min() < length.max() < 2 * free * (1 + 1e-6)
    assert spring.rate * (length.max() - free) <= (400 if name == "coil" else math.inf)


def test_a_spring_is_fitted_to_a_level_six_bar():
    front = solve(LID | QUICK | {"level": True, "spring": {"on": "level_link"}})
    assert front.recommended.machine == front.existing.machine
    assert front.recommended.measures["hand_force"] < front.existing.measures["hand_force"] / 4


def test_a_spring_that_one_has_is_placed_on_a_rail():
    design = solved("stock").recommended
    (spring,), pushes = design.springs, design.forces().pushes["spring"]
    assert (pushes.min(), pushes.max()) == pytest.approx((30 * GRAVITY, 36 * GRAVITY))
    assert spring.base[1] == pytest.approx(-200)


def test_a_cylinder_comes_near_the_force_that_the_work_of_the_lift_sets():
    design, length = solved("lift").recommended, plain("lift")["actuator_length"]
    start, end = design.poses(2).tracer
    least = 80 * GRAVITY * (end - start).imag / 120
    assert least < design.measures["actuator_force"] < 1.05 * least
    assert (np.diff(length) > 0).all()
    assert np.ptp(length) <= 120
    assert length.max() / length.min() <= 1.8


def test_a_strut_is_well_placed_though_no_objective_asks_it():
    design = solve(PROBLEMS["joint"] | QUICK | {"objectives": ["size"]}).recommended
    near = {"centre": design.actuator.base, "radius": design.size / 20}
    held = {name: [place.real, place.imag] for name, place in design.machine.places.items()}
    held |= {"input_turn": design.input_turn, "vary": ["actuator"]}
    best = solve({"linkage": held, "load": PROBLEMS["joint"]["load"], "actuator": {"base": near}} | QUICK)
    assert design.measures["actuator_force"] < 1.05 * best.recommended.measures["actuator_force"]


def test_a_cylinder_keeps_out_of_a_region_that_the_best_one_crosses():
    best = solved("lift").recommended.actuator
    centre = (complex(*best.base) + complex(*best.end)) / 2
    space = {"space": {"keep_out": {"centre": [centre.real, centre.imag], "radius": 15}}}
    design = solve(PROBLEMS["lift"] | QUICK | space).recommended
    base, end = complex(*design.actuator.base), complex(*design.actuator.end)
    ends = end * np.exp(1j * np.radians(np.linspace(0, 55, 200)))
    assert np.abs(base + np.outer(np.linspace(0, 1, 400), ends - base) - centre).min() >= 15 + 0.05 * design.size


def test_the_room_kept_round_a_strut_gives_way_to_a_linkage_that_has_less():
    front = solve(PROBLEMS["lift"] | QUICK | {"space": {"envelope": {"box": [[-44, -300], [400, 400]]}}})
    assert 0 < front.recommended.measures["space_gap"] <= 4
    assert "Our default is now space_gap at least" in said(front)


def test_an_anchor_keeps_out_of_its_plates_slot_and_is_a_hole_in_the_parts(tmp_path):
    points = {"axle": [0, 0], "foot": [0, -90], "crank_pin": [30, 0], "tracer": [60, 90]}
    bodies = {"ground": ["axle", "foot"], "input": ["axle", "crank_pin"], "lever": ["foot", "tracer"]}
    slides = {"crank_pin": {"body": "lever", "angle": math.degrees(math.atan2(90, 30))}}
    linkage = {"points": points, "bodies": bodies, "slides": slides, "input_turn": 180, "vary": ["spring"]}
    load = {"mass": 3, "speed": 120, "gravity": False}
    problem = {"drive": "crank", "linkage": linkage, "load": load, "spring": {"kind": "coil", "on": "lever"}}
    front = solve(problem | QUICK)
    assert abs(math.dist(front.recommended.springs[0].end, points["foot"]) - 90) > 30 + 5
    assert not [each for each in export(front.recommended, tmp_path / "a.dxf", front.problem) if "hole" in each]


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (LID | {"spring": {"base": [2000, -2000]}}, "needs spring_ratio 1.0"),
        (
            LID | {"spring": {"kind": "coil", "base": {"box": [[100, -400], [300, -200]]}}},
            "hardly anything off the load",
        ),
        (LIFT | {"actuator": {"base": [900, 350]}}, "actuator.base to give way"),
    ],
    ids=["too far", "the wrong side", "reverses"],
)
def test_a_strut_that_cannot_fit_is_named_as_the_obstacle(problem, message):
    with pytest.raises(NoDesignError, match=message):
        solve(problem | QUICK)


def test_at_speed_the_recommended_design_is_not_the_smallest_at_any_cost():
    front = solved("motor")
    smallest = solve(TRANSFER | QUICK | {"targets": LINE["targets"] | {"torque": 1e6}})
    assert smallest.recommended.size < front.recommended.size
    assert smallest.recommended.measures["torque"] > 1.25 * front.recommended.measures["torque"]
    assert "smallest found whose torque is within 25% of the least" in said(front)
    assert "of the least" not in said(smallest)


def test_nor_is_it_a_giant_whose_links_are_its_counterweight():
    lift = {
        "targets": {"deviation": 6, "actuator_stroke": {"max": 260}},
        "line": {"start": [900, 100], "end": [900, 750]},
        "space": {"pivots": {"box": [[-150, 100], [200, 900]]}},
        "load": {"mass": 220, "link_weight": 0.05},
        "actuator": {"base": {"box": [[-200, -300], [300, -50]]}},
    }
    figures = solve(lift | QUICK).recommended.measures
    assert figures["size"] < 650
    assert figures["actuator_force"] < 1.35 * 220 * GRAVITY * 650 / 260  # the work of the lift, over the ram's stroke


def test_the_summary_gives_what_one_orders_by():
    torque, length = plain("motor")["torque"], plain("lift")["actuator_length"]
    for name, before, value in (
        ("motor", "The motor must give ", np.abs(torque).max()),
        ("motor", "at its peak, and ", math.sqrt(np.mean(torque[:-1] ** 2))),
        ("motor", "At 150 turns a minute the power peaks at ", np.abs(torque).max() / 1000 * 5 * math.pi),
        ("motor", "up to (N): ground_a ", plain("motor")["ground_a_load"].max()),
        ("lift", "The actuator is ", length.min()),
        ("lift", "with a stroke of ", np.ptp(length)),
        ("lift", "must push up to ", plain("lift")["actuator_force"].max()),
        ("gas", "The spring is ", plain("gas")["spring_length"].max()),
    ):
        assert float(said(solved(name)).split(before)[1].split()[0].rstrip(",")) == pytest.approx(value, rel=0.015)
        assert "without friction" in said(solved(name))


@pytest.mark.parametrize("turned", [False, True], ids=["drawn shut", "drawn open"])
def test_a_lid_is_said_to_close_hold_and_open_where_it_does(turned):
    """A parallelogram is a hinge: the weight's moment is 100 cos(t) N·m, and that of a level pull 80 sin(t)."""
    first, turn = (80, -70) if turned else (10, 70)
    pin = 1000 * np.exp(1j * np.radians(first))
    points = {"ground_a": 0j, "pin_a": pin, "pin_b": pin + 300, "ground_b": 300 + 0j, "tracer": pin + 100}
    linkage = {name: [place.real, place.imag] for name, place in points.items()} | {"input_turn": turn}
    linkage["springs"] = [{"body": "input", "base": [-1e9, 0], "end": linkage["pin_a"], "force": -80, "rate": 0}]
    problem = read_problem({"drive": "tracer", "linkage": linkage, "load": {"mass": 100 / GRAVITY}})
    angles = np.linspace(10, 80, 7001)
    net = 100 * np.cos(np.radians(angles)) - 80 * np.sin(np.radians(angles))
    low, high = sorted(abs(angles[np.abs(net) < 5 * math.cos(math.radians(10))][[0, -1]] - first))
    start, end = ("closes", "opens")[:: -1 if turned else 1]
    expected = (
        f"{start} by itself from 0° to {low:.0f}°, then holds from {low:.0f}° to {high:.0f}°, then {end} by itself"
    )
    assert expected in " ".join(analyse(problem, []).text().split())


@pytest.mark.parametrize("name", ["both", "piston", "joint"])
def test_a_result_keeps_its_struts(name, tmp_path):
    front = solved(name)
    (tmp_path / "result.json").write_text(json.dumps(to_document(front)))
    again, design = load(tmp_path), front.recommended
    assert again == front
    assert again.table.equals(front.table)
    assert again.recommended.forces().drive == pytest.approx(design.forces().drive, rel=1e-7, abs=1e-7)
    strut, anchor = (design.actuator, "actuator") if design.actuator else (design.springs[0], "spring")
    assert tuple(front.table.loc[0, [f"{anchor}_base_x", f"{anchor}_base_y"]]) == strut.base
    printed = json.loads(CliRunner().invoke(app, ["analyse", str(tmp_path), "--json"]).stdout)
    assert printed["forces"]["drive"] == pytest.approx(design.forces().drive, rel=1e-7, abs=1e-7)
    assert printed["given_stroke"]["measures"]["pin_force"] == pytest.approx(design.measures["pin_force"])


def test_a_result_that_has_lost_its_spring_is_damaged(tmp_path):
    document = to_document(solved("gas"))
    document["designs"][0]["springs"] = None
    (tmp_path / "result.json").write_text(json.dumps(document))
    with pytest.raises(ResultError, match=r"damaged .the springs"):
        load(tmp_path)


@pytest.mark.parametrize("name", ["coil", "joint"])
def test_a_resumed_search_keeps_the_struts_that_it_had(name):
    front = solved(name)
    hurried = solve(PROBLEMS[name] | {"search": {"time_limit": 1e-3, "workers": 1}}, resume=front)
    (objective,) = front.problem.objectives
    assert hurried[0].measures[objective] <= front[0].measures[objective] * (1 + 1e-6)
