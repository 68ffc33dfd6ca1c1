"""Whether a front keeps its promises, judged without the product's measures or regions."""

import tomllib

import numpy as np
import pytest
from matplotlib.path import Path
from plain_goals import following, transmission
from plain_level import BODIES, sides, simulate, six_bar, tilt, whole_motion
from plain_measures import heading, machine, remeasure, seen_from, trace, tracer_place, way_back

import optimiser
import problems

HIT_EXACTLY = ("stroke", "size", "sweep", "ground", "input", "coupler", "follower", "arm_a", "arm_b")


def example(name, **changes):
    return tomllib.loads(problems.example_text(name)) | changes


def quickly(written, **search):
    """The front of a problem at the least effort, on one core."""
    return optimiser.solve(hurried(written, **search))


def hurried(written, **search):
    return written | {"search": written.get("search", {}) | {"effort": "quick", "workers": 1} | search}


def assert_true_front(front):
    assert front.designs
    for design in (*front.designs, *front.alternatives, front.recommended):
        assert_true_figures(front.problem, design)
        assert_meets_demands(front.problem, design)
    signs = [1 if front.problem.measures[name].better == "less" else -1 for name in front.problem.objectives]
    costs = np.array([[design.measures[name] for name in front.problem.objectives] for design in front]) * signs
    no_worse = (costs[:, None] <= costs[None]).all(axis=-1)
    assert no_worse.sum() == len(front), "a design is dominated or repeated"


def _assert_follows_as_claimed(problem, design):
    plain = following(problem.to_dict(), design.linkage, design.input_turn, design.input_turns)
    # A step of the plain motion is a chord, and a point is timed only to within a step.
    noise = 3e-7 * design.linkage.size + 1e-14 * abs(design.linkage.tracer)
    held = not np.diff(design.followed().input_turns).all()  # Points that the order holds together share a step.
    for name, value in plain.items():
        floor = 1e-9 if name == "angle_deviation" else noise * (3e3 if held or name == "excursion" else 1)
        assert design.measures[name] == pytest.approx(value, rel=2e-3, abs=floor), name
    assert design.measures["transmission"] == pytest.approx(
        transmission(design.linkage, design.input_turn, problem.drive), abs=0.02
    )
    assert design.measures["size"] == pytest.approx(design.linkage.size)


def assert_true_figures(problem, design):
    assert design.level == problem.level
    level = six_bar(design.linkage, design.input_turn, problem.drive, design.line) if problem.level else {}
    if level:
        assert tilt(whole_motion(design.linkage, design.input_turn, problem.drive)) < 1e-6
        for name in ("level_transmission", "level_size", "level_spacing"):
            assert design.measures[name] == pytest.approx(level[name], rel=2e-4), name
    if problem.goal:
        _assert_follows_as_claimed(problem, design)
        return
    plain = remeasure(design.linkage, design.input_turn, problem.drive, problem.conditions.line)
    noise = 1e-11 * plain["size"] + 1e-14 * abs(design.linkage.tracer)
    if plain["transmission"] < 3:  # So near a dead centre, even steps cannot follow the speed.
        del plain["speed_variation"]
    for name, value in plain.items():
        assert design.measures[name] == pytest.approx(value, rel=2e-4, abs=noise if name == "deviation" else 1e-5), name
    if plain["transmission"] >= 3:
        for name, value in (machine(design.linkage, design.input_turn, problem.drive, design.line) | level).items():
            close = pytest.approx(value, rel=2e-4, abs=2e-3 * plain["size"] * (name == "pivot_gap"))
            assert design.measures[name] == close or not problem.measures[name].built_in, name
    others = tracer_place(design.linkage)
    if problem.drive == "crank":
        others |= way_back(design.linkage, design.input_turn, design.line, problem.return_side)
        del others["dip"]
    if problem.line:
        travel, offset = seen_from(design.line, trace(design.linkage, np.linspace(0, design.input_turn, 4001))[2]).T
        end = seen_from(design.line, np.array(problem.line.end))[0]
        others["end_deviation"] = np.hypot(end - np.clip(end, travel[0], travel[-1]), np.interp(end, travel, offset))
    for name, value in others.items():
        room = 1e-3 * max(plain["deviation"], value) + noise if name == "end_deviation" else 3e-4 * plain["size"]
        assert design.measures[name] == pytest.approx(value, abs=room) or not problem.measures[name].built_in, name


def assert_meets_demands(problem, design):
    for name, limit in problem.limits.items():
        value = design.measures[name]
        if design.max_deviation and name in ("size", "link_ratio") and name not in problem.targets:
            assert value <= 2.001 * limit.max, name  # A default gives way to the house rules.
            continue
        slack = (1.001e-4 if limit.min == limit.max and name not in HIT_EXACTLY else 1e-9) * abs(value)
        assert limit.min is None or value >= limit.min - slack, name
        assert limit.max is None or value <= limit.max + slack, name
    slack = 1e-7 * design.measures["size"]
    for group in problem.equal:
        assert np.ptp([design.linkage.lengths[name] for name in group]) < slack
    if problem.line is not None:
        start, end = complex(*problem.line.start), complex(*problem.line.end)
        ends = trace(design.linkage, np.array([0, design.input_turn]))[2] @ [1, 1j]
        along = ((ends - start) / (end - start)).real
        assert along.min() <= 1e-8
        assert along.max() >= 1 - 1e-8
    if problem.return_side:
        dip = way_back(design.linkage, design.input_turn, design.line, problem.return_side)["dip"]
        assert dip <= problem.limits["deviation"].max * (1 + 1e-6)
    if problem.input_range:
        least, most = problem.input_range
        pin_a = trace(design.linkage, np.linspace(0, design.input_turn, 721))[0]
        pivot = design.linkage.ground_a
        assert ((np.degrees(heading(pin_a - [pivot.real, pivot.imag])) - least) % 360 <= most - least).all()
    _assert_within_space(problem, design, slack)


def _assert_within_space(problem, design, slack):
    space, linkage = problem.to_dict().get("space", {}), design.linkage
    turns = np.linspace(0, 360 if problem.drive == "crank" else design.input_turn, 1441)
    pin_a, pin_b, tracer = (rows @ [1, 1j] for rows in trace(linkage, turns))
    pivots = np.array([linkage.ground_a, linkage.ground_b])
    held = {"ground_a": pivots[:1], "ground_b": pivots[1:], "pivots": pivots, "envelope": np.r_[pivots, pin_a, pin_b]}
    held["stowed"] = linkage.joints
    links = [(pivots[0], pin_a), (pin_a, pin_b), (pivots[1], pin_b), (pin_a, tracer), (pin_b, tracer)]
    if problem.level:
        joints = simulate(linkage, turns)
        held["envelope"] = np.r_[held["envelope"], joints["level_pin"], joints["level_end"]]
        held["stowed"] = np.array([joint[0] for joint in joints.values()])
        links = [side for body in BODIES for side in sides(joints, body)]
    for name, points in held.items():
        assert not space.get(name) or _inside(space[name], points, slack).all(), name
    shares = np.linspace(0, 1, 41)[:, None]
    for region in space.get("keep_out", ()):
        for tail, head in links:
            assert not _inside(region, (tail + shares * (head - tail)).ravel(), -slack).any(), "keep_out"


def _inside(region, points, slack):
    if isinstance(region, list):
        return np.abs(points - complex(*region)) <= slack
    if "centre" in region:
        return np.abs(points - complex(*region["centre"])) <= region["radius"] + slack
    rows = np.column_stack([points.real, points.imag])
    if "box" in region:
        low, high = np.sort(region["box"], axis=0)
        return ((rows >= low - slack) & (rows <= high + slack)).all(axis=-1)
    nudges = abs(slack) * np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])
    nudged = [Path(region["polygon"]).contains_points(rows + nudge) for nudge in nudges]
    return np.any(nudged, axis=0) if slack > 0 else np.all(nudged, axis=0)
