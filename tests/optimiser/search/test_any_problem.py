"""Whatever the schema accepts ends in a verified front or in a refusal, never in a crash."""

from dataclasses import replace

from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st
from plain_checks import assert_true_figures, assert_true_front

import optimiser
from fourbar.synthesis import FAMILIES
from objectives import MEASURES
from objectives.table import measures_for
from optimiser.report import render_report
from optimiser.search.plan import Plan
from optimiser.solving import solve_to_plan
from optimiser.text.front import summary
from problems import ProblemError, read_problem

TYPICAL = {"length": 100, "angle": 45, "ratio": 3, "force": 50, "torque": 2000, "acceleration": 10}
factors = st.sampled_from([1, 0.5, 2, 0.8, 1.3, 0.3, 0.1, 1e-3, 30, 1e-9, 1e6])
points = st.tuples(*[st.sampled_from([0, 40, -70, 150, 0.001, 1e5])] * 2).map(list)
regions = st.one_of(
    points,
    st.fixed_dictionaries({"box": st.lists(points, min_size=2, max_size=2, unique_by=tuple)}),
    st.fixed_dictionaries({"centre": points, "radius": factors.map(lambda factor: 100 * factor)}),
    st.just({"polygon": [[-200, -200], [200, -200], [200, 50], [0, -20], [-200, 50]]}),
)
areas = regions.filter(lambda region: isinstance(region, dict))


places = st.tuples(*[st.integers(-8, 8).map(lambda tens: 10 * tens)] * 2).map(list)
angles = st.integers(-12, 12).map(lambda steps: 5 * steps)
goals = st.one_of(
    st.fixed_dictionaries(
        {"points": st.lists(places, min_size=3, max_size=6, unique_by=tuple)},
        optional={"closed": st.booleans(), "follow": st.just("curve")},
    ).map(lambda table: {"path": table}),
    st.lists(
        st.tuples(places, angles).map(lambda pose: [*pose[0], pose[1]]), min_size=2, max_size=5, unique_by=tuple
    ).map(lambda poses: {"poses": {"list": poses}}),
    st.lists(angles, min_size=2, max_size=5, unique=True).map(
        lambda wanted: {"function": {"pairs": [[25 * number, angle] for number, angle in enumerate(wanted)]}}
    ),
)


@st.composite
def written_problems(draw, goals):
    goal = draw(goals)
    drive = draw(st.sampled_from(["crank", "rocker", "tracer"]))
    known = measures_for(read_problem(goal).goal)
    lacking = {"space"} if drive == "crank" else {"space", "crank"}
    names = st.sampled_from([name for name in known if known[name].needs not in lacking])
    targets = {}
    for name in draw(st.lists(names, max_size=4, unique=True)):
        value = TYPICAL[MEASURES[name].dimension] * draw(factors) / (500 if "deviation" in name else 1)
        forms = [value, {"min": value}, {"max": value}, {"min": value, "max": value}, {"enough": value}]
        targets[name] = draw(st.sampled_from(forms))
    objectives = draw(st.lists(names, min_size=1, max_size=4, unique=True))
    problem = {
        "drive": drive,
        "objectives": objectives,
        "targets": targets,
        "load": {"force": draw(points)},
        "build": {},
        "level": any(name.startswith("level_") for name in (*objectives, *targets)),
    }
    if drive == "crank" and not goal:
        problem["return_side"] = draw(st.sampled_from([None, "pivots", "away"]))
    problem["load"]["link_weight"] = draw(st.sampled_from([None, 0.01]))
    needs = {MEASURES[name].needs for name in (*objectives, *targets)}
    if "pace" in needs:
        problem["load"] |= {"mass": draw(factors), "speed" if drive == "crank" else "stroke_time": 60 * draw(factors)}
    for strut in sorted(needs & {"spring", "actuator"}):
        places = {"base": regions, "end": regions, "on": st.sampled_from(["input", "coupler", "follower"])}
        kinds = {"kind": st.sampled_from(["gas", "coil"])} if strut == "spring" else {}
        problem[strut] = draw(st.fixed_dictionaries({}, optional=places | kinds))
    if any(name.startswith("built_") for name in (*objectives, *targets)):
        problem["build"]["tolerance"] = 0.05 * draw(factors)
    search = {"workers": 1, "max_designs": draw(st.sampled_from([1, 4])), "seed": draw(st.integers(0, 9))}
    search["algorithm"] = draw(st.sampled_from(["nsga2", "nsga3", "sms-emoa"]))
    extras = {
        "line": st.fixed_dictionaries({"start": points, "end": points}),
        "space": st.fixed_dictionaries(
            {},
            optional={
                "ground_a": regions,
                "ground_b": regions,
                "pivots": regions,
                "envelope": areas,
                "keep_out": areas,
            },
        ),
        "stops": st.sampled_from([1, 2]),
        "equal": st.sampled_from([["input", "follower"], ["coupler", "arm_a", "arm_b"]]),
        "linkage": st.fixed_dictionaries(
            {
                name: st.sampled_from([40, 88, 112])
                for name in ("ground", "input", "coupler", "follower", "along", "across")
            }
        ),
        "round_to": factors,
        "refine": st.just(False),
        "families": st.lists(st.sampled_from(list(FAMILIES)), min_size=1, max_size=1),
    }
    if goal:
        extras = {key: extras[key] for key in ("space", "equal", "linkage", "round_to")}
    for key in draw(st.lists(st.sampled_from(list(extras)), max_size=3, unique=True)):
        {"round_to": problem["build"], "refine": search, "families": search}.get(key, problem)[key] = draw(extras[key])
    return problem | goal | {"search": search}


def ends_well(problem):
    # Every stage runs, on a budget too small to find much.
    tasks = dict.fromkeys(("builders", "seedings", "broods", "scouting", "generations", "most_generations"), 1)
    small = {"constructions": 40, "screened": 300, "offspring": 48, "heats": (2, 2), "refined": 2, "finalists": 1}
    plan = replace(Plan.of(problem), **tasks, **small, solves=5)
    try:
        front = solve_to_plan(problem, plan)
        assert_true_front(front)
    except ProblemError as error:
        return error.key
    except optimiser.NoDesignError as error:
        front = error.front
        for miss in front.misses:
            assert_true_figures(problem, miss)
    assert front.designs or front.obstacles or "No linkage came near" in summary(front, 120, str)
    assert summary(front, 120, str)
    assert render_report(front)
    return None


@settings(max_examples=12, phases=[Phase.generate])
@given(written_problems(st.just({})))
def test_any_problem_ends_well(written):
    assert_ends_well(written)


@settings(max_examples=8, phases=[Phase.generate])
@given(written_problems(goals))
def test_any_path_poses_or_function_ends_well(written):
    assert_ends_well(written)


def assert_ends_well(written):
    try:
        problem = read_problem(written)
    except ProblemError:
        assume(False)
    # Only an existing linkage that cannot do the job is found out later.
    assert ends_well(problem) in (None, "linkage")
