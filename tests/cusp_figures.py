"""Published and solved figures for cusps, and ways to check a curve that use no closed form of the product's."""

import csv
import json

import numpy as np
from places import DATA

from fourbar import Linkage

CASES = {case["name"]: case for case in json.loads((DATA / "cusp_cases.json").read_text())["cases"]}


def table(name):
    return list(csv.DictReader((DATA / f"{name}_cusp_tables.csv").read_text().splitlines()))


def case_linkage(name):
    return Linkage.from_points(list(CASES[name]["points"].values()))


def tracer_speed(linkage, turn=0.0):
    """By fourth-order central differences, as a share of pin_a's."""
    poses, weights = linkage.poses(turn + 1e-4 * np.array([-2, -1, 1, 2])), np.array([1, -8, 8, -1])
    return abs((poses.tracer @ weights) / (poses.pin_a @ weights))


def reassembled(linkage):
    """The four-bar mirrored in its ground line, with the coupler not turned over."""
    base = linkage.ground_b - linkage.ground_a
    pin_a, pin_b = (
        linkage.ground_a + base * ((pin - linkage.ground_a) / base).conjugate() for pin in linkage.joints[1:3]
    )
    place = (linkage.tracer - linkage.pin_a) / (linkage.pin_b - linkage.pin_a)
    return Linkage(linkage.ground_a, pin_a, pin_b, linkage.ground_b, pin_a + place * (pin_b - pin_a))


def traced(linkage, samples=720):
    return linkage.circuit().poses((np.arange(samples + 1) + 0.37) / samples).tracer


def crossings(first, second=None):
    """Where two closed polylines cross, or one crosses itself."""
    other = first if second is None else second
    step, other_step = np.diff(first)[:, None], np.diff(other)[None]
    offset = other[None, :-1] - first[:-1, None]
    skew = (step.conj() * other_step).imag + 1e-300
    with np.errstate(over="ignore"):
        along, other_along = (offset.conj() * other_step).imag / skew, (offset.conj() * step).imag / skew
    meet = (along >= 0) & (along < 1) & (other_along >= 0) & (other_along < 1)
    if second is None:
        meet = np.triu(meet, 2)
        meet[0, -1] = False
    rows, columns = np.nonzero(meet)
    return first[rows] + along[rows, columns] * step[rows, 0]


def distance_to_curve(points, curve):
    step = np.diff(curve)
    along = np.clip(((points[:, None] - curve[:-1]) / step).real, 0, 1)
    return np.abs(points[:, None] - curve[:-1] - along * step).min(axis=1)
