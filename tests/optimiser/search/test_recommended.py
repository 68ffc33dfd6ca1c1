"""The design to build: it keeps the house rules by an independent measurement, and survives a simulated workshop."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from plain_builds import as_built, rattling_deviation
from plain_checks import assert_true_front, quickly
from sample_fronts import sample_front, with_recommendation

import optimiser
from optimiser.text.front import summary

NEEDS = {
    "rocker": {"drive": "rocker", "targets": {"stroke": 100, "deviation": 0.05}},
    "crank": {"drive": "crank", "targets": {"stroke": 100, "deviation": 0.05}},
    "line": {"drive": "tracer", "targets": {"deviation": 0.2}, "line": {"start": [0, 0], "end": [0, 60]}},
    "box": {
        "unit": "in",
        "drive": "tracer",
        "targets": {"deviation": 0.03},
        "line": {"start": [0, 0], "end": [0, 12]},
        "space": {"pivots": {"box": [[-30, -10], [30, 40]]}},
    },
}
# The stroke; the share of the limit left to the workshop; a size to beat; the finest grid that will do.
RIGHT = {
    "rocker": (100, 0.25, 82.67, 0.05),
    "crank": (100, 0.25, 118.2, 0.05),
    "line": (60, 0.1, 60, 0.1),
    "box": (12, 0.1, 12, 0.01),
}


def recommending(written):
    front = quickly(written, max_designs=3)
    assert_true_front(front)
    assert front.recommended is front.recommendation
    return front


@cache
def solved(name):
    return recommending(NEEDS[name])


@pytest.mark.parametrize("name", NEEDS)
def test_it_is_small_round_and_forgiving(name):
    front, (stroke, share, largest, grid) = solved(name), RIGHT[name]
    design, limit, figures = front.recommended, NEEDS[name]["targets"]["deviation"], front.recommended.measures
    assert (figures["stroke"], front.concessions) == (stroke, ())
    assert figures["size"] < largest
    assert figures["transmission"] >= 40
    assert figures["pivot_gap"] >= 0.08 * stroke
    assert figures["allowance"] >= share * limit
    steps = np.array(list(design.linkage.lengths.values())) / grid
    assert steps == pytest.approx(steps.round(), abs=1e-6)
    assert front[design.id] is design
    assert design.id not in [each.id for each in front]

    rng, allowance = np.random.default_rng(1), figures["allowance"]
    # Clipping puts many of the errors at their very limits.
    builds = (as_built(design.linkage, each) for each in allowance * rng.uniform(-2, 2, (1000, 6)).clip(-1, 1))
    line = front.problem.conditions.line
    worst = max(rattling_deviation(each, design.input_turn, line, allowance, rng) for each in builds)
    assert 0.85 * limit < worst <= limit

    words = " ".join(summary(front, 120).split())
    stated = re.search(r"Recommended: .*?holes within ±([\d.]+) \w+, pins no more than \1 \w+ slack", words)
    assert 0.85 * allowance < float(stated[1]) <= allowance


def test_what_more_size_would_buy_is_a_larger_design_of_the_front():
    front = with_recommendation(sample_front(4))
    small = replace(front.recommended, measures={**front.recommended.measures, "size": 80, "stroke": 110})
    words = summary(replace(front, recommendation=small), 120, verbose=True).partition("What more size would buy:")[2]
    longer, straighter = (front[int(id)].measures for id in re.findall(r"At size 100 mm, design (\d)", words))
    assert longer["stroke"] > straighter["stroke"] >= 110
    assert straighter["deviation"] < longer["deviation"] <= small.measures["deviation"]


def test_with_a_size_alone_it_is_the_longest_stroke_within_a_five_hundredth():
    design = recommending({"targets": {"size": 100}}).recommended
    stroke = design.measures["stroke"]
    assert stroke > 155
    assert design.max_deviation == pytest.approx(0.002 * stroke, rel=0.06)
    assert design.measures["allowance"] >= design.max_deviation / 4
    assert design.measures["pivot_gap"] >= 0.08 * stroke


def test_the_users_own_targets_and_workshop_replace_the_rules():
    targets = {"stroke": 100, "deviation": 0.1, "transmission": 25}
    front = recommending({"drive": "crank", "targets": targets, "build": {"tolerance": 0.01, "clearance": 0.005}})
    figures = front.recommended.measures
    assert front.concessions == ()
    assert 25 <= figures["transmission"] < 35
    assert figures["built_deviation"] <= 0.1
    assert figures["allowance"] < 0.025
    assert "holes within ±0.01 mm, pins no more than 0.005 mm slack" in " ".join(summary(front, 120).split())


def test_a_rule_that_cannot_be_met_gives_way_as_little_as_it_must():
    targets = {"stroke": 100, "deviation": 0.05, "size": 80, "allowance": 0.0125, "link_ratio": 5}
    front = recommending({"drive": "crank", "targets": targets})
    reached = front.recommended.measures["transmission"]
    (concession,) = front.concessions
    assert f"transmission gave way from 40° to {reached:.3g}°" in concession
    assert concession in " ".join(summary(front, 120).split())
    best = quickly({"drive": "crank", "objectives": ["transmission"], "targets": targets}).pick()
    assert reached > 0.96 * best.measures["transmission"]


def test_a_problem_that_names_its_objectives_recommends_its_pick():
    front = quickly(NEEDS["rocker"] | {"objectives": ["size"]})
    assert front.recommendation is None
    assert front.recommended is front.pick()


def test_an_interrupt_while_recommending_keeps_the_front():
    def impatient(stage, _):
        if stage == "recommending":
            raise KeyboardInterrupt

    with pytest.raises(optimiser.Interrupted) as caught:
        optimiser.solve(
            NEEDS["rocker"] | {"search": {"effort": "quick", "workers": 1, "max_designs": 3}}, progress=impatient
        )
    assert (len(caught.value.front), caught.value.front.complete) == (3, False)


def test_a_rule_gives_way_no_further_than_the_default_limit_on_its_measure():
    """The other rules would gain from a transmission angle that no design may have."""
    poses = {"list": [[250, -10, 0], [248, 65, 12], [222, 170, 35], [130, 250, 68]]}
    need = {"drive": "tracer", "targets": {"deviation": 3, "angle_deviation": 2}, "poses": poses}
    need |= {"space": {"stowed": {"box": [[0, -350], [480, 0]]}}, "build": {"tolerance": 0.1, "clearance": 0.1}}
    front = optimiser.solve(need | {"search": {"effort": "quick"}})
    assert 15 <= front.recommendation.measures["transmission"] < 40


def test_a_loop_gets_round_numbers_though_the_samples_overstate_what_slack_would_leave():
    turns = np.linspace(0, 2 * np.pi, 25, endpoint=False)
    bends = np.exp(np.outer(turns, [2j, -2j])) @ [3.29 + 1.32j, -5.21 + 3.62j]
    points = 50 * np.cos(turns) + 21.74j * np.sin(turns) + bends
    front = recommending({"path": {"closed": True, "points": np.column_stack([points.real, points.imag]).tolist()}})
    steps = np.array(list(front.recommended.linkage.lengths.values())) / 0.01
    assert steps == pytest.approx(steps.round(), abs=1e-6)
