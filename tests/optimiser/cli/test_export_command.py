"""`fourbar export`: which design it takes, what it says, and what it will not replace."""

import json
import shutil

import pytest
from sample_fronts import failed_front, sample_front, with_existing
from typer.testing import CliRunner

import optimiser
from optimiser.cli.app import app
from problems import example_text, read_linkage


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    with_existing(sample_front()).save(folder / "out")
    failed_front().save(folder / "failed")
    return folder


@pytest.fixture(autouse=True)
def _beside_the_results(saved, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(saved, tmp_path, dirs_exist_ok=True))


def fourbar(line):
    return CliRunner().invoke(app, line.split())


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("id", [None, 0, 7, -1])
def test_it_writes_the_design_named_or_else_the_knee(id):
    front = optimiser.load("out")
    done = fourbar("export out --to new/a.TOML" + ("" if id is None else f" --design {id}"))
    design = front.knee if id is None else front[id]
    assert (done.exit_code, done.stderr) == (0, "")
    assert done.stdout.startswith("Wrote the existing linkage to" if id == -1 else f"Wrote design {design.id} to")
    assert read_linkage("new/a.TOML").linkage.to_linkage() == design.linkage


def test_analyse_reads_the_toml_back():
    fourbar("export out --design 2 --to a.toml")
    analysis = json.loads(fourbar("analyse a.toml --json").stdout)
    assert analysis["type"] == "crank-rocker"
    assert analysis["given_stroke"]["measures"] == pytest.approx(optimiser.load("out")[2].measures)


def test_options_reach_the_drawing_and_warnings_the_user(tmp_path):
    done = fourbar("export out --design 0 --to a.svg --link-width 0.5in --hole 10 --scale 1:2")
    assert (done.exit_code, done.stderr) == (0, "Warning: Only 1.35 mm of material is left round each hole.\n")
    drawing = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert "Link width 12.7," in drawing
    assert "pin_a Ø10" in drawing
    assert "Scale 1:2" in drawing
    assert fourbar("export out --to a.dxf --parts-only").exit_code == 0
    assert "ASSEMBLY" not in (tmp_path / "a.dxf").read_text(encoding="utf-8")


def test_a_nearest_miss_is_exported_only_by_name_and_with_a_warning():
    done = fourbar("export failed --design 1 --to a.csv")
    assert done.exit_code == 0
    assert "does not meet the targets" in done.stderr


def test_an_earlier_export_is_replaced():
    fourbar("export out --design 0 --to out/a.toml")
    assert fourbar("export out --design 1 --to out/a.toml").exit_code == 0
    assert read_linkage("out/a.toml").linkage.to_linkage() == optimiser.load("out")[1].linkage


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("out --to out/front.csv --force", "belongs to a result"),
        ("out --to out/../out/RESULT.json", "belongs to a result"),
        ("out --to out/alternatives.csv", "belongs to a result"),
        ("out --to failed/result.json", "belongs to a result"),
        ("copy.json --to copy.json --force", "it is the file that is read"),
        ("out --to problem.toml", "will not replace problem.toml"),
        ("out --to a.iges", "end it in one of .dxf"),
        ("out --to a.csv --hole 3", "no use for the hole option"),
        ("out --to a.dxf --scale 1:2", "export to .svg or .pdf"),
        ("out --to old.dxf --hole 500 --force", "run into each other"),
        ("out --to old.dxf/a.csv", "a file is where a folder should be"),
        ("out --to a.csv --design 8", "an id from 0 to 7"),
        ("failed --to a.csv", "name a nearest miss with --design"),
        ("nowhere --to a.csv", "there is no result"),
    ],
)
def test_bad_input_changes_nothing(tmp_path, arguments, message):
    shutil.copy("out/result.json", "copy.json")
    (tmp_path / "problem.toml").write_text(example_text("half-turn"))
    (tmp_path / "old.dxf").write_text("old")
    before = contents(tmp_path)
    done = fourbar(f"export {arguments}")
    assert done.exit_code == 2
    assert message in done.stderr
    assert contents(tmp_path) == before


def test_a_link_to_a_result_s_file_is_not_followed(tmp_path):
    try:
        (tmp_path / "link.csv").symlink_to("out/front.csv")
    except OSError:
        pytest.skip("this system makes no symbolic links")
    assert "belongs to a result" in fourbar("export out --to link.csv").stderr


def test_the_library_wants_one_design_and_its_own_problem():
    front = optimiser.load("out")
    with pytest.raises(optimiser.InputError, match=r"front\.pick\(\)"):
        optimiser.export(front, "a.csv")
    with pytest.raises(optimiser.InputError, match=r"front\.problem"):
        optimiser.export(front[0], "a.csv", optimiser.Problem(unit="in"))


MINE = """drive = "crank"
[targets]
stroke = 150
[linkage]
ground = 103.5
input = 41.4
coupler = 134.45
follower = 134.45
along = 268.9
position = [500, 20]
"""


def test_a_linkage_file_is_drawn_over_the_stroke_that_it_asks_for_where_it_stands(tmp_path):
    (tmp_path / "mine.toml").write_text(MINE + "[load]\nforce = [0, -1]\n")
    done = fourbar("export mine.toml --to mine.svg")
    assert (done.exit_code, done.stdout) == (
        0,
        "Wrote the linkage, which draws 150 mm within ±0.02945 mm, to mine.svg\n",
    )
    assert "150 mm within ±0.02945 mm" in (tmp_path / "mine.svg").read_text("utf-8")
    optimiser.export(read_linkage("mine.toml"), "posed.toml")
    posed = read_linkage("posed.toml").linkage
    assert (posed.ground_a, posed.ground_b) == ((500, 20), (603.5, 20))
    assert abs(posed.input_turn) == pytest.approx(140.2, abs=0.05)


@pytest.mark.parametrize(
    ("text", "arguments", "said"),
    [
        (MINE.replace("[targets]\nstroke = 150", ""), "--to mine.toml", "it is the file that is read"),
        (MINE, "--to a.dxf --design 0", "leave out --design"),
        ("[targets]\nstroke = 150", "--to a.dxf", "add a [linkage]"),
        (
            MINE + "[line]\nstart = [0, -900]\nend = [150, -900]",
            "--to a.dxf",
            "mine.toml: linkage: no part of its path",
        ),
    ],
)
def test_a_linkage_file_that_cannot_be_exported_is_left_alone(tmp_path, text, arguments, said):
    (tmp_path / "mine.toml").write_text(text)
    before, done = contents(tmp_path), fourbar(f"export mine.toml {arguments}")
    assert (done.exit_code, contents(tmp_path)) == (2, before)
    assert said in done.stderr


def test_hardware_options_may_be_repeated_and_none_takes_away(tmp_path):
    file, bill = tmp_path / "a.toml", tmp_path / "bill.csv"
    linkage = "ground = 60\ninput = 24\ncoupler = 72\nfollower = 72\nalong = 130\ninput_turn = 90"
    file.write_text(f'[linkage]\n{linkage}\n[parts]\nmounting = "M5"\n')
    for options, listed in (
        (["--joint", "M3", "--joint", "pin_b=624", "--mounting", "servo"], {"M3", "624", "servo", "M5"}),
        (["--joint", "M3", "--mounting", "none"], {"M3"}),
    ):
        assert CliRunner().invoke(app, ["export", str(file), "--to", str(bill), "--bom", *options]).exit_code == 0
        assert {name for name in ("M3", "624", "servo", "M5") if name in bill.read_text("utf-8")} == listed
