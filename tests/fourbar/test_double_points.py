from dataclasses import replace

import numpy as np
import pytest
from cusp_figures import CASES, case_linkage, crossings, reassembled, traced
from hypothesis import assume, given
from hypothesis import strategies as st

from fourbar import Linkage, circle_of_foci, circuit_count, collinear_poses, degeneracy, double_points
from fourbar.synthesis import symmetrical_curve, two_cusps


def kinds(linkage):
    return sorted(point.kind for point in double_points(linkage))


def assert_same_places(found, expected, near):
    assert len(found) == len(expected)
    for point in expected:
        assert min(abs(point - other) for other in found) < near


def assert_poses_are_real(linkage):
    for double in double_points(linkage):
        for pose in double.poses:
            assert pose.linkage.lengths == pytest.approx(linkage.lengths, abs=1e-6)
            assert pose.linkage.tracer == pytest.approx(double.point, abs=1e-6)


@pytest.mark.parametrize("name", CASES)
def test_the_solved_cases(name):
    linkage = case_linkage(name)
    found, expected = double_points(linkage), CASES[name]["double_points"]
    assert len(found) == len(expected)
    for want in expected:
        (got,) = (double for double in found if abs(double.point - complex(*want["point"])) < 1e-8)
        assert got.kind == want["kind"].replace("tacnode", "self-contact")
        assert got.on_circle_of_foci == want["on_circle_of_foci"]
        assert got.same_circuit == want.get("same_circuit", False)
        poses = sorted((pose["crank_deg"], pose["sigma"]) for pose in want["poses"])
        assert np.ravel([(p.input_angle, p.branch) for p in got.poses]) == pytest.approx(np.ravel(poses), abs=1e-6)
        circle = circle_of_foci(linkage)
        off = got.point.imag if circle.centre is None else abs(got.point - circle.centre) - circle.radius
        assert (abs(off) < 1e-9) == want["on_circle_of_foci"]


@pytest.mark.parametrize("name", CASES)
def test_place_scale_and_naming_change_nothing(name):
    linkage = case_linkage(name)
    for other in (linkage.scaled(1e4).moved(3e4 - 7e4j, 33), linkage.scaled(1e-4).mirrored(), linkage.swapped()):
        assert kinds(other) == kinds(linkage)


@given(st.integers(0, 10**6))
def test_the_crunodes_are_the_crossings_of_the_traced_curve(seed):
    linkage = Linkage.from_points(np.random.default_rng(seed).normal(size=(5, 2)))
    found = double_points(linkage)
    assume(not any(double.note for double in found))  # a loop too small for the polyline
    own, other = traced(linkage, 600), traced(reassembled(linkage), 600)
    expected = {(0,): crossings(own)}
    if linkage.type != "triple-rocker":
        expected |= {(1,): crossings(other), (0, 1): crossings(own, other)}
    crunodes = [double for double in found if double.kind == "crunode"]
    assert len(crunodes) == sum(map(len, expected.values()))
    for circuits, places in expected.items():
        assert_same_places([d.point for d in crunodes if d.circuits == circuits], places, 1e-2 * linkage.size)
    assert_poses_are_real(linkage)


@pytest.mark.parametrize("links", [(3, 1, 3, 1), (1, 3, 1, 3), (3, 1, 1, 3), (1, 3, 3, 1), (1, 1, 2, 2), (2, 2, 1, 1)])
@pytest.mark.parametrize("place", [0.3 + 0.8j, 1.7 - 1.1j])
def test_kites_and_parallelograms_cross_where_their_circle_and_quartic_do(links, place):
    first = Linkage.from_lengths(*links, place)
    second = Linkage.from_lengths(*links, place, branch=-1)
    if links[0] == links[1]:
        second = Linkage(0, links[0], links[0] + links[2] * 1j, links[0], links[0] + place * 1j)
        other = links[0] + abs(place) * np.exp(1j * np.linspace(0, 2 * np.pi, 501))
    else:
        other = traced(second, 500)
    own = traced(first, 500)
    assert circuit_count(first) == 2
    assert degeneracy(first) != degeneracy(second)
    assert ("parallelogram" if links[0] == links[2] else "kite") in degeneracy(first)
    for circuits, places in {(0,): crossings(own), (1,): crossings(other), (0, 1): crossings(own, other)}.items():
        assert_same_places([d.point for d in double_points(first) if d.circuits == circuits], places, 1e-2)
    assert [d.circuits for d in double_points(second)] == [
        tuple(sorted(1 - circuit for circuit in d.circuits)) for d in double_points(first)
    ]
    assert_poses_are_real(first)


def test_a_rhombus_draws_three_circles():
    linkage = Linkage.from_lengths(1, 1, 1, 1, 0.3 + 0.6j)
    turn = np.exp(1j * np.linspace(0, 2 * np.pi, 501))
    circles = [0.3 + 0.6j + turn, 1 + linkage.arm_a * turn, linkage.arm_b * turn]
    expected = np.concatenate([crossings(circles[i], circles[i - 1]) for i in range(3)])
    assert_same_places([double.point for double in double_points(linkage)], expected, 1e-3)
    assert all(len(double.circuits) == 2 for double in double_points(linkage))
    assert circuit_count(linkage) == 3
    assert "rhombus" in degeneracy(linkage)


def test_bernoullis_lemniscate_has_a_crunode_and_touches_its_circle():
    linkage = Linkage.from_lengths(2, 2**0.5, 2, 2**0.5, 1, branch=-1)
    found = double_points(linkage)
    assert [double.point for double in found] == pytest.approx([1 - 2**0.5, 1, 1 + 2**0.5])
    assert [(d.kind, d.circuits) for d in found] == [
        ("self-contact", (0, 1)),
        ("crunode", (0,)),
        ("self-contact", (0, 1)),
    ]


@pytest.mark.parametrize("pin", ["pin_a", "pin_b"])
def test_a_tracer_on_a_pin_is_called_degenerate(pin):
    linkage = case_linkage("general_one_cusp")
    assert degeneracy(linkage) is None
    on_pin = replace(linkage, tracer=getattr(linkage, pin))
    assert double_points(on_pin) == ()
    assert f"on {pin}" in degeneracy(on_pin)


def test_a_repeated_root_is_one_self_contact():
    # The mirror pair of crunodes, r^2 = e^2 - a^2 + d^2 from ground_b, merges on the axis at r = d / cos(alpha).
    alpha, crank = 30, 0.8
    ground = (1 - crank**2) ** 0.5 / np.tan(np.radians(alpha))
    assert kinds(symmetrical_curve(alpha, crank, ground * 0.999)[0].linkage) == ["crunode"]
    assert kinds(symmetrical_curve(alpha, crank, ground * 1.001)[0].linkage) == ["crunode"] * 3
    linkage = symmetrical_curve(alpha, crank, ground)[0].linkage
    (contact,) = (double for double in double_points(linkage) if double.kind == "self-contact")
    assert len(double_points(linkage)) == 2
    first, second = (np.diff(pose.linkage.poses([-1e-4, 1e-4]).tracer)[0] for pose in contact.poses)
    assert np.sin(np.angle(first / second)) == pytest.approx(0, abs=1e-6)


def test_a_triple_root_is_one_self_contact():
    # With r = 0 the mirror pair falls into the double point at ground_b.
    linkage = symmetrical_curve(30, (1 + 0.7**2) ** 0.5, 0.7)[0].linkage.moved(1 + 2j, 10)
    (contact,) = double_points(linkage)
    assert contact.kind == "self-contact"
    assert contact.point == pytest.approx(linkage.ground_b)


def test_rounded_lengths_lose_the_cusp_and_say_so():
    exact = two_cusps(40, 30)[0].linkage
    rounded = Linkage.from_points(exact.joints.round(4))
    assert kinds(exact) == ["crunode", "cusp", "cusp"]
    assert "cusp" not in kinds(rounded)
    assert sum("nearly a cusp" in double.note for double in double_points(rounded)) == 2
    assert sum(double.kind == "cusp" for double in double_points(rounded, tolerance=1e-3)) == 2


@pytest.mark.parametrize("offset", [1e-9, 1e-7, 1e-6, 1e-5, 1e-4, 1e-2])
def test_a_tracer_that_passes_a_fold_at_speed_is_never_called_a_cusp(offset):
    assert "cusp" not in kinds(Linkage.from_lengths(1.2, 0.3, 0.5, 1, 0.25 + offset * 1j))
    assert "cusp" not in kinds(Linkage.from_lengths(1.2, 0.3, 0.5, 1 + offset, 0.25))


def test_a_tracer_on_a_pole_of_the_fold_stops_in_one_motion():
    (fold,) = collinear_poses(case_linkage("jong_change_point"))
    pole = CASES["jong_change_point"]["collinear"]["pole_x"][0]
    (double,) = (d for d in double_points(replace(fold, tracer=pole)) if abs(d.point - pole) < 1e-3)
    assert double.kind == "cusp"


def test_a_third_pass_through_the_folded_place_is_reported():
    (fold,) = collinear_poses(case_linkage("jong_change_point"))
    other = fold.turned(100)
    turn = (other.pin_b - other.pin_a) / (fold.pin_b - fold.pin_a)
    centre = (other.pin_a - turn * fold.pin_a) / (1 - turn)  # the one coupler point that both poses share
    linkage = replace(fold, tracer=centre)
    (triple,) = (double for double in double_points(linkage) if abs(double.point - centre) < 1e-3)
    assert [pose.input_angle for pose in triple.poses] == pytest.approx([-80, 180], abs=1e-4)
    assert "triple point" in triple.note
