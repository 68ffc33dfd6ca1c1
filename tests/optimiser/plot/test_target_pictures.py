"""Pictures of a path, poses and a function, read back from their axes."""

import numpy as np
import pytest
from sample_followers import BODY, INPUT_ZERO, LINKAGE, SHIFTS, TURNS, TWISTS, sample_follower, traced

from fourbar import InputError
from optimiser.plot import plot_design, plot_deviation, plot_motion, plot_return_path, style


@pytest.fixture
def ax():
    return style.new_figure(arrange=False).add_subplot()


def lines(ax):
    return {line.get_label(): line.get_xydata() @ [1, 1j] for line in ax.lines}


def dots(ax):
    [found] = [line.get_xydata().T for line in ax.lines if line.get_marker() in ("o", "s")]
    return found


def keys(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_poses_are_numbered_frames_at_their_angles_and_there_is_no_line(ax):
    drawn = lines(plot_design(sample_follower("timed poses")[0], ax))
    tracer, coupler, _ = traced(TURNS)
    assert "line" not in drawn
    assert drawn["target"] == pytest.approx(tracer + SHIFTS)
    assert drawn["working part"][[0, -1]] == pytest.approx(tracer[[0, -1]])
    arrows = np.array([line[2] - line[1] for line in drawn.values() if len(line) == 6])
    assert np.sign(arrows) == pytest.approx(np.exp(1j * np.radians(coupler + BODY + TWISTS)))
    assert [complex(*text.xy) for text in ax.texts if text.get_text().isdigit()] == pytest.approx(tracer + SHIFTS)


def test_a_function_has_two_swings_and_no_tracer(ax):
    drawn = lines(plot_design(sample_follower("function")[0], ax))
    assert "coupler curve" not in drawn
    assert min(np.abs(line - LINKAGE.tracer).min() for line in drawn.values()) > 1
    inputs, followers = drawn["target"].reshape(2, -1) - [[LINKAGE.ground_a], [LINKAGE.ground_b]]
    assert inputs == pytest.approx((LINKAGE.pin_a - LINKAGE.ground_a) * np.exp(1j * np.radians(TURNS)))
    assert followers == pytest.approx(50 * np.exp(1j * np.radians(traced(TURNS)[2] + TWISTS)))


def test_the_errors_of_poses_are_distances_and_angles_with_their_limits(ax):
    design, problem = sample_follower("timed poses")
    assert plot_deviation(design, ax, problem) is ax
    _, twin = ax.figure.axes
    assert dots(ax)[1] == pytest.approx(np.abs(SHIFTS), abs=1e-9)
    assert dots(twin)[1] == pytest.approx(np.abs(TWISTS), abs=1e-9)
    assert {"worst 0.3 mm", "worst ±0.4°", "limit ±1°"} < set(keys(twin))


def test_the_error_of_a_function_is_the_followers_against_the_input(ax):
    inputs, errors = dots(plot_deviation(sample_follower("function")[0], ax))
    assert (inputs, errors) == (pytest.approx(TURNS + INPUT_ZERO), pytest.approx(-TWISTS, abs=1e-9))


def test_the_error_from_an_outline_is_drawn_between_its_points(ax):
    design = sample_follower("outline")[0]
    start, *arc, end = traced(np.linspace(0, -20, 201))[0]
    bulge = np.abs(((np.array(arc) - start) / np.sign(end - start)).imag).max()
    curve = max(lines(plot_deviation(design, ax)).values(), key=len)
    assert curve.imag[curve.real < 2].max() == pytest.approx(bulge, rel=1e-3)


@pytest.mark.parametrize(("kind", "key"), [("path", "y"), ("function", "follower")])
def test_the_velocity_is_of_the_tracer_in_x_and_y_or_of_the_follower(ax, kind, key):
    drawn = lines(plot_motion(sample_follower(kind)[0], ax))[key]
    after, before = (traced(-drawn.real - step) for step in (1e-4, -1e-4))
    change = (after[0] - before[0]).imag if key == "y" else after[2] - before[2]
    assert drawn.real[-1] == 360
    assert drawn.imag == pytest.approx(change / 2e-4, abs=1e-6)


def test_a_return_path_needs_a_line(ax):
    with pytest.raises(InputError, match=r"has none; use plot_design"):
        plot_return_path(sample_follower("path")[0], ax)
