"""`level = true`: what it brings, and where it means nothing."""

import pytest

from objectives import custom_measure
from problems import ProblemError, read_problem
from problems.house_rules import house_rules

LINKS = {"ground": 80, "input": 40, "coupler": 100, "follower": 100}


def test_it_is_written_back_only_when_it_is_true():
    assert "level" not in read_problem({"level": "no"}).to_dict()
    assert read_problem({"Level": "yes"}).to_dict()["level"] is True


def test_its_angle_has_the_default_and_the_house_rule_of_transmission():
    problem = read_problem({"level": True, "targets": {"stroke": 100}})
    assert problem.limits["level_transmission"] == problem.limits["transmission"]
    assert house_rules(problem, 100, 1)["level_transmission"] == 40
    assert "level_transmission" not in read_problem({"targets": {"stroke": 100}}).measures


@pytest.mark.parametrize(
    ("written", "key", "words"),
    [
        ({"targets": {"level": True}}, "targets.level", "at the top of the file"),
        ({"targets": {"level_transmission": 30}}, "targets.level_transmission", "set level = true"),
        ({"objectives": ["level_transmission"]}, "objectives", "set level = true"),
        ({"level": True, "targets": {"level_transmission": 91}}, "targets.level_transmission", "at most 90"),
        ({"level": True, "targets": {"level_spacing": 0}}, "targets.level_spacing", "run together"),
        ({"level": True, "function": {"pairs": [[0, 0], [20, 7]]}}, "level", "no tracer"),
        ({"level": True, "poses": {"list": [[0, 0, 0], [20, 7, 5]]}}, "level", "is the coupler"),
        ({"level": True, "linkage": LINKS | {"along": 0}}, "linkage", "on pin_a"),
    ],
)
def test_mistakes(written, key, words):
    with pytest.raises(ProblemError, match=words) as caught:
        read_problem(written)
    assert caught.value.key == key


def test_a_pipeline_keeps_its_own_measure_of_that_name_with_or_without_a_platform():
    own = [custom_measure("level_transmission", lambda poses: poses.tracer.real, better="more")]
    assert read_problem({"targets": {"level_transmission": 200}}, measures=own).limits["level_transmission"].min == 200
    assert read_problem({"level": True}, measures=own).measures["level_transmission"] is own[0]
