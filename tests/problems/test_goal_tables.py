"""[path], [poses] and [function]: what they accept, their defaults, and their mistakes."""

import json

import numpy as np
import pytest

from objectives import custom_measure
from problems import ProblemError, capacity, read_problem

POINTS = [[0, 0], [30, 5], [60, 40], [20, 80]]  # a span of 100
POSES = [[0, 0, 0], [60, 80, 30]]
PAIRS = [[10, 0], [40, 15], [70, 50]]
GOALS = {"path": {"points": POINTS}, "poses": {"list": POSES}, "function": {"pairs": PAIRS}}


@pytest.mark.parametrize("kind", GOALS)
def test_each_has_its_own_default_objectives_and_reads_back(kind):
    problem = read_problem({kind: GOALS[kind]})
    assert problem.objectives == ("angle_deviation" if kind == "function" else "deviation", "transmission", "size")
    assert problem.states_a_need
    assert read_problem(json.loads(json.dumps(problem.to_dict()))) == problem
    assert "objectives" not in problem.to_dict()


def test_defaults_follow_from_the_span_and_the_swing():
    path, poses, function = (read_problem({kind: table}).limits for kind, table in GOALS.items())
    assert (path["size"].max, path["deviation"].max) == (300, 10)
    assert path["excursion"].max == pytest.approx(np.hypot(40, 40) / 2 + 10)
    assert poses["angle_deviation"].max == 1
    assert (function["angle_deviation"].max, function["ground"].min) == (pytest.approx(5), 100)
    assert read_problem({"path": GOALS["path"], "targets": {"deviation": "2%"}}).limits["deviation"].max == 2


def test_a_function_whose_scale_nothing_decides_gets_a_fixed_ground():
    fixed = read_problem({"unit": "in", "objectives": ["angle_deviation"], "function": GOALS["function"]})
    assert (fixed.limits["ground"].min, fixed.limits["ground"].max) == (4, 4)
    assert "ground" not in read_problem({"function": GOALS["function"], "targets": {"input": 30}}).limits


@pytest.mark.parametrize("timing", [{}, {"input_turns": [20, 110, 200, 290, 380]}])
def test_a_repeated_first_point_closes_a_path_and_asks_for_a_crank(timing):
    problem = read_problem({"path": {"points": [*POINTS, POINTS[0]], **timing}})
    assert (problem.path.closed, len(problem.path.points), problem.drive) == (True, 4, "crank")
    assert not read_problem({"path": {"points": [*POINTS, POINTS[0]], "closed": False, **timing}}).path.closed
    assert read_problem({"drive": "rocker", "path": {"points": POINTS, "closed": True}}).drive == "rocker"


def test_units_and_keyed_rows_are_read():
    poses = read_problem({"poses": {"list": [["1 in", 0, "0.5 turn"], {"x": 1, "Y": "2 cm", "angle": 3}]}}).poses
    assert poses.list == ((25.4, 0, 180), (1, 20, 3))


def test_an_arc_becomes_points_on_it_and_keeps_the_tracer_off_the_pins():
    problem = read_problem({"path": {"arc": {"centre": [10, 20], "radius": 50, "start": 90, "end": 0}}})
    points = np.array(problem.path.points) @ [1, 1j] - (10 + 20j)
    assert np.abs(points) == pytest.approx(50)
    assert points[[0, -1]] == pytest.approx([50j, 50])
    assert problem.limits["arm_b"].min == pytest.approx(50 * 2**0.5 / 4)
    assert "arm_b" not in read_problem({"path": GOALS["path"]}).limits


def test_a_file_is_found_beside_the_problem_and_leaves_its_points(tmp_path):
    (tmp_path / "points.csv").write_text("x (cm);y (cm)\n0;0\n3;0,5\n6;4\n2;8\n")
    (tmp_path / "job.toml").write_text('[path]\nfile = "points.csv"\nfollow = "curve"\n')
    written = read_problem(tmp_path / "job.toml").to_dict()
    assert written["path"] == {"points": POINTS, "closed": False, "follow": "curve"}


@pytest.mark.parametrize(
    ("written", "key", "words"),
    [
        ({"path": {}}, "path", "give one of: points, file, arc"),
        ({"path": {"points": POINTS, "file": "a.csv"}}, "path", "both points and file"),
        ({"path": {"file": "nowhere.csv"}}, "path.file", "no such file"),
        ({"path": {"file": 3}}, "path.file", "not the name of a file"),
        ({"path": {"points": [[1, 1], [1, 1]]}}, "path.points", "at least 2 different points"),
        ({"path": {"points": POINTS[:2], "closed": True}}, "path.points", "at least 3"),
        ({"path": {"points": [[0, 0], [1, 2, 3]]}}, "path.points[2]", "not a point"),
        ({"path": {"points": [[n, 0] for n in range(capacity.POINTS + 1)]}}, "path.points", "2,000 or fewer"),
        ({"path": {"points": POINTS, "input_turns": [0, 10]}}, "path.input_turns", "2 for 4 points"),
        ({"path": {"points": POINTS, "input_turns": [0, 20, 10, 30]}}, "path.input_turns[3]", "turns back"),
        ({"path": {"points": POINTS, "input_turns": [0, 20, 40, 400]}}, "path.input_turns", "within 360"),
        ({"path": {"points": POINTS, "input_turns": [0, 20, 40, 360], "closed": 1}}, "path.input_turns", "full turn"),
        ({"path": {"arc": {"centre": [0, 0], "radius": 1, "start": 5, "end": 5}}}, "path.arc.end", "not an arc"),
        ({"poses": {"list": POSES[:1]}}, "poses.list", "at least two poses"),
        ({"poses": {"list": [[0, 0], [1, 1]]}}, "poses.list[1]", "write [x, y, angle]"),
        ({"poses": {"list": [[0, 0, 0], [0, 0, 360]]}}, "poses.list[2]", "same as the one before"),
        ({"function": {"pairs": [[0, 0], [0, 1]]}}, "function.pairs[2]", "stands"),
        ({"function": {"pairs": [[0, 5], [9, 5]]}}, "function.pairs", "never moves"),
        ({"line": {"start": [0, 0], "end": [1, 0]}, "path": GOALS["path"]}, "path", "cannot have a [line] too"),
        ({"path": GOALS["path"], "function": GOALS["function"]}, "function", "cannot have a [path] too"),
        ({"path": GOALS["path"], "targets": {"stroke": 5}}, "targets.stroke", "a [path] has no stroke"),
        ({"function": GOALS["function"], "objectives": ["deviation"]}, "objectives", "has angle_deviation"),
        ({"function": GOALS["function"], "targets": {"sweep": 90}}, "targets.sweep", "by 60 degrees"),
        (
            {"function": GOALS["function"], "targets": {"input_angle": {"min": 0, "max": 45}}},
            "targets.input_angle",
            "60",
        ),
        ({"poses": GOALS["poses"], "stops": 1}, "stops", "for a straight line"),
        ({"path": GOALS["path"], "search": {"refine": False}}, "search.refine", "for a straight line"),
        ({"targets": {"rms_deviation": 1}}, "targets.rms_deviation", "needs a [path]"),
    ],
)
def test_a_mistake_names_its_key_and_its_remedy(written, key, words):
    with pytest.raises(ProblemError) as raised:
        read_problem(written)
    assert raised.value.key == key
    assert words in str(raised.value)


def test_a_pipeline_keeps_its_own_measure_for_a_line_or_a_path():
    own = [custom_measure("rms_deviation", lambda poses: poses.tracer.imag)]
    assert not read_problem({"objectives": ["rms_deviation"]}, measures=own).measures["rms_deviation"].built_in
    assert read_problem({"path": GOALS["path"]}, measures=own).measures["rms_deviation"] is own[0]
