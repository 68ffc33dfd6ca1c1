import pytest

from fourbar.motion import DIMENSIONS
from problems import Problem, Target, example_names, example_text, read_problem
from problems.defaults import is_default

BOX = {"box": [[0, 0], [300, 400]]}


def test_a_stroke_and_a_deviation_are_a_whole_problem():
    problem = Problem(targets={"stroke": 100, "deviation": 0.05})
    assert problem.limits == {
        "stroke": Target(min=100),
        "deviation": Target(max=0.05, enough=200 * 1e-6),
        "transmission": Target(min=15),
        "size": Target(max=200),
        "link_ratio": Target(max=5),
    }
    assert problem.defaults == (
        "size at most 200 mm (twice the stroke)",
        "deviation of 0.0002 mm is enough (a millionth of the size limit)",
        "transmission at least 15°",
        "link_ratio at most 5",
    )
    assert problem.targets.keys() == {"stroke", "deviation"}


@pytest.mark.parametrize(("objective", "stroke"), [("stroke", 0.05), ("deviation", 0.25)])
def test_with_no_scale_the_size_is_one(objective, stroke):
    limits = Problem(objectives=[objective]).limits
    assert (limits["size"].max, limits["stroke"].min, limits["deviation"]) == (1, stroke, Target(max=0.01))


def test_a_line_is_a_stroke_target():
    problem = Problem(line={"start": [0, 0], "end": [30, 40]})
    assert problem.limits["size"].max == problem.scale == 100
    assert "stroke" not in problem.limits
    assert problem.is_placed


@pytest.mark.parametrize(
    ("table", "scale"),
    [
        ({"targets": {"coupler": 70}}, 70),
        ({"targets": {"link_length": {"max": 70}}}, 70),
        ({"targets": {"link_length": {"max": 70}, "stroke": 10}}, 20),
        ({"targets": {"arm_a": 70, "equal": ["arm_a", "input"]}}, 70),
        ({"space": {"envelope": BOX}}, 250),
        ({"space": {"pivots": BOX}}, 250),
        ({"space": {"ground_a": [0, 0], "ground_b": [30, 40]}}, 50),
    ],
)
def test_what_bounds_the_scale_needs_no_size_limit(table, scale):
    problem = read_problem(table)
    assert "size" not in problem.limits
    assert problem.scale == scale
    assert problem.limits["deviation"].max == pytest.approx(scale / 100)


@pytest.mark.parametrize("space", [{"ground_a": [0, 0]}, {"keep_out": BOX}])
def test_other_regions_leave_the_scale_open(space):
    assert Problem(targets={"stroke": 10}, space=space).limits["size"].max == 20


def test_link_length_meets_each_links_own_target():
    limits = Problem(targets={"link_length": {"min": 20, "max": 100}, "input": {"max": 30}, "ground": 50}).limits
    bounds = [(limits[link].min, limits[link].max) for link in ("ground", "input", "coupler", "follower")]
    assert bounds == [(50, 50), (20, 30), (20, 100), (20, 100)]
    assert not {"link_length", "arm_a"} & limits.keys()


@pytest.mark.parametrize(
    ("targets", "name", "expected"),
    [
        ({"transmission": {"max": 10}}, "transmission", Target(min=5, max=10)),
        ({"transmission": {"max": 20}}, "transmission", Target(min=15, max=20)),
        ({"transmission": {"enough": 10}}, "transmission", Target(min=10, enough=10)),
        ({"transmission": 0}, "transmission", Target(min=0)),
        ({"link_ratio": {"min": 6}}, "link_ratio", Target(min=6, max=12)),
        ({"ground": 100, "input": 10}, "link_ratio", Target(max=5)),
        ({"deviation": 1e-9}, "deviation", Target(max=1e-9, enough=1e-9)),
        ({"deviation": {"min": 3}}, "deviation", Target(min=3, max=6, enough=3)),
        ({"deviation": {"enough": 3}}, "deviation", Target(max=3, enough=3)),
        ({"size": 1000, "stroke": {"max": 10}}, "stroke", Target(min=5, max=10)),
        ({"size": {"min": 300}, "stroke": 10}, "size", Target(min=300, max=600)),
        ({"link_length": {"min": 50}}, "size", Target(max=135)),
        ({"link_length": {"min": 50}, "stroke": 100}, "size", Target(max=200)),
    ],
)
def test_a_default_gives_way_to_what_is_written(targets, name, expected):
    assert Problem(targets=targets).limits[name] == expected


def test_the_default_size_reaches_from_a_fixed_pivot_to_the_line():
    problem = Problem(line={"start": [0, 1000], "end": [10, 1000]}, space={"ground_a": [0, 0]})
    assert problem.limits["size"].max == pytest.approx(1000)


def test_an_existing_linkage_sets_the_scale():
    problem = Problem(linkage={"ground": 200, "input": 100, "coupler": 250, "follower": 250, "along": 500})
    assert problem.limits["size"].max == pytest.approx(235)


@pytest.mark.parametrize("name", example_names())
@pytest.mark.parametrize(("unit", "factor"), [("m", 1e-3), ("µm", 1e3)])
def test_limits_scale_with_the_unit(name, unit, factor, tmp_path):
    (tmp_path / "p.toml").write_text(example_text(name), encoding="utf-8")
    problem = read_problem(tmp_path / "p.toml")
    factor *= {"mm": 1, "m": 1000, "in": 25.4}[problem.unit]

    def labelled(value):
        if isinstance(value, dict):
            return {key: labelled(item) for key, item in value.items()}
        return [labelled(item) for item in value] if isinstance(value, list) else f"{value!r} {problem.unit}"

    data = problem.to_dict() | {"unit": unit}
    data |= {key: labelled(data[key]) for key in ("line", "space", "build") if key in data}
    if problem.path:
        data["path"]["points"] = labelled(data["path"]["points"])
    if problem.poses:
        data["poses"]["list"] = [[*labelled(pose[:2]), pose[2]] for pose in data["poses"]["list"]]
        data["poses"]["outline"] = problem.poses.outline and labelled(data["poses"]["outline"])
    if problem.linkage:
        data["linkage"] |= {key: labelled(data["linkage"][key]) for key in DIMENSIONS if key in data["linkage"]}
    for key, target in data["targets"].items():
        if key == "link_length" or problem.measures[key].dimension == "length":
            data["targets"][key] = labelled(target)
    other = read_problem(data)
    assert other.scale == pytest.approx(problem.scale * factor, rel=1e-12)
    name = problem.deviation if problem.goal.measures else "ground"
    factor = 1 if problem.function else factor
    assert other.limits[name].max == pytest.approx(problem.limits[name].max * factor, rel=1e-12)


def test_limits_follow_a_copy():
    problem = Problem(targets={"stroke": 100})
    assert problem.scale == 200
    assert problem.model_copy(update={"targets": {"stroke": Target(min=5)}}).scale == 10


@pytest.mark.parametrize(("angle", "by_default"), [(10, True), (80, False)])
def test_a_broken_limit_is_a_default_only_on_the_side_that_was_not_written(angle, by_default):
    problem = Problem(targets={"transmission": {"max": 70}})
    assert is_default(problem, "transmission", angle) is by_default
