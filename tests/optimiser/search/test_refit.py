"""A refit gives back the same machine in the same frame, changed only where it may be."""

import cmath
import math

import pytest
from plain_checks import assert_true_front, example, quickly
from plain_measures import tracer_place

import optimiser
from optimiser.report import render_report
from optimiser.text.front import summary

BOOM = {"ground": 610, "input": 1200, "coupler": 340, "follower": 1150, "along": 1500, "across": 100}
BOOM |= {"input_angle": 60, "input_turn": 18, "position": [200, 50], "rotation": 30}
PUSHER = {"ground": 100, "input": 40, "coupler": 125, "follower": 115, "along": 235, "across": 0}
PUSHER |= {"input_angle": 105, "input_turn": 150, "position": [300, 80], "rotation": 0}


def refit(machine, vary, **keys):
    return quickly({"objectives": ["deviation"], "linkage": machine | {"vary": vary}} | keys)


def described(linkage):
    ground, crank = linkage.ground_b - linkage.ground_a, linkage.pin_a - linkage.ground_a
    angles = {"input_angle": math.degrees(cmath.phase(crank / ground)), "rotation": math.degrees(cmath.phase(ground))}
    return (
        linkage.lengths | tracer_place(linkage) | angles | {"position": [linkage.ground_a.real, linkage.ground_a.imag]}
    )


def assert_same_machine(front, machine):
    assert_true_front(front)
    for design in (*front.designs, *front.alternatives, front.recommended):
        found, linkage = described(design.linkage), design.linkage
        for name in machine.keys() - {*front.problem.linkage.vary, "input_turn"}:
            assert found[name] == pytest.approx(machine[name], abs=1e-9), name
        assert ((linkage.pin_b - linkage.pin_a) / (linkage.ground_b - linkage.pin_a)).imag > 0, "the other branch"


@pytest.fixture(scope="module")
def boom():
    bounds = {name: {"min": BOOM[name] - 30, "max": BOOM[name] + 30} for name in ("ground", "input", "follower")}
    return refit(BOOM, list(bounds), targets=bounds | {"sweep": 18})


def test_three_links_that_may_change_by_30(boom):
    assert_same_machine(boom, BOOM)
    found = boom[0].measures
    assert [found[name] for name in ("ground", "input", "follower")] == pytest.approx([580, 1180.4, 1120], abs=0.05)
    assert (boom.existing.measures["deviation"], found["deviation"]) == pytest.approx((3.412, 0.9054), rel=2e-4)
    assert (found["coupler"], found["along"], found["across"], boom[0].input_turn) == (340, 1500, 100, 18)


def test_the_summary_and_the_report_say_what_to_change(boom, tmp_path):
    boom.save(tmp_path)
    opened = optimiser.load(tmp_path)
    rows = [line.split() for line in summary(opened, 100).split("\n\n")[1].splitlines()[2:]]
    assert [row[0] for row in rows] == ["ground", "input", "follower"]
    assert (rows[0][2:], rows[2][2:]) == (["610", "580", "-30"], ["1150", "1120", "-30"])
    assert [float(cell) for cell in rows[1][2:]] == pytest.approx([1200, 1180.4, -19.6], abs=0.05)
    assert f'<td class="number">{rows[1][4]}</td>' in render_report(opened)


def test_with_no_bounds_it_finds_what_differential_evolution_does():
    """SciPy's, over the three lengths within the same default limits, reaches 0.07743 on 101 poses."""
    front = refit(BOOM, ["ground", "input", "follower"])
    assert_same_machine(front, BOOM)
    assert front[0].measures["deviation"] < 0.0775


def test_a_stroke_that_may_start_elsewhere_still_turns_the_motor_the_same_way():
    front = refit(PUSHER, ["input_angle"], drive="crank")
    assert_same_machine(front, PUSHER)
    assert {design.input_turn for design in (*front, *front.alternatives)} == {150}
    assert front[0].measures["deviation"] < 0.7 * front.existing.measures["deviation"]


def test_a_machine_that_may_be_moved_is_put_on_the_line():
    line = {"start": [0, 0], "end": [60, 80]}
    front = refit(PUSHER, ["position", "rotation", "input_angle", "follower"], drive="crank", line=line)
    assert_same_machine(front, PUSHER)
    assert front.existing.linkage.ground_a == 300 + 80j
    assert "input_turn" in summary(front, 100).split("\n\n")[1]


def test_the_bundled_refit_rounds_only_what_it_changes():
    written = example("refit")
    written["linkage"] |= {"coupler": 125.3}
    front = quickly(written)
    assert_same_machine(front, PUSHER | {"coupler": 125.3})
    assert all(front[0].measures[name] % 0.5 == 0 for name in ("follower", "along", "across"))
    assert front[0].measures["deviation"] < front.existing.measures["deviation"] / 20


def test_a_front_of_refits():
    search = {"max_designs": 5}
    front = refit(PUSHER, ["follower", "along"], drive="crank", objectives=["stroke", "deviation"], search=search)
    assert_same_machine(front, PUSHER)
    assert len(front) > 2


def test_without_a_turn_the_stroke_starts_at_the_angle_that_is_written():
    machine = {name: value for name, value in PUSHER.items() if name != "input_turn"}
    front = refit(machine, ["follower"], drive="crank", targets={"sweep": 120})
    assert_same_machine(front, machine)
    assert described(front.existing.linkage)["input_angle"] == pytest.approx(105)


def test_a_part_that_must_change_too_is_named():
    with pytest.raises(optimiser.NoDesignError, match=r'needs "\w+" in vary too, to change by [\d.]+ mm'):
        refit(PUSHER, ["along"], drive="crank", targets={"deviation": 0.2})
