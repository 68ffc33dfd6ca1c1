"""One set of workers for many searches."""

import os
import pickle
from concurrent.futures import Executor, Future, ThreadPoolExecutor

import psutil
import pytest
from plain_checks import hurried

import optimiser
from optimiser.search import pool as pool_module
from problems import capacity

SMALL = [
    {"objectives": ["deviation"], "targets": {"stroke": 100, "size": size}, "search": {"effort": "quick"}}
    for size in range(60, 67)
]


@pytest.fixture(scope="module")
def one_by_one():
    return [optimiser.solve(hurried(problem)).designs for problem in SMALL]


class Counting(Executor):
    _max_workers = 2

    def __init__(self):
        self.results = []

    def submit(self, function, *arguments):
        future = Future()
        future.set_result(function(*arguments))
        self.results.append(future.result())
        return future


def test_later_searches_use_the_same_processes_and_leaving_ends_them(one_by_one):
    with optimiser.Pool(2) as pool:
        worker = pool.submit(os.getpid).result()
        before = psutil.Process(worker).cpu_times().user
        assert [optimiser.solve(problem, executor=pool).designs for problem in SMALL[:2]] == one_by_one[:2]
        assert pool.submit(os.getpid).result() == worker != os.getpid()
        assert psutil.Process(worker).cpu_times().user > before
    assert not psutil.pid_exists(worker)


def test_a_pool_replaces_a_process_that_died():
    with optimiser.Pool(2) as pool:
        assert pool.submit(os._exit, 1).exception()
        assert pool.submit(os.getpid).result() != os.getpid()


def test_a_closed_pool_is_named_and_the_search_goes_on(one_by_one, caplog):
    with optimiser.Pool(1) as pool:
        assert pool.submit(os.getpid).result() == os.getpid()
    assert optimiser.solve(hurried(SMALL[0]), executor=pool).designs == one_by_one[0]
    assert "has been shut down" in caplog.text


@pytest.mark.parametrize("workers", [0, -1, 2.5, "2", True, 1025])
def test_a_bad_number_of_workers_is_refused(workers):
    assert pool_module.MOST_WORKERS == capacity.WORKERS
    with pytest.raises(optimiser.InputError, match="whole number from 1 to 1024"):
        optimiser.Pool(workers)


def test_thirty_two_workers_give_the_same_front():
    problem = hurried({"objectives": ["stroke", "deviation"], "targets": {"size": 50}}, max_designs=20)
    with ThreadPoolExecutor(32) as threads:
        assert optimiser.solve(problem, executor=threads) == optimiser.solve(problem)


def test_many_problems_go_out_whole_and_come_back_in_order(one_by_one):
    executor, seen = Counting(), []
    fronts = optimiser.solve_all(SMALL, executor=executor, progress=lambda stage, fraction: seen.append(fraction))
    assert [front.designs for front in fronts] == one_by_one
    assert [type(pickle.loads(each)) for each in executor.results] == [optimiser.Front] * len(SMALL)
    assert seen == sorted(seen)
    assert seen[-1] == 1


def test_a_few_problems_are_each_shared_out(one_by_one):
    executor = Counting()
    assert [front.designs for front in optimiser.solve_all(SMALL[:2], executor=executor)] == one_by_one[:2]
    assert len(executor.results) > 10
    assert optimiser.solve_all([]) == []


def test_an_own_measure_comes_back_from_another_process():
    reach = optimiser.custom_measure("reach", lambda poses: abs(poses.tracer - poses.ground_a), dimension="length")
    with optimiser.Pool(2) as pool:
        pool.submit(int).result()
        fronts = optimiser.solve_all(SMALL[:6], executor=pool, measures=[reach])
    assert all(front[0].measures["reach"] > 0 for front in fronts)


def test_an_interrupt_among_many_problems_is_still_one_of_ours():
    def impatient(stage, fraction):
        raise KeyboardInterrupt

    with pytest.raises(optimiser.Interrupted):
        optimiser.solve_all(SMALL, executor=Counting(), progress=impatient)
