"""Cranks through four and five positions, and the alternates of a four-bar."""

import numpy as np
import pytest
from coupler_sextic import same_mechanism
from random_constructions import draws

from fourbar import Linkage, ParameterError
from fourbar.synthesis import (
    Position,
    alternates,
    burmester_pairs,
    crank_curves,
    five_positions,
    four_positions,
    synthesise,
)
from fourbar.synthesis.positions import pairs_on_a_line


def planted(seed, count):
    """A crank-rocker anywhere in the plane, some turns of its input, and the coupler's positions."""
    rng = np.random.default_rng(seed)
    lengths = rng.uniform([0.25, 0.9, 0.9], [0.45, 1.3, 1.3])
    linkage = Linkage.from_lengths(1, *lengths, complex(*rng.uniform(-1, 2, 2)), input_angle=rng.uniform(-180, 180))
    linkage = linkage.scaled(rng.uniform(0.1, 300)).moved(complex(*rng.uniform(-50, 50, 2)), rng.uniform(0, 360))
    turns = np.append(0, np.cumsum(rng.uniform(15, 45, count - 1)))
    poses = linkage.poses(turns)
    angles = np.angle(poses.pin_b - poses.pin_a, deg=True)
    return linkage, turns, list(map(Position, poses.tracer.tolist(), angles.tolist()))


def radii(pin, pivot, positions):
    start, angle = positions[0]
    return np.array([abs(at + (pin - start) * np.exp(1j * np.radians(turn - angle)) - pivot) for at, turn in positions])


@pytest.mark.parametrize("seed", range(25))
def test_five_positions_of_a_four_bar_give_it_back_with_its_alternates(seed):
    linkage, turns, positions = planted(seed, 5)
    cranks = burmester_pairs(positions)
    assert len(cranks) in (2, 4)
    for pin, pivot in cranks:
        assert radii(pin, pivot, positions) == pytest.approx(abs(pin - pivot), rel=1e-9)
    every, others = five_positions(positions), alternates(linkage, turns[1:])
    assert len(others) == len(every) - 1
    for expected in (linkage, *(each.linkage for each in others)):
        assert sum(same_mechanism(each.linkage, expected.joints, 1e-6) for each in every) == 1


def test_the_cubic_for_a_line_agrees_with_the_general_quartic():
    rng, counts = np.random.default_rng(3), set()
    for _ in range(40):
        travels = np.array([-1, -0.5, 0.5, 1]) + rng.uniform(-0.1, 0.1, 4)
        turns = np.polyval([*rng.uniform([-5, -10, -20, 5], [5, 10, 20, 60]), 0], travels)
        general = burmester_pairs([Position(0j, 0), *map(Position, travels, turns)])
        assert np.ravel(pairs_on_a_line(travels, turns)) == pytest.approx(np.ravel(general), rel=1e-6)
        counts.add(len(general))
    assert counts == {1, 3}


def test_positions_that_mirror_each_other_are_not_singular():
    positions = [Position(0j, 0), *map(Position, [-1, -0.5, 0.5, 1], [-33, -16, 16, 33])]
    cranks = burmester_pairs(positions)
    assert np.ravel(cranks) == pytest.approx(
        np.ravel(pairs_on_a_line([-1, -0.5, 0.5, 1], [-33, -16, 16, 33])), abs=1e-7
    )
    assert min(abs(pin.real) for pin, _ in cranks) < 1e-9


@pytest.mark.parametrize("seed", range(8))
def test_each_circle_point_circles_its_centre_point(seed):
    _, _, positions = planted(seed, 4)
    curves = crank_curves(positions, 90)
    assert len(curves.circle_points) >= 20
    for pin, pivot in zip(curves.circle_points, curves.centre_points, strict=True):
        assert radii(pin, pivot, positions) == pytest.approx(abs(pin - pivot), rel=1e-8)


@pytest.mark.parametrize("seed", range(8))
def test_four_positions_of_a_four_bar_give_it_back_from_the_turns_of_its_cranks(seed):
    linkage, turns, positions = planted(seed, 4)
    swing = (linkage.turned(turns[-1]).pin_b - linkage.ground_b) / (linkage.pin_b - linkage.ground_b)
    found = four_positions(positions, turns[-1], np.angle(swing, deg=True))
    assert sum(same_mechanism(each.linkage, linkage.joints, 1e-6) for each in found) == 1


@pytest.mark.parametrize(("family", "count"), [("four-positions", 3), ("five-positions", 4)])
def test_positions_given_by_name_are_reached(family, count):
    pairs = draws(family, 10, {f"b{j}": (-0.05, 0.05) for j in range(1, 5)})
    assert len(pairs) >= 10
    for given, found in pairs:
        named = [(complex(given[f"a{j}"], given[f"b{j}"]), given[f"phi{j}"]) for j in range(1, count + 1)]
        linkage = found.linkage
        assert radii(linkage.pin_a, linkage.ground_a, [(0, 0), *named]) == pytest.approx(linkage.input, rel=1e-8)
        assert radii(linkage.pin_b, linkage.ground_b, [(0, 0), *named]) == pytest.approx(linkage.follower, rel=1e-8)


def test_a_slider_crank_yields_nine_different_four_bars():
    found = synthesise("slider-crank-cognates", crank=2.1, x=0, y=1.7, h=0.65)
    assert len({each.variant for each in found}) == 9
    assert [sum(same_mechanism(a.linkage, b.linkage.joints) for a in found) for b in found] == [1] * 9


STEPS = [0, 1, 2, 3, 4]


@pytest.mark.parametrize(
    "positions",
    [
        [Position(x, 10 * x) for x in STEPS[:4]],
        [Position(x + 0.1j * x * x, 0) for x in STEPS],
        [Position(0j, 10 * x) for x in STEPS],
        [Position(np.exp(1j * np.radians(10 * x)), 10 * x) for x in STEPS],
        [Position(x, 7 * x * x) for x in (0, 1, 2, 3, 3)],
        [Position(x, np.nan) for x in STEPS],
    ],
    ids=["too few", "no turning", "no moving", "one pole", "repeated", "not a number"],
)
def test_positions_that_determine_nothing_are_refused(positions):
    with pytest.raises(ParameterError, match="positions"):
        burmester_pairs(positions)
