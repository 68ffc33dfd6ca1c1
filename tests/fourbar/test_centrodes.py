import numpy as np
import pytest
from cusp_figures import CASES, case_linkage
from hypothesis import given
from hypothesis import strategies as st

from fourbar import Linkage, LinkageError, centrodes, collinear_poles, collinear_poses, pole

JONG = CASES["jong_change_point"]
AT_90 = case_linkage("jong_change_point")


def test_jongs_linkage_repeats_after_two_turns():
    circuit = AT_90.circuit()
    assert circuit.input_turn(np.ones(1))[0] == pytest.approx(JONG["centrode"]["period_deg"])
    assert 90 + circuit.input_turn(np.array(circuit.change_points)) == pytest.approx([180, 540])
    poses = circuit.poses((np.array([10, 170, 190, 530, 550, 710]) - 90) / 720)
    sides = np.sign(((poses.pin_b - poses.pin_a) / (poses.ground_b - poses.pin_a)).imag)
    assert sides.tolist() == [-1, -1, 1, 1, -1, -1]


def test_jongs_pose_at_90_degrees():
    linkage = Linkage.from_lengths(1.2, 0.3, 0.5, 1, 0, input_angle=90, branch=-1)
    assert -np.angle(linkage.pin_b - linkage.pin_a, deg=True) == pytest.approx(64.9424, abs=1e-4)
    assert np.angle(linkage.ground_b - linkage.pin_b, deg=True) == pytest.approx(8.7974, abs=1e-4)
    assert pole(linkage) == pytest.approx(-13j / 70)
    assert pole(linkage.turned(-90)) == pytest.approx(1.2)


def test_jongs_two_poles_in_the_collinear_pose():
    (fold,) = collinear_poses(AT_90)
    found, expected = sorted(collinear_poles(fold), key=lambda way: -way.point.real), JONG["collinear"]
    assert [way.point for way in found] == pytest.approx(expected["pole_x"])
    assert [way.coupler_rate for way in found] == pytest.approx([(1 + 8**0.5) / 5, (1 - 8**0.5) / 5])
    assert [way.follower_rate for way in found] == pytest.approx(expected["rocker_rate_over_crank_rate"])
    curves = centrodes(AT_90)
    at = dict(zip(np.round(90 + 720 * np.concatenate(curves.phases)), np.concatenate(curves.fixed), strict=True))
    assert [at[180], at[540]] == pytest.approx(expected["pole_x"], abs=1e-8)


def test_jongs_asymptotes():
    found = centrodes(AT_90).asymptotes
    assert sorted(line.pose.input_angle for line in found) == pytest.approx([-22.619865, 22.619865])
    assert sorted(np.tan(np.radians(line.fixed.angle)) for line in found) == pytest.approx([-5 / 12, 5 / 12])
    assert [line.fixed.local(np.array(12 / 13)).imag for line in found] == pytest.approx([0, 0])


@given(st.integers(0, 10**6))
def test_the_coupler_point_on_the_pole_is_at_rest(seed):
    linkage = Linkage.from_points(np.random.default_rng(seed).normal(size=(5, 2)))
    curves = centrodes(linkage, 90)
    fixed, moving, phases = map(np.concatenate, (curves.fixed, curves.moving, curves.phases))
    place = (moving - linkage.pin_a) / (linkage.pin_b - linkage.pin_a)
    before, now, after = (linkage.circuit().poses(phases + step) for step in (-1e-6, 0, 1e-6))
    start, middle, end = (poses.pin_a + place * (poses.pin_b - poses.pin_a) for poses in (before, now, after))
    assert middle == pytest.approx(fixed)
    pins_move = abs(after.pin_a - before.pin_a) + abs(after.pin_b - before.pin_b)
    assert (abs(end - start) < 1e-4 * pins_move * (1 + abs(place))).all()


@given(st.integers(0, 10**6))
def test_each_piece_comes_in_along_one_asymptote_and_leaves_along_the_next(seed):
    linkage = Linkage.from_points(np.random.default_rng(seed).normal(size=(5, 2)))
    curves = centrodes(linkage, 20000)
    poses = linkage.circuit().poses(np.linspace(0, 1, 20001))
    skew = ((poses.pin_a - poses.ground_a) / (poses.pin_b - poses.ground_b)).imag
    assert len(curves.asymptotes) == np.count_nonzero(np.diff(np.sign(skew)))
    assert len(curves.fixed) == max(len(curves.asymptotes), 1)
    for index, asymptote in enumerate(curves.asymptotes):
        for pieces, line in ((curves.fixed, asymptote.fixed), (curves.moving, asymptote.moving)):
            leaves, returns = line.local(np.array([pieces[index][-1], pieces[(index + 1) % len(pieces)][0]]))
            assert leaves.real * returns.real < 0
            offset = (leaves.imag * leaves.real - returns.imag * returns.real) / (leaves.real - returns.real)
            assert abs(offset) < 1e-3 * linkage.size


def test_a_crossed_parallelogram_rolls_one_ellipse_on_another():
    linkage = Linkage.from_lengths(1, 3, 1, 3, 0.5, branch=-1)
    curves = centrodes(linkage)
    (fixed,), (moving,) = curves.fixed, curves.moving
    assert abs(fixed - linkage.ground_a) + abs(fixed - linkage.ground_b) == pytest.approx(3)
    assert abs(moving - linkage.pin_a) + abs(moving - linkage.pin_b) == pytest.approx(3)


def test_an_open_parallelogram_has_no_centrodes():
    linkage = Linkage.from_lengths(3, 1, 3, 1, 0.5)
    assert pole(linkage) is None
    assert centrodes(linkage).fixed == ()
    for fold in collinear_poses(linkage):
        assert [way.point is None for way in collinear_poles(fold)].count(True) == 1


def test_a_folded_kite_turns_about_its_pivot():
    linkage = Linkage(0, 1, 1 + 2j, 1, 3j)
    assert pole(linkage) == pytest.approx(1)
    assert [piece.tolist() for piece in centrodes(linkage).fixed] == [[1]]
    resting, moving = sorted(collinear_poles(Linkage(0, 1, 3, 1, 3j)), key=lambda way: way.input_rate)
    assert (resting.point, resting.input_rate, resting.coupler_rate, resting.follower_rate) == (1, 0, 1, 1)
    assert moving.point == pytest.approx(pole(Linkage.from_lengths(1, 1, 2, 2, 0, input_angle=0.01)), abs=1e-3)


def test_the_wrong_kind_of_pose_is_refused():
    with pytest.raises(LinkageError, match="two poles"):
        pole(collinear_poses(AT_90)[0])
    with pytest.raises(LinkageError, match="one pole"):
        collinear_poles(AT_90)
    with pytest.raises(LinkageError, match="cannot move"):
        collinear_poles(Linkage(0, 1, 2, 3, 1j))
