"""A design in hand is measured afresh, or re-optimised nearby, as truly as a search would do it."""

import math
from functools import cache

import pytest
from plain_checks import assert_meets_demands, assert_true_figures, assert_true_front, example, hurried
from plain_measures import remeasure as plainly

import optimiser
from fourbar import LinkageError
from optimiser import remeasure, reoptimise

LOOP = [[40 * math.cos(t) + 3 * math.cos(2 * t), 18 * math.sin(t)] for t in (n * math.pi / 6 for n in range(12))]
PROBLEMS = {
    "least": {"objectives": ["size"], "targets": {"stroke": 80, "deviation": 0.1, "transmission": 35}},
    "need": {"drive": "crank", "targets": {"stroke": 60, "deviation": 0.1}},
    "front": {"objectives": ["stroke", "deviation"], "targets": {"size": 50}},
    "loop": {"objectives": ["deviation"], "path": {"points": LOOP, "closed": True}, "targets": {"size": 90}},
    "poses": example("lid"),
    "function": example("square-law"),
    "slider": example("slider-guide"),
    "level": example("level-foot"),
    "spring": example("gas-lid"),
}


@cache
def in_hand(name):
    problem = hurried(PROBLEMS[name], max_designs=8)
    return optimiser.solve(problem).recommended, problem


def retargeted(problem, **targets):
    return problem | {"targets": problem["targets"] | targets}


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_design_measures_as_the_search_said_and_reoptimises_to_no_worse(name):
    design, problem = in_hand(name)
    assert remeasure(design, problem).measures == pytest.approx(design.measures, rel=2e-3, abs=1e-7)
    front = reoptimise(design, problem)
    objective = "size" if front.recommendation else front.problem.objectives[0]
    sign = front.problem.measures[objective].sign
    assert sign * front.recommended.measures[objective] <= (sign + 0.01) * design.measures[objective]
    assert remeasure(front.recommended, problem).measures == pytest.approx(
        front.recommended.measures, rel=2e-3, abs=1e-7
    )


def test_a_moved_point_gives_the_figures_of_that_other_linkage_though_it_misses_the_targets():
    design, problem = in_hand("least")
    moved = remeasure(design, problem, moved={"pin_b": design.linkage.pin_b + 1 + 1j})
    assert moved.machine.places == design.machine.places | {"pin_b": design.linkage.pin_b + 1 + 1j}
    for name, value in plainly(moved.linkage, design.input_turn, "rocker").items():
        assert moved.measures[name] == pytest.approx(value, rel=2e-4), name
    assert moved.deviation > 0.1


def test_a_slot_keeps_its_direction_when_its_pin_is_moved():
    design, problem = in_hand("slider")
    (slide,) = design.machine.topology.slides
    moved = remeasure(design, problem, moved={slide.point: design.machine.places[slide.point] + 0.1 + 0.1j})
    assert slide.direction(moved.machine.start) == pytest.approx(slide.direction(design.machine.start))


def test_a_linkage_that_can_no_longer_make_its_turn_is_refused():
    design, problem = in_hand("need")
    with pytest.raises(LinkageError):
        remeasure(design, problem, moved={"ground_a": design.linkage.ground_a + 3 * design.size})


def test_a_changed_target_gives_what_scaling_says_is_best():
    design, problem = in_hand("least")
    front = reoptimise(design, retargeted(problem, stroke=84, deviation=0.105))
    assert_true_front(front)
    assert front.recommended.measures["size"] == pytest.approx(1.05 * design.measures["size"], rel=2e-3)


@pytest.mark.parametrize("name", ["least", "need", "front", "loop"])
@pytest.mark.parametrize("point", ["ground_a", "pin_b"])
def test_a_held_point_is_exactly_there_and_the_rest_is_changed_to_suit(name, point, tmp_path):
    design, problem = in_hand(name)
    place = design.machine.places[point] + 0.01 * design.size * (1 + 1j)
    front = reoptimise(design, problem, held={point: place})
    found = front.recommended
    assert found.machine.places[point] == place
    assert_true_figures(front.problem, found)
    assert_meets_demands(front.problem, found)
    assert found.size == pytest.approx(design.size, rel=0.1)
    assert found.linkage.lengths != pytest.approx(design.linkage.lengths, abs=1e-3)
    assert abs(found.line.local(design.line.point).imag) < 0.2  # The line has not just gone along with the point.
    if point == "pin_b":
        front.save(tmp_path)
        assert optimiser.load(tmp_path).recommended.machine == found.machine


def test_a_held_tracer_takes_a_free_line_along():
    design, problem = in_hand("need")
    found = reoptimise(design, problem, held={"tracer": 2 + 3j}).recommended
    assert found.linkage.tracer == 2 + 3j
    assert found.size <= design.size


def test_a_region_and_a_length_are_kept():
    design, problem = in_hand("loop")
    pivot, length = design.linkage.ground_a + 3, round(design.measures["coupler"]) + 1
    space = {"ground_a": {"centre": [pivot.real, pivot.imag], "radius": 1}}
    front = reoptimise(design, retargeted(problem, coupler=length) | {"space": space})
    assert_true_front(front)
    assert abs(front[0].linkage.pin_b - front[0].linkage.pin_a) == pytest.approx(length)


def test_a_grid_is_kept():
    design, problem = in_hand("least")
    front = reoptimise(design, problem | {"build": {"round_to": 0.25}})
    assert_true_front(front)
    assert all(round(length / 0.25, 6).is_integer() for length in front[0].linkage.lengths.values())


def test_house_rules_hold_where_they_can_and_give_way_to_a_target_with_a_word():
    design, problem = in_hand("need")
    kept = reoptimise(design, retargeted(problem, stroke=63))
    assert kept.concessions == ()
    assert kept.recommended.measures["transmission"] >= 40
    assert kept.recommended.measures["allowance"] >= 0.025
    cramped = reoptimise(design, retargeted(problem, size=0.9 * design.size))
    assert_true_front(cramped)
    assert "gave way" in cramped.concessions[0]
    assert reoptimise(cramped.recommended, problem).concessions == ()


def test_targets_that_nothing_nearby_meets_are_refused_with_a_way_out_that_works():
    design, problem = in_hand("least")
    problem = retargeted(problem, size=0.9 * design.size)
    with pytest.raises(optimiser.NoDesignError) as error:
        reoptimise(design, problem)
    way_out = error.value.front.obstacles[0]
    assert_true_front(reoptimise(error.value.front[way_out.design], retargeted(problem, **way_out.needs)))


def test_a_measure_of_ones_own_hides_ours_here_too():
    design, problem = in_hand("least")
    own = optimiser.custom_measure("height", lambda poses: abs(poses.pin_a.imag), dimension="length", better="less")
    reach = remeasure(design, problem, measures=[own]).measures["height"]
    assert reach == pytest.approx(abs(design.poses(2001).pin_a.imag).max(), rel=1e-4)
    found = reoptimise(design, retargeted(problem, height=0.97 * reach), measures=[own]).recommended
    assert abs(found.poses(2001).pin_a.imag).max() <= found.measures["height"] + 1e-6 <= 0.97 * reach + 1e-6


@pytest.mark.parametrize(
    ("changes", "held", "remedy"),
    [
        ({}, {"groud_a": 0j}, "did you mean ground_a"),
        ({}, {"pin_a": (1, 2)}, "complex number"),
        ({}, {"pin_a": math.nan}, "complex number"),
        ({"unit": "in"}, {}, "same unit"),
        ({"mechanism": "slider-crank"}, {}, "solve it afresh"),
        ({"search": {"refine": False}}, {}, "among its seeds"),
    ],
)
def test_what_cannot_be_done_is_refused_with_the_remedy(changes, held, remedy):
    design, problem = in_hand("least")
    with pytest.raises(optimiser.InputError, match=remedy):
        reoptimise(design, problem | changes, held=held)
