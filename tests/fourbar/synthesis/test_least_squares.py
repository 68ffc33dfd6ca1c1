from dataclasses import replace

import numpy as np
import pytest
from random_constructions import draws

from fourbar import Linkage, curvature
from fourbar.kernel import Machine
from fourbar.synthesis.least_squares import straightest_tracer
from fourbar.topologies import FOUR_BAR

LINKAGE = Linkage.from_lengths(1, 0.45, 1.1, 1.3, 0.3j, input_angle=160).moved(3 - 2j, 40)


def squared_offsets(linkage, turns):
    path = linkage.poses(turns).tracer
    path = path - path.mean()
    return np.linalg.svd([path.real, path.imag], compute_uv=False)[1] ** 2


def test_no_tracer_near_or_far_is_straighter():
    rng = np.random.default_rng(0)
    turns = np.linspace(-1, 1, 15) * np.array([[20], [50], [90], [140]])
    tracers = straightest_tracer(Machine(FOUR_BAR, np.tile(LINKAGE.joints, (4, 1))), np.radians(turns))
    for tracer, row in zip(tracers, turns, strict=True):
        best = squared_offsets(replace(LINKAGE, tracer=tracer), row)
        for step in 10 ** rng.uniform(-4, 0.5, 80) * np.exp(1j * rng.uniform(0, 7, 80)):
            assert squared_offsets(replace(LINKAGE, tracer=tracer + step), row) > best


def test_a_short_sweep_gives_the_ball_point():
    (tracer,) = straightest_tracer(LINKAGE.machine[None], np.radians(np.linspace(-0.3, 0.3, 9))[None])
    assert tracer == pytest.approx(curvature(LINKAGE).ball_point, abs=1e-3)


def test_a_degenerate_row_raises_no_warning_and_spoils_no_other():
    turns = np.tile(np.linspace(-1, 1, 9), (3, 1))
    tracers = straightest_tracer(Machine(FOUR_BAR, np.stack([np.zeros(5), LINKAGE.joints, np.full(5, np.nan)])), turns)
    assert np.isfinite(tracers).tolist() == [False, True, False]


def test_the_family_reports_the_line_that_fits_its_stroke():
    usable = [found for _, found in draws("least-squares", 30) if found.usable]
    assert len(usable) >= 10
    for found in usable:
        local = found.line.local(found.linkage.poses(np.linspace(*found.span, 200)).tracer)
        assert np.count_nonzero(np.diff(np.sign(local.imag))) >= 4
        assert len(set(np.sign(np.diff(local.real)))) == 1
