"""For docs/cusps-and-dwells.md: how little a dwell of half a turn wobbles, as drawn and as built."""

import time
import tomllib
from collections.abc import Iterator
from itertools import product

import numpy as np

from benchmarks.running import heading, row
from fourbar import Dwell, PinnedDyad, SlottedLink, design_dwell, dwell_start, motion
from fourbar.arrays import Reals
from optimiser import optimise_dwell
from problems import example_text, read_problem

LENGTH, SWINGS = 180, (30, 20, 10, 5, 4, 2)
ERROR = 0.01  # mm


def simulated(dwell: Dwell, error: float) -> Reals:
    """Minutes of arc peak to peak, by the law of cosines alone, with each dimension out by `error` either way."""
    linkage, dyad = dwell.linkage, dwell.dyad
    assert isinstance(dyad, SlottedLink | PinnedDyad)
    heading = np.sign(linkage.ground_b - linkage.ground_a)
    place = (dyad.pivot - linkage.ground_a) / heading
    drawn = [*motion.dimensions(linkage.joints), place.real, place.imag]
    drawn += [dyad.rod, dyad.rocker] if isinstance(dyad, PinnedDyad) else []
    builds = np.array(drawn) + np.array(list(product({-error, error}, repeat=len(drawn))))
    ground, crank, coupler, follower, along, across, x, y, *dyad_links = builds.T[..., None]
    first = np.angle((linkage.pin_a - linkage.ground_a) / heading)
    pin = crank * np.exp(1j * (first + np.radians(np.linspace(0, dwell.input_turn, 3601))))
    slope = np.angle(ground - pin) + motion.branch(linkage.joints) * _angle(coupler, abs(ground - pin), follower)
    arm = pin + (along + 1j * across) * np.exp(1j * slope) - (x + 1j * y)
    output = np.unwrap(np.angle(arm))
    if isinstance(dyad, PinnedDyad):
        output -= dyad.side * _angle(dyad_links[1], abs(arm), dyad_links[0])
    return np.asarray(60 * np.degrees(np.ptp(output, axis=1)))


def _angle(one: Reals, other: Reals, opposite: Reals) -> Reals:
    return np.asarray(np.arccos((one**2 + other**2 - opposite**2) / (2 * one * other)))


def least_wobble(_: list[int]) -> Iterator[str]:
    figures = "Before", "After", "Simulated", "As built", "Four-bar", "Dyad", "Link ratio", "Size", "Lever", "Seconds"
    yield heading("Kind", "Swing", "Least transmission", *figures)
    for least, kind, swing in product((23, 40), ("slotted", "pinned"), SWINGS):
        table = tomllib.loads(example_text("dwell"))
        table["targets"]["transmission"] = least
        problem = read_problem(table)
        assert problem.linkage is not None
        linkage = problem.linkage.to_linkage()
        given = design_dwell(linkage, LENGTH, kind, start=dwell_start(linkage, LENGTH, kind, swing=swing), swing=swing)
        began = time.perf_counter()
        found = optimise_dwell(given, problem)
        seconds = time.perf_counter() - began
        wobbles = 60 * given.wobble, 60 * found.wobble, simulated(found, 0).max(), simulated(found, ERROR).max()
        lever = found.dyad.rocker if isinstance(found.dyad, PinnedDyad) else found.reach[1]
        shape = found.four_bar_transmission, found.transmission, found.linkage.link_ratio, found.linkage.size, lever
        yield row(kind, swing, least, *(f"{it:.4f}" for it in wobbles), *(f"{it:.1f}" for it in (*shape, seconds)))
