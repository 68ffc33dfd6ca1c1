"""Feet, claws, sockets and shanks. `assert_true_front` re-measures each demand by the plain way."""

import numpy as np
import pytest
from plain_checks import assert_true_front, example, quickly
from plain_measures import held_loads, trace

from optimiser.search.given import row_of
from optimiser.search.model.formulation import Model
from optimiser.search.refinement.verify import verify
from optimiser.search.relaxation import obstacles
from optimiser.text.front import summary
from optimiser.text.obstacles import obstacle_message
from problems import read_linkage, read_problem

CRANK = {"drive": "crank", "objectives": ["size"], "return_side": "pivots"}
LAMBDA = {"ground": 80, "input": 40, "coupler": 100, "follower": 100, "along": 200, "input_angle": 90}


def whole_curve(design):
    return trace(design.linkage, np.linspace(0, 360, 3601))[2].T


def test_a_leg_is_not_lost_among_smaller_ones_that_cannot_be_made_straight_enough():
    targets = {"deviation": 1.5, "sweep": {"min": 140}, "step_height": 25, "transmission": 20}
    placing = {"line": {"start": [0, 0], "end": [150, 0]}, "space": {"envelope": {"box": [[-250, 30], [400, 450]]}}}
    front = quickly(CRANK | placing | {"targets": targets})
    assert_true_front(front)
    assert front[0].measures["size"] <= 158


def test_the_bundled_walker_keeps_its_foot_out_of_the_floor():
    front = quickly(example("walker"))
    assert_true_front(front)
    _, y = whole_curve(front[0])
    assert y.min() >= -1.2
    assert y.max() >= 15
    assert "comes back on the side of the pivots" in summary(front, 100, verbose=True)


def test_the_bundled_claw_overshoots_the_line_itself_by_no_more_than_its_overtravel():
    front = quickly(example("claw"))
    assert_true_front(front)
    x, y = whole_curve(front[0])
    assert -0.5 <= y.min() < y.max() <= 7.62 + 0.5
    assert -0.1 <= x.min() < 1.5 <= x.max()


@pytest.mark.parametrize("side", ["pivots", "away"])
def test_the_return_side_holds_with_nothing_placed_and_a_step_of_nothing(side):
    front = quickly(CRANK | {"return_side": side, "targets": {"stroke": 50, "deviation": 0.5, "step_height": 0}})
    assert_true_front(front)
    pivots = (front[0].linkage.ground_a + front[0].linkage.ground_b).imag
    assert np.sign(whole_curve(front[0])[1].mean() * pivots) == (1 if side == "pivots" else -1)


def test_a_tip_ends_in_its_socket_on_a_servos_range_and_folds_into_its_box():
    front = quickly(
        {
            "objectives": ["torque"],
            "targets": {"deviation": 30, "transmission": 35, "end_deviation": 2, "input_angle": {"min": 0, "max": 180}},
            "line": {"start": [380, 200], "end": [560, 200]},
            "space": {"pivots": {"box": [[20, 20], [380, 420]]}, "stowed": {"box": [[0, 0], [400, 440]]}},
            "load": {"force": [0, -1], "link_weight": 0.002},
        }
    )
    assert_true_front(front)
    best = front[0]
    assert abs(best.linkage.turned(best.input_turn).tracer - (560 + 200j)) <= 2
    torque, _ = held_loads(best.linkage, np.linspace(0, best.input_turn, 2001), [0, -1], 0.002)
    assert best.measures["torque"] == pytest.approx(np.abs(torque).max(), rel=1e-4)


@pytest.mark.parametrize(("least", "most"), [(-30, 30), (150, 210)])
def test_the_inputs_range_holds_in_the_frame_of_the_line(least, most):
    targets = {"stroke": 100, "deviation": 0.1, "input_angle": {"min": least, "max": most}}
    assert_true_front(quickly({"objectives": ["size"], "targets": targets}))


def test_a_straight_shank():
    targets = {"stroke": 120, "deviation": 1, "transmission": 30, "across": 0}
    front = quickly({"objectives": ["size"], "targets": targets})
    assert_true_front(front)
    linkage = front[0].linkage
    assert abs(((linkage.tracer - linkage.pin_a) / (linkage.pin_b - linkage.pin_a)).imag) < 1e-9
    assert (front[0].measures["across"], front[0].measures["size"]) == (0, pytest.approx(36.28, rel=0.02))


def test_a_tracer_that_is_marked_out_keeps_its_sign_and_goes_on_the_grid_so():
    targets = {"stroke": 120, "deviation": 0.5, "across": -15, "along": {"min": -80, "max": -20}}
    front = quickly({"objectives": ["size"], "targets": targets, "build": {"round_to": 1}})
    assert_true_front(front)
    assert front[0].measures["across"] == -15
    assert all(front[0].measures[name] % 1 == 0 for name in ("ground", "input", "coupler", "follower", "along"))


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"targets": {"input_angle": {"min": 100, "max": 300}}}, "needs input_angle wider by 10.1° at each end"),
        (
            {"return_side": "pivots"},
            'needs the tracer to cross the line on its way back (asked: return_side = "pivots")',
        ),
        ({"line": {"start": [150, 160], "end": [10, 160]}, "targets": {"overtravel": 20}}, "line longer by 10.1 mm"),
        ({"linkage": LAMBDA | {"rotation": 3, "vary": "along"}}, 'needs "rotation" in vary too, to change by 3.01°'),
    ],
)
def test_what_stands_in_the_way_is_named_in_its_own_unit(keys, said):
    placing = {"drive": "crank", "space": {"pivots": {"box": [[-9, -9], [99, 9]]}}}
    model = Model.of(read_problem(placing | keys | {"targets": {"deviation": 1, **keys.get("targets", {})}}))
    (miss,) = verify(model, row_of(model, read_linkage({"linkage": LAMBDA}).machine, 180, "user")[None])
    ((design, needs),) = obstacles(model, [miss])
    assert said in obstacle_message(model.problem, design, needs)
