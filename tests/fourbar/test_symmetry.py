from dataclasses import replace

import numpy as np
import pytest
from cusp_figures import distance_to_curve, reassembled, traced
from hypothesis import given
from hypothesis import strategies as st

from fourbar import Linkage, axis_of_symmetry, cognates, symmetry_axes
from fourbar.synthesis import symmetrical_curve


def mirror_error(linkage, line, image_of):
    mirrored = line.point + line.direction * line.local(traced(linkage, 60)).conj()
    return distance_to_curve(mirrored, traced(image_of, 3000)).max()


@given(st.floats(5, 85), st.floats(0.1, 0.9), st.floats(1, 1.8), st.integers(0, 1))
def test_the_axis_of_a_symmetrical_curve_is_found_wherever_it_is_put(alpha, crank, ground, branch):
    linkage = symmetrical_curve(alpha, crank, ground)[branch].linkage.turned(17).moved(4 - 3j, 25)
    for same_curve in (linkage, linkage.swapped()):
        axis = axis_of_symmetry(same_curve)
        assert np.sin(np.radians(axis.angle - (205 - alpha))) == pytest.approx(0, abs=1e-9)
        assert axis.local(np.array(linkage.ground_b)).imag == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("linkage", "own", "swapping"),
    [
        pytest.param(Linkage.from_lengths(4, 5, 2, 5, 1), 1, 1, id="Chebyshev"),
        pytest.param(Linkage.from_lengths(2, 1, 2.5, 2.5, 5), 1, 1, id="Hoeken"),
        pytest.param(Linkage(-2 + 0.5j, 0.5j, -0.5j, 2 - 0.5j, 0), 2, 0, id="Watt"),
        pytest.param(Linkage.from_lengths(2, 1.5, 1, 1.5, 0.5 - 2**0.5 * 1j), 1, 0, id="Roberts"),
        pytest.param(Linkage.from_lengths(1.5, 1, 1, 1, 0.5 + 0.75**0.5 * 1j), 3, 0, id="equilateral"),
        pytest.param(Linkage.from_lengths(4, 1, 3, 3.5, 1.2), 0, 1, id="tracer in line"),
        pytest.param(Linkage.from_lengths(2, 2**0.5, 2, 2**0.5, 1, branch=-1), 2, 0, id="lemniscate"),
        pytest.param(Linkage.from_lengths(3, 1, 3, 1, 1 + 1j), 1, 0, id="parallelogram"),
        pytest.param(Linkage.from_lengths(4, 1, 3, 3.5, 3), 1, 0, id="tracer on a rocker's pin"),
        pytest.param(Linkage.from_lengths(4, 1, 3, 3.5, 0), 1, 0, id="tracer on a crank's pin"),
    ],
)
def test_every_axis_mirrors_the_traced_curve(linkage, own, swapping):
    linkage = linkage.moved(1 + 1j, 40)
    axes = symmetry_axes(linkage)
    assert sorted(axis.swaps_circuits for axis in axes) == [False] * own + [True] * swapping
    for axis in axes:
        assert mirror_error(linkage, axis.line, reassembled(linkage) if axis.swaps_circuits else linkage) < 1e-3


def test_cognates_share_their_axis():
    linkage = symmetrical_curve(35, 0.4, 1.2)[0].linkage.turned(50)
    assert [axis_of_symmetry(other).angle for other in cognates(linkage)] == pytest.approx([145, 145])


@given(st.integers(0, 10**6))
def test_a_general_curve_has_no_axis(seed):
    assert symmetry_axes(Linkage.from_points(np.random.default_rng(seed).normal(size=(5, 2)))) == ()


def test_a_slightly_wrong_linkage_is_symmetrical_only_to_a_looser_tolerance():
    exact = symmetrical_curve(35, 0.4, 1.2)[0].linkage
    nudged = replace(exact, tracer=exact.tracer + 1e-5)
    assert axis_of_symmetry(nudged) is None
    assert axis_of_symmetry(nudged, tolerance=1e-3).angle == pytest.approx(145, abs=0.01)
