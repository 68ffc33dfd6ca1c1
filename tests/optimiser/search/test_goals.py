"""The search for a path, poses and a function. Every front is judged by a plain measurement."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from plain_checks import assert_true_front, example, hurried, quickly
from plain_measures import trace
from sample_followers import LINKAGE, TURNS, rows, traced

import optimiser
from fourbar import Linkage, motion
from fourbar.synthesis import Position, five_positions
from objectives import custom_measure
from optimiser.cli.app import main
from optimiser.search.model.formulation import Model
from optimiser.search.refinement.verify import verify
from optimiser.search.seeds.starts import seeder
from problems import read_problem

TRACER, COUPLER, FOLLOWER = traced(TURNS)
LOOP = traced(np.arange(0, 360, 30) + np.resize([0, 7, -5], 12))[0]
EXACT = {
    "open path": {"path": {"points": rows(TRACER.real, TRACER.imag)}},
    "timed path": {"path": {"points": rows(TRACER.real, TRACER.imag), "input_turns": (-TURNS).tolist()}},
    "closed path": {"path": {"points": rows(LOOP.real, LOOP.imag), "closed": True}},
    "poses": {"poses": {"list": rows(TRACER.real, TRACER.imag, COUPLER + 20)}, "targets": {"angle_deviation": 0.01}},
    "function": {"function": {"pairs": rows(TURNS, FOLLOWER)}},
}
THREE = ("timed path", "poses", "function")
ANGLES = np.linspace(0, 2 * np.pi, 16, endpoint=False)
EGG = {"points": rows(50 * np.cos(ANGLES) + 6 * np.cos(2 * ANGLES), 25 * np.sin(ANGLES)), "closed": True}
SHARES = np.linspace(0, 1, 5)
FIVE_POSES = rows(100 * SHARES, 40 * np.sin(2 * SHARES), 50 * SHARES**2)


def closest(kind, **keys):
    """The problem of following it as closely as can be."""
    written = EXACT[kind] | keys | {"targets": EXACT[kind].get("targets", {}) | keys.get("targets", {})}
    return {"objectives": ["angle_deviation" if kind == "function" else "deviation"]} | written


def solved(written, **search):
    front = quickly(written, **{"max_designs": 2} | search)
    assert_true_front(front)
    return front


@pytest.mark.parametrize("kind", EXACT)
def test_what_a_linkage_does_is_found_again(kind):
    deviation = solved(closest(kind))[0].deviation
    assert (np.radians(deviation) if kind == "function" else deviation / LINKAGE.size) < 1e-5


def test_each_error_is_least_where_it_is_the_objective_and_ripples_evenly():
    worst, squares = (solved({"objectives": [name], "path": EGG})[0] for name in ("deviation", "rms_deviation"))
    assert worst.deviation < 0.97 * squares.deviation
    assert squares.measures["rms_deviation"] < 0.97 * worst.measures["rms_deviation"]
    assert (worst.followed().distances > 0.999 * worst.deviation).sum() >= 8


def test_a_curve_is_followed_between_its_points_and_many_points_do_as_well_as_few():
    dense = np.linspace(0, 2 * np.pi, 160, endpoint=False)
    egg = {"points": rows(50 * np.cos(dense) + 6 * np.cos(2 * dense), 25 * np.sin(dense)), "closed": True}
    points, curve, many = (
        solved({"objectives": ["deviation"], "path": path}, max_designs=1)[0]
        for path in (EGG, EGG | {"follow": "curve"}, egg)
    )
    assert curve.deviation < 0.7 * points.measures["excursion"]
    assert many.deviation == pytest.approx(points.deviation, rel=0.25)


def test_burmesters_linkages_are_the_seeds_of_five_poses():
    model = Model.of(read_problem({"poses": {"list": FIVE_POSES}}))
    with np.errstate(all="ignore"):
        seeds = verify(model, seeder(model).constructed(10, np.random.default_rng(0)))
    exact = [each.design for each in seeds if each and each.design.deviation < 1e-6]
    known = five_positions([Position(complex(x, y), angle) for x, y, angle in FIVE_POSES])
    assert exact
    for design in exact:
        assert design.family == "five-positions"
        assert min(abs(design.linkage.size - each.linkage.size) for each in known) < 1e-6 * design.linkage.size


@pytest.mark.parametrize("count", [2, 3, 4])
def test_few_poses_are_met_exactly_and_leave_a_front(count):
    targets = {"deviation": 1e-6, "angle_deviation": 1e-6}
    written = {"objectives": ["transmission", "size"], "targets": targets, "poses": {"list": FIVE_POSES[-count:]}}
    assert np.ptp([design.measures["transmission"] for design in solved(written, max_designs=4)]) > 10


@pytest.mark.parametrize(("kind", "drive"), list(zip(THREE, ("tracer", "crank", "crank"), strict=True)))
def test_regions_a_drive_and_a_load_hold(kind, drive):
    space = {
        "ground_a": {"centre": [285, -80], "radius": 10},
        "envelope": {"box": [[200, -160], [420, 60]]},
        "keep_out": {"centre": [LINKAGE.ground_b.real, LINKAGE.ground_b.imag], "radius": 4},
    }
    limits = {"pin_force": 40, "angle_deviation": 2} if kind == "poses" else {"pin_force": 40}
    design = solved(closest(kind, drive=drive, space=space, load={"force": [0, -10]}, targets=limits))[0]
    assert abs(design.linkage.ground_b - LINKAGE.ground_b) > 4


@pytest.mark.parametrize("kind", ["closed path", "poses", "function"])
def test_a_refit_finds_the_part_that_was_changed(kind):
    old = {"ground": 60, "input": 20, "coupler": 60, "follower": 55, "position": [300, -70], "rotation": 25}
    old |= {} if kind == "function" else {"along": 30, "across": 30}
    front = solved(closest(kind, linkage=old | {"vary": ["follower"]}))
    assert front[0].measures["follower"] == pytest.approx(50, abs=0.01)
    assert front[0].linkage.ground_b == pytest.approx(LINKAGE.ground_b)
    assert front.existing.deviation > 100 * front[0].deviation


def test_a_pipelines_own_measure_and_a_grid_hold():
    lowest = custom_measure("lowest", lambda poses: poses.pin_b.imag, better="more", dimension="length")
    written = closest("function", targets={"lowest": 20, "ground": 90}, build={"round_to": 2})
    front = optimiser.solve(hurried(written, max_designs=1), measures=[lowest])
    assert_true_front(front)
    assert trace(front[0].linkage, TURNS)[1][:, 1].min() >= 20 - 1e-6
    steps = motion.lengths(front[0].linkage.joints)[:4] / 2
    assert steps == pytest.approx(steps.round())


@cache
def lid():
    return solved(example("lid"), max_designs=6)


def test_the_recommended_lid_is_round_and_keeps_both_limits_as_built():
    design = lid().recommendation
    assert not lid().concessions
    assert design.measures["built_deviation"] <= 2
    assert design.measures["built_angle_deviation"] <= 2
    assert design.measures["transmission"] >= 40
    assert all(round(length, 2) == pytest.approx(length) for length in design.linkage.lengths.values())


def test_a_result_reads_back_whole_and_resumes(tmp_path):
    lid().save(tmp_path)
    loaded = optimiser.load(tmp_path)
    assert (loaded.designs, loaded.recommendation) == (lid().designs, lid().recommendation)
    again = optimiser.solve(hurried(example("lid", objectives=["size"]), max_designs=1), resume=tmp_path)
    assert_true_front(again)
    assert again[0].measures["size"] <= lid().extremes["size"].measures["size"]


def test_a_result_for_other_targets_only_seeds():
    moved = example("lid", objectives=["deviation"], poses={"list": FIVE_POSES[:3]}, space={})
    assert_true_front(optimiser.solve(hurried(moved, max_designs=1), resume=lid()))


def test_a_linkage_can_seed_it():
    problem = read_problem(hurried(closest("closed path"), max_designs=1))
    model = Model.of(problem)
    linkage, turn = seeder(model).stroke_of(Linkage.from_points(LINKAGE.turned(99).joints))
    assert (turn, linkage.tracer) == (360, pytest.approx(LOOP[0], abs=1e-3))
    assert optimiser.solve(problem, seeds=[LINKAGE.turned(99)])[0].deviation < 1e-5 * LINKAGE.size


def test_what_stands_in_the_way_is_named_and_is_enough():
    written = closest("function", targets={"angle_deviation": 0.01, "transmission": 70})
    with pytest.raises(optimiser.NoDesignError) as raised:
        quickly(written)
    (name, value), *others = raised.value.front.obstacles[0].needs.items()
    assert not others
    solved(written | {"targets": written["targets"] | {name: value}})


def test_another_unit_and_place_give_the_same_design():
    far = (np.array(EXACT["timed path"]["path"]["points"]) / 1000 + [40, -7]).tolist()
    here = closest("timed path", targets={"transmission": 55})
    there = here | {"unit": "m", "path": here["path"] | {"points": far}}
    assert 1000 * solved(there)[0].deviation == pytest.approx(solved(here)[0].deviation, rel=1e-4)


def test_any_pymoo_algorithm_can_search_poses():
    problem = optimiser.PymooProblem(hurried(closest("poses")))
    front = problem.front(problem.seeds(12))
    assert_true_front(replace(front, alternatives=()))


def test_a_table_of_points_is_a_whole_problem_and_is_not_needed_afterwards(tmp_path, capsys):
    table, out = tmp_path / "rail.csv", tmp_path / "out"
    table.write_text("x;y\n" + "".join(f"{x};12,5\n" for x in range(0, 100, 25)))
    with pytest.raises(SystemExit, match="0"):
        main(["solve", str(table), "--out", str(out), "--effort", "quick", "--workers", "1"])
    assert "follows the path within" in capsys.readouterr().out
    table.unlink()
    design = optimiser.load(out).recommended
    path = trace(design.linkage, np.linspace(0, design.input_turn, 501))[2]
    assert np.abs(path[:, 1] - 12.5).max() <= design.deviation * (1 + 1e-6) <= 0.75
    assert path[[0, -1], 0] == pytest.approx([0, 75], abs=0.75)
