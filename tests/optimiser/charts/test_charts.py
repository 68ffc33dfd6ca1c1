"""`optimiser.chart`, and its table and picture."""

import csv

import pytest
from places import DATA

import optimiser
from fourbar import InputError
from fourbar.synthesis import FAMILIES
from optimiser.charts.cells import header, rows
from optimiser.plot.chart import plot_chart
from optimiser.plot.style import new_figure
from optimiser.text.chart import chart_text


@pytest.mark.parametrize("name", FAMILIES)
def test_every_family_has_a_chart(name):
    chart = optimiser.chart(name, steps=4)
    assert any(cell.best for cell in chart.cells)
    assert len(set(header(chart))) == len(header(chart))
    assert {len(row) for row in rows(chart)} == {len(header(chart))}
    assert all(field == field for row in rows(chart) for field in row)
    assert chart_text(chart).startswith(name)


def test_the_two_cusp_table_is_the_corrected_one():
    published = csv.DictReader((DATA / "two_cusp_tables.csv").read_text("utf-8").splitlines())
    printed = [row for row in published if float(row["xi_deg"]) == 10]
    table = optimiser.chart("two-cusps", {"xi": 10, "alpha": (5, 85, 5)}).table.set_index("alpha")
    assert printed
    for row in printed:
        found = table.loc[float(row["alpha_deg"])]
        assert found["type"] == row["correct_type"]
        for ours, theirs in (("input", "a"), ("ground", "d"), ("transmission_min", "mu_min_deg")):
            assert found[ours] == pytest.approx(float(row[f"correct_{theirs}"]), abs=1e-4)


def test_axes_follow_x_and_y_and_the_rest_are_held():
    chart = optimiser.chart("watt", {"follower": 1}, y="k", steps=2)
    assert ([axis.name for axis in chart.axes], chart.held) == (["input", "k"], {"follower": 1, "gamma": 90, "n": 1})


def test_unusable_cells_are_blank_in_the_picture():
    chart = optimiser.chart("watt", {"input": (1, 13, 6), "follower": (1, 2, 1)})
    ax = new_figure().add_subplot()
    assert plot_chart(chart, ax) is ax
    assert ax.collections[0].get_array().mask.tolist() == [[False, True, True]] * 2
    with pytest.raises(InputError, match="no figure"):
        plot_chart(chart, ax, show="colour")
