"""Tesar's worked linkages, rebuilt from their parameters."""

import json
import math

import numpy as np
import pytest
from places import DATA

from fourbar import Line, Linkage
from fourbar.synthesis import synthesise

FIGURES = {entry["figure"]: entry for entry in json.loads((DATA / "tesar_linkages.json").read_text())}
EVANS = {"variant": "three-point"}
RECIPES = {
    37: ("ball-double-burmester", {"alpha_a": 65, "alpha_b": 165}, "cranks A, B"),
    39: ("ball-burmester", {"alpha_a": 50, "alpha_b": 20, "alpha_d": 80}, "cranks A, B"),
    41: ("ball-burmester", {"alpha_a": 50, "alpha_b": 20, "alpha_d": 80}, "cranks B, C"),
    49: ("inflection-pole", {"k": -2.5, "alpha_a": 75}, "cranks A, C"),
    57: ("watt", {"input": 1, "follower": 1}, "crossed"),
    59: ("watt", {"input": 0.5, "follower": 1}, "crossed"),
    61: ("symmetrical", {"a": -1.5, "d": 4.5, "c": -0.5}, "Chebyshev type"),
    63: ("symmetrical", {"a": 1.5, "d": 1.5, "c": 5}, "Roberts type"),
    65: ("evans", {"omega": -25, "rho": 1 / 6, "k": 5 / 3, **EVANS}, "centric-rectangular, three-point"),
    67: ("evans", {"omega": -20, "rho": -13 / 7, "k": 40 / 7, **EVANS}, "centric-rectangular, three-point"),
    69: ("evans", {"omega": -20, "rho": 8 / 3, "k": 10 / 3, **EVANS}, "centric-rectangular, three-point"),
    72: ("ball-double-burmester", {"alpha_a": 5, "alpha_b": 40}, "cranks A, B"),
}
DRAWN = (51, 53, 55)  # Scaled from a drawing: the thesis gives no parameters for these.


def rebuilt(figure):
    """At size 1, with the ground along the x axis."""
    family, parameters, variant = RECIPES[figure]
    (found,) = (each for each in synthesise(family, **parameters) if each.variant == variant)
    linkage = found.linkage.swapped() if figure == 49 else found.linkage
    ground = linkage.ground_b - linkage.ground_a
    unit = ground / abs(ground) * linkage.size
    line = Line((found.line.point - linkage.ground_a) / unit, found.line.angle - np.angle(unit, deg=True))
    return Linkage.from_points((linkage.joints - linkage.ground_a) / unit), line


def test_no_figure_is_left_out():
    assert set(FIGURES) == {*RECIPES, *DRAWN}


@pytest.mark.parametrize("figure", RECIPES)
def test_the_printed_dimensions_follow_from_the_parameters(figure):
    linkage, _ = rebuilt(figure)
    printed = FIGURES[figure]["printed_dimensions"]
    lengths = [linkage.ground, linkage.input, linkage.coupler, linkage.follower, linkage.arm_a]
    assert lengths == pytest.approx([printed[name] for name in "QRSTM"], abs=2e-5)
    epsilon = np.angle((linkage.tracer - linkage.pin_a) / (linkage.pin_b - linkage.pin_a), deg=True)
    assert math.remainder(epsilon - printed["epsilon"], 360) == pytest.approx(0, abs=2e-3)
    if printed["phi0"] is not None:
        assert math.remainder(np.angle(linkage.pin_a, deg=True) - printed["phi0"], 360) == pytest.approx(0, abs=2e-3)


@pytest.mark.parametrize("figure", RECIPES)
def test_the_pose_and_the_line_are_the_recomputed_ones(figure):
    linkage, line = rebuilt(figure)
    entry = FIGURES[figure]
    assert linkage.joints == pytest.approx(Linkage.from_points(list(entry["points"].values())).joints, abs=1e-9)
    assert math.remainder(line.angle - entry["line_direction_deg"], 180) == pytest.approx(0, abs=1e-7)
    assert line.local(complex(*entry["line_point"])).imag == pytest.approx(0, abs=1e-9)


def test_the_printed_deviation_listing_of_figure_37():
    linkage, line = rebuilt(37)
    rows = [row for row in FIGURES[37]["deviation_listing"]["rows"] if row["step_deg"] != 17]  # That row is misprinted.
    local = line.local(linkage.poses([row["step_deg"] for row in rows]).tracer)
    assert np.abs(local.real) == pytest.approx([abs(row["printed_location"]) for row in rows], abs=1e-6)
    assert np.abs(local.imag) == pytest.approx([abs(row["printed_deviation"]) for row in rows], abs=1e-6)


def test_the_corrected_slider_crank_example():
    found = synthesise("ball-burmester-slider", k=0.9, alpha_a=72.5, alpha_d=45)
    distances = {round(abs(joint), 6) for each in found for joint in each.linkage.joints[:4]}
    assert distances == {0.451761, 0.858345, 0.571076, 0.359981, 0.133558, 0.147177}
    details = found[0].details
    assert [details["alpha_b"], details["alpha_c"], details["s12"]] == pytest.approx(
        [4.015, 103.1292, 0.3743], abs=1e-4
    )


def test_the_equal_crank_double_case_has_proportions_3_4_1_4():
    (found,) = synthesise("inflection-pole-double", alpha_a=60)
    lengths = np.array(list(found.linkage.lengths.values()))
    assert lengths / found.linkage.coupler == pytest.approx([3, 4, 1, 4, 0.5, 0.5])


def test_hoeken_gives_the_tabulated_proportions():
    for row in np.genfromtxt(DATA / "hoeken_linkages.csv", delimiter=",", names=True):
        (found,) = synthesise("hoeken", ground=row["ground"])
        names = ("ground", "input", "coupler", "follower", "arm_a")
        assert [found.linkage.lengths[name] for name in names] == pytest.approx([row[name] for name in names])
