"""When nothing meets the targets, what is said must be true, and doing as it says must work."""

import pytest
from plain_checks import assert_true_figures, assert_true_front, hurried, quickly

import optimiser

TIGHT = {"drive": "crank", "objectives": ["transmission"], "targets": {"stroke": 100, "size": 80, "deviation": 0.005}}


def refusal(problem):
    with pytest.raises(optimiser.NoDesignError) as caught:
        quickly(problem)
    front = caught.value.front
    assert not front.designs
    for miss in front.misses:
        assert_true_figures(front.problem, miss)
    return caught.value


def test_each_relaxation_named_admits_a_design_and_much_less_does_not():
    error = refusal(TIGHT)
    needs = {name: value for obstacle in error.front.obstacles for name, value in obstacle.needs.items()}
    assert needs.keys() == {"stroke", "size", "deviation"}
    assert "At size 80 mm" in str(error)
    assert f"needs size {needs['size']:g} mm (asked: 80 mm)" in str(error)
    for name, value in needs.items():
        assert_true_front(quickly(TIGHT | {"targets": TIGHT["targets"] | {name: value}}))
    refusal(TIGHT | {"targets": TIGHT["targets"] | {"size": 0.98 * needs["size"]}})


def test_two_independent_conflicts_are_named_together():
    targets = {"input": 100, "follower": 10, "deviation": 0.1}
    space = {"ground_a": [0, 400], "envelope": {"box": [[-100, 50], [200, 300]]}}
    line = {"start": [0, 0], "end": [100, 0]}
    error = refusal({"objectives": ["deviation"], "targets": targets, "line": line, "space": space})
    assert error.front.misses
    for obstacle in error.front.obstacles[: len(error.front.misses)]:
        assert len(obstacle.needs) == 2
        assert obstacle.needs.keys() & {"input", "follower", "link_ratio"}
        assert obstacle.needs.keys() & {"space.ground_a", "space.envelope"}


def test_a_grid_that_is_too_coarse_is_named():
    targets = {"stroke": 100, "size": 100, "deviation": 0.004}
    error = refusal({"objectives": ["deviation"], "targets": targets, "build": {"round_to": 70}})
    assert "round_to" in str(error)


def test_several_problems_in_one_call_go_on_past_one_that_has_no_design():
    fronts = optimiser.solve_all([hurried(TIGHT), hurried(TIGHT | {"targets": {"stroke": 100}})])
    assert [len(front) for front in fronts] == [0, 1]
    assert fronts[0].obstacles
