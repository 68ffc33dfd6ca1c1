"""The report of a dwell charts its output."""

import numpy as np
import pytest
from plain_dwells import ASKED, dwell_front, moved
from stage_reading import read_chart


@pytest.mark.parametrize("kind", ASKED)
def test_the_output_is_charted_from_rest_over_the_turn_and_close_up(show, kind):
    design, page = dwell_front(kind)[0], show(dwell_front(kind))
    turns = np.linspace(0, 360, 7201)
    output = moved(design.machine, np.sign(design.input_turn) * turns)[1]
    resting = output[turns <= abs(design.input_turn)]
    output -= (resting.min() + resting.max()) / 2
    for name, reach in (("output", design.measures["travel"]), ("wobble", design.deviation)):
        turned, charted = read_chart(page, name)
        assert charted == pytest.approx(np.interp(turned, turns, output), abs=reach / 50)
    turned, velocity = read_chart(page, "velocity")
    expected = np.gradient(output, turns)
    assert velocity == pytest.approx(np.interp(turned, turns, expected), abs=abs(expected).max() / 100)
