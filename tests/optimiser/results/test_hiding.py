"""A user's own measure hides any built-in one of its name, and changes nothing else."""

import re

import numpy as np
import pytest
from sample_fronts import sample_front, with_existing

import optimiser
from objectives import MEASURES, custom_measure, measure_stroke
from optimiser.plot import front_png
from optimiser.report import render_report
from optimiser.storage.result_json import from_document, to_document
from problems import Target, read_problem

PLAIN = sample_front(1)
PATH = {"points": [[0, 0], [30, 9], [60, 12], [90, 6]]}


def marked(name):
    """No built-in measure has this figure."""
    return custom_measure(name, lambda poses: np.full(len(poses.tracer), -7654.0))


def reach(poses):
    return abs(poses.tracer - poses.ground_a)


@pytest.mark.parametrize("name", [*MEASURES, "input_angle"])
def test_every_built_in_name_can_be_taken(name, tmp_path):
    own = marked(name)
    for table in ({}, {"path": PATH, "level": True}):
        problem, plain = read_problem(table | {"targets": {name: -7000}}, measures=[own]), read_problem(table)
        assert (problem.measures[name], problem.limits[name]) == (own, Target(max=-7000))
        assert (problem.conditions, problem.scale) == (plain.conditions, plain.scale)

    front = sample_front(1, [own], targets={"link_length": 999, name: -7000})
    design, others = front[0], {key: value for key, value in PLAIN[0].measures.items() if key != "allowance"}
    assert design.measures[name] == front.table[name][0] == -7654
    assert measure_stroke(design.linkage, design.input_turn, measures=[own])[0][name] == -7654
    assert design.unhidden.measures.items() >= others.items()
    assert (repr(design), design.deviation, design.is_crank) == (repr(PLAIN[0]), PLAIN[0].deviation, True)
    assert from_document(to_document(front)).designs == front.designs
    optimiser.export(design, tmp_path / "a.toml", front.problem)
    assert "7654" not in (tmp_path / "a.toml").read_text("utf-8")


def test_with_every_name_taken_what_we_draw_and_say_has_our_figures(tmp_path):
    front = with_existing(sample_front(2, [marked(name) for name in MEASURES], targets={}))
    page = render_report(front)
    assert f"{front.knee.hidden['stroke']:.4g} mm" in page
    assert "7654" not in re.sub(r"<script.*?</script>", "", page, flags=re.DOTALL)
    assert front_png(front).startswith(b"\x89PNG")
    optimiser.export(front[0], tmp_path / "a.svg", front.problem)
    assert f"{PLAIN[0].measures['stroke']:.4g} mm" in (tmp_path / "a.svg").read_text("utf-8")
    given = optimiser.analyse(front[0]).given_stroke.measures
    assert (given["stroke"], given["own stroke"]) == (PLAIN[0].measures["stroke"], -7654)


def solved(name, **keys):
    table = {"line": {"start": [0, 0], "end": [80, 0]}, "search": {"effort": "quick", "workers": 1}}
    return optimiser.solve(table | keys, measures=[custom_measure(name, reach, dimension="length")])


@pytest.fixture(scope="module")
def least_reach():
    return solved("mine", objectives=["mine"]).pick()


@pytest.mark.parametrize("name", ["size", "deviation", "transmission", "stroke", "ground"])
def test_a_search_finds_the_same_under_a_built_in_name(name, least_reach):
    front = solved(name, objectives=[name])
    design = front.extremes[name]
    assert design.linkage == least_reach.linkage
    assert design.measures[name] == pytest.approx(reach(design.poses(2001)).max(), rel=1e-5)
    assert design.hidden == {name: least_reach.measures[name]}


def test_the_recommended_design_keeps_the_users_limit_and_our_house_rule():
    design = solved("transmission", targets={"transmission": 150}).recommended
    assert design.measures["transmission"] == pytest.approx(reach(design.poses(2001)).max(), rel=1e-5)
    assert design.measures["transmission"] <= 150
    assert design.hidden["transmission"] >= 40


def test_an_obstacle_has_the_users_name():
    with pytest.raises(optimiser.NoDesignError) as caught:
        solved("size", objectives=["deviation"], targets={"size": 20})
    front = caught.value.front
    needs = {each.needs["size"]: front[each.design] for each in front.obstacles if "size" in each.needs}
    assert needs
    for need, miss in needs.items():
        assert need == pytest.approx(reach(miss.poses(2001)).max(), rel=0.02)
