"""Other cores and other machines give the same front, and a run can be stopped and carried on."""

import errno
import os
import signal
import subprocess
import sys
import textwrap
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from itertools import count
from multiprocessing import get_context

import pytest
from distributed import Client, LocalCluster
from plain_checks import assert_true_front, hurried, quickly

import optimiser
from optimiser.cli import main
from optimiser.search import plan
from optimiser.search.workers import Workers

PROBLEM = {"objectives": ["stroke", "deviation"], "targets": {"size": 50}, "search": {"max_designs": 20}}


def ignore(index, result):
    pass


@pytest.fixture(scope="module")
def alone():
    return quickly(PROBLEM)


def test_any_number_of_workers(alone):
    assert quickly(PROBLEM, workers=2).designs == alone.designs


def test_any_executor(alone):
    with ThreadPoolExecutor(3) as threads:
        assert optimiser.solve(hurried(PROBLEM), executor=threads) == alone


def test_a_lambda_crosses_a_standard_process_pool():
    with ProcessPoolExecutor(1, get_context("spawn")) as pool, Workers(pool, None, 2, plan.Deadline()) as workers:
        assert workers.run([lambda: os.getpid()], ignore) != [os.getpid()]


def test_the_work_of_a_killed_worker_is_done_again():
    parent = os.getpid()
    tasks = [lambda n=n: n if os.getpid() == parent else os._exit(1) for n in range(5)]
    with Workers(None, 2, 2, plan.Deadline()) as workers:
        assert workers.run(tasks, ignore) == workers.run(tasks, ignore) == [0, 1, 2, 3, 4]


@pytest.mark.parametrize("dying", [False, True])
def test_spare_work_is_done_by_an_idle_worker_or_else_at_the_end(tmp_path, dying):
    parent, begun = os.getpid(), tmp_path / "begun"

    def spare(number):
        if os.getpid() != parent:
            begun.touch()
            if dying:
                os._exit(1)
        return number

    def until_begun():
        for _ in range(600):
            if begun.exists():
                return True
            time.sleep(0.1)
        return False

    with Workers(None, 2, 2, plan.Deadline()) as workers:
        results = workers.in_spare_time([lambda n=n: spare(n) for n in range(5)])
        assert workers.run([until_begun], ignore) == [True]
        assert results() == [0, 1, 2, 3, 4]


def test_an_executor_that_is_closed_or_a_machine_without_processes_only_slows_the_work(monkeypatch, caplog):
    def refuse(*_, **__):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr("loky.ProcessPoolExecutor", refuse)
    with ThreadPoolExecutor() as closed:
        pass
    with Workers(closed, 2, 2, plan.Deadline()) as workers:
        assert workers.run([os.getpid] * 2, ignore) == workers.run([os.getpid] * 2, ignore) == [os.getpid()] * 2
    assert ["executor failed" in caplog.messages[0], "one core" in caplog.messages[1], *caplog.messages[2:]] == [1, 1]


def test_the_error_of_a_task_itself_is_still_raised():
    with (
        ThreadPoolExecutor() as threads,
        Workers(threads, 1, 1, plan.Deadline()) as workers,
        pytest.raises(ZeroDivisionError),
    ):
        workers.run([lambda: 1 / 0], ignore)


def test_an_interrupt_at_the_very_end_keeps_the_whole_front(alone):
    def late(stage, fraction):
        if stage == "done":
            raise KeyboardInterrupt

    with pytest.raises(optimiser.Interrupted) as caught:
        optimiser.solve(hurried(PROBLEM), progress=late)
    assert caught.value.front.designs == alone.designs


def test_dask_loses_a_worker_in_mid_run(alone, tmp_path):
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, silence_logs=50)
    with cluster, Client(cluster, set_as_default=False) as client:
        victims = list(client.run(os.getpid).values())[:1]

        def sabotage(stage, fraction):
            if fraction > 0.45 and victims:
                os.kill(victims.pop(), getattr(signal, "SIGKILL", signal.SIGTERM))

        assert optimiser.solve(hurried(PROBLEM), executor=client.get_executor(pure=False), progress=sabotage) == alone
        assert not victims
        with pytest.raises(SystemExit) as stopped:
            main(
                ["solve", "half-turn", "--effort=quick", "--scheduler", cluster.scheduler_address, f"--out={tmp_path}"]
            )
    assert not stopped.value.code
    assert optimiser.load(tmp_path)[0].measures["deviation"] < 0.030


def test_a_script_with_no_main_guard_and_a_daemonic_worker(tmp_path):
    script = """
        import multiprocessing, optimiser
        problem = {"objectives": ["deviation"], "targets": {"stroke": 100}, "search": {"effort": "quick", "workers": 2}}
        print(len(optimiser.solve(problem)))
        if "fork" in multiprocessing.get_all_start_methods():
            with multiprocessing.get_context("fork").Pool(1) as pool:
                assert len(pool.apply(optimiser.solve, (problem,))) == 1
    """
    (tmp_path / "script.py").write_text(textwrap.dedent(script))
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (0, "1\n", "")


def test_an_interrupt_keeps_verified_designs_and_resuming_finishes_the_front(alone, tmp_path):
    def impatient(stage, fraction):
        if stage == "refining":
            raise KeyboardInterrupt

    with pytest.raises(optimiser.Interrupted) as caught:
        optimiser.solve(hurried(PROBLEM), progress=impatient)
    partial = caught.value.front
    assert not partial.complete
    assert 3 <= len(partial) < len(alone)
    assert_true_front(partial)
    partial.save(tmp_path)
    finished = optimiser.solve(hurried(PROBLEM), resume=tmp_path)
    assert finished.complete
    assert len(finished) == len(alone)
    assert_true_front(finished)


def test_resuming_keeps_only_what_meets_the_new_targets(alone):
    assert_true_front(optimiser.solve(hurried(PROBLEM | {"targets": {"size": 40}}), resume=alone))


def test_a_time_limit_ends_the_search_at_its_next_look_at_the_clock(monkeypatch):
    clock = count()  # a second passes at every look

    class Ticking:
        time = staticmethod(lambda: next(clock))

    monkeypatch.setattr(plan, "time", Ticking)
    front = optimiser.solve(PROBLEM | {"search": {"time_limit": 60, "workers": 1}})
    assert not front.complete
    assert_true_front(front)
    assert next(clock) < 110


def test_a_time_limit_holds_even_if_the_executor_never_answers():
    class Stalled(Executor):
        def submit(self, *_):
            return Future()

    front = optimiser.solve(hurried(PROBLEM, time_limit=0.01), executor=Stalled())
    assert not front.complete
    assert_true_front(front)


def test_progress_only_rises_and_ends_at_one():
    seen = []
    optimiser.solve(hurried(PROBLEM), progress=lambda stage, fraction: seen.append(fraction))
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == (0, 1)


def test_progress_may_be_a_flag_and_stays_off_stdout(capsys):
    problem = hurried({"objectives": ["deviation"], "targets": {"stroke": 100}})
    assert optimiser.solve(problem, progress=True) == optimiser.solve(problem, progress=False)
    assert not capsys.readouterr().out
    with pytest.raises(optimiser.InputError, match="progress must be"):
        optimiser.solve(problem, progress="yes")
