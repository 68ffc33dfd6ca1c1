"""The room between the links and the edge of [space], against Shapely on a plain simulation."""

import numpy as np
import pytest
import shapely
from plain_level import BODIES, simulate

from fourbar import Linkage
from objectives import measure_stroke
from problems import ProblemError, read_problem

HOEKEN = Linkage.from_lengths(40, 20, 50, 50, 100, input_angle=100)
BENT = Linkage.from_lengths(40, 20, 50, 50, 40 + 60j, input_angle=100)
FOUR_BAR = [("ground_a", "pin_a"), ("ground_b", "pin_b"), ("pin_a", "pin_b", "tracer")]
GROUND = ("ground_a", "ground_b")
NOTCHED = [[-60, -60], [100, -60], [100, 22], [48, 24], [100, 26], [100, 90], [-60, 90]]


def space_gap(linkage, space, turn=140, **problem):
    return measure_stroke(linkage, turn, read_problem({"space": space, **problem}).conditions)[0]["space_gap"]


def plates(linkage, bodies, turn):
    joints = simulate(linkage, np.linspace(0, turn, 2881))
    corners = [np.stack(np.broadcast_arrays(*(joints[name] for name in (*body, body[0]))), axis=-1) for body in bodies]
    return np.stack([shapely.convex_hull(shapely.linestrings(each.real, each.imag)) for each in corners])


@pytest.mark.parametrize(("drive", "turn"), [("crank", 360), ("rocker", 140)])
@pytest.mark.parametrize("level", [False, True])
def test_it_is_the_least_distance_to_each_kind_of_region(drive, turn, level):
    moving = plates(BENT, [GROUND, *(BODIES.values() if level else FOUR_BAR)], turn)
    held = [
        GROUND,
        *FOUR_BAR[:2],
        ("pin_a", "pin_b"),
        *(body for body in BODIES.values() if level and "tracer" not in body),
    ]
    box, room = shapely.box(75, -10, 120, 30), shapely.box(-110, -75, 105, 140)
    cases = [
        ({"keep_out": {"box": [[75, -10], [120, 30]]}}, shapely.distance(moving, box).min()),
        (
            {"keep_out": [{"centre": [400, 0], "radius": 5}, {"centre": [20, -90], "radius": 9}]},
            shapely.distance(moving, shapely.Point(20, -90)).min() - 9,
        ),
        ({"stowed": {"box": [[-110, -75], [105, 140]]}}, shapely.distance(moving[:, 0], room.exterior).min()),
        (
            {"envelope": {"box": [[-110, -75], [105, 140]]}},
            shapely.distance(plates(BENT, held, turn), room.exterior).min(),
        ),
    ]
    for space, expected in cases:
        assert expected > 1
        assert space_gap(BENT, space, drive=drive, level=level) == pytest.approx(expected, abs=1e-4)


def test_a_link_counts_where_it_passes_a_notch_of_the_envelope():
    edge = shapely.Polygon(NOTCHED).exterior
    bars = shapely.distance(plates(HOEKEN, [("ground_b", "pin_b")], 360), edge).min()
    pins = shapely.distance(plates(HOEKEN, [("ground_b",), ("pin_b",)], 360), edge).min()
    assert bars < pins - 1
    assert space_gap(HOEKEN, {"envelope": {"polygon": NOTCHED}}, drive="crank") == pytest.approx(bars, abs=1e-4)


def test_an_obstacle_under_the_coupler_plate_leaves_no_gap():
    middle = (BENT.pin_a + BENT.pin_b + BENT.tracer) / 3
    assert space_gap(BENT, {"keep_out": {"centre": [middle.real, middle.imag], "radius": 1}}, turn=5) == 0


def test_a_pivot_that_is_fixed_on_a_wall_needs_no_room_there():
    wall = {"keep_out": {"box": [[40, -50], [90, 0]]}}
    assert space_gap(HOEKEN, wall) == pytest.approx(0, abs=1e-9)
    joints = simulate(HOEKEN, np.linspace(0, 140, 2881))
    lowest = joints["pin_b"].imag.min() / 2  # the middle of the follower
    assert lowest < space_gap(HOEKEN, wall | {"ground_a": [0, 0], "ground_b": [40, 0]}) + 1e-6 < 2 * lowest


def test_it_needs_a_region_that_links_can_meet():
    assert "space_gap" not in read_problem({"space": {"ground_a": [0, 0]}}).measures
    with pytest.raises(ProblemError, match="space_gap needs an envelope"):
        read_problem({"targets": {"space_gap": 3}})
