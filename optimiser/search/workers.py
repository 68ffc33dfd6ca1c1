"""Running tasks on other cores or machines. Results never depend on who ran what."""

import gc
import logging
import multiprocessing
import operator
import os
import pickle
import queue
import signal
import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future
from contextlib import ExitStack, suppress
from multiprocessing.connection import Connection
from typing import Any, Self, TypeVar

import cloudpickle
import loky

from optimiser.search.blas import one_blas_thread
from optimiser.search.cluster import ClusterWatch
from optimiser.search.interrupts import stops_blocked, stops_held, unblock_stops
from optimiser.search.plan import Deadline

Result = TypeVar("Result")

_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "BLIS_NUM_THREADS"), "1"
)
_POLL = 0.1  # seconds: never an endless wait, which on Windows Ctrl-C would not break
_GRACE = 1.0  # seconds past the deadline for which a worker is still awaited
_log = logging.getLogger("optimiser")


class Workers:
    """The caller's executor, while there is one that works; else this process together with a pool of its own.

    loky's processes start without importing the caller's script, so that needs no main guard.
    """

    def __init__(self, executor: Executor | None, count: int | None, most_useful: int, deadline: Deadline) -> None:
        self._given, self._watch, self._deadline = executor, ClusterWatch(executor), deadline
        self._pool: Executor | None = None
        self._closing = ExitStack()
        nested = multiprocessing.parent_process() is not None  # Whoever started this process is sharing out the cores.
        wanted = count or (1 if nested else loky.cpu_count())
        self._helpers = 0 if multiprocessing.current_process().daemon else min(wanted, most_useful) - 1

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with stops_held():
            self._closing.close()

    def run(self, tasks: Sequence[Callable[[], Result]], on_result: Callable[[int, Result], None]) -> list[Result]:
        """Results in the order of the tasks. `on_result` is called in this thread, as each arrives."""
        results: dict[int, Result] = {}

        def keep(index: int, result: Result) -> None:
            results[index] = result
            on_result(index, result)

        def left() -> dict[int, Callable[[], Result]]:
            return {index: task for index, task in enumerate(tasks) if index not in results}

        if self._given is not None:
            with one_blas_thread():  # An executor's threads cannot override a limit that the caller has set.
                fault = self._share_out(self._given, left(), keep)
            if fault:
                _log.warning("%s. Nothing is lost: the search goes on with this machine's cores.", fault)
                self._given, self._watch = None, ClusterWatch(None)
        if self._given is None and (pool := self._own_pool()):
            self._share_out(pool, left(), keep)
        for index, task in left().items():
            keep(index, task())
        return [results[index] for index in range(len(tasks))]

    def _own_pool(self) -> Executor | None:
        if self._helpers and self._pool is None:
            try:
                with stops_held():
                    lifeline, _ = map(self._closing.enter_context, multiprocessing.Pipe(duplex=False))
                    with stops_blocked():
                        pool = loky.ProcessPoolExecutor(
                            self._helpers, env=_ONE_THREAD, initializer=_prepare_worker, initargs=(lifeline,)
                        )
                    self._closing.callback(pool.shutdown, wait=True, kill_workers=True)
                    with stops_blocked():  # Again, since loky 3.5 unblocks them.
                        pool.submit(int)
                    self._pool = pool
            except (OSError, NotImplementedError) as error:  # as on a system without semaphores
                _log.warning("no worker process can start (%s), so the search runs on one core.", error)
                self._helpers = 0
        return self._pool

    def _share_out(
        self, executor: Executor, tasks: dict[int, Callable[[], Result]], keep: Callable[[int, Result], None]
    ) -> str | None:
        """What is wrong with the executor, if anything. A task that cannot be sent, fails or is late is left."""
        try:  # cloudpickle carries a pipeline's lambdas through any executor.
            waiting = deque((index, cloudpickle.dumps(_RunWhenLoaded(task))) for index, task in tasks.items())
        except (pickle.PicklingError, TypeError):
            return None
        arrivals: queue.SimpleQueue[tuple[int, Future[Result]]] = queue.SimpleQueue()
        sent: dict[int, Future[Result]] = {}
        lock, own = threading.RLock(), executor is self._pool

        def take() -> tuple[int, bytes] | None:
            with lock:
                return waiting.popleft() if waiting else None

        def send() -> None:
            with lock:
                if (taken := take()) is not None:
                    sent[taken[0]] = _submitted(executor, taken[1])
                    sent[taken[0]].add_done_callback(lambda future: arrived(taken[0], future))

        def arrived(index: int, future: Future[Result]) -> None:
            if own and not _fault(future):  # One at a time, so that this process can take its share of the rest.
                send()
            arrivals.put((index, future))

        try:
            mine = take() if own else None
            for _ in range(self._helpers if own else len(tasks)):
                send()
            while mine or sent:
                if mine:
                    keep(mine[0], tasks[mine[0]]())
                    mine = take()
                while sent and not (mine and arrivals.empty()):
                    try:
                        index, future = arrivals.get(timeout=_POLL)
                    except queue.Empty:
                        if (fault := self._watch.fault()) or self._deadline.left < -_GRACE:
                            return fault
                        continue
                    with lock:
                        del sent[index]
                    if fault := _fault(future):
                        return self._watch.fault() or fault
                    keep(index, future.result())
            return None
        finally:
            with lock:
                waiting.clear()
                unfinished = [] if own else list(sent.values())
            for future in unfinished:
                future.cancel()


class _RunWhenLoaded:
    """So an executor is handed only `pickle.loads` and bytes. A machine that lacks this package then says so, where
    Dask, unable to read the task, would restart the worker or wait."""

    def __init__(self, task: Callable[[], object]) -> None:
        self._task = task

    def __reduce__(self) -> tuple[Any, ...]:
        return operator.call, (self._task,)


def _submitted(executor: Executor, packed: bytes) -> Future[Any]:
    try:
        return executor.submit(pickle.loads, packed)
    except Exception as error:  # Each kind of executor has its own error for being broken or closed.
        refused: Future[Any] = Future()
        refused.set_exception(error)
        return refused


def _fault(future: Future[Any]) -> str | None:
    """A task that failed is done again here; so if the fault is the task's own, its error is raised then."""
    if future.cancelled():
        return "the executor cancelled a task"
    if isinstance(error := future.exception(), ImportError):
        return f"a worker lacks a package ({error}); install the same fourbar-optimiser and packages on every worker"
    return None if error is None else f"the executor failed ({type(error).__name__}: {error})"


def _prepare_worker(lifeline: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole process group; the parent deals with it.
    unblock_stops()
    gc.set_threshold(100_000)  # Importing makes a million objects and no garbage.
    threading.Thread(target=_end_with_parent, args=(lifeline,), daemon=True).start()


def _end_with_parent(lifeline: Connection) -> None:
    """Nothing is ever sent. The system closes the parent's end however that dies."""
    with suppress(EOFError, OSError):
        lifeline.recv_bytes()
    os._exit(1)
