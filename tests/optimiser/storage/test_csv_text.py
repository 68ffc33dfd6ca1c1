"""Text stays text in a spreadsheet."""

import pytest

from optimiser.storage.csv_text import text_cell


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\tx", "\uff1d1"])
def test_a_formula_becomes_text(text):
    assert text_cell(text) == "'" + text


def test_ordinary_text_is_left_alone():
    assert text_cell("ball-burmester") == "ball-burmester"
