import csv
import errno
import json
import os
import subprocess
import sys
from concurrent.futures import Executor, Future
from dataclasses import replace
from itertools import count
from pathlib import Path

import pandas as pd
import pytest
from plain_pictures import contents, draw_plainly
from sample_fronts import failed_front, sample_front, single_objective_front

from optimiser import ResultError, load
from optimiser.saving.result_folder import save
from optimiser.storage.ownership import check_folder

OLD, NEW = single_objective_front(name="Old"), sample_front(3, name="New")
USUAL = {"front.csv", "report.html", "front.png", "result.json"}


@pytest.fixture
def out(tmp_path, monkeypatch):
    """A folder that holds an earlier result and a user's own file."""
    draw_plainly(monkeypatch)
    OLD.save(tmp_path)
    (tmp_path / "notes.txt").write_text("mine")
    return tmp_path


def rows_of(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_the_files_of_a_result(tmp_path):
    written = NEW.save(tmp_path / "é 漢" / "[deep]")
    assert {path.name for path in written} == set(contents(written[0].parent)) == USUAL
    assert (written[0].parent / "front.png").read_bytes().startswith(b"\x89PNG")
    assert "New" in (written[0].parent / "report.html").read_text("utf-8")
    check_folder(written[0].parent)


def test_the_columns_are_as_promised_and_exact(out):
    NEW.save(out)
    rows = rows_of(out / "front.csv")
    assert ",".join(rows[0]) == (
        "id,family,type,stroke,deviation,transmission,size,link_ratio,sweep,speed_variation,coupler_rotation,"
        "joint_rotation,swing,time_ratio,toggle,start_toggle,lift,step_height,overtravel,"
        "width,height,pivot_gap,amplification,allowance,along,across,"
        "ground,input,coupler,follower,arm_a,arm_b,ground_a_x,ground_a_y,pin_a_x,pin_a_y,pin_b_x,pin_b_y,"
        "ground_b_x,ground_b_y,tracer_x,tracer_y,input_turn,line_x,line_y,line_angle"
    )
    for row, design in zip(rows, NEW, strict=True):
        assert (row["id"], row["family"], row["type"]) == (str(design.id), "hoeken", "crank-rocker")
        assert {name: float(row[name]) for name in design.measures} == design.measures
        assert complex(float(row["pin_b_x"]), float(row["pin_b_y"])) == design.linkage.pin_b
        assert (float(row["line_y"]), float(row["line_angle"])) == (design.line.point.imag, design.line.angle)
    read = pd.read_csv(out / "front.csv", converters=dict.fromkeys(list(rows[0])[3:], float))
    pd.testing.assert_frame_equal(read, NEW.table, check_exact=True)


def test_text_is_not_a_formula_but_a_negative_number_is_a_number(out):
    replace(NEW, designs=(replace(NEW[0], family='=HYPERLINK("x"),y'),)).save(out)
    (row,) = rows_of(out / "front.csv")
    assert row["family"] == '\'=HYPERLINK("x"),y'
    assert float(row["tracer_y"]) < 0


def test_alternatives_have_their_own_file_which_goes_with_its_result(out):
    assert [row["id"] for row in rows_of(out / "front.csv")] == ["0"]
    assert [row["id"] for row in rows_of(out / "alternatives.csv")] == ["1", "2", "3"]
    NEW.save(out)
    assert set(contents(out)) == USUAL | {"notes.txt"}
    assert load(out) == NEW


def test_misses_are_never_in_front_csv(tmp_path, monkeypatch):
    draw_plainly(monkeypatch)
    for _ in range(2):
        failed_front().save(tmp_path)
    assert set(contents(tmp_path)) == {"nearest_misses.csv", "report.html", "result.json"}
    assert len(rows_of(tmp_path / "nearest_misses.csv")) == 2
    NEW.save(tmp_path)
    assert set(contents(tmp_path)) == USUAL


def test_a_failed_run_goes_beside_an_earlier_result(out):
    before = contents(out)
    for _ in range(2):
        failed_front().save(out)
    assert contents(out).items() > before.items()
    assert set(contents(out)) - set(before) == {"nearest_misses.csv", "nearest_misses.json"}
    assert load(out / "nearest_misses.json") == failed_front()
    NEW.save(out)
    assert set(contents(out)) == USUAL | {"notes.txt"}


@pytest.mark.parametrize("name", sorted(USUAL))
def test_a_file_that_is_not_ours_is_never_replaced(tmp_path, monkeypatch, name):
    draw_plainly(monkeypatch)
    (tmp_path / name).write_text('{"mine": true}')
    for attempt in (check_folder, NEW.save):
        with pytest.raises(ResultError, match=f"will not replace {name}"):
            attempt(tmp_path)
    assert contents(tmp_path) == {name: b'{"mine": true}'}


@pytest.mark.parametrize("name", sorted(USUAL))
def test_a_file_that_was_edited_is_never_replaced(out, name):
    (out / name).write_bytes((out / name).read_bytes().replace(b"Old", b"Odd").replace(b"hoeken", b"chosen"))
    before = contents(out)
    with pytest.raises(ResultError, match=f"will not replace {name} in"):
        NEW.save(out)
    assert contents(out) == before


def test_force_replaces_what_is_in_the_way_and_nothing_else(out):
    for name in (*USUAL, "alternatives.csv"):
        (out / name).write_text("mine")
    before = contents(out)
    check_folder(out, force=True)
    assert contents(out) == before
    save(NEW, out, force=True)
    assert load(out) == NEW
    assert {name for name, data in contents(out).items() if data == b"mine"} == {"notes.txt", "alternatives.csv"}


def test_an_edited_file_is_never_deleted(out):
    (out / "alternatives.csv").write_text("mine now")
    NEW.save(out)
    assert (out / "alternatives.csv").read_text() == "mine now"


def test_a_result_cannot_claim_other_files(out):
    document = json.loads((out / "result.json").read_text())
    (out / "copy.csv").write_bytes((out / "front.csv").read_bytes())
    document["files"]["copy.csv"] = document["files"]["front.csv"]
    (out / "nearest_misses.json").write_text(json.dumps(document))
    NEW.save(out)
    assert {"copy.csv", "nearest_misses.json"} < set(contents(out))


def test_changed_line_endings_and_deleted_files_are_no_obstacle(out):
    for name in ("front.csv", "result.json"):
        (out / name).write_bytes((out / name).read_bytes().replace(b"\n", b"\r\n"))
    (out / "front.png").unlink()
    NEW.save(out)
    assert load(out) == NEW


@pytest.mark.parametrize(
    ("painter", "name"), [("plot.front_png", "front.png"), ("report.render_report", "report.html")]
)
def test_a_failure_to_draw_costs_that_file_alone_and_leaves_no_stale_one(out, monkeypatch, caplog, painter, name):
    monkeypatch.setattr(f"optimiser.{painter}", lambda front: 1 / 0)
    assert {path.name for path in NEW.save(out)} == set(contents(out)) - {"notes.txt"} == USUAL - {name}
    assert load(out) == NEW
    assert f"{name} is not (ZeroDivisionError" in caplog.text
    check_folder(out)


def failing_once(function, at, error):
    calls = count()

    def stand_in(*args):
        if next(calls) == at:
            raise error
        return function(*args)

    return stand_in


@pytest.mark.parametrize(("step", "at"), [*(("fsync", at) for at in range(7)), *(("replace", at) for at in range(2))])
def test_a_full_disk_at_any_step_before_the_designs_are_in_changes_nothing(out, monkeypatch, step, at):
    before = contents(out)
    monkeypatch.setattr(os, step, failing_once(getattr(os, step), at, OSError(errno.ENOSPC, "No space left")))
    with pytest.raises(ResultError, match="no space left"):
        NEW.save(out)
    assert contents(out) == before


@pytest.mark.parametrize(
    ("step", "at"), [*(("fsync", at) for at in range(7, 13)), *(("replace", at) for at in range(2, 6))]
)
def test_a_full_disk_at_any_later_step_costs_one_picture(out, monkeypatch, caplog, step, at):
    monkeypatch.setattr(os, step, failing_once(getattr(os, step), at, OSError(errno.ENOSPC, "No space left")))
    written = {path.name for path in NEW.save(out)}
    assert written == set(contents(out)) - {"notes.txt"}
    assert USUAL - written in ({"report.html"}, {"front.png"})
    assert load(out) == NEW
    assert "No space left" in caplog.text
    check_folder(out)


def refusing(function, name, error):
    """As Windows and network disks answer for a file that a spreadsheet has open."""

    def stand_in(*args, **options):
        if any(str(each).endswith(name) for each in args):
            raise OSError(error, os.strerror(error))
        return function(*args, **options)

    return stand_in


@pytest.mark.parametrize("name", ["front.csv", "alternatives.csv"])
@pytest.mark.parametrize(
    ("step", "error"), [("replace", errno.EACCES), ("replace", errno.EBUSY), ("open", errno.EACCES)]
)
def test_a_locked_file_is_found_by_the_check(out, monkeypatch, name, step, error):
    before = contents(out)
    with monkeypatch.context() as patch:
        owner = os if step == "replace" else Path
        patch.setattr(owner, step, refusing(getattr(owner, step), name, error))
        with pytest.raises(ResultError, match=f"{name}: it is locked.*close any spreadsheet"):
            check_folder(out)
    assert contents(out) == before


def test_checking_a_folder_changes_no_date(out):
    for path in out.iterdir():
        os.utime(path, (1e9, 1e9))
    check_folder(out)
    assert {path.stat().st_mtime for path in out.iterdir()} == {1e9}


def test_an_interrupt_between_files_changes_nothing(out, monkeypatch):
    before = contents(out)
    monkeypatch.setattr(os, "replace", failing_once(os.replace, 1, KeyboardInterrupt()))
    with pytest.raises(KeyboardInterrupt):
        NEW.save(out)
    assert contents(out) == before


KILLED_SAVE = """
import os, sys
import optimiser
from optimiser.saving import result_folder

result_folder._report = result_folder._picture = lambda front: b"new"
rename = os.replace
os.replace = lambda old, new: os._exit(9) if new.name == sys.argv[3] else rename(old, new)
optimiser.load(sys.argv[1]).save(sys.argv[2])
"""


def test_after_a_kill_between_files_the_earlier_result_loads_and_the_next_save_tidies_up(out, tmp_path_factory):
    before = contents(out)
    source = NEW.save(tmp_path_factory.mktemp("new"))[-1]
    assert subprocess.run([sys.executable, "-c", KILLED_SAVE, source, out, "result.json"]).returncode == 9
    assert load(out) == OLD
    for leftover in out.glob(".*"):
        os.utime(leftover, (0, 0))
    load(out).save(out)
    assert contents(out) == before


def test_a_kill_while_drawing_loses_no_design(out, tmp_path_factory):
    source = NEW.save(tmp_path_factory.mktemp("new"))[-1]
    assert subprocess.run([sys.executable, "-c", KILLED_SAVE, source, out, "report.html"]).returncode == 9
    assert load(out) == NEW
    assert len(rows_of(out / "front.csv")) == len(NEW)


def test_checking_a_folder_leaves_nothing_behind(tmp_path):
    check_folder(tmp_path / "a" / "b")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("place", ["notes.txt", "notes.txt/below", "new/" + "x" * 300])
def test_a_place_that_cannot_be_a_folder_is_refused(out, place):
    for attempt in (check_folder, NEW.save):
        with pytest.raises(ResultError, match="cannot write"):
            attempt(out / place)


def test_a_folder_that_refuses_files_is_found_by_the_check(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "mkdir", failing_once(os.mkdir, 0, PermissionError(errno.EACCES, "Permission denied")))
    with pytest.raises(ResultError, match="permission denied"):
        check_folder(tmp_path)


def test_a_helper_paints_the_pictures_and_what_it_fails_at_is_painted_here(tmp_path):
    class HalfBroken(Executor):
        def submit(self, paint, front):
            future = Future()
            future.set_result(b"by the helper") if paint.__name__ == "_picture" else future.set_exception(OSError())
            return future

    save(sample_front(), tmp_path, HalfBroken())
    assert (tmp_path / "front.png").read_bytes() == b"by the helper"
    assert "<html" in (tmp_path / "report.html").read_text(encoding="utf-8")
    check_folder(tmp_path)
