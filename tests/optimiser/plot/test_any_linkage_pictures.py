"""Pictures of linkages that are no four-bars, against Newton's method."""

import numpy as np
import pytest
from PIL import Image
from random_machines import DYADS, SLIDER_CRANK, plainly_moved, random_table

import optimiser
from optimiser.analysis.existing_stroke import own_design
from optimiser.formatting.palette import of_bodies
from optimiser.plot import plot_design, plot_deviation, style
from problems import read_problem


def lines_of(ax):
    return {line.get_label(): line.get_xydata() @ [1, 1j] for line in ax.lines}


def test_every_body_is_drawn_at_both_ends_of_the_stroke():
    table = random_table(np.random.default_rng(1), DYADS)
    design = own_design(read_problem({"linkage": table}))
    lines = lines_of(plot_design(design, style.new_figure().add_subplot()))
    moved = plainly_moved(table, np.radians(np.linspace(0, design.input_turn, 12)))
    for body, points in list(table["bodies"].items())[1:]:
        bar, (shift, spin) = np.array([complex(*table["points"][name]) for name in points[:2]]), moved[body]
        assert lines[body] == pytest.approx(bar)
        if "tracer" in points:
            end = shift[-1] + spin[-1] * complex(*table["points"]["tracer"])
            assert lines["straight part"][-1] == pytest.approx(end)
    assert "existing" in design._repr_html_()


def test_an_exact_line_shows_no_rounding_errors():
    turned = {name: [0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y] for name, (x, y) in SLIDER_CRANK["points"].items()}
    slides = {"tracer": {"body": "ground", "angle": np.degrees(np.arctan2(0.8, 0.6))}}
    design = own_design(read_problem({"linkage": SLIDER_CRANK | {"points": turned, "slides": slides}}))
    assert not plot_deviation(design, style.new_figure().add_subplot()).lines[1].get_ydata().any()


def test_a_tracer_that_turns_back_is_animated(tmp_path):
    optimiser.export(
        read_problem({"linkage": SLIDER_CRANK | {"input_turn": 360}, "drive": "crank"}), tmp_path / "a.gif"
    )
    with Image.open(tmp_path / "a.gif") as gif:
        assert gif.n_frames == 72


def test_each_of_sixteen_bodies_has_its_own_colour():
    assert len(set(of_bodies(["ground", "input", *map(str, range(14))]).values())) == 16
