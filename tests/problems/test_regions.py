import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.path import Path

from problems import Box, Circle, Polygon, ProblemError, read_problem

ELL = (0, 4, 4 + 1j, 1 + 1j, 1 + 4j, 4j)
COMB = (0, 2, 5, 5 + 3j, 4 + 3j, 4 + 1j, 3 + 1j, 3 + 3j, 2 + 3j, 2 + 1j, 1 + 1j, 1 + 3j, 3j)
REGIONS = {
    "box": Box(3 + 0j, 2j),
    "circle": Circle(1 + 1j, 2),
    "triangle": Polygon((0, 1 + 3j, 4 + 1j)),
    "ell": Polygon(ELL),
    "clockwise ell": Polygon(ELL[::-1]),
    "comb": Polygon(COMB),
}
each_region = pytest.mark.parametrize("region", REGIONS.values(), ids=REGIONS)


def scatter(count, seed=0):
    return np.random.default_rng(seed).uniform(-2, 6, (count, 2)) @ [1, 1j]


def sampled_distance(region, points):
    """Signed, from Matplotlib's test of containment and a densely sampled outline."""
    outline = region.outline()
    steps = np.linspace(0, 1, 2400 // len(outline))
    border = (outline[:-1, None] + np.diff(outline)[:, None] * steps).ravel()
    distance = np.abs(points[:, None] - border).min(axis=1)
    inside = Path(np.c_[outline.real, outline.imag]).contains_points(np.c_[points.real, points.imag])
    return np.where(inside, -distance, distance)


@each_region
def test_outside_is_the_depth_inside_and_never_more_than_the_distance_outside(region):
    points = scatter(500)
    found, true = region.outside(points).max(axis=-1), sampled_distance(region, points)
    np.testing.assert_allclose(found[true < 0], true[true < 0], atol=0.015)
    assert (found[true > 0.015] > 0).all()
    assert (found <= true + 0.015).all()


@pytest.mark.parametrize(
    ("region", "terms"),
    [(Box(0j, 0j), 4), (REGIONS["box"], 4), (REGIONS["circle"], 1), (REGIONS["triangle"], 3), (REGIONS["ell"], 1)],
)
@pytest.mark.parametrize("shape", [(), (0,), (2, 3, 5)])
def test_any_shape_of_array_will_do(region, terms, shape):
    assert region.outside(np.ones(shape, complex)).shape == (*shape, terms)
    assert region.clearance(np.ones(shape, complex), 9j).shape == shape


@each_region
def test_clearance_is_the_gap_or_else_negative(region):
    tails, heads = scatter(60, 1), scatter(60, 2)
    along = tails[:, None] + (heads - tails)[:, None] * np.linspace(0, 1, 100)
    true = np.array([sampled_distance(region, row).min() for row in along])
    found = region.clearance(tails, heads)
    assert min((true > 0.06).sum(), (true < -0.02).sum()) >= 5
    np.testing.assert_allclose(found[true > 0.06], true[true > 0.06], atol=0.03)
    assert (found[true < -0.02] < 0).all()


@each_region
def test_clearance_never_changes_faster_than_the_segment_moves(region):
    path = np.linspace(0, 1, 1500)[:, None]
    tails, heads = (scatter(12, seed) * (1 - path) + scatter(12, seed + 1) * path for seed in (3, 5))
    step = np.maximum(np.abs(np.diff(tails, axis=0)), np.abs(np.diff(heads, axis=0)))
    # A short segment turns quickly, and its far corners' depth with it.
    lever = 1 + 12 / np.abs(heads - tails)[1:]
    assert (np.abs(np.diff(region.clearance(tails, heads), axis=0)) <= step * lever).all()


@pytest.mark.parametrize("region", [Box(0j, 1 + 4j), Polygon(ELL)])
def test_a_segment_through_a_wall_is_the_deeper_the_further_from_its_top(region):
    heights = np.linspace(4.5, 2.8, 18)
    np.testing.assert_allclose(region.clearance(-9 + 1j * heights, 9 + 1j * heights), heights - 4, atol=1e-12)


@pytest.mark.parametrize("corners", [ELL, COMB])
def test_no_segment_slips_through_between_corners(corners):
    region, corners = Polygon(corners), np.array(corners, complex)
    tails, heads = (ends.ravel() for ends in np.meshgrid(corners, corners))
    for start, end in ((0, 1), (0.4, 0.6), (-3, 4), (0.5, 0.5)):
        one, other = tails + start * (heads - tails), tails + end * (heads - tails)
        along = one[:, None] + (other - one)[:, None] * np.linspace(0, 1, 141)
        enters = region.outside(along).min(axis=(1, 2)) < -0.02
        assert enters.any()
        assert (region.clearance(one, other)[enters] < -0.01).all()


@given(st.lists(st.integers(1, 6), min_size=5, max_size=30))
def test_any_star_shaped_polygon_is_wholly_covered(radii):
    region = Polygon(tuple(2 + 2j + np.array(radii) * np.exp(2j * np.pi * np.arange(len(radii)) / len(radii))))
    tails, heads = scatter(80, 7), scatter(80, 8)
    nearest = region.outside(tails[:, None] + (heads - tails)[:, None] * np.linspace(0, 1, 120)).max(-1).min(-1)
    found = region.clearance(tails, heads)
    assert (found[nearest < -1e-9] < 0).all()
    assert (found[nearest > 0.05] > 0).all()


@each_region
def test_a_region_moves_far_away_unchanged(region):
    shift, tails, heads = 1e6 - 2e6j, scatter(50), scatter(50, 1)
    far = pickle.loads(pickle.dumps(region.moved(shift)))
    np.testing.assert_allclose(far.outside(tails + shift), region.outside(tails), atol=1e-8)
    np.testing.assert_allclose(far.clearance(tails + shift, heads + shift), region.clearance(tails, heads), atol=1e-7)
    np.testing.assert_allclose(np.subtract(far.bounds, shift), region.bounds, atol=1e-8)


@pytest.mark.parametrize(
    ("written", "region"),
    [
        ([1, 2], Box(1 + 2j, 1 + 2j)),
        ({"X": 1, "y": "2"}, Box(1 + 2j, 1 + 2j)),
        ({"center": [1, 2], "radius": 0}, Box(1 + 2j, 1 + 2j)),
        ({"box": [[4, 0], [0, 3]]}, Box(0j, 4 + 3j)),
        ({"Centre": [1, 2], "radius": "1 cm"}, Circle(1 + 2j, 10)),
        ({"polygon": [[0, 0], [1, 0], [1, 0], [0, 1], [0, 0]]}, Polygon((0, 1, 1j))),
        ({"polygon": np.array([[0, 0], [1, 0], [0, 1]])}, Polygon((0, 1, 1j))),
    ],
)
def test_every_way_to_write_a_region(written, region):
    assert read_problem({"space": {"ground_a": written}}).space.ground_a == region


def test_points_and_rails():
    point, rail = Box(1 + 2j, 1 + 2j), Box(0j, 4 + 0j)
    assert (point.point, rail.point, REGIONS["circle"].point) == (1 + 2j, None, None)
    assert rail.outside(np.array([2, 2 + 1j, 7])).max(axis=-1).tolist() == [0, 1, 3]
    assert point.clearance(0j, 5 + 0j) == 2
    assert rail.clearance(np.array([6, 1 - 1j]), np.array([9, 1 + 3j])).tolist() == [2, -1]


@pytest.mark.parametrize(
    "corners",
    [(0, 1 + 1j, 1, 1j), (0, 4, 4 + 4j, 2, 4j), (0, 4, 2, 2 + 2j), tuple(np.exp(0.8j * np.pi * np.arange(5)))],
    ids=["bow tie", "pinched", "spike", "pentagram"],
)
def test_a_polygon_may_not_meet_itself(corners):
    with pytest.raises(ProblemError, match="crosses or touches itself"):
        Polygon(corners)
