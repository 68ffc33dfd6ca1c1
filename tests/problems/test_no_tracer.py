import pytest

import optimiser
from problems import ProblemError, read_problem

JOINTS = {"ground_a": [0, 0], "pin_a": [12, 16], "pin_b": [70, 45], "ground_b": [65, 0]}
BODIES = {"ground": ["ground_a", "ground_b"], "input": ["ground_a", "pin_a"], "rod": ["pin_a", "pin_b"]}
GENERAL = {"points": JOINTS, "bodies": BODIES | {"follower": ["ground_b", "pin_b"]}, "input_turn": 30}


@pytest.mark.parametrize("linkage", [JOINTS, GENERAL, {"ground": 65, "input": 20, "coupler": 65, "follower": 45}])
def test_the_middle_of_the_coupler_is_traced_and_the_name_says_so_once(linkage):
    problem = read_problem({"name": "Wiper", "drive": "crank", "linkage": linkage})
    places = optimiser.analyse(problem).machine.places
    assert places["tracer"] == pytest.approx((places["pin_a"] + places["pin_b"]) / 2)
    assert problem.name.startswith("Wiper (no coupler point in the file: tracing the middle of the ")
    assert read_problem(problem.to_dict()).name == read_problem(problem).name == problem.name


def test_a_crank_that_is_asked_for_a_swing_is_judged_on_that_alone():
    problem = read_problem({"drive": "crank", "linkage": JOINTS, "targets": {"swing": 60}})
    given = optimiser.analyse(problem).given_stroke
    assert (problem.name, given.input_turn, given.missed) == ("Linkage", 360, ("swing",))
    assert "deviation" not in given.measures


def test_a_point_that_joins_nothing_may_be_the_one_meant():
    bodies = GENERAL["bodies"] | {"rod": ["pin_a", "pin_b", "foot"]}
    with pytest.raises(ProblemError, match="give that name to the point whose path matters"):
        read_problem({"linkage": GENERAL | {"points": JOINTS | {"foot": [30, 60]}, "bodies": bodies}})
