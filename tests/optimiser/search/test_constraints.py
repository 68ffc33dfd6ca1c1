"""Each kind of demand, held inside the search."""

import numpy as np
import pytest
from plain_checks import assert_true_figures, assert_true_front, example, hurried, quickly
from plain_measures import trace

import fourbar
import optimiser
from fourbar.synthesis import synthesise
from problems import ProblemError

STRAIGHTEST = {"objectives": ["deviation"]}
LINE = {"start": [-30, 120], "end": [60, 150]}


@pytest.mark.parametrize(
    "space",
    [
        {"ground_a": [0, 0], "ground_b": [100, 0]},
        {"pivots": {"box": [[-80, 0], [120, 0]]}},
        {"ground_a": [0, 0], "envelope": {"box": [[-100, 0], [150, 110]]}},
        {"pivots": {"centre": [150, 0], "radius": 60}, "keep_out": [{"centre": [10, 60], "radius": 25}]},
        {"envelope": {"polygon": [[-90, -60], [150, -60], [150, 100], [90, 100], [90, 20], [-90, 20]]}},
        {"ground_a": [0, 0], "keep_out": [{"box": [[-300, -300], [300, 0]]}]},
    ],
    ids=["two points", "rail", "pivot on the envelope's edge", "circles", "concave", "pivot on a wall"],
)
def test_regions(space):
    front = quickly(STRAIGHTEST | {"line": LINE, "space": space})
    assert_true_front(front)
    assert front[0].measures["deviation"] < 0.5
    assert "ground_a" not in space or front[0].linkage.ground_a == 0


def test_regions_without_a_line_leave_the_line_free():
    space = {"ground_a": [500, 0], "ground_b": [600, 0], "envelope": {"box": [[440, -60], [660, 120]]}}
    front = quickly({"drive": "crank", "objectives": ["stroke"], "targets": {"deviation": 0.1}, "space": space})
    assert_true_front(front)
    path = front[0].line.local(front[0].poses().tracer)
    assert np.abs(path.imag).max() <= 0.1
    assert np.ptp(path.real) > 150


def test_demands_that_leave_no_slack_between_them():
    targets = {"input": 20, "ground": 100, "stroke": {"max": abs(90 + 30j)}, "equal": ["coupler", "follower"]}
    front = quickly(STRAIGHTEST | {"line": LINE, "targets": targets})
    assert_true_front(front)
    assert front[0].measures["link_ratio"] == 5


@pytest.mark.parametrize("name", ["sweep", "speed_variation", "coupler_rotation", "lift", "pin_force", "link_ratio"])
def test_an_objective_can_be_asked_for_as_a_target(name):
    problem = {"drive": "crank", "targets": {"stroke": 100, "size": 120, "deviation": 0.5}, "load": {"force": [0, -50]}}
    best = quickly(problem | {"objectives": [name]})
    assert_true_front(best)
    value, more = best[0].measures[name], best.problem.measures[name].better == "more"
    limit = {"min": value * 0.9} if more else {"max": value * 1.1}
    held = quickly(problem | {"objectives": ["deviation"], "targets": problem["targets"] | {name: limit}})
    assert_true_front(held)
    assert held[0].measures["deviation"] < 0.5


def test_optimising_built_deviation_beats_optimising_deviation():
    problem = {"targets": {"stroke": 100, "size": 100, "transmission": 30}, "build": {"tolerance": 0.05}}
    nominal, robust = (quickly(problem | {"objectives": [name]}) for name in ("deviation", "built_deviation"))
    assert_true_front(robust)
    assert robust[0].measures["built_deviation"] < 0.8 * nominal[0].measures["built_deviation"]


def test_lengths_on_a_grid_are_searched_for_not_rounded():
    exact, front = quickly(example("half-turn")), quickly(example("half-turn", build={"round_to": 2}))
    assert_true_front(front)
    lengths = np.array(list(front[0].linkage.lengths.values()))
    assert lengths == pytest.approx(2 * np.round(lengths / 2), abs=1e-9)
    assert front[0].measures["deviation"] < 1.4 * exact[0].measures["deviation"]
    rounded = {name: 2 * round(length / 2) for name, length in exact[0].linkage.lengths.items()}
    naive = [quickly(example("half-turn", linkage=rounded | {"side": side})).existing for side in ("left", "right")]
    assert front[0].measures["deviation"] < min(each.measures["deviation"] for each in naive)


TWO_STOPS = {
    "drive": "crank",
    "objectives": ["stroke", "deviation", "transmission"],
    "stops": 2,
    "targets": {"stroke": 30, "size": 150, "deviation": {"max": 1, "enough": 0.005}, "link_ratio": 10},
}


def test_a_grid_cannot_keep_a_cusp():
    with pytest.raises(ProblemError, match=r"round_to.*cusp"):
        optimiser.solve(hurried(TWO_STOPS | {"build": {"round_to": 1}}))


def speeds_at_ends(design):
    """Relative to the mean speed."""
    step = 1e-5 * design.input_turn
    path = trace(design.linkage, np.array([-step, step, design.input_turn - step, design.input_turn + step]))[2]
    return np.linalg.norm(path[1::2] - path[::2], axis=-1) / 2e-5 / design.measures["stroke"]


def test_two_stops_are_cusps_and_beat_dijksman():
    front = quickly(TWO_STOPS, max_designs=15)
    assert_true_front(front)
    for design in front:
        assert speeds_at_ends(design).max() < 1e-6
    assert [point.kind for point in fourbar.double_points(front.pick().linkage)].count("cusp") >= 2
    # His linkage at 48 degrees sags by 0.078% of its chord, which is a deviation of half that.
    assert (front.table.deviation / front.table.stroke).min() < 0.00078 / 2


def test_one_stop_falls_at_the_end_of_the_line():
    front = quickly(STRAIGHTEST | {"stops": 1, "line": LINE})
    assert_true_front(front)
    start, end = speeds_at_ends(front[0])
    assert end < 1e-6 < start
    assert front[0].poses().tracer[-1] == pytest.approx(60 + 150j, abs=1.001 * front[0].measures["deviation"])


def test_families_restrict_the_seeds():
    front = quickly(example("half-turn"), families=["evans", "hoeken"])
    assert {design.family for design in (*front, *front.alternatives)} <= {"evans", "hoeken"}


def test_without_refinement_each_design_is_what_its_parameters_construct():
    problem = {"objectives": ["stroke", "deviation"], "targets": {"size": 1, "deviation": 1e-3}}
    front = quickly(problem, families=["ball-burmester"], refine=False, max_designs=5)
    assert_true_front(front)
    for design in front:
        shape = sorted(np.array(list(design.linkage.lengths.values())) / design.linkage.size)
        made = [each.linkage for each in synthesise(design.family, **design.parameters)]
        shapes = [sorted(np.array(list(each.lengths.values())) / each.size) for each in made]
        assert np.abs(np.array(shapes) - shape).max(axis=-1).min() < 1e-9
        # The contact lies within the stroke: somewhere the path's curvature has a triple zero.
        path = trace(design.linkage, np.linspace(0, design.input_turn, 801))[2] @ [1, 1j]
        bend = np.abs(np.diff(np.unwrap(np.angle(np.diff(path)))))
        assert np.sort(bend)[10] < 1e-4 * bend.max()


HOEKEN = {"ground": 2.2, "input": 1, "coupler": 2.8, "follower": 2.8, "along": 5.6, "across": 0}


def test_an_existing_linkage_is_measured_at_the_same_job_and_beaten():
    front = quickly(example("half-turn", linkage=HOEKEN))
    assert_true_figures(front.problem, front.existing)
    old = front.existing.measures
    assert old["sweep"] == pytest.approx(180)
    assert 100 * old["deviation"] / old["stroke"] == pytest.approx(0.09631 / 2, rel=1e-3)
    assert front[0].measures["deviation"] < 0.030


def test_an_existing_linkage_on_the_line_stays_where_it_is():
    line = {"start": [0.7, 4.598], "end": [3.7, 4.598]}
    front = quickly(STRAIGHTEST | {"drive": "crank", "line": line, "linkage": HOEKEN})
    assert_true_figures(front.problem, front.existing)
    assert front.existing.linkage.ground_a == 0
    assert front.existing.measures["stroke"] == pytest.approx(3)


@pytest.mark.parametrize(("unit", "factor", "shift"), [("m", 1e-3, 0), ("um", 1e3, 0), ("mm", 1, 1e6 - 3e5j)])
def test_another_unit_or_origin_gives_the_same_linkage(unit, factor, shift):
    def beam(factor, shift):
        def xy(x, y):
            return [x * factor + shift.real, y * factor + shift.imag]

        space = {"ground_a": xy(-970, 250), "ground_b": {"box": [xy(200, -600), xy(1000, 0)]}}
        line = {"start": xy(0, -360), "end": xy(0, 360)}
        return quickly(STRAIGHTEST | {"unit": unit, "targets": {"input": 1000 * factor}, "line": line, "space": space})

    changed = beam(factor, shift)
    assert_true_front(changed)
    assert (changed[0].linkage.joints - shift) / factor == pytest.approx(beam(1, 0)[0].linkage.joints, abs=1e-4)
