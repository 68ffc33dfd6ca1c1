"""A Dask cluster that cannot do the work is named as the cause, and the search finishes without it."""

import os
import signal
import subprocess
import sys
from contextlib import ExitStack

import pytest
from distributed import Client, LocalCluster
from plain_checks import hurried

import optimiser
from optimiser.search import cluster
from optimiser.search.plan import Deadline
from optimiser.search.workers import Workers

PROBLEM = {"objectives": ["stroke", "deviation"], "targets": {"size": 50}, "search": {"max_designs": 8}}
# A scheduler and one worker, in a process of their own that can be killed.
CLUSTER = """
import sys
from distributed import LocalCluster

sys.modules.update(dict.fromkeys(sys.argv[1:]))
with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, protocol="tcp", host="127.0.0.1",
                  dashboard_address=None, silence_logs=50) as cluster:
    print(cluster.scheduler_address, flush=True)
    sys.stdin.read()
"""


@pytest.fixture
def start(monkeypatch):
    """Starts a cluster that cannot import the packages named, and returns its process and an executor."""
    monkeypatch.setattr(cluster, "_PATIENCE", 2)
    with ExitStack() as stack:

        def start(*lacking):
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
            process = stack.enter_context(subprocess.Popen([sys.executable, "-c", CLUSTER, *lacking], **pipes))
            stack.callback(process.kill)
            return process, stack.enter_context(cluster.dask_executor(process.stdout.readline().strip()))

        yield start


def process_ids(executor):
    with Workers(executor, 1, 1, Deadline()) as workers:
        return workers.run([os.getpid] * 3, lambda *_: None)


def test_a_scheduler_that_dies_in_mid_run_costs_nothing(start, caplog):
    process, executor = start()
    problem = hurried(PROBLEM)

    def sabotage(stage, fraction):
        if stage == "refining":
            process.kill()

    assert optimiser.solve(problem, executor=executor, progress=sabotage) == optimiser.solve(problem)
    assert caplog.text.count("the Dask scheduler no longer answers") == 1


@pytest.mark.skipif(os.name != "posix", reason="needs SIGSTOP")
def test_a_scheduler_that_falls_silent(start, caplog):
    process, executor = start()
    assert process_ids(executor) == [process.pid] * 3
    process.send_signal(signal.SIGSTOP)
    assert process_ids(executor) == [os.getpid()] * 3
    assert "no longer answers" in caplog.text


def test_workers_without_the_package(start, caplog):
    _, executor = start("optimiser")
    with Workers(executor, 1, 1, Deadline()) as workers:
        assert workers.run([Deadline], lambda *_: None) == [Deadline()]
    assert "a worker lacks a package" in caplog.text
    assert "optimiser" in caplog.records[-1].getMessage().partition(";")[0]


def test_a_cluster_with_no_workers(monkeypatch, caplog):
    monkeypatch.setattr(cluster, "_PATIENCE", 1)
    empty = LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None, silence_logs=50)
    with empty, Client(empty, set_as_default=False) as client:
        assert process_ids(client.get_executor(pure=False)) == [os.getpid()] * 3
        assert f"has no workers; start some with `dask worker {empty.scheduler_address}`" in caplog.text
