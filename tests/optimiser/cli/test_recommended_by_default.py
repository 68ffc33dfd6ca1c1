"""A saved recommendation comes back whole, and is what the commands take unless told otherwise."""

import csv
import json
import re

import pytest
from plain_pictures import draw_plainly
from sample_fronts import sample_front, with_recommendation
from typer.testing import CliRunner

import optimiser
from optimiser.cli.app import app

FRONT = with_recommendation(sample_front(4))


@pytest.fixture
def run(tmp_path, monkeypatch):
    draw_plainly(monkeypatch)
    monkeypatch.chdir(tmp_path)
    FRONT.save("out")

    def printed(*words):
        result = CliRunner().invoke(app, words)
        assert result.exit_code == 0, result.output
        return result.stdout

    return printed


def test_it_is_saved_beside_the_front_and_removed_with_it(run, tmp_path):
    assert optimiser.load("out") == FRONT
    rows = {name: list(csv.reader((tmp_path / "out" / name).open())) for name in ("front.csv", "recommended.csv")}
    assert rows["recommended.csv"][0] == rows["front.csv"][0]
    assert [row[0] for row in rows["recommended.csv"][1:] + rows["front.csv"][1:]] == list("40123")
    sample_front(2).save("out")
    assert not (tmp_path / "out" / "recommended.csv").exists()


def test_analyse_and_an_exported_linkage_give_its_own_allowance(run):
    for _ in range(2):  # The second replaces the first, though that has a target.
        assert "design 4" in run("export", "out", "--to", "mine.toml")
    for file in ("out", "mine.toml"):
        stroke = json.loads(run("analyse", file, "--json"))["given_stroke"]
        assert (stroke["measures"], stroke["max_deviation"]) == (pytest.approx(FRONT.recommended.measures), 0.5)


def test_analyse_takes_a_clearance(run):
    allowance = str(FRONT.recommended.measures["allowance"])
    study = json.loads(run("analyse", "out", "--tolerance", allowance, "--clearance", allowance, "--json"))["as_built"]
    assert study["built_deviation"] == pytest.approx(0.5, rel=1e-3)
    assert study["deviation"] < study["monte_carlo"]["median"] < study["monte_carlo"]["worst"] < 0.5


def test_dwell_takes_it(run):
    assert "design 4" in run("dwell", "out")


def test_its_drawing_carries_the_tolerance_and_no_more_decimals(run, tmp_path):
    run("export", "out", "--to", "drawing.svg")
    texts = re.findall(r">([^<]+)</text>", (tmp_path / "drawing.svg").read_text("utf-8"))
    tolerance = re.search(r"within ±0\.5 mm it needs holes within ±(0\.0\d\d) mm", " ".join(texts))[1]
    assert 0.8 < float(tolerance) / FRONT.recommended.measures["allowance"] < 1
    assert {"40.000", "80.000", "100.000", "200.000"} <= set(texts)
