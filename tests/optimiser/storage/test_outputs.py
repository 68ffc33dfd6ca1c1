"""What an export, a plot or a chart may replace."""

import errno
import os
import shutil
import stat
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from plain_pictures import contents

from optimiser import ResultError
from optimiser.storage.outputs import RECORD, check_outputs, write_outputs

posix = pytest.mark.skipif(os.name != "posix", reason="needs links, pipes and modes")


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, data=b"ours\n", force=False):
    write_outputs({Path(name): data}, force=force)
    assert Path(name).read_bytes() == data


def refused(name):
    before = contents(Path())
    with pytest.raises(ResultError, match=f"will not replace {name}.*--force.*force=True"):
        write(name, b"new")
    assert contents(Path()) == before


def raising(error):
    def stand_in(*args):
        raise error

    return stand_in


def test_ours_is_replaced_until_it_is_edited_and_again_once_forced():
    write("a.dxf")
    write("a.dxf", b"second")
    Path("a.dxf").write_bytes(b"Second")
    refused("a.dxf")
    write("a.dxf", force=True)
    write("a.dxf", b"third")


def test_a_copy_that_the_user_keeps_under_another_name_is_theirs():
    write("a.csv")
    shutil.copy("a.csv", "kept.csv")
    refused("kept.csv")


def test_a_copied_folder_other_line_endings_and_another_case_are_no_edit():
    write("first/a.svg")
    shutil.copytree("first", "second")
    Path("second/a.svg").rename("second/A.SVG").write_bytes(b"ours\r\n")
    write("second/A.SVG", b"new")


def test_an_empty_file_such_as_tempfile_makes_is_no_loss():
    Path("a.stl").touch()
    write("a.stl")


def test_a_lost_or_torn_record_errs_on_the_safe_side():
    write("a.dxf")
    Path(RECORD).write_bytes(Path(RECORD).read_bytes()[:30])
    refused("a.dxf")
    write("a.dxf", force=True)
    write("a.dxf", b"new")
    Path(RECORD).unlink()
    refused("a.dxf")


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_failure_leaves_the_old_file_whole_and_still_ours(monkeypatch, step):
    write("a.dxf")
    with monkeypatch.context() as patch:
        real = getattr(os, step)

        def once(*args):
            patch.setattr(os, step, real)
            raise OSError(errno.ENOSPC, "No space left")

        patch.setattr(os, step, once)
        with pytest.raises(ResultError, match=r"a\.dxf: no space left"):
            write("a.dxf", b"new")
    assert (set(os.listdir()), Path("a.dxf").read_bytes()) == ({"a.dxf", RECORD}, b"ours\n")
    write("a.dxf", b"newer")


def test_writers_that_share_a_folder_lose_none_of_each_others_records():
    names = [f"{number}.csv" for number in range(24)]
    with ThreadPoolExecutor(8) as pool:
        for data in (b"first", b"second"):
            list(pool.map(write, names, [data] * len(names)))


def test_two_files_are_written_together_or_not_at_all():
    Path("b.csv").write_text("mine")
    with pytest.raises(ResultError, match=r"will not replace b\.csv"):
        write_outputs({Path("b.png"): b"ours", Path("b.csv"): b"ours"}, force=False)
    assert os.listdir() == ["b.csv"]


@pytest.mark.parametrize(
    ("names", "said"),
    [
        (["folder.dxf"], "it is a folder"),
        (["notes/a.dxf"], "a file is where a folder should be"),
        (["new/" + "x" * 300], "cannot write"),
        (["a.svg", "folder.dxf/../a.svg"], "two outputs"),
    ],
)
def test_what_cannot_be_written_is_found_by_the_check(names, said):
    Path("folder.dxf").mkdir()
    Path("notes").write_text("mine")
    with pytest.raises(ResultError, match=said):
        check_outputs(*names, force=True)
    assert set(os.listdir()) == {"folder.dxf", "notes"}


def test_a_read_only_folder_is_found_by_the_check(monkeypatch):
    monkeypatch.setattr(os, "mkdir", raising(PermissionError(errno.EACCES, "Permission denied")))
    with pytest.raises(ResultError, match="permission denied"):
        check_outputs("a.dxf", force=False)


@posix
def test_a_link_is_judged_by_its_file_which_keeps_its_mode():
    write("far/real")
    Path("far/real").chmod(0o640)
    Path("link").symlink_to("far/real")
    write("link", b"second")
    assert Path("link").is_symlink()
    assert stat.S_IMODE(Path("far/real").stat().st_mode) == 0o640
    Path("far/real").write_text("mine")
    refused("link")


@posix
def test_a_pipe_is_written_to_and_never_read_or_replaced():
    os.mkfifo("a.csv")
    with open(os.open("a.csv", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_outputs({Path("a.csv"): b"ours"}, force=False)
        assert reader.read() == b"ours"
    assert (os.listdir(), Path("a.csv").is_fifo()) == (["a.csv"], True)
