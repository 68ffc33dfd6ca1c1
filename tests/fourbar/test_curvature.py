from dataclasses import replace

import numpy as np
import pytest
from coupler_sextic import coincident_points

from fourbar import Line, Linkage, ParameterError, curvature
from fourbar.synthesis import synthesise


def posed(seed):
    """A crank-rocker anywhere in the plane, with its pole at a moderate distance."""
    rng = np.random.default_rng(seed)
    while True:
        lengths = rng.uniform([0.25, 0.8, 0.8], [0.5, 1.25, 1.25])
        linkage = Linkage.from_lengths(1, *lengths, 1j, input_angle=rng.uniform(-180, 180), branch=rng.choice([1, -1]))
        linkage = linkage.moved(complex(*rng.uniform(-5, 5, 2)), rng.uniform(0, 360))
        if 0.1 < curvature(linkage).inflection_circle.radius < 4:
            return linkage


def taylor(linkage, point, quantity):
    """The first coefficients, per radian of input, of a quantity of this point's simulated path."""
    turns = 0.1 * np.cos(np.linspace(0, np.pi, 41))
    path = replace(linkage, tracer=point).poses(np.degrees(turns)).tracer
    return np.polynomial.polynomial.polyfit(turns / 0.1, quantity(path), 12)[:6] / 0.1 ** np.arange(6)


def test_the_invariants_of_a_worked_pose():
    found = curvature(Linkage(0, 1j, 3 + 2j, 4, 1))
    assert found.pole == pytest.approx(8j)
    assert found.invariants == pytest.approx(
        (76.419893, 197.854243, -1306.466111, -6469.519683, 43043.242850), abs=1e-6
    )


@pytest.mark.parametrize("seed", range(12))
def test_each_locus_does_what_its_name_says(seed):
    linkage = posed(seed)
    found = curvature(linkage)
    assert abs(taylor(linkage, found.pole, lambda path: path)[1]) < 1e-9
    next_pole = curvature(linkage.turned(1e-5)).pole
    assert abs(np.sin(np.angle(found.pole_tangent.local(next_pole)))) < 1e-4

    centre, radius = found.inflection_circle
    assert found.pole_tangent.local(found.inflection_pole) == pytest.approx(2j * radius)
    for point in centre + radius * np.exp(1j * np.arange(3)):
        _, velocity, bend, *_ = taylor(linkage, point, lambda path: path)
        assert (velocity.conjugate() * bend).imag == pytest.approx(0, abs=1e-8)

    for point in np.concatenate(found.cubic.points(3.0))[::150]:
        _, v, a, j, *_ = taylor(linkage, point, lambda path: path) * [1, 1, 2, 6, 1, 1]
        turning = v.conjugate() * a
        assert (v.conjugate() * j).imag * abs(v) ** 2 == pytest.approx(3 * turning.imag * turning.real, abs=1e-7)

    assert found.ball_line.point == found.ball_point
    assert coincident_points(replace(linkage, tracer=found.ball_point), found.ball_line) >= 4


def test_burmester_points_keep_their_distance_to_the_fourth_order():
    counts = []
    for linkage in map(posed, range(30)):
        found = curvature(linkage)
        counts.append(len(found.burmester_points))
        assert bool(found.reasons) == (not found.burmester_points)
        for point, centre in found.burmester_points:
            assert min(abs(point - linkage.pin_a), abs(point - linkage.pin_b)) > 1e-6
            series = taylor(linkage, point, lambda path, centre=centre: np.abs(path - centre))
            assert np.abs(series[1:5]).max() < 1e-6 * max(1, abs(series[5]))
    assert set(counts) == {0, 2}


def test_a_ball_burmester_linkage_shows_its_tracer_and_third_crank():
    first, second, _ = (each.linkage for each in synthesise("ball-burmester", alpha_a=50, alpha_b=20, alpha_d=80))
    found = curvature(first)
    assert [found.pole, found.inflection_pole, found.ball_point] == pytest.approx([0, 1j, first.tracer])
    (straight, no_centre), third = found.burmester_points
    assert no_centre is None
    assert [straight, *third] == pytest.approx([first.tracer, second.pin_b, second.ground_b])


def test_a_double_burmester_point_is_reported_once():
    (found,) = synthesise("ball-double-burmester", alpha_a=65, alpha_b=165)
    ((point, centre),) = curvature(found.linkage).burmester_points
    assert (point, centre) == (pytest.approx(found.linkage.tracer), None)


def test_a_symmetrical_pose_has_a_circle_and_a_line_for_its_cubic():
    linkage = synthesise("symmetrical", a=1.5, d=3, c=1)[0].linkage
    found = curvature(linkage)
    line, circle = found.cubic.points(50.0)
    assert line.real == pytest.approx(1.5)
    assert min(np.abs(circle - linkage.pin_a)) < 0.03
    assert [point.real for point, _ in found.burmester_points] == pytest.approx([1.5, 1.5])


def test_the_drawn_cubic_has_no_long_steps_and_passes_the_pins():
    for linkage in map(posed, range(6)):
        found = curvature(linkage)
        stretches = found.cubic.points(12.0)
        assert max(np.abs(np.diff(stretch)).max() for stretch in stretches) < 0.5
        assert np.abs(np.concatenate(stretches) - found.pole).max() <= 12
        assert np.abs(np.concatenate(stretches) - linkage.pin_b).min() < 0.05
    with pytest.raises(ParameterError, match="reach"):
        found.cubic.points(0)


def test_scale_and_place_do_not_matter():
    linkage = Linkage(0, 1j, 3 + 2j, 4, 1)
    found, moved = curvature(linkage), curvature(linkage.scaled(1e4).moved(1e5j))
    assert moved.invariants == pytest.approx(1e4 * np.array(found.invariants))
    assert np.ravel(moved.burmester_points) == pytest.approx(1e4 * np.ravel(found.burmester_points) + 1e5j)


@pytest.mark.parametrize(
    ("linkage", "reason", "has_pole"),
    [
        (Linkage(-1j, 0, 1, 1 + 1j, 0.5), "parallel", False),
        (Linkage(0, 1, 2, 4, 1j), "in line", False),
        (Linkage(0, 2, 2 + 1j, 2, 1j), "at rest", True),
    ],
)
def test_a_singular_pose_says_why(linkage, reason, has_pole):
    found = curvature(linkage)
    assert reason in found.reasons[0]
    assert (found.pole is not None) == has_pole
    assert (found.invariants, found.ball_point, found.burmester_points) == (None, None, ())


def test_a_dead_centre_with_the_pole_on_a_pin_is_not_singular():
    linkage = Linkage(0, 1j, 1 + 1.5j, 3 + 2.5j, 1)
    found = curvature(linkage)
    assert found.pole == pytest.approx(linkage.pin_a)
    assert curvature(linkage.swapped().turned(1e-4)).invariants == pytest.approx(found.invariants, abs=1e-3)
    assert isinstance(found.pole_tangent, Line)
