"""`fourbar dwell`."""

import json
import re

import numpy as np
import pytest
from sample_fronts import sample_front
from typer.testing import CliRunner

import problems
from fourbar import Linkage
from optimiser.cli.app import app

TURNS = np.linspace(0, 360, 36001)


@pytest.fixture
def example(tmp_path):
    path = tmp_path / "dwell.toml"
    path.write_text(CliRunner().invoke(app, ["example", "dwell"]).stdout)
    return path


def run(*arguments):
    return CliRunner().invoke(app, ["dwell", *map(str, arguments)])


def test_the_command_gives_a_slotted_link_that_can_be_rebuilt_from_its_json(example):
    assert problems.read_problem(example).drive == "crank"
    record = json.loads(run(example, "--json", "--swing", 15, "--within", 0.5).stdout)
    linkage, pivot = Linkage.from_points(list(record["linkage"].values())), complex(*record["dyad"]["pivot"])
    bearing = np.degrees(np.unwrap(np.angle(linkage.poses(TURNS).tracer - pivot)))
    assert record["length"] == 150
    assert (record["wobble"], record["travel"]) == pytest.approx((np.ptp(bearing[:15001]), np.ptp(bearing)), rel=1e-5)
    assert record["travel"] == pytest.approx(15)
    assert [held["within"] for held in record["held"]] == [0.5]


def test_the_command_gives_a_pinned_dyad_that_closes(example):
    record = json.loads(run(example, "--json", "--kind", "pinned", "--length", 60).stdout)
    dyad = record["dyad"]
    pin, pivot, tracer = (complex(*pair) for pair in (dyad["pin"], dyad["pivot"], record["linkage"]["tracer"]))
    assert (abs(pin - tracer), abs(pin - pivot)) == pytest.approx((dyad["rod"], dyad["rocker"]))


def test_a_slider_on_a_designs_stroke_wobbles_by_twice_its_deviation(tmp_path):
    front = sample_front(3)
    front.save(tmp_path / "out")
    record = json.loads(run(tmp_path / "out", "--design", 1, "--kind", "slider", "--json").stdout)
    assert record["length"] == pytest.approx(front[1].measures["sweep"])
    assert record["wobble"] == pytest.approx(2 * front[1].measures["deviation"], rel=1e-3)


def test_the_command_prints_and_draws(example, tmp_path):
    example.write_text(example.read_text().replace('"Dwell"', r"'[b]$\x$'"))
    result = run(example, "--kind", "slider", "--plot", tmp_path / "dwell.svg")
    assert result.stdout.startswith(r"[b]$\x$: six-bar with a slider")
    assert f"{20 * (24**0.5 - 4):.2f} mm" in result.stdout
    assert "<svg" in (tmp_path / "dwell.svg").read_text()


@pytest.mark.parametrize(
    "option", [("--length", "400"), ("--kind", "cam"), ("--swing", "nan"), ("--within", "0"), ("--plot", "a.gif")]
)
def test_the_command_names_a_bad_option(example, option):
    result = run(example, *option)
    assert (result.exit_code, result.stdout) == (2, "")
    assert ("a.gif" if option[0] == "--plot" else option[0]) in result.stderr


def linkage_file(folder, ground, input, coupler, follower, along=35, across=45):
    lengths = {"ground": ground, "input": input, "coupler": coupler, "follower": follower}
    keys = lengths | {"along": along, "across": across}
    (folder / "linkage.toml").write_text("[linkage]\n" + "".join(f"{key} = {value}\n" for key, value in keys.items()))
    return folder / "linkage.toml"


@pytest.mark.parametrize("pivot", [150 + 70j, -80 - 60j, 20 + 200j])
def test_the_start_is_the_best_for_the_pivot_that_is_given(tmp_path, pivot):
    file = linkage_file(tmp_path, 90, 30, 80, 70)
    record = json.loads(run(file, "--pivot", pivot.real, pivot.imag, "--json").stdout)
    linkage = Linkage.from_points(list(record["linkage"].values()))
    bearing = np.degrees(np.unwrap(np.angle(linkage.poses(np.arange(0, 450, 0.1)).tracer - pivot)))
    wobbles = np.ptp(np.lib.stride_tricks.sliding_window_view(bearing, 901), axis=-1)
    assert record["wobble"] == pytest.approx(wobbles.min(), rel=0.02)


def test_a_linkage_whose_follower_is_the_crank_is_given_back_the_other_way_round(tmp_path):
    result = run(linkage_file(tmp_path, 90, 70, 80, 30))
    cause, _, lines = result.stderr.partition("\n")
    assert result.exit_code == 2
    assert "its follower turns fully" in cause
    (tmp_path / "turned.toml").write_text(lines)
    turned = Linkage.from_points(list(json.loads(run(tmp_path / "turned.toml", "--json").stdout)["linkage"].values()))
    assert (turned.ground, turned.input, turned.coupler, turned.follower) == pytest.approx((90, 30, 80, 70))


@pytest.mark.parametrize(
    ("lengths", "options"),
    [
        ((30, 70, 80, 90), ["--kind", "pinned"]),
        ((30, 70, 80, 90), ["--kind", "pinned", "--swing", 40]),
        ((90, 30, 80, 70), ["--pivot", 150, 70]),
        ((90, 30, 80, 70), ["--swing", 170]),
    ],
)
def test_every_remedy_that_is_offered_mends_the_fault(tmp_path, lengths, options):
    file = linkage_file(tmp_path, *lengths)
    remedies = re.findall(r"\((--kind [^)]+)\)", run(file, *options).output)
    assert remedies
    for remedy in remedies:
        assert json.loads(run(file, *remedy.split(), "--json").stdout)["warnings"] == []


@pytest.mark.parametrize("options", [(), ("--kind", "slider"), ("--kind", "pinned", "--length", 60)])
def test_an_exported_six_bar_is_given_again_as_it_was(example, tmp_path, options):
    saved = tmp_path / "saved.toml"
    first = json.loads(run(example, *options, "--json", "--to", saved).stdout)
    again = json.loads(run(saved, "--json").stdout)
    assert again["linkage"] == first["linkage"]
    assert (again["wobble"], again["travel"]) == pytest.approx((first["wobble"], first["travel"]), rel=1e-6)


def test_an_export_takes_its_options_and_spares_the_file_that_is_read(example, tmp_path):
    done = run(example, "--to", tmp_path / "a.svg", "--thickness", 2.5, "--gap", 0.5)
    assert done.stdout.endswith("a.svg\n")
    assert "Plates are 2.5 thick and 0.5 apart" in (tmp_path / "a.svg").read_text(encoding="utf-8")
    text = example.read_text()
    for options, message in (
        (("--to", example), "it is the file that is read"),
        (("--to", tmp_path / "a.png"), "cannot tell the format"),
        (("--link-width", 5), "--link-width is for an export"),
    ):
        done = run(example, *options)
        assert (done.exit_code, message in done.stderr) == (2, True)
    assert example.read_text() == text
