"""`fourbar dwell` on a linkage that follows a path or a function."""

import json
from dataclasses import replace

import numpy as np
import pytest
from sample_followers import LINKAGE, problem_table, rows, traced
from typer.testing import CliRunner

from fourbar import Linkage
from optimiser.cli.app import app

HOEKEN = Linkage.from_lengths(80, 40, 100, 100, tracer=200, input_angle=90)


def run(tmp_path, table, *options):
    (tmp_path / "a.json").write_text(json.dumps(table))
    return CliRunner().invoke(app, ["dwell", str(tmp_path / "a.json"), "--json", *options])


def on_path(linkage, start, turn):
    """Posed away from its stroke, which is for the command to find."""
    points, table = traced(start + np.linspace(0, turn, 9), linkage)[0], problem_table("path", linkage)
    del table["linkage"]["input_turn"]
    return table | {"path": {"points": rows(points.real, points.imag)}}


def test_an_arc_gets_a_pinned_dyad_that_rests_on_it(tmp_path):
    record = json.loads(run(tmp_path, on_path(LINKAGE, 100, 70)).stdout)
    assert (record["kind"], record["start"], record["input_turn"]) == (
        "pinned",
        pytest.approx(100, abs=0.1),
        pytest.approx(70, abs=0.1),
    )
    radii = np.abs(traced(np.linspace(100, 170))[0] - complex(*record["dyad"]["pin"]))
    assert radii == pytest.approx(record["dyad"]["rod"], rel=0.01)


def test_a_tracer_that_draws_its_arc_by_being_on_a_pin_gets_a_warning(tmp_path):
    table = on_path(replace(LINKAGE, tracer=LINKAGE.pin_b + 0.1), 30, 90)
    assert "a min for arm_b" in json.loads(run(tmp_path, table).stdout)["warnings"][-1]


def test_a_slot_is_not_put_on_an_arc(tmp_path):
    record = json.loads(run(tmp_path, on_path(LINKAGE, 100, 70), "--kind", "slider").stdout)
    assert record["length"] == 90
    assert "as --kind pinned would" in record["warnings"][-1]


def test_a_straight_path_is_a_straight_stroke(tmp_path):
    record = json.loads(run(tmp_path, on_path(HOEKEN, 30, 120), "--swing", "15").stdout)
    assert (record["kind"], record["length"]) == ("slotted", pytest.approx(120, abs=0.1))
    assert record["wobble"] < 0.01 * record["travel"]


def test_a_closed_path_has_no_stroke_to_rest_on(tmp_path):
    record = json.loads(run(tmp_path, problem_table("closed path"), "--kind", "slider").stdout)
    assert record["length"] == 90
    assert "neither straight nor an arc" in record["warnings"][-1]


def test_a_function_has_no_tracer_to_drive_a_dwell(tmp_path):
    result = run(tmp_path, problem_table("function"))
    assert "this problem has none" in f"{result.exception} {result.stderr}"
