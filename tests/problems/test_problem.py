import copy
import json
import math
import pickle
import tomllib
from contextlib import suppress

import numpy as np
import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st

from fourbar import InputError, Line, Linkage
from objectives import Conditions, Loading, custom_measure
from problems import Box, ExistingLinkage, Problem, ProblemError, Search, Segment, Space, Target, read_problem

BOX = {"box": [[0, 0], [1, 1]]}
LINKS = {"ground": 2, "input": 1, "coupler": 2.5, "follower": 2.5}
POINTS = {"ground_a": [0, 0], "pin_a": [0, 1], "pin_b": [2, 2.5], "ground_b": [2, 0], "tracer": [4, 4]}
FULL = {
    "name": "Everything",
    "unit": "in",
    "drive": "crank",
    "objectives": ["torque", "arm_a"],
    "stops": 0,
    "equal": [["input", "follower"]],
    "targets": {"stroke": "10 cm", "deviation": {"max": 0.1, "enough": 0.01}, "sweep": "1 rad", "lift": 1},
    "line": {"start": [1, 2], "end": [1, 5]},
    "space": {
        "ground_a": [0.1, 0.2],
        "pivots": {"centre": [0, 0], "radius": 9},
        "envelope": {"polygon": [[-9, -9], [9, -9], [0, 20]]},
        "keep_out": [BOX],
    },
    "search": {"seed": 2**62 + 1, "families": ["watt"], "algorithm": "sms-emoa", "time_limit": "2 min", "workers": 2},
    "build": {"tolerance": "0.254 mm", "round_to": 0.125},
    "load": {"force": [0, "-2 kN"]},
    "linkage": LINKS | {"along": 5, "input_turn": 90},
}


def height(poses):
    return poses.tracer.imag


def test_the_whole_file_is_read():
    problem = read_problem(FULL)
    assert problem.conditions == Conditions("crank", Line(1 + 2j, 90), 0.01, Loading(-2000j, metres=0.0254))
    assert problem.targets["sweep"].min == problem.targets["sweep"].max == pytest.approx(math.degrees(1))
    assert (problem.search.seed, problem.search.time_limit) == (2**62 + 1, 120)
    added = {"lift", "step_height", "overtravel", "end_deviation", "torque", "pin_force", "built_deviation"}
    assert problem.measures.keys() - Problem().measures.keys() == added | {"space_gap", "rms_torque", "time_ratio"}


@pytest.mark.parametrize("written", [FULL, FULL | {"stops": 1, "build": {}}], ids=["on a grid", "with a stop"])
def test_a_problem_comes_back_exactly(written):
    problem = read_problem(written)
    assert read_problem(json.loads(json.dumps(problem.to_dict()))) == problem
    assert read_problem(tomllib.loads(tomli_w.dumps(problem.to_dict()))) == problem
    assert pickle.loads(pickle.dumps(problem)) == read_problem(problem) == Problem(**written) == problem
    assert Problem.model_validate_json(problem.model_dump_json()) == problem


def test_a_problem_can_be_built_from_its_parts():
    parts = Problem(
        targets={"stroke": Target(min=np.float32(2))},
        line=Segment(start=0j, end=np.array([3, 0])),
        space=Space(keep_out=Box(1 + 1j, 0j)),
        search=Search(seed=np.int64(4)),
        linkage=Linkage.from_points(list(POINTS.values())),
    )
    table = {"line": {"start": [0, 0], "end": [3, 0]}, "space": {"keep_out": [BOX]}, "search": {"seed": 4}}
    assert parts == read_problem(table | {"targets": {"stroke": 2}, "linkage": POINTS})
    with pytest.raises(ProblemError, match="seed"):
        Search(seed=-1)


def test_keys_and_choices_may_be_spelt_freely():
    problem = read_problem(
        {
            "Units": "Inches",
            "OBJECTIVE": "Speed Variation, built-deviation",
            "Targets": {"Stops": "2", "EQUAL": ["Arm A", "arm-b"], "LinkRatio": {"At Most": "7"}},
            "search": {"Max Designs": "10 000", "algorithm": "NSGA-III", "refine": "No"},
            "build": {"Tolerance": 1},
        }
    )
    assert (problem.unit, problem.objectives) == ("in", ("speed_variation", "built_deviation"))
    assert (problem.stops, problem.equal, problem.targets) == (2, (("arm_a", "arm_b"),), {"link_ratio": Target(max=7)})
    assert problem.search == Search(max_designs=10000, algorithm="nsga3", refine=False)
    assert Search(families="Ball Burmester").families == ("ball-burmester",)


@pytest.mark.parametrize(
    ("name", "written", "value"),
    [
        ("stroke", "4 in", 101.6),
        ("stroke", '1 1/2"', 38.1),
        ("stroke", "1½ in", 38.1),
        ("stroke", "0.05mm", 0.05),
        ("stroke", "20 \u00b5m", 0.02),
        ("stroke", "20 \u03bcm", 0.02),
        ("stroke", " 1e-3 Metres ", 1),
        ("stroke", "0,125", 0.125),
        ("stroke", "12,5 cm", 125),
        ("stroke", "1,234.5", 1234.5),
        ("stroke", "1.234,5", 1234.5),
        ("stroke", "1\u202f234,567", 1234.567),
        ("stroke", "1,234,567", 1234567),
        ("deviation", "±0.1", 0.1),
        ("transmission", "30°", 30),
        ("transmission", "30º", 30),
        ("transmission", "0.5 rad", math.degrees(0.5)),
        ("speed_variation", "10%", 0.1),
        ("pin_force", "2 kgf", 19.6133),
        ("pin_force", "1 lbf", 4.4482216152605),
        ("torque", "2 N·m", 2000),
        ("torque", "1 in-lbf", 112.9848290276167),
    ],
)
def test_quantities(name, written, value):
    target = Problem(targets={name: {"max": written}}, load={"force": [0, 1]}).targets[name]
    assert target.max == pytest.approx(value, rel=1e-15)


MISTAKES = [
    ({"targts": {}}, "targts", 'did you mean "targets"'),
    ({"stroke": 1}, "stroke", "under [targets]"),
    ({"targets": {"strok": 1}}, "targets.strok", 'did you mean "stroke"'),
    ({"targets": {"drive": "crank"}}, "targets.drive", "top of the file"),
    ({"targets": {"stroke": 1, "Stroke": 2}}, "targets.stroke", "twice"),
    ({"stops": 1, "targets": {"stops": 2}}, "stops", "twice"),
    ({"targets": {"stroke": -1}}, "targets.stroke", "negative"),
    ({"targets": {"stroke": True}}, "targets.stroke", "not a number"),
    ({"targets": {"stroke": "4 deg"}}, "targets.stroke", "not a unit for a length"),
    ({"targets": {"stroke": "10²"}}, "targets.stroke", "not a number"),
    ({"targets": {"stroke": 1e300}}, "targets.stroke", "too large"),
    ({"targets": {"stroke": 1e-300}}, "targets.stroke", "too small"),
    ({"targets": {"stroke": [1, 2]}}, "targets.stroke", "min = "),
    ({"targets": {"stroke": {"max": math.inf}}}, "targets.stroke.max", "finite"),
    ({"targets": {"size": {"min": 2, "max": 1}}}, "targets.size", "min (2) is above max (1)"),
    ({"targets": {"deviation": 0}}, "targets.deviation", "zero"),
    ({"targets": {"deviation": {"max": 1, "enough": 2}}}, "targets.deviation", "swap"),
    ({"targets": {"transmission": 95}}, "targets.transmission", "at most 90"),
    ({"targets": {"link_ratio": 0.5}}, "targets.link_ratio", "at least 1"),
    ({"targets": {"link_length": {"max": 5}, "input": 6}}, "targets.input", "link_length"),
    ({"targets": {"lift": 1}}, "targets.lift", 'drive = "crank"'),
    ({"targets": {"built_deviation": 1}}, "targets.built_deviation", "[build]"),
    ({"targets": {"input": {"min": 10.2, "max": 10.8}}, "build": {"round_to": 1}}, "build.round_to", "input"),
    ({"targets": {"stroke": {"max": 1}}, "line": FULL["line"]}, "targets.stroke", "length of the line"),
    ({"objectives": ["torque"]}, "objectives", "[load]"),
    ({"objectives": []}, "objectives", "no objective"),
    ({"objectives": ["link_length"]}, "objectives", "not a measure"),
    ({"equal": ["input"]}, "equal", "two different"),
    ({"equal": [["input", "arm_a"], ["arm_a", "ground"]], "targets": {"input": 1, "ground": 2}}, "equal", "cannot"),
    ({"stops": 3}, "stops", "0 to 2"),
    ({"unit": "furlong"}, "unit", "mm, cm"),
    ({"name": "x" * 1001}, "name", "1000"),
    ({"line": {"start": [1, 1], "end": [1, 1]}}, "line.end", "zero length"),
    ({"line": {"start": [1, 1]}}, "line.end", "missing"),
    ({"line": [[0, 0], [1, 1]]}, "line", "start, end"),
    ({"space": {"pivots": [0, 0]}}, "space.pivots", "one point"),
    ({"space": {"ground_a": [0, 0], "ground_b": [0, 0]}}, "space.ground_b", "apart"),
    ({"space": {"envelope": {"box": [[0, 0], [1, 0]]}}}, "space.envelope", "no area"),
    ({"space": {"envelope": [[0, 0], [1, 1]]}}, "space.envelope", "box = "),
    ({"space": {"envelope": {"centre": [0, 0]}}}, "space.envelope", "radius"),
    ({"space": {"keep_out": [BOX, [0, 0]]}}, "space.keep_out[2]", "no area"),
    ({"space": {"keep_out": [BOX] * 101}}, "space.keep_out", "100"),
    ({"space": {"keep_out": {"polygon": [[0, 0], [1, 1], [2, 2]]}}}, "space.keep_out.polygon", "one line"),
    ({"space": {"pivots": {"polygon": [[x, x * x] for x in range(1001)]}}}, "space.pivots.polygon", "1000"),
    ({"search": {"families": ["wat"]}}, "search.families", 'did you mean "watt"'),
    ({"search": {"max_designs": 100_001}}, "search.max_designs", "100000"),
    ({"search": {"seed": 1.5}}, "search.seed", "whole number"),
    ({"search": {"refine": "perhaps"}}, "search.refine", "true or false"),
    ({"load": {"force": [0, 0]}}, "load.force", "zero"),
    ({"linkage": LINKS | {"across": 1}}, "linkage", "cannot be placed from across"),
    ({"linkage": LINKS | {"along": 1, "arm_a": 1}}, "linkage", "arm_a and arm_b"),
    ({"linkage": LINKS | {"ground": 9, "along": 1}}, "linkage", "cannot be assembled"),
    ({"linkage": LINKS | {"arm_a": 1, "arm_b": 9}}, "linkage.arm_b", "from 1.5 to 3.5"),
    ({"linkage": LINKS | {"input": 4, "along": 1, "input_turn": 300}}, "linkage.input_turn", "dead centre"),
    ({"linkage": POINTS | {"tracer": None, "arm_a": 1}}, "linkage.arm_a", "give tracer"),
    ({"linkage": POINTS | {"pin_a": [0, 0]}}, "linkage", "no length"),
    ({"linkage": POINTS | {"input": 1.1}}, "linkage.input", "points make it 1"),
    ({"linkage": POINTS | {"branch": 1}}, "linkage.branch", "already fix"),
]


@pytest.mark.parametrize(("table", "key", "words"), MISTAKES, ids=[key for _, key, _ in MISTAKES])
def test_each_mistake_has_its_key_and_a_remedy(table, key, words):
    with pytest.raises(InputError) as caught:
        Problem(**table)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (type(error), error.key, error.file) == (ProblemError, key, None)
    assert words in str(error)
    assert str(error) == f"{key}: {error.cause}; {error.remedy}"


def test_a_fixed_length_need_not_be_on_the_grid():
    assert Problem(targets={"input": 10.3}, build={"round_to": 1}).limits["input"] == Target(min=10.3, max=10.3)


def test_a_message_is_one_line_of_plain_text():
    with pytest.raises(ProblemError) as caught:
        read_problem({"a\n\x1b[31m": 1})
    assert str(caught.value).isprintable()


def paths(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from paths(value[key], (*path, key))


JUNK = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text("0123456789.,/ -einm°%", max_size=8),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["min", "box", "x", "y", 1]), inner),
    max_leaves=5,
)


@settings(max_examples=400)
@given(st.sampled_from(list(paths(FULL))[1:]), JUNK)
def test_anything_anywhere_is_read_or_refused(path, junk):
    table = place = copy.deepcopy(FULL)
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = junk
    problem = None
    with suppress(ProblemError):
        problem = read_problem(table)
    if problem:
        assert 0 < problem.scale < math.inf
        assert all((limit.min or 0) <= (limit.max or math.inf) for limit in problem.limits.values())
        assert read_problem(json.loads(json.dumps(problem.to_dict(), allow_nan=False))) == problem


def test_a_pipelines_own_measure_stays_with_the_problem():
    table = {"objectives": ["Level"], "targets": {"level": "-1 cm"}}
    problem = read_problem(table, measures=[custom_measure("level", height, dimension="length")])
    for kept in (pickle.loads(pickle.dumps(problem)), problem.model_copy(update={"stops": 1}), read_problem(problem)):
        assert list(kept.measures)[-7:-5] == ["level", "ground"]
        assert kept.limits["level"] == Target(max=-10)
    with pytest.raises(ProblemError, match="not a measure"):
        read_problem(table)
    with pytest.raises(ProblemError, match="custom_measure"):
        read_problem(table, measures=[height])


def test_a_pipelines_own_measure_hides_a_newer_one_of_its_name():
    own = custom_measure("height", height, dimension="length")
    problem = read_problem({"targets": {"height": "-1 cm"}}, measures=[own])
    assert problem.measures["height"] is own
    assert list(problem.measures)[-7:-5] == ["height", "ground"]
    assert problem.limits["height"] == Target(max=-10)


def test_whether_objectives_were_named_survives_every_copy():
    need, named = read_problem({}), read_problem({"objectives": ["stroke", "deviation", "transmission"]})
    for problem in (need, named):
        copies = read_problem(problem), read_problem(problem.to_dict()), pickle.loads(pickle.dumps(problem))
        assert [each.states_a_need for each in copies] == [problem is need] * 3


def test_a_clearance_alone_gives_a_built_deviation():
    problem = read_problem({"unit": "in", "build": {"clearance": "0.254 mm"}, "objectives": ["built_deviation"]})
    assert (problem.conditions.tolerance, problem.conditions.clearance) == (None, pytest.approx(0.01))
    with pytest.raises(ProblemError, match=r"build\.clearance.*negative"):
        read_problem({"build": {"clearance": -1}})


def test_reading_a_copy_checks_it():
    with pytest.raises(ProblemError, match="crank"):
        read_problem(Problem(drive="crank", objectives="lift").model_copy(update={"drive": "rocker"}))


@pytest.mark.parametrize(
    "tracer",
    [
        {"arm_a": 5, "arm_b": math.hypot(0.5, 4), "side": "Right"},
        {"arm_a": 5, "arm_angle": f"{-math.atan2(4, 3)} rad"},
        {"along": 3, "across": -4},
        {"tracer": [3, -4]},
    ],
)
@pytest.mark.parametrize("ground", [{"position": [1, 1], "rotation": 90}, {"ground_a": [1, 1], "ground_b": [1, 3]}])
def test_every_way_to_give_lengths_makes_the_same_linkage(tracer, ground):
    linkage = ExistingLinkage(**LINKS, **tracer, **ground, input_angle=90).to_linkage()
    upright = np.array([0, 1j, 2 + 2.5j, 2, 1j + (3 - 4j) * (0.8 + 0.6j)])
    np.testing.assert_allclose(linkage.joints, 1 + 1j + 1j * upright, atol=1e-12)


def test_a_flat_coupler_stays_flat_and_the_branch_is_kept():
    linkage = ExistingLinkage(**LINKS | {"coupler": 2.3}, arm_a=0.1, arm_b=2.2, input_angle=180, branch=-1).to_linkage()
    assert (linkage.tracer - linkage.pin_a) / (linkage.pin_b - linkage.pin_a) == pytest.approx(1 / 23, abs=1e-14)
    assert linkage.pin_b.imag < 0
