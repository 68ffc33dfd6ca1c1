"""What the solvers rely on, whatever the topology: genes that stand for points, and Jacobians."""

import numpy as np
import pytest

from fourbar import Linkage
from fourbar.topologies import PINNED_DWELL
from optimiser.search.given import row_of
from optimiser.search.model import genes
from optimiser.search.model.formulation import Model
from optimiser.search.model.four_bar import FourBar
from optimiser.search.model.jacobian import linearise
from problems import read_problem

LINKAGE = Linkage.from_lengths(44, 20, 56, 50, 90 + 25j, input_angle=90)
PROBLEM = read_problem({"objectives": ["deviation"], "targets": {"stroke": 100}})


def test_a_jacobian_is_by_row_term_and_free_column_and_per_unit():
    rows, units = np.array([[1.0, 7, 2], [3, 7, 5]]), np.array([[1.0, 10], [2, 1]])
    values, jacobian = linearise(lambda x: x[:, :1] * x[:, 1:] ** 2, rows, np.array([0, 2]), 1e-8, units)
    assert values.tolist() == [[49, 4], [147, 75]]
    assert jacobian == pytest.approx(np.array([[[49, 0], [4, 40]], [[98, 0], [50, 30]]]), rel=1e-6)


def test_a_row_that_is_not_finite_has_a_jacobian_of_zeros_and_spoils_no_other():
    _, jacobian = linearise(lambda x: 2 * x, np.array([[np.nan], [1.0]]), np.array([0]), 1e-8)
    assert jacobian.ravel() == pytest.approx([0, 2])


def test_any_number_of_points_comes_back_from_its_genes_and_is_mirrored():
    encoding, points = FourBar(PROBLEM, PINNED_DWELL), np.random.default_rng(0).normal(size=(3, 7, 2)) @ [1, 1j]
    rows, ground = np.zeros((3, encoding.width)), points[:, 3:4] - points[:, :1]
    encoding.set_points(rows, points)
    assert points[:, :1] + ground * encoding.points(rows) == pytest.approx(points)
    assert rows[:, genes.HEADING] == pytest.approx(np.angle(ground[:, 0]))
    mirrored = encoding.reoriented(rows, -np.ones(3), np.ones(3))
    assert encoding.points(mirrored) == pytest.approx(encoding.points(rows).conj())


def test_a_four_bars_relatives_draw_the_same_stroke():
    model = Model.of(PROBLEM)
    which = np.arange(model.encoding.relative_count)
    rows = model.encoding.relatives(np.tile(row_of(model, LINKAGE.machine, 30, "user"), (len(which), 1)), which)
    ends = model.evaluate(rows).strokes.poses.tracer[:, [0, -1]]
    assert ends == pytest.approx(np.tile(ends[0], (len(which), 1)))
    assert len(np.unique(model.descriptors(rows).round(6), axis=0)) == len(which)


def test_a_four_bar_is_assembled_from_its_dimensions_unless_they_cannot_meet():
    model = Model.of(PROBLEM)
    encoding = model.encoding
    (points,) = encoding.points(row_of(model, LINKAGE.machine, 30, "user")[None])
    own, apart = encoding.assembled(encoding.dimensions(points) * [[1] * 6, [9, 1, 1, 1, 1, 1]], points)
    assert own == pytest.approx(points)
    assert np.isnan(apart).all()


@pytest.mark.parametrize("kind", ["slider-crank", "swinging-block", "six-bar"])
def test_a_shape_that_is_posed_afresh_keeps_its_links(kind):
    function = {"output": "slide" if kind == "slider-crank" else "angle", "pairs": [[0, 0], [5, 3]]}
    model = Model.of(read_problem({"mechanism": kind, "function": function}))
    rows = np.random.default_rng(0).normal(size=(20, model.width))
    rows[:, genes.MIDDLE], rows[:, genes.HALF_TURN] = 0.02, 0.01
    before, after = (model.evaluate(each).strokes.machine for each in (rows, model.encoding.recentred(rows)))
    sound = np.abs(before.leans).min(axis=-1) > 0.5
    assert sound.any()
    for pin in ("ground_a", "pin_a"):
        assert after.start[pin][sound] == pytest.approx(before.start[pin][sound])
