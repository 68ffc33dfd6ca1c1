"""A search leaves the caller's process as it found it."""

import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest
from plain_checks import hurried
from threadpoolctl import threadpool_info, threadpool_limits

import optimiser
from optimiser.search.blas import one_blas_thread
from optimiser.search.plan import Deadline
from optimiser.search.workers import Workers


def blas_threads():
    return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}


def test_nsga3_leaves_warnings_on():
    problem = {"objectives": ["stroke", "deviation"], "targets": {"size": 50}}
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        optimiser.solve(hurried(problem, algorithm="nsga3", max_designs=2))
        with pytest.raises(UserWarning):
            warnings.warn("still heard", stacklevel=1)


def test_blas_is_held_until_the_last_of_two_overlapping_threads_is_done():
    entered, may_leave = threading.Event(), threading.Event()

    def second():
        with one_blas_thread():
            entered.set()
            may_leave.wait()

    with one_blas_thread():  # loads every library
        thread = threading.Thread(target=second)
    if (before := blas_threads()) == {1}:
        pytest.skip("BLAS has one thread anyway")
    with one_blas_thread():
        thread.start()
        entered.wait()
    meanwhile = blas_threads()
    may_leave.set()
    thread.join()
    assert (meanwhile, blas_threads()) == ({1}, before)


def test_a_limit_of_the_caller_s_own_is_overridden_and_restored():
    with threadpool_limits(2, "blas"), ThreadPoolExecutor() as threads, Workers(threads, 1, 1, Deadline()) as workers:
        assert (workers.run([blas_threads], lambda *_: None), blas_threads()) == ([{1}], {2})
