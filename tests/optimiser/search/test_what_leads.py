"""Whatever leads a result is true of the whole motion, and gave way only in the promised order."""

import re
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pytest
from plain_builds import as_built, worst_deviation
from plain_checks import assert_true_front, quickly
from plain_goals import following
from plain_measures import machine
from plain_pictures import draw_plainly
from sample_fronts import sample_front, with_recommendation
from typer.testing import CliRunner

import optimiser
from optimiser.cli.app import app
from optimiser.report.page import render_report
from optimiser.text.front import headline, summary

AROUND = np.linspace(0, 2 * np.pi, 15)[:-1]
BUMPY = np.column_stack([45 * np.cos(AROUND), 22 * np.sin(AROUND) + 1.2 * np.cos(5 * AROUND)]).round(1)
GOALS = {
    "corners": {"path": {"points": [[0, 0], [80, 0], [80, 35], [0, 35]], "closed": True}},
    "pairs": {"targets": {"angle_deviation": 0.2}, "function": {"pairs": [[0, 0], [80, 40], [160, 80]]}},
    "rough": {"path": {"points": BUMPY.tolist(), "closed": True}},
}


@cache
def solved(name):
    front = quickly(GOALS[name], max_designs=30)
    assert_true_front(front)
    return front


def said(front):
    return " ".join(summary(front, 120).split())


def drawn(front, folder):
    """The words of its drawing, and the export's warnings."""
    warnings = optimiser.export(front.recommended, folder / "drawing.svg", front.problem)
    return " ".join(re.findall(r">([^<]+)</text>", (folder / "drawing.svg").read_text("utf-8"))), warnings


@pytest.mark.parametrize(("name", "most"), [("corners", 12), ("pairs", 1.1)])
def test_the_error_between_sparse_targets_is_shown_and_small(name, most, tmp_path):
    front = solved(name)
    design = front.recommended
    between = following(front.problem.to_dict(), design.linkage, design.input_turn)["excursion"]
    assert between < most
    for words in (said(front), drawn(front, tmp_path)[0]):
        assert "follows" not in words.lower()
        shown = re.search(r"within ±[\d.]+ ?(?:mm|°), straying up to ([\d.]+) ?(?:mm|°) between them", words)
        assert float(shown[1]) == pytest.approx(between, rel=0.01)


def test_our_own_aim_gives_way_before_the_workshops_room():
    front = solved("rough")
    aim = 0.01 * front.problem.goal.span
    assert front.recommended.max_deviation > aim
    assert front.recommended.measures["allowance"] >= aim / 10
    assert [each for each in front.concessions if "our own aim gave way" not in each] == []


@pytest.mark.parametrize("name", GOALS)
def test_no_design_of_the_front_looks_better_unless_the_summary_says_why(name):
    front = solved(name)
    design = front.recommended

    def costs(it):
        return np.array([it.deviation, it.measures["size"], -it.measures["transmission"]])

    better = [each for each in front if (costs(each) <= costs(design)).all()]
    reasons = re.search(r"chosen over (\d+) better-looking designs? for ([^§]*?)\. \d+ other", said(front))
    assert len(better) == (int(reasons[1]) if reasons else 0)
    named = re.findall(r"\((\w+) [\d.]+", reasons[2]) if reasons else []
    for other in better if reasons and "round lengths" not in reasons[2] else ():
        assert any(front.problem.measures[it].sign * (other.measures[it] - design.measures[it]) > 0 for it in named)


def test_rules_and_defaults_give_way_before_a_limit_as_built():
    written = {
        "drive": "crank",
        "return_side": "pivots",
        "targets": {"deviation": 2.4, "sweep": {"min": 160}, "step_height": 16},
        "line": {"start": [0, 0], "end": [80, 0]},
        "space": {"envelope": {"box": [[-160, 20], [240, 240]]}},
        "build": {"tolerance": 0.16, "clearance": 0.32},
    }
    front = quickly(written, max_designs=3)
    assert_true_front(front)
    design, line = front.recommended, front.problem.conditions.line
    builds = (as_built(design.linkage, np.array(errors)) for errors in product([-0.16, 0.16], repeat=6))
    assert max(worst_deviation(each, design.input_turn, line, 0.32) for each in builds) <= 2.4
    assert design.measures["transmission"] < 40
    assert design.measures["link_ratio"] > 5
    assert "our rule on transmission gave way" in said(front)
    assert "misses" not in said(front)


def test_a_limit_that_is_missed_as_built_is_said_by_every_output(tmp_path, monkeypatch):
    draw_plainly(monkeypatch)
    monkeypatch.chdir(tmp_path)
    loose = sample_front(3, targets={"size": 100, "deviation": 0.5}, build={"tolerance": 0.2, "clearance": 0.2})
    front = with_recommendation(loose)
    assert front.recommended.deviation < 0.5 < front.recommended.measures["built_deviation"]
    front.save("out")
    words, warnings = drawn(front, tmp_path)
    optimiser.export(front.recommended, "linkage.toml", front.problem)
    analysed = [CliRunner().invoke(app, ["analyse", file]).stdout for file in ("out", "linkage.toml")]
    files = (tmp_path / "linkage.toml").read_text("utf-8"), render_report(front)
    for output in (said(front), headline(front), words, " ".join(warnings), *analysed, *files):
        assert re.search(r"misses (your|the) (limit|target for built_deviation)", " ".join(output.split()))


def test_a_jib_keeps_the_load_on_its_pins_within_a_few_times_its_own():
    written = {
        "targets": {"deviation": 20},
        "line": {"start": [1200, 2000], "end": [2800, 2000]},
        "space": {"pivots": {"box": [[-500, 0], [400, 1200]]}},
        "load": {"force": [0, -3000]},
        "build": {"tolerance": 0.5, "clearance": 0.1},
    }
    design = quickly(written, max_designs=3).recommended
    assert machine(design.linkage, design.input_turn, "rocker", design.line)["amplification"] <= 4.001
    assert design.measures["pin_force"] < 4 * 3000


def test_only_ways_out_that_someone_might_take_are_offered():
    targets = {"stroke": 150, "deviation": 0.02, "sweep": {"min": 210}, "speed_variation": 0.04, "size": 120}
    with pytest.raises(optimiser.NoDesignError) as caught:
        quickly({"drive": "crank", "objectives": ["size"], "targets": targets})
    assert "no limit on speed_variation" in str(caught.value)
    for miss in caught.value.front.misses:
        assert miss.measures["stroke"] >= 75
        assert miss.measures["transmission"] >= 10


def test_the_summary_is_short_and_the_rest_is_behind_verbose():
    front = with_recommendation(sample_front(6))
    assert len(summary(front, 120).splitlines()) <= 15
    assert not re.search("knee|family|amplification|Defaults", summary(front, 120))
    assert re.search("Defaults.*knee.*family.*amplification", summary(front, 120, verbose=True), re.DOTALL)


def test_more_size_is_never_said_to_buy_what_a_broken_rule_bought():
    front = with_recommendation(sample_front(4))
    small = replace(front.recommended, measures={**front.recommended.measures, "size": 80, "stroke": 110})
    flat = tuple(replace(each, measures={**each.measures, "amplification": 9}) for each in front)
    assert "more size would buy" in summary(replace(front, recommendation=small), 120, verbose=True)
    assert "more size would buy" not in summary(replace(front, designs=flat, recommendation=small), 120, verbose=True)
