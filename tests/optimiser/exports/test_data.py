"""The CSV, the TOML and pylinkage's JSON, each read by the program that it is for."""

import numpy as np
import pandas as pd
import pytest
from plain_measures import trace
from pylinkage.mechanism import mechanism_from_json
from sample_designs import HOSTILE_NAME, KINDS, sample_design

import optimiser
from objectives import measure_stroke
from problems import read_linkage


@pytest.mark.parametrize("kind", KINDS)
def test_the_csv_is_the_stroke_and_then_the_rest_of_the_curve(tmp_path, kind):
    design, problem = sample_design(kind)
    optimiser.export(design, tmp_path / "a.csv", problem)
    table = pd.read_csv(tmp_path / "a.csv")
    stroke = table[table.in_stroke == 1]
    assert (stroke.input_turn.iloc[0], stroke.input_turn.iloc[-1]) == (0, design.input_turn)
    columns = stroke[["pin_a_x", "pin_a_y", "pin_b_x", "pin_b_y", "x", "y"]].to_numpy()
    assert np.abs(columns - np.hstack(trace(design.linkage, stroke.input_turn.to_numpy()))).max() < 1e-10
    assert stroke.travel.iloc[-1] == pytest.approx(design.measures["stroke"])
    assert stroke.offset.abs().max() == pytest.approx(design.measures["deviation"], rel=1e-3)
    # Any gap, doubling back or jump of branch would change the length of the closed curve.
    lengths = [
        np.hypot(*np.diff(path, axis=0, append=path[:1]).T)
        for path in (table[["x", "y"]].to_numpy(), design.linkage.path(5000))
    ]
    assert lengths[0].sum() == pytest.approx(lengths[1].sum(), rel=1e-4)
    assert lengths[0].max() < 0.01 * lengths[0].sum()


@pytest.mark.parametrize("with_problem", [True, False])
@pytest.mark.parametrize("kind", KINDS)
def test_the_toml_reads_back_with_the_same_figures(tmp_path, kind, with_problem):
    design, problem = sample_design(kind)
    optimiser.export(design, tmp_path / "a.toml", problem if with_problem else None)
    read = read_linkage(tmp_path / "a.toml")
    assert (read.linkage.to_linkage(), read.linkage.input_turn, read.unit) == (
        design.linkage,
        design.input_turn,
        design.unit,
    )
    measures, _ = measure_stroke(read.linkage.to_linkage(), read.linkage.input_turn, read.conditions)
    if with_problem:
        assert (measures, read.conditions) == (design.measures, problem.conditions)
    else:
        del measures["allowance"]  # Without the problem, its limit is not known,
        measures.pop("end_deviation", None)  # nor where its line ends.
        assert measures == pytest.approx({name: design.measures[name] for name in measures})
        assert (read.line is None, read.drive == "crank") == (problem.line is None, problem.drive == "crank")


def test_the_name_stays_text(tmp_path):
    name = f"{HOSTILE_NAME}\n[load]\nforce = [1, 1]"
    design, problem = sample_design(name=name)
    optimiser.export(design, tmp_path / "a.toml", problem)
    read = read_linkage(tmp_path / "a.toml")
    assert (read.name, read.load) == (name, None)
    optimiser.export(design, tmp_path / "a.json", problem)
    assert mechanism_from_json(tmp_path / "a.json").name == name.replace("\n", " ")


@pytest.mark.parametrize("kind", KINDS)
def test_pylinkage_traces_the_same_path(tmp_path, kind):
    design, problem = sample_design(kind)
    optimiser.export(design, tmp_path / "a.json", problem)
    mechanism = mechanism_from_json(tmp_path / "a.json")
    if problem.drive == "crank":
        turns = np.sign(design.input_turn) * np.arange(1, 361)
    else:  # there and back
        turns = design.input_turn * (1 - np.abs(np.arange(1, 181) / 90 - 1))
    tracer = mechanism.joints.index(mechanism.get_joint("tracer"))
    traced = np.array([pose[tracer] for pose in mechanism.step(len(turns))]) @ [1, 1j]
    assert np.abs(traced - design.linkage.poses(turns).tracer).max() < 1e-11 * design.linkage.size


@pytest.mark.parametrize("kind", KINDS)
def test_the_path_has_the_velocity_and_acceleration_of_its_own_points(tmp_path, kind):
    design, problem = sample_design(kind)
    optimiser.export(design, tmp_path / "a.csv", problem)
    table = np.genfromtxt(tmp_path / "a.csv", delimiter=",", names=True)
    velocity, acceleration = (table[f"{rate}_x"] + 1j * table[f"{rate}_y"] for rate in ("velocity", "acceleration"))
    step, stroke = np.sign(design.input_turn) * 1e-2, table["in_stroke"] == 1
    before, at, after = (trace(design.linkage, table["input_turn"][stroke] + n * step)[2] @ [1, 1j] for n in (-1, 0, 1))
    for found, expected in ((velocity, (after - before) / 2e-2), (acceleration, (after - 2 * at + before) / 1e-4)):
        assert found[stroke] == pytest.approx(expected, abs=1e-4 * np.abs(expected).max())
    # Beyond the stroke the tracer goes on round its curve, whichever way the input must turn for that.
    onward = np.gradient(table["x"] + 1j * table["y"])[~stroke][1:-1] / velocity[~stroke][1:-1]
    assert np.nanmedian(np.abs(np.angle(onward))) < 0.01
    assert np.mean(onward.real < 0) < 0.01


@pytest.mark.parametrize("kind", KINDS)
def test_our_pylinkage_file_reads_back_with_its_unit_drive_and_stroke(tmp_path, kind):
    design, problem = sample_design(kind)
    optimiser.export(design, tmp_path / "a.json", problem)
    read = read_linkage(tmp_path / "a.json")
    assert (read.unit, read.drive, read.linkage.input_turn) == (problem.unit, problem.drive, design.input_turn)
    assert read.linkage.to_linkage().joints == pytest.approx(design.linkage.joints, abs=1e-11 * design.linkage.size)
