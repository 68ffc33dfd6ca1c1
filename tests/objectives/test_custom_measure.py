"""A pipeline's own measure."""

import pickle

import numpy as np
import pytest

from fourbar import InputError, Linkage
from objectives import custom_measure, measure_stroke

# pin_a goes round (10, 20) at radius 1, from 107 to 277 degrees: through its leftmost and its lowest points.
LINKAGE = Linkage.from_lengths(2.2, 1, 2.8, 2.8, 5.6, input_angle=90).moved(10 + 20j, 17)


def height_of_pin_a(poses):
    return poses.pin_a.imag


def value(function, **options):
    return measure_stroke(LINKAGE, 170, measures=[custom_measure("mine", function, **options)])[0]["mine"]


def test_the_worst_pose_counts_in_the_user_s_coordinates_even_between_samples():
    assert value(height_of_pin_a, better="more") == pytest.approx(19, abs=1e-8)
    assert value(height_of_pin_a, better="less") == pytest.approx(LINKAGE.pin_a.imag)
    assert value(lambda poses: -poses.pin_a.real) == pytest.approx(-9, abs=1e-8)


def test_one_number_for_a_design_is_taken_as_it_is():
    assert value(lambda poses: poses.ground_b[:, -1].real) == pytest.approx(LINKAGE.ground_b.real)
    assert value(lambda poses: poses.tracer[:, :1].imag, better="more") == pytest.approx(LINKAGE.tracer.imag)
    assert value(lambda poses: [7] * len(poses.tracer)) == 7


def test_a_nan_in_any_pose_is_not_hidden():
    assert np.isnan(value(lambda poses: np.where(poses.pin_a.real < 9.001, np.nan, 1.0)))


def test_a_bare_target_follows_the_better_way_and_it_can_be_sent_to_a_worker():
    assert custom_measure("mine", height_of_pin_a).bare == "max"
    sent = pickle.loads(pickle.dumps(custom_measure("mine", height_of_pin_a, better="more")))
    assert sent.bare == "min"
    assert measure_stroke(LINKAGE, 170, measures=[sent])[0]["mine"] == pytest.approx(19)


@pytest.mark.parametrize(
    "function", [lambda poses: poses.tracer, lambda poses: 1.0, lambda poses: poses.tracer.real.T, lambda poses: None]
)
def test_a_wrong_kind_of_answer_is_refused(function):
    with pytest.raises(InputError, match="return real numbers"):
        value(function)


@pytest.mark.parametrize("name", ["id", "tracer_x", "link_length", "My measure", "=1+1", ""])
def test_a_name_that_would_spoil_the_results_is_refused(name):
    with pytest.raises(InputError, match="name"):
        custom_measure(name, height_of_pin_a)


@pytest.mark.parametrize("option", [{"better": "higher"}, {"dimension": "area"}])
def test_an_unknown_option_is_refused(option):
    with pytest.raises(InputError, match=f"{next(iter(option))} is"):
        custom_measure("mine", height_of_pin_a, **option)
