"""Numbers, tables and text as a person reads them."""

import math

import pytest

from objectives import MEASURES
from optimiser.formatting.figures import dimension, figure, heading, quantity
from optimiser.formatting.layout import table, table_in_blocks
from optimiser.formatting.words import plain_text


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (-0.0, "0"),
        (100.0, "100"),
        (0.0123456, "0.01235"),
        (9999.7, "10000"),
        (123456.7, "123457"),
        (-2.5e-7, "-2.5e-7"),
        (3e12, "3e12"),
        (math.inf, "inf"),
    ],
)
def test_figures(value, text):
    assert figure(value) == text


def test_units():
    names = ("stroke", "transmission", "link_ratio", "torque", "pin_force")
    assert [quantity(2.5, MEASURES[name], "in") for name in names] == ["2.5 in", "2.5°", "2.5", "2.5 N·in", "2.5 N"]
    assert [heading(MEASURES[name], "in") for name in names[:3]] == ["stroke (in)", "transmission (°)", "link_ratio"]
    assert dimension(-1e-9, 3) == "0.000"


def test_text_cannot_steer_a_terminal():
    assert plain_text("a\x1b[2J\nb\x9b \u2028é漢") == "a [2J b   é漢"


def test_a_table_sets_words_to_the_left_and_figures_to_the_right():
    assert table([["stroke", "100"], [], ["size", "7"]]) == ["  stroke  100", "", "  size      7"]


@pytest.mark.parametrize(("width", "blocks"), [(22, 1), (21, 2), (1, 3)])
def test_a_table_too_wide_is_cut_into_blocks_that_each_keep_their_labels(width, blocks):
    lines = table_in_blocks([["size", "1111", "2222", "3333"]], width)
    rows = [line.split() for line in lines if line]
    assert [row[0] for row in rows] == ["size"] * blocks
    assert [cell for row in rows for cell in row[1:]] == ["1111", "2222", "3333"]
