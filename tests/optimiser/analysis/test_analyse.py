import json
import math

import numpy as np
import pytest
from places import DATA
from sample_fronts import failed_front, sample_front
from typer.testing import CliRunner

import optimiser
from fourbar import InputError, Line, Linkage
from objectives import Conditions, measure_stroke
from optimiser.cli.app import app
from optimiser.plot.overlays import plot_centrodes, plot_curvature, plot_double_points
from optimiser.plot.style import new_figure

HOEKEN = """name = "Hoeken $x^$ \\u001b[31m"
drive = "crank"
[linkage]
ground = 80
input = 40
coupler = 100
follower = 100
along = 200
input_angle = 90
"""
JONG = Linkage.from_lengths(1.2, 0.3, 0.5, 1, 0.3 + 0.4j, input_angle=90, branch=-1)
ROCKER = Linkage.from_lengths(3, 2, 2, 2, 1 + 1j, input_angle=60)


def fourbar(*args):
    return CliRunner().invoke(app, [str(arg) for arg in args], catch_exceptions=False)


def strict_json(run):
    assert run.exit_code == 0, run.output
    return json.loads(run.stdout, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "4bar.toml"
    path.write_text(HOEKEN)
    return path


def test_json_has_the_promised_keys_and_the_default_deviations(file):
    found = strict_json(fourbar("analyse", file, "--json"))
    assert found["type"] == "crank-rocker"
    assert [part["deviation"] for part in found["strokes"]] == pytest.approx([0.0094, 0.94, 4.7])
    for part in found["strokes"]:
        measures, _ = measure_stroke(Linkage.from_points(list(part["linkage"].values())), part["input_turn"])
        assert (measures["stroke"], measures["deviation"]) == pytest.approx((part["stroke"], part["deviation_reached"]))
    assert {"point": pytest.approx([80, 0]), "kind": "isolated"} in [
        {key: double[key] for key in ("point", "kind")} for double in found["double_points"]
    ]
    assert [axis["line"]["angle"] for axis in found["symmetry_axes"] if not axis["swaps_circuits"]] == [90]


def test_deviations_may_be_listed_repeated_and_carry_units(file, monkeypatch):
    monkeypatch.chdir(file.parent)
    args = ("-d", "1", "--deviation", "200 µm", "0,5", "0.1in", file.name, "--json", "--from-tangent")
    found = strict_json(fourbar("analyze", *args))
    assert [part["deviation"] for part in found["strokes"]] == pytest.approx([1, 0.2, 0.5, 2.54])


def test_text_and_picture_keep_the_name_as_text(file):
    picture = file.with_suffix(".svg")
    run = fourbar("analyse", file, "-d", "0.2", "--at", "130°", "--plot", picture, "--verbose")
    assert run.stdout.startswith("Hoeken $x^$  [31m\n")
    short = fourbar("analyse", file, "--tolerance", "0.05").stdout
    assert len(short.splitlines()) <= 25
    assert not any(words in short for words in ("Burmester", "Centrodes", "Cognates", "pole", "circuit"))
    for words in ("crank-rocker", "follower rotation", "d2v/du2", "input at 130°", "Ball point", "Cognates"):
        assert words in run.stdout
    for words in ("Hoeken $x^$", "inflection circle", "fixed centrode", "isolated point", "Second derivative"):
        assert words in picture.read_text(encoding="utf-8")


def test_the_deviation_curve_is_tesars_listing():
    cases = json.loads((DATA / "tesar_linkages.json").read_text())
    case = next(case for case in cases if case["figure"] == 37)
    linkage = Linkage.from_points(list(case["points"].values()))
    (part,) = optimiser.analyse(linkage, [0.01], from_tangent=True).strokes
    assert part.stepped_stroke == pytest.approx(1.0096978, abs=1e-5)
    # The stroke runs against his line, from the step near -91 degrees; his deviation is to that line's right.
    travel = np.array(part.curve.travel) + part.stretch.line.local(np.array(part.stretch.start)).real
    for row in (row for row in case["deviation_listing"]["rows"] if -88 <= row["step_deg"] <= 67):
        offset = np.interp(-row["location"], travel, part.curve.offset)
        assert offset == pytest.approx(row["deviation"], rel=0.03, abs=1e-6)


@pytest.mark.parametrize("which", ["longest", "given"])
def test_the_derivatives_integrate_back_to_the_curve(which):
    analysis = optimiser.analyse(ROCKER, [0.01] * (which == "longest"), input_turn=-20)
    curve = analysis.strokes[0].curve if which == "longest" else analysis.given_stroke.curve
    u, v, slope, bend = map(np.array, (curve.travel, curve.offset, curve.first_derivative, curve.second_derivative))
    for derivative, integral in ((slope, v), (bend, slope)):
        summed = np.cumsum(np.diff(u) * (derivative[1:] + derivative[:-1]) / 2)
        assert summed == pytest.approx(integral[1:] - integral[0], abs=2e-3 * np.ptp(integral))


def test_a_change_point_linkage_takes_two_turns_and_has_jongs_poles():
    analysis = optimiser.analyse(JONG, [])
    assert analysis.cycle == 720
    assert analysis.curvature.pole == pytest.approx(-13j / 70)
    (change,) = analysis.change_points
    assert sorted(way.point.real for way in change.poles) == pytest.approx([-1.120377, 0.091806], abs=1e-6)
    second_turn = optimiser.analyse(JONG, [], at=450).linkage
    assert second_turn.pin_a == pytest.approx(JONG.pin_a)
    assert abs(second_turn.pin_b - JONG.pin_b) > 0.1
    assert "in line" in optimiser.analyse(JONG, [], at=180).text(verbose=True)


@pytest.mark.parametrize("angle", [-100, 0, 100, 300])
def test_a_rocker_is_posed_on_its_own_branch(angle):
    posed = optimiser.analyse(ROCKER, [], at=angle).linkage
    assert posed.joints == pytest.approx(ROCKER.turned(math.remainder(angle, 360) - 60).joints)


def test_a_stroke_through_a_dead_centre_comes_with_one_that_can_be_driven():
    watt = Linkage(-0.5 - 1j, -0.5, 0.5, 0.5 + 1j, 0)
    analysis = optimiser.analyse(watt, [0.1])
    (part,) = analysis.strokes
    assert part.stretch.passes_dead_centre
    assert 0 < part.in_one_sweep.stroke < part.stroke
    assert "passes a dead centre" in str(analysis)


def test_tolerances(file):
    file.write_text(HOEKEN + "input_turn = 180\n[build]\ntolerance = 0.05\n")
    run = fourbar("analyse", file, "-d", "1", "--from-tangent", "--json")
    found = strict_json(run)
    study, spread = found["as_built"], found["as_built"]["monte_carlo"]
    assert study["deviation"] < spread["median"] < spread["percentile_95"] < spread["worst"] < study["built_deviation"]
    assert study["built_deviation"] == pytest.approx(found["given_stroke"]["measures"]["built_deviation"])
    longer = measure_stroke(Linkage.from_lengths(80, 40, 100, 100.05, 200, input_angle=90), 180)[0]["deviation"]
    follower = next(each for each in study["sensitivities"] if each["length"] == "follower")
    assert follower["when_long"] == pytest.approx(longer, rel=1e-4)
    assert fourbar("analyse", file, "-d", "1", "--from-tangent", "--json").stdout == run.stdout
    reseeded = strict_json(fourbar("analyse", file, "-d", "1", "--from-tangent", "--json", "--seed", 2))
    assert reseeded["as_built"]["monte_carlo"]["median"] != spread["median"]
    assert "square root" in fourbar("analyse", file, "-d", "1", "--from-tangent", "--tolerance", "10 um", "-v").stdout


def test_a_build_that_jams_is_null_in_json_and_said_in_words():
    limit = optimiser.analyse(ROCKER, []).input_range[1]
    analysis = optimiser.analyse(ROCKER.turned(limit - 61), [], input_turn=0.99, conditions=Conditions(tolerance=0.01))
    assert not analysis.as_built.flat_coupler
    assert analysis.as_built.monte_carlo.jammed > 0
    assert analysis.to_dict()["as_built"]["built_deviation"] is None
    assert "jams" in analysis.text(verbose=True)
    assert "may jam" in str(analysis)


def test_a_result_gives_its_knee_or_the_design_asked_for(tmp_path):
    front = sample_front(3)
    front.save(tmp_path)
    for source, option, design in ((tmp_path, (), front.knee), (tmp_path / "result.json", ("--design", 2), front[2])):
        found = strict_json(fourbar("analyse", source, *option, "-d", design.measures["deviation"], "--json"))
        assert found["given_stroke"]["measures"] == pytest.approx(design.measures)
        assert found["strokes"][0]["stroke"] >= design.measures["stroke"] * (1 - 1e-4)
    assert optimiser.analyse(front[0], []).given_stroke.measures == front[0].measures
    assert "no design 9" in fourbar("analyse", tmp_path, "--design", 9).stderr
    assert "give the folder" in fourbar("analyse", tmp_path / "front.csv").stderr


def test_a_result_with_no_design_asks_for_a_miss(tmp_path):
    failed_front().save(tmp_path)
    run = fourbar("analyse", tmp_path)
    assert (run.exit_code, "--design" in run.stderr) == (2, True)


@pytest.mark.parametrize(
    ("linkage", "words"),
    [
        (Linkage.from_lengths(2, 1, 2, 1, 1 + 1j), "parallelogram"),
        (Linkage.from_lengths(1, 1, 2, 2, 1 + 1j), "kite"),
        (Linkage(0, 1, 1 + 2j, 1, 2 + 1j), "cannot move"),
        (Linkage.from_lengths(1, 1, 1, 1, 0.5), "rhombus"),
        (Linkage.from_lengths(2, 1, 2.5, 2.5, 0), "on pin_a"),
        (Linkage.from_lengths(3, 1, 1, 1.0001, 1j), "meets a dead centre"),
    ],
)
def test_a_degenerate_part_says_so_and_the_rest_answers(linkage, words):
    analysis = optimiser.analyse(linkage, [0.01], from_tangent=True, input_turn=5)
    assert words in str(analysis)
    assert json.loads(json.dumps(analysis.to_dict(), allow_nan=False))["type"] == linkage.type


def test_a_line_that_the_curve_never_nears_has_a_stroke_of_zero():
    analysis = optimiser.analyse(ROCKER, [0.1], conditions=Conditions(line=Line(100j, 0), tolerance=0.01))
    assert analysis.to_dict()["strokes"][0]["stroke"] == 0
    assert "no stroke along the line" in analysis.text(verbose=True)
    assert analysis.as_built is None


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (("-d", "-1"), "--deviation"),
        (("-d", "nan"), "--deviation"),
        (("-d", "1 kg"), "--deviation"),
        (("-d", "1e-12"), "too fine"),
        (("--at", "left"), "--at"),
        (("--tolerance", "0"), "--tolerance"),
        (("--seed", "-1"), "seed"),
        (("--design", "1"), "leave out --design"),
        (("--plot", "picture.gif"), ".png, .svg or .pdf"),
    ],
)
def test_bad_options_exit_2(file, args, words):
    run = fourbar("analyse", file, *args)
    assert (run.exit_code, run.stdout) == (2, "")
    assert words in run.stderr


def test_bad_subjects_and_poses(file):
    assert fourbar("analyse", file.with_name("missing.toml")).exit_code == 2
    file.write_text("[targets]\nstroke = 1\n")
    assert "[linkage]" in fourbar("analyse", file).stderr
    with pytest.raises(InputError, match=r"use an angle from -104\.47"):
        optimiser.analyse(ROCKER, at=150)
    with pytest.raises(InputError, match="give a Linkage"):
        optimiser.analyse("linkage.toml")


def test_overlays_draw_what_the_analysis_finds_on_the_axes_given():
    ax = new_figure().add_subplot()
    assert plot_double_points(JONG, plot_centrodes(JONG, plot_curvature(JONG, ax))) is ax
    drawn = {line.get_label(): line.get_xydata() @ np.array([1, 1j]) for line in ax.lines}
    assert drawn["pole"] == pytest.approx([-13j / 70])
    assert np.abs(drawn["crunode"] - 0.4j).min() < 1e-9
    assert np.ptp(ax.get_xlim()) < 10 * JONG.size
