"""The root-finding layer, and the closed forms against it."""

import numpy as np
import pytest
from coupler_sextic import same_mechanism
from hypothesis import given
from hypothesis import strategies as st
from random_constructions import draws
from scipy.optimize import brentq

from fourbar.synthesis import roots, synthesise

WIDE = {"k": (-5, 5), "s12": (-2, 2)} | {f"alpha_{point}": (3, 177) for point in "abcd"}


@given(st.sets(st.integers(-40, 40), min_size=1, max_size=5))
def test_every_real_root_is_found_and_no_complex_one(tenths):
    planted = np.array(sorted(tenths)) / 10
    polynomial = np.convolve(np.poly(planted), [1, -14, 49.01])
    assert roots.real_roots(polynomial) == pytest.approx(planted, abs=1e-8)


def test_close_roots_are_told_apart_and_a_near_miss_is_not_a_root():
    assert roots.real_roots(np.poly([1, 1.00001, 3])) == pytest.approx([1, 1.00001, 3], abs=1e-9)
    assert roots.real_roots([1, -2, 1 + 1e-7]) == []


def test_vanishing_leading_terms_are_harmless():
    assert roots.real_roots([0, 0, 2, -1]) == [0.5]
    assert roots.real_roots([0, 3]) == roots.real_roots([0, 0]) == []


def test_the_roots_of_a_trigonometric_polynomial_in_half_a_turn():
    guesses = roots.angle_guesses(lambda t: np.sin(t - 0.5) * np.sin(t - 0.501) * (2 + np.cos(t)), 4)
    assert sorted(guesses) == pytest.approx([0.5, 0.501], abs=1e-8)


def assert_found_again(pairs, solve):
    pairs = [(given, found) for given, found in pairs if found.linkage.link_ratio < 30]
    assert len(pairs) >= 15
    for parameters, found in pairs:
        again = solve(parameters, found)
        assert any(same_mechanism(each.linkage, found.linkage.joints, 1e-6) for each in again), parameters


def test_the_root_finder_recovers_the_closed_form_for_one_intersection():
    assert_found_again(
        draws("ball-intersection", 50, WIDE),
        lambda given, found: synthesise(
            "ball-two-intersections", k=given["k"], alpha_a=given["alpha_a"], s12=given["s12"], s13=found.details["s13"]
        ),
    )


def test_the_root_finder_recovers_the_alternates_of_a_slider_crank():
    assert_found_again(
        draws("ball-burmester-slider", 50, WIDE),
        lambda given, found: synthesise(
            "ball-burmester-intersection", k=given["k"], alpha_a=given["alpha_a"], s12=found.details["s12"]
        ),
    )


@pytest.mark.parametrize(
    ("rho", "family", "distances"),
    [
        (1, "ball-tangent", ["s12"]),
        (0, "ball-burmester-intersection", ["s12"]),
        (0.6, "ball-two-intersections", ["s12", "s13"]),
    ],
)
def test_the_root_finder_recovers_the_closed_form_from_three_rays(rho, family, distances):
    def solve(given, found):
        pivot = found.linkage.ground_a if found.variant.startswith("cranks A") else found.linkage.ground_b
        k = pivot.imag / np.sin(np.radians(given["alpha_a"])) ** 2
        return synthesise(family, k=k, alpha_a=given["alpha_a"], **{name: found.details[name] for name in distances})

    assert_found_again(
        [pair for pair in draws("ball-three-rays", 50, WIDE | {"rho": (rho, rho)}) if "A" in pair[1].variant], solve
    )


def test_the_tracer_rays_of_a_symmetrical_curve_are_the_roots_of_arm_equals_crank():
    compared = 0
    for k, alpha_a in np.random.default_rng(4).uniform([-5, 3], [5, 87], (60, 2)):
        pivot = k * np.sin(np.radians(alpha_a)) * np.exp(1j * np.radians(alpha_a))
        pin = pivot / (k + 1)

        def excess(d, pin=pin, pivot=pivot):
            return np.abs(np.sin(d) * np.exp(1j * d) - pin) ** 2 - abs(pin - pivot) ** 2

        found = synthesise("symmetrical-inflection", k=k, alpha_a=alpha_a, epsilon=50)
        expected = np.degrees(sorted(roots.angle_guesses(excess, 2)))
        assert [each.details["alpha_d"] for each in found] == pytest.approx(expected)
        compared += len(found)
    assert compared >= 15


def test_iterating_on_epsilon_as_the_thesis_does_gives_the_two_inflections():
    pairs = [pair for pair in draws("two-inflections", 12) if pair[1].variant in ("cranks A, B", "cranks B, A")]
    assert len(pairs) >= 10
    for parameters, found in pairs:
        alpha_d, closed = found.details["alpha_d"], found.details["epsilon"]

        def tilt_of_axis(epsilon, parameters=parameters, alpha_d=alpha_d):
            curves = synthesise("symmetrical-inflection", epsilon=epsilon, **parameters)
            (axis,) = (each.details["axis_angle"] for each in curves if each.details["alpha_d"] == alpha_d)
            return np.sin(2 * np.radians(axis - alpha_d))

        assert brentq(tilt_of_axis, closed - 0.03, closed + 0.02) == pytest.approx(closed, abs=1e-8)
