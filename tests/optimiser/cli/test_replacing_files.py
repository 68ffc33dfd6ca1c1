"""Every command replaces its own unedited output unasked, and anything else only with --force."""

from pathlib import Path

import pytest
from plain_pictures import contents
from typer.testing import CliRunner

from optimiser.cli.app import app
from optimiser.storage.outputs import check_outputs

HOEKEN = """drive = "crank"
[linkage]
ground = 40
input = 20
coupler = 50
follower = 50
tracer = [100, 0]
input_angle = 90
input_turn = 180
"""
FORMATS = ("dxf", "stl", "3mf", "svg", "pdf", "gif", "csv", "toml", "json")


@pytest.fixture(autouse=True)
def _beside_a_linkage(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("hoeken.toml").write_text(HOEKEN)


def fourbar(line):
    return CliRunner().invoke(app, line.split())


@pytest.mark.parametrize(
    "line",
    [
        *(f"export hoeken.toml --to mine.{suffix}" for suffix in FORMATS),
        "analyse hoeken.toml --plot mine.svg",
        "synth hoeken --plot mine.png",
        "synth hoeken --stroke 80 --to mine.toml",
        "dwell hoeken.toml --plot mine.pdf",
        "dwell hoeken.toml --to mine.csv",
        "chart three-cusps-folding --out mine.svg",
    ],
)
def test_a_users_file_needs_force_and_ours_does_not(line):
    file = Path(line.split()[-1])
    file.write_text("x,y\n1,2\n")
    before, done = contents(Path()), fourbar(line)
    assert (done.exit_code, done.stdout, contents(Path())) == (2, "", before)
    assert f"will not replace {file}" in done.stderr
    assert "--force" in done.stderr

    assert fourbar(f"{line} --force").exit_code == 0
    assert file.read_bytes() != before[file.name]
    check_outputs(file, force=False)

    file.write_bytes(edited := file.read_bytes() + b" ")
    assert (fourbar(line).exit_code, file.read_bytes()) == (2, edited)


@pytest.mark.parametrize(
    ("line", "work"),
    [
        ("export hoeken.toml --to mine.svg", "optimiser.analysis.existing_stroke.own_design"),
        ("analyse hoeken.toml --plot mine.svg", "optimiser.analysis.analysing.analyse"),
        ("synth hoeken --stroke 80 --to new.toml --plot mine.svg", "fourbar.synthesis.synthesise"),
        ("dwell hoeken.toml --plot new.png --to mine.svg", "optimiser.cli.linkage_file.load_linkage"),
        ("chart watt --out mine.svg", "optimiser.charts.charting.chart"),
    ],
)
def test_the_refusal_comes_before_the_work(monkeypatch, line, work):
    import optimiser.exports.formats  # noqa: F401  It must not import a stand-in.

    monkeypatch.setattr(work, None)
    Path("mine.svg").write_text("<svg/>")
    assert (fourbar(line).exit_code, set(contents(Path()))) == (2, {"hoeken.toml", "mine.svg"})


@pytest.mark.parametrize(
    "line", ["export hoeken.toml --to hoeken.toml", "dwell hoeken.toml --to ./hoeken.toml", "solve result.json --out ."]
)
def test_not_even_force_replaces_the_file_that_is_read(line):
    Path("result.json").write_text('{"targets": {"stroke": 100}}')
    before, done = contents(Path()), fourbar(f"{line} --force")
    assert (done.exit_code, contents(Path())) == (2, before)
    assert "it is the file that is read" in done.stderr
