"""What the command does around the search, which these tests replace with one that returns made-up fronts."""

import re
import signal
import tempfile
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest
from plain_pictures import contents, draw_plainly
from sample_fronts import failed_front, sample_front, single_objective_front, with_existing
from typer.testing import CliRunner

import optimiser
from optimiser import Interrupted, NoDesignError, load
from optimiser.cli.app import app
from problems import example_names

FRONT = sample_front()
PARTIAL = replace(sample_front(2), complete=False)
PROBLEM = "[targets]\nstroke = 100\ndeviation = 0.05\n[search]\nseed = 4\nmax_designs = 20\n"


@pytest.fixture(autouse=True)
def search(tmp_path, monkeypatch):
    """Set `outcomes` to what the next searches return, raise or call; `calls` is what they were given."""
    search = SimpleNamespace(outcomes=[], calls=[])

    def solve(problem, **options):
        search.calls.append(SimpleNamespace(problem=problem, **options))
        outcome = search.outcomes.pop(0) if search.outcomes else FRONT
        if isinstance(outcome, BaseException):
            raise outcome
        return outcome() if callable(outcome) else outcome

    monkeypatch.setitem(vars(optimiser), "solve", solve)
    monkeypatch.setenv("COLUMNS", "120")
    monkeypatch.chdir(tmp_path)
    draw_plainly(monkeypatch)
    for name in ("arm.toml", "leg.toml"):
        Path(name).write_text(PROBLEM)
    return search


def solve(line):
    return CliRunner().invoke(app, ["solve", *line.split()], catch_exceptions=False)


def row(output, label):
    return next(line.removeprefix(label).split() for line in output.splitlines() if line.startswith(label + "  "))


@pytest.mark.parametrize(
    ("keys", "pointed"),
    [({"families": ["hoeken"]}, True), ({"families": ["hoeken"], "refine": False}, False), ({}, False)],
)
def test_the_summary_says_how_to_stay_in_a_family_that_was_named(search, keys, pointed):
    search.outcomes = [sample_front(2, search=keys)]
    assert ("set refine = false" in solve("arm.toml").stdout) == pointed


def test_the_summary_shows_the_knee_and_the_extremes():
    run = solve("arm.toml --verbose")
    assert (run.exit_code, run.stderr) == (0, "")
    assert load("results/arm") == FRONT
    shown = [FRONT.knee, *FRONT.extremes.values()]
    assert row(run.stdout, "design") == [str(design.id) for design in shown]
    for name in ("stroke", "deviation", "coupler"):
        printed = list(map(float, row(run.stdout, f"{name} (mm)")))
        assert printed == pytest.approx([design.measures[name] for design in shown], rel=1e-4)
    assert all(sentence in run.stdout for sentence in FRONT.problem.defaults)
    x, y = map(float, re.search(r"ground_b +\((.*), (.*)\)", run.stdout).groups())
    assert complex(x, y) == pytest.approx(FRONT.knee.linkage.ground_b)


def test_one_objective_shows_alternatives_and_what_is_gained_in_the_users_unit(search):
    front = with_existing(single_objective_front(unit="in"))
    search.outcomes = [front]
    output = solve("arm.toml -v").stdout
    assert row(output, "design") == ["0", "1", "2", "3", "-1"]
    gain = front[0].measures["stroke"] / front.existing.measures["stroke"] - 1
    assert row(output, "change in stroke")[0] == f"{gain:+.1%}"
    assert "design 0 takes stroke from 145.72 in to 160.8 in" in output


def test_no_gain_is_claimed_over_a_better_linkage(search):
    search.outcomes = [replace(FRONT, designs=FRONT.designs[2:], existing=replace(FRONT[0], id=-1))]
    assert "No design found within the targets improves" in solve("arm.toml").stdout


def test_a_narrow_terminal_gets_the_table_in_blocks(monkeypatch):
    monkeypatch.setenv("COLUMNS", "60")
    strokes = [line for line in solve("arm.toml -v").stdout.splitlines() if line.startswith("stroke (mm)")]
    assert max(map(len, strokes)) <= 60
    assert sum(len(line.split()) - 2 for line in strokes) == 4


def test_a_name_stays_text(search):
    search.outcomes = [sample_front(2, name="[bold]Arm[/] \x1b[2J")]
    assert solve("arm.toml").stdout.startswith("[bold]Arm[/]  [2J (")


@pytest.mark.parametrize("name", ["front.csv", "result.json", "report.html"])
def test_force_replaces_a_file_of_the_users_with_the_result(name):
    for folder in ("command", "library"):
        Path(folder).mkdir()
        Path(folder, name).write_text("mine")
    assert solve("arm.toml --out command").exit_code == 2
    with pytest.raises(optimiser.ResultError, match="force=True"):
        FRONT.save("library")
    assert Path("command", name).read_text() == Path("library", name).read_text() == "mine"

    assert solve("arm.toml --out command --force").exit_code == 0
    FRONT.save("library", force=True)
    assert load("command") == load("library") == FRONT
    assert "mine" not in (Path("command", name).read_text(), Path("library", name).read_text())


def test_quiet_prints_nothing():
    assert solve("arm.toml --quiet --out here").output == ""
    assert load("here") == FRONT


def test_options_override_only_their_own_keys(search):
    solve("arm.toml --effort Quick --workers 1 --time-limit 2.5")
    solve("arm.toml --seed 0")
    first, second = (call.problem.search for call in search.calls)
    assert (first.seed, first.effort, first.workers, first.time_limit, first.max_designs) == (4, "quick", 1, 2.5, 20)
    assert (second.seed, second.effort) == (0, "normal")


def test_a_bundled_example_is_solved_by_name():
    name = example_names()[0]
    assert solve(name).exit_code == 0
    assert load(f"results/{name}") == FRONT


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("arm.toml --effort hard", "--effort"),
        ("arm.toml --workers 0", "--workers"),
        ("arm.toml --seed -1", "--seed"),
        ("arm.toml --time-limit nan", "--time-limit"),
        ("arm.toml missing.toml", "missing.toml"),
        ("arm.toml --out leg.toml", "a file is where a folder should be"),
        ("arm.toml leg.toml --out taken", "will not replace front.csv"),
        ("arm.toml --resume", "no result to resume"),
        ("arm.toml --resume elsewhere", "no result to resume in elsewhere"),
    ],
)
def test_every_mistake_is_found_before_any_search(search, line, message):
    Path("taken/leg").mkdir(parents=True)
    Path("taken/leg/front.csv").write_text("mine")
    before = sorted(Path().rglob("*"))
    run = solve(line)
    assert (run.exit_code, run.stdout, search.calls) == (2, "", [])
    assert message in run.stderr
    assert len(run.stderr.splitlines()) == 1
    assert sorted(Path().rglob("*")) == before


def test_several_problems_get_a_folder_each_and_one_failure_does_not_stop_the_rest(search):
    Path("other").mkdir()
    Path("other/ARM.toml").write_text(PROBLEM)
    search.outcomes = [FRONT, NoDesignError(failed_front()), PARTIAL]
    assert solve("arm.toml leg.toml other/ARM.toml --out out").exit_code == 3
    assert [load(f"out/{name}") for name in ("arm", "leg", "ARM-2")] == [FRONT, failed_front(), PARTIAL]


@pytest.mark.parametrize("flag", ["", "--quiet"])
def test_no_design_prints_the_obstacles_and_says_whose_the_older_files_are(search, flag):
    solve("arm.toml --out out")
    before = contents(Path("out"))
    search.outcomes = [NoDesignError(failed_front())]
    run = solve(f"leg.toml --out out {flag}")
    assert run.exit_code == 3
    assert all(obstacle.message in run.stdout for obstacle in failed_front().obstacles)
    assert "from an earlier run, not this one" in run.stdout
    assert contents(Path("out")).items() > before.items()


def test_a_time_limit_is_owned_up_to(search):
    search.outcomes = [PARTIAL]
    run = solve("arm.toml")
    assert run.exit_code == 0
    assert "The time limit cut the search short" in run.stdout


@pytest.mark.parametrize(
    "line",
    [
        "arm.toml --out out --resume",
        "--resume arm.toml --out out",
        "arm.toml --resume --out out",
        "arm.toml --resume out",
        "--resume out/result.json arm.toml",
        "arm.toml --resume=out",
    ],
)
def test_an_interrupt_saves_the_front_and_resume_carries_on(search, line):
    search.outcomes = [Interrupted(PARTIAL)]
    run = solve("arm.toml --out out")
    assert run.exit_code == 130
    assert "--resume" in run.stdout
    assert solve(line).exit_code == 0
    assert [call.resume for call in search.calls] == [None, PARTIAL]


def test_an_interrupted_run_never_replaces_a_finished_one(search):
    search.outcomes = [FRONT, Interrupted(PARTIAL)]
    solve("arm.toml --out out")
    assert "from an earlier run" in solve("arm.toml --out out").stdout
    assert (load("out"), load("out/interrupted")) == (FRONT, PARTIAL)
    solve("arm.toml --out out --resume")
    assert search.calls[-1].resume == PARTIAL


def test_an_interrupted_run_replaces_the_unfinished_one_that_it_resumed(search):
    further = replace(FRONT, complete=False)
    search.outcomes = [Interrupted(PARTIAL), Interrupted(further)]
    solve("arm.toml --out out")
    solve("arm.toml --out out --resume")
    assert load("out") == further


def test_an_interrupted_batch_keeps_what_is_done_and_resumes(search):
    search.outcomes = [FRONT, KeyboardInterrupt()]
    run = solve("arm.toml leg.toml arm.toml")
    assert (run.exit_code, len(search.calls)) == (130, 2)
    assert [path.name for path in Path("results").iterdir()] == ["arm"]
    solve("arm.toml leg.toml --resume")
    assert [call.resume for call in search.calls[2:]] == [FRONT, None]


def test_an_interrupt_while_saving_waits_for_the_files(monkeypatch):
    monkeypatch.setattr("optimiser.plot.front_png", lambda front: signal.raise_signal(signal.SIGINT) or b"picture")
    assert solve("arm.toml --out out --workers 1").exit_code == 130
    assert load("out") == FRONT


def test_a_search_whose_folder_is_taken_meanwhile_is_not_lost(search, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    search.outcomes = [lambda: Path("out").write_text("mine") and FRONT]
    run = solve("arm.toml --out out")
    assert run.exit_code == 2
    assert load(re.search("its result is in (.*)", run.stderr)[1]) == FRONT
