"""Both the page's copy of a design and its export must analyse to the figures that the report shows."""

from dataclasses import replace

import numpy as np
import pytest
from sample_followers import GOALS, LINKAGE, goal_table, problem_table, rows, traced
from sample_fronts import design_of, failed_front, hoeken, sample_front, sample_problem, with_recommendation

import optimiser
from fourbar import Linkage
from objectives import custom_measure, measure_stroke
from optimiser import Design, Front
from optimiser.analysis.existing_stroke import existing_design
from optimiser.report import render_report
from optimiser.results.design import measured_under
from problems import read_linkage, read_problem

BUILD = {"tolerance": 0.02, "clearance": 0.01}
SPACE = {
    "envelope": {"box": [[-400, -400], [500, 400]]},
    "ground_a": {"centre": [0, 0], "radius": 900},
    "keep_out": [{"polygon": [[600, 0], [700, 0], [650, 80]]}, {"box": [[0, 500], [10, 510]]}],
}
PLACED = {"line": {"start": [5, 0.1], "end": [90, -0.1]}, "space": SPACE, "build": BUILD | {"round_to": 0.5}}
HOEKEN = {"ground": 40, "input": 20, "coupler": 50, "follower": 50, "along": 100, "input_angle": 105, "input_turn": 150}


def alone(problem, linkage, turn, timing=()):
    figures, line = measure_stroke(linkage, turn, problem.conditions, input_turns=timing)
    design = Design(0, "given", linkage.machine, turn, line, figures, unit=problem.unit)
    return Front(problem, (measured_under(design, problem.conditions, timing),), seed=1)


def following(kind, timing=(), **keys):
    table, turn = goal_table(kind)
    return alone(read_problem(table | {"build": BUILD} | keys), LINKAGE, turn, timing)


def beside_existing(table):
    problem = read_problem(table)
    return Front(problem, (), seed=1, existing=existing_design(problem))


def refit():
    problem = sample_problem(linkage=HOEKEN | {"vary": ["ground"]}, targets={}, objectives=["deviation"])
    changed = Linkage.from_lengths(41, 20, 50, 50, 100, input_angle=105)
    return replace(alone(problem, changed, 150), existing=existing_design(problem))


def level():
    problem = sample_problem(level=True, return_side="pivots", load={"link_weight": 0.05})
    return alone(problem, Linkage.from_lengths(60, 25, 75, 70, 140 + 20j, input_angle=120), 100)


def poses_within_a_longer_stroke():
    table = problem_table("poses", LINKAGE.turned(10), build=BUILD)
    return beside_existing(table | {"linkage": table["linkage"] | {"input_turn": -140}})


def with_own_measure():
    height = custom_measure("height", lambda poses: poses.pin_a.imag, dimension="length")
    return sample_front(1, [height], objectives=["height"], targets={"height": {"max": 500}})


FRONTS = {
    "crank, recommended": lambda: with_recommendation(sample_front(1, targets={"size": 100})),
    "no limit and no scale": lambda: sample_front(1, targets={}, unit="in"),
    "placed": lambda: sample_front(1, **PLACED, return_side="away", load={"force": [3, -9], "force_during": "stroke"}),
    "rocker that stops": lambda: sample_front(1, drive="rocker", stops=1, load={"force": [0, -5]}),
    "guide": lambda: sample_front(1, drive="tracer", load={"force": [0, -5], "link_weight": 0.01}),
    "level": level,
    "refit": refit,
    "existing, moved on to the line": lambda: beside_existing({"drive": "crank", "linkage": HOEKEN} | PLACED),
    "nearest misses": failed_front,
    "own measure": with_own_measure,
    **{kind: lambda kind=kind: following(kind) for kind in GOALS},
    "poses at its own timing": lambda: following("poses", (0, -19, -41, -61, -80, -99, -120), targets={"sweep": 90}),
    "poses within a longer stroke": poses_within_a_longer_stroke,
}


def shown_in(front):
    return [*front.designs, *front.misses, *filter(None, [front.recommendation, front.existing])]


def assert_same_figures(file, design, problem):
    analysed = optimiser.analyse(read_linkage(file), deviations=[]).given_stroke.measures
    expected = {name: design.measures[name] for name, measure in problem.measures.items() if measure.built_in}
    assert {name: analysed[name] for name in expected} == pytest.approx(expected, rel=1e-7, abs=1e-9)


@pytest.mark.parametrize("kind", FRONTS)
def test_an_export_analyses_to_the_same_figures(tmp_path, kind):
    front = FRONTS[kind]()
    for design in shown_in(front):
        optimiser.export(design, tmp_path / "a.toml", front.problem)
        assert_same_figures(tmp_path / "a.toml", design, front.problem)


@pytest.mark.parametrize("kind", FRONTS)
def test_the_pages_copy_analyses_to_the_same_figures(show, tmp_path, kind):
    front = FRONTS[kind]()
    for design in shown_in(front):
        page = show(front, address=f"#design={design.id}")
        page.click("#copy-toml")
        page.wait_for_selector("#copy-toml[data-note]")
        (tmp_path / "a.toml").write_text(page.evaluate("navigator.clipboard.readText()"), encoding="utf-8")
        assert_same_figures(tmp_path / "a.toml", design, front.problem)


def test_the_file_keeps_the_demands_and_so_misses_what_the_design_misses(tmp_path):
    problem = sample_problem(targets={"stroke": 400, "transmission": 10}, space=SPACE, search={"workers": 7})
    optimiser.export(design_of(problem, hoeken(2.2, 180), 180), tmp_path / "a.toml", problem)
    read = read_linkage(tmp_path / "a.toml")
    assert (read.space, read.search.workers) == (problem.space, None)
    assert optimiser.analyse(read, deviations=[]).given_stroke.missed == ("stroke",)


def test_the_page_holds_many_poses_once():
    tracer, coupler, _ = traced(np.linspace(0, -120, 400))
    front = alone(read_problem({"poses": {"list": rows(tracer.real, tracer.imag, coupler)}}), LINKAGE, -120)
    design = replace(front[0], input_turns=tuple(front[0].followed().input_turns))
    page = render_report(replace(front, designs=tuple(replace(design, id=id) for id in range(5))))
    assert page.count("[poses]") == 1
    assert "input_turns" not in page
