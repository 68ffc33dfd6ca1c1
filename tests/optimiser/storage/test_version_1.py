"""The stored result is what format version 1 means. Never remake or edit it: mend the reader instead."""

import csv
import json
import shutil
from dataclasses import replace

import pytest
from places import DATA
from plain_pictures import draw_plainly

from objectives import measure_stroke
from optimiser import load
from optimiser.report.page import render_report
from problems import read_problem

STORED = DATA / "result_version_1"


def test_it_loads_with_its_problem():
    front = load(STORED)
    assert (front.problem.name, front.problem.drive, front.seed, front.complete) == ("Pusher, 100 mm", "crank", 1, True)
    assert (front.problem.targets["deviation"].enough, front.problem.load.force) == (0.005, (0, -20))
    assert front[-1].linkage.coupler == pytest.approx(100)


def test_its_designs_are_those_of_its_csv():
    with open(STORED / "front.csv", newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 6
    for row, loaded in zip(rows, load(STORED).table.to_dict("records"), strict=True):
        assert {name: str(loaded[name]) for name in row} == row


def test_its_figures_still_mean_the_same():
    front = load(STORED)
    conditions = front.problem.conditions
    on_stroke = replace(conditions, load=replace(conditions.load, force_during="stroke"))
    for design in (*front, front.existing):
        measured = measure_stroke(design.linkage, design.input_turn, on_stroke)[0]
        # It was saved when the tracer was taken to be located by its arms, and is loaded as it was saved.
        corrected = {name: measured[name] for name in ("built_deviation", "rms_torque")}  # The second is newer.
        assert measured == pytest.approx({**design.measures, **corrected}, rel=1e-4)


@pytest.mark.parametrize("name", ["torque", "pin_force"])
def test_its_loads_are_said_to_be_of_the_stroke_until_it_is_solved_again(name):
    problem = load(STORED).problem
    assert problem.measures[name].meaning.endswith("over the stroke alone")
    assert read_problem(problem).measures[name].meaning.endswith("over its whole turn")


def test_it_recommends_its_knee():
    front = load(STORED)
    assert front.recommended is front.pick()


def test_its_files_are_still_known_as_ours(tmp_path, monkeypatch):
    draw_plainly(monkeypatch)
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    load(STORED).save(tmp_path)
    assert load(tmp_path) == load(STORED)


@pytest.mark.parametrize(("name", "newer"), [("crank", "space_gap"), ("function", "excursion")])
def test_a_recommended_design_opens_with_its_figures_as_saved_and_gains_newer_ones(name, newer):
    file = DATA / "saved_by_540da99" / f"{name}.json"
    saved, front = json.loads(file.read_text("utf-8")), load(file)
    for design in (saved["recommended"], *saved["designs"]):
        measures = dict(front[design["id"]].measures)
        assert measures.pop(newer) >= 0
        assert 0 < measures.pop("joint_rotation") <= 360 + 1e-9
        assert (measures.pop("rms_torque", 0) > 0) == (name == "crank")
        assert 0 < measures.pop("swing") <= 360 + 1e-9
        assert max(abs(measures.pop("toggle")), abs(measures.pop("start_toggle"))) <= 90
        assert (measures.pop("time_ratio", 0) >= 1) == (name == "crank")
        assert measures == design["measures"]
    assert ("cover the stroke alone" in render_report(front)) == (name == "crank")
