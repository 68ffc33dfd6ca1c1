import csv
import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from fourbar import Linkage
from fourbar.synthesis import FAMILIES, MACHINES, PRESETS, synthesise
from fourbar.topologies import JOINTS
from optimiser.charts.grid import lay_out
from optimiser.cli.app import app
from problems import read_linkage

SMALL = ("chart", "watt", "follower=1", "--steps", "3")
# Of the crank-rocker 90, 30, 80, 70.
OFF_LINE = (
    *("five-positions", "a1=1.08", "b1=14.20", "phi1=-12.88", "a2=-14.90", "b2=17.12", "phi2=-19.64"),
    *("a3=-36.90", "b3=1.90", "phi3=-17.59", "a4=-50.62", "b4=-27.70", "phi4=-2.22"),
)


def fourbar(*args):
    return CliRunner().invoke(app, args, catch_exceptions=False)


def read(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_synth_json_is_the_construction():
    items = json.loads(
        fourbar("synth", "Ball_Burmester", "ALPHA-A=50°", "alpha_b", "=", "20,0", "alpha_d=80", "--json").stdout
    )
    found = synthesise("ball-burmester", alpha_a=50, alpha_b=20, alpha_d=80)
    assert [Linkage.from_points([item[name] for name in JOINTS]) for item in items] == [each.linkage for each in found]
    assert [(item["usable"], item["why_not"]) for item in items] == [(True, None)] * 3
    assert items[0]["line"] == {"point": pytest.approx(items[0]["tracer"]), "angle": pytest.approx(170)}


def test_synth_says_why_a_linkage_is_not_usable():
    (item,) = json.loads(fourbar("synth", "watt", "input=20", "follower=1", "--json").stdout)
    assert not item["usable"]
    assert "link ratio" in item["why_not"]


def test_the_points_that_synth_prints_can_be_analysed():
    text = fourbar("synth", "ball-double-burmester", "alpha_a=5", "alpha_b=40").stdout
    assert "1.28 within ±0.01" in text
    Path("made.toml").write_text("\n".join(["[linkage]", *(line for line in text.splitlines() if " = [" in line)]))
    found = json.loads(fourbar("analyse", "made.toml", "--from-tangent", "--json").stdout)
    assert [part["stepped_stroke"] / found["size"] for part in found["strokes"]] == pytest.approx(
        [0.545, 1.322, 1.749], abs=1e-3
    )


def test_no_real_solution_is_an_answer():
    args = ("synth", "one-cusp", "alpha=45", "stroke=1.9")
    assert json.loads(fourbar(*args, "--json").stdout) == []
    run = fourbar(*args, "--plot", "none.png")
    assert (run.exit_code, "no real solution" in run.stdout) == (0, True)


@pytest.mark.parametrize(
    ("args", "loci"),
    [(("two-cusps", "alpha=70", "xi=60"), "moving centrode"), (("inflection-pole-double", "alpha_a=60"), "Ball point")],
)
def test_synth_plots_the_loci_that_apply(args, loci):
    assert fourbar("synth", *args, "--plot", "made.svg").exit_code == 0
    assert loci in Path("made.svg").read_text(encoding="utf-8")


def test_positions_off_a_line_are_printed_and_drawn_without_a_straight_stroke():
    text = fourbar("synth", *OFF_LINE).stdout
    assert "4. cranks B, C, crank-rocker, usable\n  lengths    ground 89.9" in text
    scaled = fourbar("synth", *OFF_LINE, "--size", "100", "--plot", "made.svg").stdout
    assert "input turns of 0° to 189.94°" in scaled
    picture = Path("made.svg").read_text(encoding="utf-8")
    assert "first position to last" in picture
    assert not any(word in (text + scaled).lower() for word in ("stroke", "through ("))
    assert "within" not in picture


def test_a_straight_stroke_is_refused_or_disowned_for_positions_off_a_line():
    assert "no straight stroke" in fourbar("synth", *OFF_LINE, "--stroke", "100").stderr
    assert "not of the positions" in fourbar("synth", *OFF_LINE, "--to", "mine.toml").stderr
    assert read_linkage("mine.toml").linkage.to_linkage().input == pytest.approx(30, abs=0.01)


def test_a_scaled_linkage_is_drawn_where_it_is_printed(monkeypatch):
    sheets = []
    monkeypatch.setattr("optimiser.plot.image_files.save_figure", lambda sheet, path, force: sheets.append(sheet))
    (item,) = json.loads(fourbar("synth", "lambda", "--stroke", "100", "--plot", "made.png", "--json").stdout)
    labels = {text.get_text(): list(text.xy) for text in sheets[0].axes[0].texts}
    assert labels == {name: item[name] for name in ("ground_a", "ground_b")}


def test_families_are_listed():
    assert [item["name"] for item in json.loads(fourbar("synth", "--json").stdout)] == [*FAMILIES, *PRESETS, *MACHINES]
    assert "two-cusps (alpha, xi)" in fourbar("synth").stdout
    assert "lambda (ground), a preset of hoeken" in fourbar("synth").stdout
    assert "two-cusps (alpha, xi)" in fourbar("chart").stdout


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("synth wat", 'did you mean "watt"'),
        ("synth watt input=1", "follower: missing"),
        ("synth watt 1 1", "name=value"),
        ("synth watt input=1 folower=1", 'did you mean "follower"'),
        ("synth watt input=1 input=2", "given twice"),
        ("synth watt input=nan follower=1", "input"),
        ("synth watt input=1 follower=1 n=2", "1 or -1"),
        ("synth ball-double-burmester alpha_a=40 alpha_b=40", "alpha_b"),
        ("chart watt --steps 1000", "over the limit"),
        ("chart watt --steps 1", "steps"),
        ("chart watt input=1:2:1e-9", "step"),
        ("chart watt input=2:1", "lower value"),
        ("chart watt input=1:2:3:4", "low:high"),
        ("chart watt input=1:2 follower=1:2 k=0:1", "third axis"),
        ("chart watt --x n", "cannot be an axis"),
        ("chart watt --x k --y k", "both axes"),
        ("chart watt k=0 --x k", "one value"),
        ("chart watt gamma=0 --steps 2", "gamma"),
        ("chart watt --deviation 5", "share of the size"),
        ("chart watt --steps 2 --show strok", 'did you mean "stroke"'),
        ("chart watt --out chart.gif", ".png, .svg, .pdf or .csv"),
    ],
)
def test_mistakes_exit_2_and_write_nothing(line, words):
    run = fourbar(*line.split())
    assert (run.exit_code, run.stdout, list(Path().iterdir())) == (2, "", [])
    assert words in run.stderr


def test_tesars_nomograph():
    run = fourbar("chart", "ball-double-burmester", "alpha_a=5:45:20", "alpha_b=20:60:20", "--out", "tesar.pdf")
    cells = {(float(row["alpha_a"]), float(row["alpha_b"])): row for row in read("tesar.csv")}
    assert (run.exit_code, len(cells), Path("tesar.pdf").read_bytes()[:4]) == (0, 9, b"%PDF")
    assert float(cells[5, 40]["stroke"]) == pytest.approx(1.2802, abs=1e-4)  # He reads "about 1.3".
    angles = [float(cells[5, 40][f"transmission_{which}"]) for which in ("a", "b", "min")]
    assert angles == pytest.approx([51.65, 31, 31], abs=0.01)
    assert cells[5, 40]["type"] == "rocker-crank"
    assert (cells[25, 60]["stroke"], cells[25, 60]["usable"]) == ("", "False")
    assert "badly proportioned" in cells[25, 60]["why_not"]
    across, upwards = lay_out(FAMILIES["ball-double-burmester"], {}, None, None, None)[0]
    assert (5 in across.values, 40 in upwards.values) == (True, True)


def test_the_one_cusp_table_is_printed_with_lengths_type_and_transmission():
    run = fourbar("chart", "one-cusp", "stroke=0.5", "alpha=30:50:10", "--show", "input")
    row = "30 family I crank-rocker 0.76762 0.23238 1.00000 1.00000 1.00000 1.00000 31.04 to 60.00"
    assert row in [" ".join(line.split()) for line in run.stdout.splitlines()]
    assert [row["stroke"] for row in read("one-cusp.csv")] == ["0.5"] * 6


def test_a_family_with_nothing_to_vary_is_drawn_as_its_linkage():
    run = fourbar("chart", "three-cusps-folding", "--out", "folder")
    assert "change-point" in run.stdout
    assert sorted(path.name for path in Path("folder").glob("[!.]*")) == [
        "three-cusps-folding.csv",
        "three-cusps-folding.png",
    ]


@pytest.mark.parametrize("suffix", ["png", "svg", "pdf"])
def test_a_chart_replaces_its_own_files_but_not_an_edited_one(suffix):
    assert fourbar(*SMALL, "--out", f"mine.{suffix}").exit_code == 0
    assert fourbar(*SMALL, "--out", f"mine.{suffix}", "-d", "5%").exit_code == 0
    assert {row["stroke_within"] for row in read("mine.csv")} == {"0.05"}
    Path("mine.csv").write_text(edited := Path("mine.csv").read_text() + "my note\n")
    run = fourbar(*SMALL, "--out", f"mine.{suffix}")
    assert (run.exit_code, Path("mine.csv").read_text()) == (2, edited)
    assert "will not replace mine.csv" in run.stderr


def test_a_default_name_steps_round_another_file():
    Path("watt.png").write_text("a portrait")
    assert "watt-2.png and watt-2.csv" in fourbar(*SMALL).stderr
    assert Path("watt.png").read_text() == "a portrait"
    assert fourbar(*SMALL, "--out", "watt.png/chart.png").exit_code == 2
