"""Level six-bars from the search and from `analyse`, rebuilt from what is written about them."""

import csv
import json
import re

import pytest
from plain_checks import assert_true_front, quickly
from plain_level import six_bar, tilt, whole_motion

import optimiser
from fourbar import Line, Linkage
from fourbar.topologies import JOINTS
from optimiser.analysis.existing_stroke import own_design
from optimiser.search.given import Given
from optimiser.search.model.formulation import Model
from optimiser.text.front import summary
from problems import read_linkage

HOEKEN = {"ground": 80, "input": 40, "coupler": 100, "follower": 100, "along": 200, "input_angle": 90}
LIFT = {
    "level": True,
    "objectives": ["size"],
    "targets": {"deviation": 1, "level_transmission": 30},
    "search": {"max_designs": 3},
    "line": {"start": [0, 0], "end": [0, 150]},
    "space": {
        "envelope": {"box": [[-300, -60], [30, 250]]},
        "stowed": {"box": [[-300, -60], [30, 180]]},
        "keep_out": {"centre": [-60, 0], "radius": 25},
    },
}


@pytest.fixture(scope="module")
def lift():
    return quickly(LIFT)


def test_all_six_links_keep_to_the_space(lift):
    assert_true_front(lift)


@pytest.mark.parametrize(
    "space",
    [
        {"envelope": {"box": [[-170, -45], [145, 105]]}},  # level_end runs along y = 160
        {"stowed": {"box": [[-5, -5], [165, 165]]}},  # level_pin starts at (0, -40)
        {"keep_out": {"centre": [-80, 160], "radius": 5}},  # on the way of the platform, beyond the tracer's
    ],
)
def test_a_space_that_suits_the_four_bar_may_not_suit_the_six_bar(space):
    targets = {"stroke": 100, "deviation": 1, "size": 200}
    for level in (False, True):
        machine = HOEKEN | {"input_turn": 180}
        problem = read_linkage({"level": level, "linkage": machine, "targets": targets, "space": space})
        kept = Given(saved=[own_design(problem)]).kept(Model.of(problem))
        assert bool(kept) != level


def test_the_points_in_the_table_make_a_platform_that_does_not_turn(lift, tmp_path, monkeypatch):
    monkeypatch.setattr("optimiser.saving.result_folder._painters", lambda front: {})
    lift.save(tmp_path)
    (row,) = csv.DictReader((tmp_path / "front.csv").read_text().splitlines())
    assert list(row) == list(lift.table)
    *five, pin, end = (complex(float(row[f"{n}_x"]), float(row[f"{n}_y"])) for n in (*JOINTS, "level_pin", "level_end"))
    assert tilt(whole_motion(Linkage(*five), float(row["input_turn"]), "rocker", (pin, end))) < 1e-8
    loaded = optimiser.load(tmp_path)
    assert all(design.level for design in (*loaded, *loaded.alternatives))
    printed = next(line for line in summary(loaded, 200, verbose=True).splitlines() if line.startswith("platform"))
    assert float(printed.split()[2]) == pytest.approx(abs(end - five[4]), abs=1e-3)
    short = re.search(r"It adds .*platform\s+(\d+\.?\d*)", summary(loaded, 200), re.DOTALL)
    assert float(short[1]) == pytest.approx(abs(end - five[4]), abs=1e-3)


def test_the_recommended_design_is_the_smallest_six_bar_and_not_the_smallest_four_bar():
    """A small four-bar for this lift has long arms on a short coupler, which make the added bars huge."""
    rules = {"deviation": 2, "allowance": 0.2, "transmission": 40, "level_transmission": 40, "pivot_gap": 12}
    need = {"level": True, "targets": rules, "line": LIFT["line"], "search": {"max_designs": 3}}
    need["space"] = {"pivots": {"box": [[-400, -100], [-50, 300]]}}
    whole, four_bar = quickly(need).recommended, quickly(need | {"objectives": ["size"]})[0]
    ours, theirs = (six_bar(each.linkage, each.input_turn, "rocker", each.line) for each in (whole, four_bar))
    assert whole.linkage.size > four_bar.linkage.size
    assert ours["level_size"] < 0.9 * theirs["level_size"]
    assert ours["width"] * ours["height"] < theirs["width"] * theirs["height"]


def test_the_spacing_gives_way_to_a_tracer_that_may_not_move():
    machine = HOEKEN | {"along": 115, "input_turn": 40, "vary": ["follower"]}
    front = quickly({"level": True, "objectives": ["deviation"], "linkage": machine, "targets": {"deviation": 5}})
    assert front[0].measures["level_spacing"] == pytest.approx(0.15)
    assert any("level_spacing" in each and "gave way" in each for each in front.problem.defaults)
    assert front.existing.level


def test_analyse_gives_the_added_parts_of_hoekens_linkage():
    analysis = optimiser.analyse(read_linkage({"level": True, "drive": "crank", "linkage": HOEKEN}), [0.2])
    level = json.loads(json.dumps(analysis.to_dict()))["level"]
    lengths = {"ground_a_to_level_pin": 40, "pin_a_to_level_pin": 80, "level_link": 200, "platform": 160}
    assert level["lengths"] == pytest.approx(lengths)
    assert level["level_pin"] == pytest.approx([0, -40], abs=1e-9)
    plain = six_bar(analysis.linkage, 180, "crank", Line(0j, 0))["level_transmission"]
    assert level["level_transmission"] == pytest.approx(plain, abs=1e-3)
    assert "level_transmission 36.9°" in str(analysis)


def test_analyse_warns_of_a_platform_that_may_flip():
    drag_link = {"ground": 1, "input": 3, "coupler": 3, "follower": 3, "along": 1.5, "across": 1}
    assert "flip" in str(optimiser.analyse(read_linkage({"level": True, "drive": "crank", "linkage": drag_link}), []))


def test_a_level_design_is_analysed_as_one_without_its_problem(lift):
    shorter = optimiser.analyse(lift[0], [], input_turn=lift[0].input_turn / 2).given_stroke
    plain = six_bar(shorter.linkage, shorter.input_turn, "rocker", shorter.line)
    assert shorter.measures["height"] == pytest.approx(plain["height"], rel=1e-4)
