import json
import os
import subprocess
import sys
import tomllib
from importlib.metadata import version

import jsonschema
import pytest
from typer.testing import CliRunner

import optimiser
from optimiser.cli.app import app
from optimiser.text.progress import progress_bar
from problems import example_names, example_text, read_problem


def fourbar(*args):
    return CliRunner().invoke(app, args, catch_exceptions=False)


def python(*args, encoding="utf-8", **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([sys.executable, *args], env=os.environ | {"PYTHONIOENCODING": encoding}, **options)


def test_help_imports_nothing_heavy():
    run = python("-X", "importtime", "-m", "optimiser", "--help")
    imported = {line.split("|")[-1].strip() for line in run.stderr.decode().splitlines()}
    assert run.stdout.startswith(b"Usage: fourbar")
    assert "typer" in imported
    assert not imported & {"numpy", "pydantic", "rich", "scipy", "pandas", "matplotlib"}


def test_version():
    assert fourbar("--version").stdout == f"fourbar-optimiser {version('fourbar-optimiser')}\n"


def test_every_exported_name_can_be_imported():
    assert [getattr(optimiser, name).__name__ for name in optimiser.__all__] == optimiser.__all__
    assert set(dir(optimiser)) > set(optimiser.__all__)
    assert not hasattr(optimiser, "slove")


def test_the_examples_are_listed_with_what_they_are_for():
    listed = dict(line.split(maxsplit=1) for line in fourbar("example").stdout.splitlines())
    assert list(listed) == example_names()
    assert all(f"# {purpose}\n" in example_text(name) for name, purpose in listed.items())


def test_a_printed_example_is_a_problem_file(tmp_path):
    (tmp_path / "copy.toml").write_bytes(fourbar("example", "half-turn").stdout_bytes)
    assert read_problem(tmp_path / "copy.toml") == read_problem(tomllib.loads(example_text("half-turn")))


def test_a_mistake_is_one_line_on_stderr():
    run = fourbar("example", "half-tern")
    assert (run.exit_code, run.stdout, len(run.stderr.splitlines())) == (2, "", 1)
    assert "half-turn" in run.stderr


def test_a_fault_of_ours_is_not_blamed_on_the_input(monkeypatch):
    monkeypatch.setattr("problems.example_names", lambda: int("bug"))
    with pytest.raises(ValueError, match="bug"):
        fourbar("example")


def test_the_schema_tells_a_problem_from_a_misspelt_one():
    schema = json.loads(fourbar("schema").stdout)
    jsonschema.validate({"targets": {"stroke": 100}}, schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"targets": {"strok": 100}}, schema)


def test_the_progress_bar_is_for_terminals_and_takes_no_markup(capsys, monkeypatch):
    with progress_bar("Arm") as progress:
        assert progress is None
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    with progress_bar("[/bold]Arm") as progress:
        progress("refining", 0.5)
    printed = capsys.readouterr()
    assert printed.out == ""
    assert all(text in printed.err for text in ("[/bold]Arm", "refining", "50%"))


SHOW = """
from optimiser.cli.terminal import as_shown, print_file, tolerate_any_encoding
tolerate_any_encoding()
print("30\\xb0 \\xb15 \\xb5m \\u6f22", len(as_shown("30\\xb0")))
print_file("\\xb5")
"""


def test_an_ascii_terminal_gets_symbols_spelt_out_but_a_redirected_file_gets_utf_8():
    run = python("-c", SHOW, encoding="ascii")
    assert run.stdout.splitlines() == [rb"30 deg +/-5 um \u6f22 6", "µ".encode()]


@pytest.mark.skipif(os.name != "posix", reason="a closed pipe is another error on Windows")
def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as closed:
        assert python("-m", "optimiser", "example", stdout=closed).stderr == b""
