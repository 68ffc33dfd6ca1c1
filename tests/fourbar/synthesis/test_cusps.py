import math

import numpy as np
import pytest
from cusp_figures import CASES, case_linkage, table, tracer_speed
from hypothesis import assume, given
from hypothesis import strategies as st

from fourbar import Line, Linkage, ParameterError, collinear_poses, double_points
from fourbar.synthesis import (
    cusp_at_pose,
    one_cusp,
    symmetrical_curve,
    synthesise,
    three_cusps,
    three_cusps_folding,
    two_cusps,
)

ONE, TWO = table("single"), table("two")


def same_points(linkage, name):
    turn = CASES[name]["pose"]["crank_deg"] - np.angle(linkage.pin_a, deg=True)
    return np.allclose(linkage.turned(turn).joints, case_linkage(name).joints, rtol=0, atol=1e-9)


def test_the_solved_cases_are_reproduced_point_for_point():
    assert same_points(one_cusp(60, 1)[0].linkage, "one_cusp_family_I")
    assert same_points(one_cusp(25, 1.25)[0].linkage, "one_cusp_family_II")
    assert same_points(two_cusps(40, 30)[0].linkage, "two_cusps_xi30_alpha40")
    assert same_points(three_cusps(30)[0].linkage, "three_cusps_crank_rocker")
    assert same_points(three_cusps_folding()[0].linkage, "three_cusps_folding")
    assert same_points(cusp_at_pose(Linkage(0, 1j, 3 + 2j, 4, 1))[0].linkage, "general_one_cusp")


def test_every_row_of_the_one_cusp_tables():
    assert len(ONE) == 59
    for row in ONE:
        found = one_cusp(float(row["alpha_deg"]), float(row["B0P"]))
        if row["correct_family"] == "none":
            assert found == [], row
            continue
        design = found[0]
        assert design.variant == f"family {row['correct_family']}"
        assert design.linkage.type == "crank-rocker"
        assert design.details["cusp_angle"] == float(row["correct_cusp_crank_angle_deg"])
        for link, letter in (("input", "a"), ("ground", "d")):
            assert design.linkage.lengths[link] == pytest.approx(float(row[f"correct_{letter}"]), abs=1e-6)
            if row["status"] == "agrees":
                assert design.linkage.lengths[link] == pytest.approx(float(row[f"printed_{letter}"]), abs=1.5e-4)
        for end in ("min", "max"):
            expected = float(row[f"correct_mu_{end}_deg"])
            assert design.details[f"transmission_{end}"] == pytest.approx(expected, abs=1e-4)


def test_every_row_of_the_two_cusp_tables():
    assert len(TWO) == 68
    for row in TWO:
        (design,) = two_cusps(float(row["alpha_deg"]), float(row["xi_deg"]))
        linkage = design.linkage
        expected = [float(row[f"correct_{letter}"]) for letter in "dabce"]
        assert list(linkage.lengths.values())[:5] == pytest.approx(expected, abs=1e-6)
        assert linkage.type == row["correct_type"]
        assert design.details["transmission_min"] == pytest.approx(float(row["correct_mu_min_deg"]), abs=1e-4)
        assert design.details["transmission_max"] == pytest.approx(float(row["correct_mu_max_deg"] or 180), abs=1e-4)
        kinds = [point.kind for point in sorted(double_points(linkage), key=lambda p: abs(p.point - linkage.ground_b))]
        assert kinds == [row["correct_kind_at_B0"], "cusp", "cusp"], row


def test_no_printed_two_cusp_row_has_a_cusp():
    for row in TWO:
        found = symmetrical_curve(
            float(row["alpha_deg"]), float(row["integer_lambda_a"]), float(row["integer_lambda_d"])
        )
        kind = row["printed_linkage_off_axis_double_points"]
        if kind == "no curve":
            assert found == []
            continue
        linkage = found[0].linkage
        assert [p.kind for p in double_points(linkage) if abs(p.point - linkage.ground_b) > 1e-6] == [kind] * 2, row


@given(st.floats(5, 85), st.floats(0.05, 1.9))
def test_one_cusp_stops_at_ground_b_and_reaches_its_stroke(alpha, stroke):
    limits = 2 * np.array([math.sin(math.radians(alpha)), math.cos(math.radians(alpha))])
    assume(np.abs(limits - stroke).min() > 1e-3)
    found = one_cusp(alpha, stroke)
    assert len(found) == (stroke < limits).sum()
    for design in found:
        assert tracer_speed(design.linkage) < 1e-6
        assert design.linkage.tracer == pytest.approx(design.linkage.ground_b)
        assert design.line.local(design.linkage.poses(180).tracer)[0] == pytest.approx(stroke)
        flank = design.line.local(design.linkage.poses(np.linspace(*design.span, 50)).tracer)
        assert (np.diff(flank.real) > 0).all()


@given(st.floats(5, 85), st.floats(5, 170))
def test_two_cusps_stop_at_both_ends_of_the_straighter_arc(alpha, xi):
    (design,) = two_cusps(alpha, xi)
    linkage, (start, end) = design.linkage, design.span
    assert max(tracer_speed(linkage, start), tracer_speed(linkage, end)) < 1e-6
    arc = linkage.poses(np.linspace(start, end, 4001)).tracer
    assert np.angle((arc[-1] - linkage.ground_b) / (arc[0] - linkage.ground_b), deg=True) == pytest.approx(xi)
    assert design.line.local(arc)[-1] == pytest.approx(design.details["chord"])
    assert np.abs(design.line.local(arc).imag).max() == pytest.approx(design.details["sag"], rel=1e-4)
    if linkage.type == "crank-rocker":
        other = linkage.poses(np.linspace(start, end - math.copysign(360, end), 4001)).tracer
        assert np.abs(design.line.local(other).imag).max() > 0.9999 * design.details["sag"]


@given(st.floats(5, 44.5))
def test_both_of_dijksmans_pair_stop_three_times(kappa):
    pair = three_cusps(kappa)
    assert [design.details["kappa"] for design in pair] == [kappa, 90 - kappa]
    assert pair[0].linkage.input == pytest.approx(pair[1].linkage.input)
    for design in pair:
        linkage = design.linkage
        place = linkage.arm_a * np.exp(1j * math.radians(design.details["kappa"]))
        links = list(linkage.lengths.values())[:4]
        third = Linkage.from_lengths(*links, place, input_angle=design.details["third_cusp_angle"], branch=-1)
        assert third.tracer == pytest.approx(1)
        assert max(tracer_speed(third), *(tracer_speed(linkage, turn) for turn in design.span)) < 1e-6


@pytest.mark.parametrize(("kappa", "percent"), [(46, 0.009), (48, 0.078), (50, 0.212), (55, 0.782), (70, 3.341)])
def test_the_sag_between_dijksmans_cusps(kappa, percent):
    assert three_cusps(kappa)[0].details["sag_percent"] == pytest.approx(percent, abs=5e-4)


def test_the_folding_case_is_golden():
    (design,) = synthesise("three-cusps-folding")
    assert design.linkage.type == "change-point"
    assert (design.linkage.input, design.linkage.coupler) == pytest.approx((5**0.5 - 2, (5**0.5 - 1) / 2))
    assert (design.details["sag"], design.details["chord"]) == pytest.approx((0.00224, 0.58359), abs=5e-6)


@given(st.floats(5, 85), st.floats(0.1, 0.9), st.floats(1, 1.8))
def test_a_symmetrical_curve_mirrors_in_the_chosen_axis(alpha, crank, ground):
    found = symmetrical_curve(alpha, crank, ground)
    assert len(found) == 2
    for design in found:
        forth, back = Line(ground, 180 - alpha).local(design.linkage.poses([25, -25]).tracer)
        assert forth == pytest.approx(back.conjugate())


@given(st.integers(0, 10**6))
def test_any_four_bar_can_be_made_to_stop_in_a_chosen_pose(seed):
    linkage = Linkage.from_points(np.random.default_rng(seed).normal(size=(5, 2)))
    (design,) = cusp_at_pose(linkage)
    assume(design.usable)
    assert np.array_equal(design.linkage.joints[:4], linkage.joints[:4])
    assert tracer_speed(design.linkage) < 1e-5
    leaving = design.line.local(design.linkage.poses(design.span[1] * 1e-4).tracer)[0]
    assert abs(np.angle(leaving)) < 1e-2


def test_poses_in_which_no_ordinary_cusp_can_be_made():
    assert cusp_at_pose(Linkage(0, 1j, 3 + 2j, 3, 1)) == []
    assert "on a pin" in cusp_at_pose(Linkage(0, 1j, 3j, 3, 1))[0].why_not
    folded = cusp_at_pose(collinear_poses(case_linkage("jong_change_point"))[0])
    assert sorted(design.linkage.tracer.real for design in folded) == pytest.approx([-1.120377, 0.091806], abs=1e-6)
    assert not any(design.usable for design in folded)
    assert synthesise("cusp-at-pose", input=0.2, coupler=0.2, follower=0.2, input_angle=0) == []


@pytest.mark.parametrize(
    ("construct", "arguments", "blamed"),
    [
        (one_cusp, (90, 1), "alpha"),
        (one_cusp, (40, 0), "stroke"),
        (one_cusp, (40, math.nan), "stroke"),
        (two_cusps, (math.nan, 30), "alpha"),
        (one_cusp, (1e-300, 0.5), "alpha"),
        (one_cusp, (89.9999999, 1e-7), "stroke"),
        (two_cusps, (40, 180), "xi"),
        (two_cusps, (40, 1e-12), "xi"),
        (three_cusps, (45,), "kappa"),
        (symmetrical_curve, (40, 1, 1), "input"),
        (symmetrical_curve, (40, 1, -1), "ground"),
    ],
)
def test_a_singular_parameter_is_named(construct, arguments, blamed):
    with pytest.raises(ParameterError) as error:
        construct(*arguments)
    assert error.value.parameter == blamed
