"""Each family's promised contacts at random parameters, as multiple roots of the coupler sextic along the line."""

from dataclasses import replace

import numpy as np
import pytest
from coupler_sextic import coincident_points
from random_constructions import draws

from fourbar import Line
from fourbar.synthesis import synthesise

SPACING = np.sin(np.radians([-72, -36, 0, 36, 72]))
ANY_RAY, ANY_RATIO, ANY_DISTANCE = (2, 178), (-5, 5), (-2, 2)
WIDE = {"k": ANY_RATIO, "s12": ANY_DISTANCE, "s13": ANY_DISTANCE} | {f"alpha_{point}": ANY_RAY for point in "abcd"}


def at_tracer(count):
    return lambda given, found: [(found.line.local(found.linkage.tracer).real, count)]


def along(*contacts):
    """Each contact is the name of a distance, or a distance, and a count."""
    return lambda given, found: [({**found.details, **given}.get(where, where), count) for where, count in contacts]


def evans_ends(given, found):
    return [(2 * np.cos(np.radians(given.get("alpha", 90) + way * given["omega"])), 1) for way in (1, -1)]


def slider_stations(given, found):
    return [(given.get("h", 1) * share, 1) for share in SPACING]


PROMISES = [
    ("ball-point", {"input": (0.2, 2), "angle": (-180, 180)}, at_tracer(4)),
    ("ball-burmester", WIDE, at_tracer(5)),
    ("ball-burmester", {"alpha_d": (90, 90)}, at_tracer(5)),
    ("ball-double-burmester", WIDE, at_tracer(5)),
    ("ball-burmester-slider", WIDE, along((0, 5), ("s12", 1))),
    ("ball-burmester-slider", {"alpha_d": (90, 90)}, along((0, 5), ("s12", 1))),
    ("inflection-pole", WIDE, at_tracer(5)),
    ("inflection-pole-double", WIDE, at_tracer(5)),
    ("inflection-pole-equal", {"k": (-8, 4)}, at_tracer(6)),
    ("ball-intersection", WIDE, along((0, 4), ("s12", 1), ("s13", 1))),
    ("ball-intersection", {"alpha_d": (90, 90)}, along((0, 4), ("s12", 1), ("s13", 1))),
    ("ball-tangent", WIDE, along((0, 4), ("s12", 2))),
    ("ball-two-intersections", WIDE, along((0, 4), ("s12", 1), ("s13", 1))),
    ("ball-burmester-intersection", WIDE, along((0, 5), ("s12", 1))),
    ("ball-three-rays", WIDE | {"rho": (-0.9, 0.9)}, along((0, 4), ("s12", 1), ("s13", 1))),
    ("ball-three-rays", WIDE | {"rho": (1, 1)}, along((0, 4), ("s12", 2))),
    ("ball-three-rays", WIDE | {"rho": (0, 0)}, along((0, 5), ("s12", 1))),
    ("symmetrical-inflection", WIDE, at_tracer(3)),
    ("two-inflections", WIDE, along((0, 3), ("s12", 3))),
    ("watt", {"gamma": (20, 160)}, at_tracer(3)),
    ("watt", {"gamma": (90, 90)}, at_tracer(4)),
    ("watt-burmester", {}, at_tracer(6)),  # The curve crosses itself there, which adds one to the five.
    ("evans", {"beta": (0, 0), "rho": (-3, 3), "k": (-5, 5)}, evans_ends),
    ("scott-russell", {}, evans_ends),
    (
        "conchoidal",
        {"r": (-3, 3)},
        lambda given, found: [(way * np.tan(np.radians(given["alpha"])), 1) for way in (1, -1)],
    ),
    ("symmetrical", {}, at_tracer(2)),
    ("symmetrical-ball", {}, at_tracer(4)),
    ("five-on-a-line", {"p1": (0, 60), "p2": (-20, 20)}, slider_stations),
    ("slider-crank-alternates", {}, slider_stations),
    ("slider-crank-cognates", {}, slider_stations),
]


@pytest.mark.parametrize(("family", "ranges", "promised"), PROMISES, ids=[row[0] for row in PROMISES])
def test_the_line_meets_the_curve_as_promised(family, ranges, promised):
    exact = checked = 0
    for given, found in draws(family, 60, ranges):
        if found.linkage.link_ratio > 30:
            continue
        for distance, count in promised(given, found):
            met = coincident_points(found.linkage, found.line, distance)
            assert met >= count, (given, found.variant, distance)
            checked, exact = checked + 1, exact + (met == count)
    assert checked >= 15
    assert exact >= 0.8 * checked  # Else the count would be too lenient to show anything.


def test_a_slightly_wrong_linkage_or_line_fails_that_check():
    found = synthesise("ball-double-burmester", alpha_a=5, alpha_b=40)[0]
    assert coincident_points(found.linkage, found.line) == 5
    assert coincident_points(replace(found.linkage, ground_b=found.linkage.ground_b * 1.0001), found.line) == 2
    assert coincident_points(found.linkage, Line(found.line.point, found.line.angle + 0.001)) == 1


@pytest.mark.parametrize(
    ("family", "ranges", "promised"),
    [row for row in PROMISES if row[0].endswith(("intersection", "intersections", "tangent", "inflections", "line"))]
    + [row for row in PROMISES if row[0] in ("evans", "conchoidal", "slider-crank-cognates")],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_turning_the_input_through_the_span_runs_one_way_from_contact_to_contact(family, ranges, promised):
    usable = [pair for pair in draws(family, 40, ranges if family == "evans" else {}) if pair[1].usable]
    assert len(usable) >= 5
    for given, found in usable:
        contacts = [distance for distance, _ in promised(given, found)][: 2 if family == "ball-intersection" else None]
        local = found.line.local(found.linkage.poses(np.linspace(*found.span, 2000)).tracer)
        assert np.sort(local[[0, -1]]) == pytest.approx([min(contacts), max(contacts)], abs=1e-7)
        assert len(set(np.sign(np.diff(local.real)))) == 1


@pytest.mark.parametrize("ground", [1.5, 2, 2.2, 2.9])
def test_hoeken_ripples_evenly_about_its_line(ground):
    (found,) = synthesise("hoeken", ground=ground)
    offset = found.line.local(found.linkage.poses(np.linspace(*found.span, 4001)).tracer).imag
    extremes = offset[[0, *(np.flatnonzero(np.diff(np.sign(np.diff(offset)))) + 1), -1]]
    assert extremes == pytest.approx(found.details["deviation"] * (-1) ** np.arange(7), rel=1e-4)
    assert found.span[1] - found.span[0] == found.details["sweep"]


@pytest.mark.parametrize("n", [1, -1])
def test_watts_best_tracer_leaves_the_line_as_the_fifth_power(n):
    (found,) = synthesise("watt-burmester", input=0.7, follower=2.3, n=n)
    near, far = found.line.local(found.linkage.poses([1, 2]).tracer).imag
    assert np.log2(far / near) == pytest.approx(5, abs=0.05)


@pytest.mark.parametrize("ground", [1.1, 1.5, 1.7, 2, 2.5])
def test_hoeken_is_usable_only_while_its_ripple_runs_one_way(ground):
    (found,) = synthesise("hoeken", ground=ground)
    steps = np.diff(found.linkage.poses(np.linspace(*found.span, 2000)).tracer.real)
    assert found.usable == (steps.min() * steps.max() > 0)


def test_hoeken_closes_into_six_coincident_points():
    (found,) = synthesise("hoeken", ground=3)
    assert coincident_points(found.linkage, found.line) == 6


def test_oblique_evans_returns_to_the_line_as_the_follower_lengthens():
    for variant in ("tangent", "three-point"):
        (found,) = synthesise("evans", omega=-15, beta=12, alpha=70, rho=0.2, k=1e6, variant=variant)
        mirror_pin = np.exp(1j * np.radians(39)) + 0.2 * np.exp(1j * np.radians(-15))
        turn = np.angle(
            (mirror_pin - found.linkage.ground_a) / (found.linkage.pin_a - found.linkage.ground_a), deg=True
        )
        assert found.line.local(found.linkage.turned(turn).tracer) == pytest.approx(
            2 * np.cos(np.radians(31)), abs=1e-5
        )


def test_the_inflection_curve_mirrors_in_its_axis():
    pairs = [pair for pair in draws("symmetrical-inflection", 30, WIDE) if pair[1].variant == "cranks A, B"]
    assert len(pairs) >= 10
    for _, found in pairs:
        axis = Line(found.linkage.ground_a, found.details["axis_angle"])
        for x, y in found.linkage.mirrored(axis).path(5):
            assert coincident_points(found.linkage, Line(complex(x, y), 30.0)) >= 1
