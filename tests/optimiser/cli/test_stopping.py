"""However the command is stopped, it ends, keeps what it has verified, and leaves no process behind."""

import os
import signal
import subprocess
import sys
import threading
import time
from importlib import import_module

import psutil
import pytest
from plain_checks import assert_true_front

import optimiser
from optimiser.cli import main
from optimiser.search.interrupts import stops_as_ctrl_c

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals and process groups")

# The real command, which speaks up once it has designs and then waits to be stopped.
COMMAND = """
import contextlib, sys, time
from optimiser.cli import main, running

def progress(stage, fraction):
    if stage == "refining":
        print("ready", flush=True)
        time.sleep(100)

running.progress_bar = lambda title: contextlib.nullcontext(progress)
main()
"""
PROBLEM = 'objectives = ["stroke", "deviation"]\n[targets]\nsize = 50\n'
BUSY_WORKER = """
import os, time
from optimiser.search.plan import Deadline
from optimiser.search.workers import Workers

with Workers(None, 2, 2, Deadline()) as workers:
    workers.run([int, lambda: print("ready", flush=True) or time.sleep(100)], lambda *_: None)
"""
STARTING_WORKER = """
import contextlib, os, signal, sys, time
from optimiser.search.interrupts import stops_as_ctrl_c
from optimiser.search.plan import Deadline
from optimiser.search.workers import Workers

number = getattr(signal, sys.argv[1])
signal.signal(number, signal.SIG_DFL)  # Under nohup, or in a background job, it starts ignored.

def stop():
    print("ready", flush=True)
    with contextlib.suppress(KeyboardInterrupt):
        time.sleep(0.15)  # Python has started in the worker, which is importing.
        os.killpg(0, number)
        time.sleep(100)

with stops_as_ctrl_c(), Workers(None, 2, 2, Deadline()) as workers:
    workers.run([stop, int], lambda *_: None)
"""


def started(script, *arguments, **options):
    """A process that is ready and has workers. It can find no program, such as the pgrep that slim containers lack."""
    process = psutil.Popen(
        [sys.executable, "-c", script, *arguments],
        env=os.environ | {"PATH": "/nonexistent"},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        **options,
    )
    assert process.stdout.readline() == "ready\n"
    assert process.children()
    return process


def ended(process):
    """Its output, which ends only when every process that shares it has."""
    try:
        return process.communicate(timeout=60)
    except subprocess.TimeoutExpired:
        os.killpg(process.pid, signal.SIGKILL)
        raise


@pytest.mark.parametrize("send", ["kill", "killpg"])
def test_sigterm_saves_the_designs_however_often_it_comes(tmp_path, send):
    (tmp_path / "p.toml").write_text(PROBLEM)
    process = started(COMMAND, "solve", "p.toml", "--effort=quick", "--workers=2", "--out=out", cwd=tmp_path)
    while not (tmp_path / "out" / "result.json").exists() and process.poll() is None:
        getattr(os, send)(process.pid, signal.SIGTERM)
        time.sleep(0.01)
    output, errors = ended(process)
    assert (process.returncode, errors) == (130, "")
    assert "--resume" in output
    front = optimiser.load(tmp_path / "out")
    assert not front.complete
    assert_true_front(front)


def test_a_busy_worker_ends_when_its_parent_is_killed():
    process = started(BUSY_WORKER)
    process.kill()
    ended(process)
    assert process.returncode == -signal.SIGKILL


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_stop_waits_for_an_import_to_finish(tmp_path, monkeypatch, name):
    module = f"stopped_by_{name}"
    (tmp_path / f"{module}.py").write_text(f"import signal\nsignal.raise_signal(signal.{name})\nwhole = True\n")
    monkeypatch.syspath_prepend(tmp_path)
    before = signal.signal(getattr(signal, name), signal.SIG_DFL)

    def work():
        import_module(module)
        for _ in range(1000):
            time.sleep(0.01)

    with pytest.raises(KeyboardInterrupt), stops_as_ctrl_c():
        work()
    assert signal.signal(getattr(signal, name), before) == signal.SIG_DFL
    assert sys.modules.pop(module).whole


def test_a_stop_that_a_library_turns_into_an_error_is_still_a_stop():
    def work():
        try:
            signal.raise_signal(signal.SIGTERM)
        except KeyboardInterrupt as interrupt:
            raise RuntimeError("as pydantic does while it builds a model") from interrupt

    with pytest.raises(KeyboardInterrupt), stops_as_ctrl_c():
        work()


def test_a_stop_that_falls_in_a_finaliser_is_not_lost():
    class Dropped:
        def __del__(self):
            signal.raise_signal(signal.SIGTERM)

    def work():
        Dropped()
        for _ in range(1000):
            time.sleep(0.01)

    with pytest.raises(KeyboardInterrupt), stops_as_ctrl_c():
        work()


@pytest.mark.parametrize("name", ["SIGINT", "SIGHUP"])
def test_a_stop_that_comes_as_the_workers_start_prints_nothing(name):
    process = started(STARTING_WORKER, name)
    assert (ended(process)[1], process.returncode) == ("", 0)


def test_a_signal_that_nohup_ignores_stays_ignored():
    before = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    with stops_as_ctrl_c():
        during = signal.getsignal(signal.SIGHUP)
    signal.signal(signal.SIGHUP, before)
    assert during == signal.SIG_IGN


def test_no_thread_is_started_that_an_early_stop_could_leave_waiting(tmp_path, monkeypatch):
    threads = []

    def stopped_at_once(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(threading.Thread, "start", lambda thread: threads.append(thread))
    monkeypatch.setitem(vars(optimiser), "solve", stopped_at_once)
    with pytest.raises(SystemExit, match="130"):
        main(["solve", "half-turn", "--workers=1", f"--out={tmp_path}"])
    assert threads == []
