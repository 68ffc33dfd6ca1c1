"""The keys for the whole cycle and for a refit: what they mean, and where they mean nothing."""

import pytest

from objectives import custom_measure
from problems import ProblemError, read_problem

MACHINE = {"ground": 100, "input": 40, "coupler": 125, "follower": 115, "along": 235}
STROKE = {"input_angle": 105, "input_turn": 150}
LINE = {"start": [0, 0], "end": [30, 40]}


def refit(vary=("follower",), **keys):
    return {"objectives": ["deviation"], "linkage": MACHINE | STROKE | {"vary": vary}} | keys


def test_shares_are_the_same_problem_as_their_figures():
    shares = read_problem({"targets": {"deviation": "0.5%", "sweep": {"min": "60%"}, "stroke": 90}})
    assert shares == read_problem({"targets": {"stroke": 90, "deviation": 0.45, "sweep": {"min": 216}}})


def test_a_share_is_of_the_longer_of_the_line_and_the_least_stroke(tmp_path):
    (tmp_path / "p.toml").write_text('drive = "crank"\n[targets]\nstep_height = 20 %\novertravel = 2,5%\nstroke = 80\n')
    assert read_problem(tmp_path / "p.toml").limits["step_height"].min == 16
    assert read_problem(tmp_path / "p.toml").limits["overtravel"].max == 2
    for stroke, expected in ((None, 0.5), (20, 0.5), (200, 2)):
        problem = read_problem({"targets": {"end_deviation": "1\uff05", "stroke": stroke}, "line": LINE})
        assert problem.limits["end_deviation"].max == expected


@pytest.mark.parametrize(
    ("unit", "written", "expected"),
    [("mm", 0.002, 0.002), ("mm", "2 N/m", 0.002), ("m", "0.5 kg/m", 4.903325), ("in", "12 lb/ft", 4.4482216152605)],
)
def test_a_weight_per_length(unit, written, expected):
    problem = read_problem({"unit": unit, "load": {"link_weight": written}})
    assert problem.conditions.load.link_weight == pytest.approx(expected, rel=1e-14)


def test_every_new_key_survives_being_written_out():
    problem = read_problem(
        refit(
            "Follower, along",
            drive="crank",
            targets={"return side": "Away", "across": {"max": 3}, "input_angle": {"min": -90, "max": "0.75 turn"}},
            space={"stowed": {"centre": [0, 0], "radius": 400}},
            load={"link_weight": 0.01},
        )
    )
    assert (problem.return_side, problem.linkage.vary, problem.input_range) == (
        "away",
        ("follower", "along"),
        (-90, 270),
    )
    assert read_problem(problem.to_dict()) == read_problem(problem) == problem


@pytest.mark.parametrize(
    ("written", "key", "remedy"),
    [
        ({"targets": {"step_height": 5}}, "targets.step_height", 'set drive = "crank"'),
        ({"drive": "tracer", "objectives": ["overtravel"]}, "objectives", 'set drive = "crank"'),
        ({"return_side": "pivots"}, "return_side", 'set drive = "crank"'),
        ({"drive": "crank", "return_side": "up"}, "return_side", "pivots, away"),
        ({"targets": {"end_deviation": 1}}, "targets.end_deviation", "under [line]"),
        ({"targets": {"deviation": "1%"}}, "targets.deviation", "give a least stroke or a [line]"),
        ({"targets": {"stroke": 9, "deviation": "-1%"}}, "targets.deviation", "more than 0"),
        ({"targets": {"stroke": 9, "ground": "50%"}}, "targets.ground", "write the length itself"),
        ({"targets": {"sweep": "120%"}}, "targets.sweep", "at most 360"),
        ({"targets": {"input_angle": 90}}, "targets.input_angle", "{ min = 0, max = 180 }"),
        ({"targets": {"input_angle": {"max": 90}}}, "targets.input_angle", "{ min = 0, max = 180 }"),
        ({"targets": {"input_angle": {"min": 300, "max": 60}}}, "targets.input_angle", "min = -60"),
        ({"targets": {"input_angle": {"min": 0, "max": 60}, "sweep": 90}}, "targets.input_angle", "widen it"),
        ({"space": {"stowed": [0, 0]}}, "space.stowed", "a box, a circle or a polygon"),
        ({"stowed": [0, 0]}, "stowed", "under [space]"),
        ({"load": {"link_weight": -1}}, "load.link_weight", "0 or more"),
        ({"load": {"link_weight": "2 kg"}}, "load.link_weight", '"kg/m"'),
        ({"load": {"link_weight": 0}}, "load.force", "or a link_weight"),
        ({"targets": {"across": {"min": -0.8, "max": -0.2}}, "build": {"round_to": 1}}, "build.round_to", "finer grid"),
        (refit([]), "linkage.vary", "leave vary out"),
        (refit(["arm_a"]), "linkage.vary", "along, across"),
        (refit(targets={"ground": {"max": 90}}), "targets.ground", 'add "ground" to vary'),
        (refit(search={"families": ["watt"]}), "search.families", "leave families out"),
        (refit(search={"refine": False}), "search.refine", "leave refine out"),
        (refit(line={"start": [50, 210], "end": [170, 210]}), "line", "swap start and end"),
    ],
)
def test_a_key_that_means_nothing_here_is_refused_with_the_remedy(written, key, remedy):
    with pytest.raises(ProblemError) as caught:
        read_problem(written)
    assert caught.value.key == key
    assert remedy in caught.value.remedy


def test_a_refit_keeps_its_turn_unless_something_else_decides_it():
    assert read_problem(refit()).limits["sweep"].model_dump() == {"min": 150, "max": 150, "enough": None}
    for change in ({"targets": {"stroke": 100}}, {"objectives": ["stroke"]}):
        assert "sweep" not in read_problem(refit(**change)).limits


def test_no_default_on_proportions_shuts_out_the_machine_itself():
    problem = read_problem({"targets": {"stroke": 20}, "linkage": MACHINE | {"input": 15, "vary": "ground"}})
    linkage = problem.linkage.to_linkage()
    assert problem.limits["size"].max > linkage.size > 2 * 20
    assert problem.limits["link_ratio"].max > linkage.link_ratio > 5


@pytest.mark.parametrize("name", ["step_height", "overtravel", "end_deviation", "along", "across", "input_angle"])
def test_a_pipelines_own_measure_may_keep_any_of_the_new_names(name):
    own = custom_measure(name, lambda poses: poses.tracer.real, better="more")
    problem = read_problem({"targets": {name: -5}}, measures=[own])
    assert (problem.measures[name], problem.limits[name].min) == (own, -5)
    assert (problem.input_range, problem.shapes_return, problem.gridded[-1]) == (None, False, "arm_b")
