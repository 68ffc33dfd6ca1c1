"""The report of a problem with no line, and of a body with an outline."""

import numpy as np
import pytest
from plain_checks import example, quickly
from plain_machines import slid, table_of, tracks_of, turned
from stage_reading import read_chart

SQUAREST = {"objectives": ["transmission"], "drive": "crank"}


@pytest.mark.parametrize(
    ("targets", "output"),
    [
        ({"swing": 75, "time_ratio": 1.2}, lambda design, at: turned(at, "follower")),
        ({"coupler_rotation": {"min": 50, "max": 60}}, lambda design, at: turned(at, "coupler")),
        ({"slide": {"min": 90, "max": 91}, "time_ratio": 1.2}, slid),
    ],
)
def test_what_was_asked_is_charted_over_the_turn(show, targets, output):
    front = quickly(SQUAREST | {"targets": targets})
    design, page, turns = front.pick(), show(front), np.linspace(0, 360, 181)
    expected = output(design, tracks_of(table_of(design), np.sign(design.input_turn) * turns))
    along, charted = read_chart(page, "range")
    assert charted == pytest.approx(np.interp(along, turns, expected), abs=np.ptp(expected) / 50)
    assert "deviation" not in page.inner_text("main")


def test_the_body_moves_from_its_first_outline_to_its_last(show):
    page = show(quickly(example("door", objectives=["transmission"])))
    wanted = [list(each.bounding_box().values()) for each in page.locator("#stage .wanted.solid").all()]
    for scrubbed, box in zip(("0", "360"), wanted, strict=True):
        page.fill("#scrub", scrubbed)
        assert list(page.locator("#stage .body.solid").bounding_box().values()) == pytest.approx(box, abs=8)
    assert "body keep out" in page.inner_text("#stage-key")
