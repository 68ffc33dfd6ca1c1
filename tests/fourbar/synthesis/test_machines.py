"""The sliders and six-bars that `synth` knows, moved by Newton's method."""

import json
import tomllib

import numpy as np
import pytest
from plain_machines import tracks_of
from typer.testing import CliRunner

from fourbar import ParameterError
from fourbar.synthesis import MACHINES, conchoid, hart_a_frame, hart_inversor, synthesise
from optimiser.cli.app import app
from problems.any_linkage import general_form

EXACT = [name for name, family in MACHINES.items() if family.contacts == "exact"]


@pytest.mark.parametrize("name", EXACT)
def test_each_member_draws_its_line_exactly(name):
    rng, moved = np.random.default_rng(3), 0
    for _ in range(12):
        try:
            found = synthesise(name, **{it.name: rng.uniform(it.low, it.high) for it in MACHINES[name].parameters})
        except ParameterError:
            continue
        for made in (made for made in found if np.abs(made.machine.leans).min() > 0.3):
            path = made.line.local(tracks_of(general_form(made.machine), np.linspace(0, 1, 5))["tracer"])
            assert np.abs(path.imag).max() < 1e-9 < 1e-4 < np.ptp(path.real)
            moved += 1
    assert moved > 3


def test_a_conchoid_is_on_its_line_where_it_leans_by_alpha():
    (made,) = conchoid(alpha=20, r=1.5)
    at = tracks_of(general_form(made.machine), np.linspace(0, 75, 301))
    leans = np.degrees(np.abs(np.angle((at["ground_b"] - at["tracer"]) / 1j)))
    assert np.abs(at["tracer"].imag).max() > 1e-3
    assert np.interp([0, 20], leans, at["tracer"].imag) == pytest.approx([0, 0], abs=1e-6)


@pytest.mark.parametrize(
    ("construct", "blamed"),
    [
        (lambda: hart_inversor(1, 0.5, 90), "ratio"),
        (lambda: hart_a_frame(1, 1, 10), "tip"),
        (lambda: conchoid(20, 1), "r"),
    ],
)
def test_a_singular_parameter_is_named(construct, blamed):
    with pytest.raises(ParameterError) as error:
        construct()
    assert error.value.parameter == blamed


@pytest.mark.parametrize("line", ["scott-russell-slider", "hart-inversor", "hart-a-frame", "conchoid alpha=20 r=1.5"])
def test_synth_writes_one_at_the_stroke_asked_for(line, tmp_path):
    done = CliRunner().invoke(
        app, ["synth", *line.split(), "--stroke", "80", "--to", str(tmp_path / "a.toml"), "--json"]
    )
    table = tomllib.loads((tmp_path / "a.toml").read_text("utf-8"))["linkage"]
    path = tracks_of(table, np.linspace(0, table["input_turn"], 61))["tracer"]
    assert abs(path[-1] - path[0]) == pytest.approx(80, rel=1e-4)
    assert json.loads(done.stdout)[0]["measures"]["stroke"] == pytest.approx(80)
