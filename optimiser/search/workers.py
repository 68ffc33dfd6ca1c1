"""Running tasks on other cores or machines. Results never depend on who ran what."""

import logging
import operator
import pickle
import queue
import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future
from contextlib import ExitStack
from functools import partial
from typing import Any, Self, TypeVar

import cloudpickle

from optimiser.search.blas import one_blas_thread
from optimiser.search.cluster import ClusterWatch
from optimiser.search.interrupts import stops_held
from optimiser.search.plan import Deadline
from optimiser.search.pool import Pool, readiness, usual_workers

Result = TypeVar("Result")

_POLL = 0.1  # seconds: never an endless wait, which on Windows Ctrl-C would not break
_GRACE = 1.0  # seconds past the deadline for which a worker is still awaited
_log = logging.getLogger("optimiser")


class Stopped(BaseException):
    """The caller has asked the search to stop. Like Ctrl-C, it must pass through whatever catches errors."""


class Workers:
    """The caller's executor, while there is one that works; else this process together with a `Pool`."""

    def __init__(self, executor: Executor | None, count: int | None, most_useful: int, deadline: Deadline) -> None:
        self._pool = executor if isinstance(executor, Pool) and not executor.closed else None
        self._given = None if self._pool else executor
        self._watch, self.deadline, self._closing = ClusterWatch(self._given), deadline, ExitStack()
        self._wanted, self._alone = min(count or usual_workers(), most_useful), False
        self.stop = threading.Event()
        """Once it is set, `run` raises `Stopped` in place of going on to another task."""
        self._spare = deque[Callable[[], Future[Any] | None]]()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with stops_held():
            self._closing.close()

    @property
    def count(self) -> int:
        """How many tasks run at once, as far as that is known."""
        if self._given is not None:
            return self._watch.threads() or getattr(self._given, "_max_workers", self._wanted)
        return self._pool.workers if self._pool else self._wanted

    def run(self, tasks: Sequence[Callable[[], Result]], on_result: Callable[[int, Result], None]) -> list[Result]:
        """Results in the order of the tasks. `on_result` is called in this thread, as each arrives."""
        results: dict[int, Result] = {}

        def keep(index: int, result: Result) -> None:
            results[index] = result
            on_result(index, result)
            self._check_stop()

        def left() -> dict[int, Callable[[], Result]]:
            return {index: task for index, task in enumerate(tasks) if index not in results}

        self._check_stop()
        if self._given is not None:
            with one_blas_thread():  # An executor's threads cannot override a limit that the caller has set.
                fault = self._share_out(self._given, left(), keep)
            if fault:
                _log.warning("%s. Nothing is lost: the search goes on with this machine's cores.", fault)
                self._given, self._watch = None, ClusterWatch(None)
        if tasks and self._given is None and not self._alone and self.count > 1:
            with stops_held():
                self._pool = self._pool or self._closing.enter_context(Pool(self._wanted))
            self._alone = bool(self._share_out(self._pool, left(), keep))
        for index, task in left().items():
            keep(index, task())
        return [results[index] for index in range(len(tasks))]

    def in_spare_time(self, tasks: Sequence[Callable[[], Result]]) -> Callable[[], list[Result]]:
        """A pool's processes do these while other rounds leave them idle. The function does the rest, and gives all."""
        begun: dict[int, Future[Result] | None] = {}

        def begin(index: int) -> Future[Result] | None:
            return begun.setdefault(index, _submitted(self._pool, tasks[index]) if self._pool else None)

        def results() -> list[Result]:
            self._spare.clear()
            done = {index: each.result() for index, each in begun.items() if each and each.done() and not _fault(each)}
            rest = iter(self.run([task for index, task in enumerate(tasks) if index not in done], lambda *_: None))
            return [done[index] if index in done else next(rest) for index in range(len(tasks))]

        self._spare.extend(partial(begin, index) for index in range(len(tasks)))
        return results

    def _check_stop(self) -> None:
        if self.stop.is_set():
            raise Stopped

    def _share_out(
        self, executor: Executor, tasks: dict[int, Callable[[], Result]], keep: Callable[[int, Result], None]
    ) -> str | None:
        """What is wrong with the executor, if anything. A task that cannot be sent, fails or is late is left."""
        waiting, sent, lock = deque(tasks), dict[int, Future[Result]](), threading.RLock()
        arrivals: queue.SimpleQueue[tuple[int, Future[Result]]] = queue.SimpleQueue()
        own = executor is self._pool
        helpers, running, over = self.count - 1 if own else len(tasks), 0, False

        def take() -> int | None:
            with lock:
                return waiting.popleft() if waiting else None

        def send() -> None:
            """A pool gets few at a time, so that this process can take its share. Until near the end, each of its
            processes has a second in hand, as this one is slow to answer while it works."""
            nonlocal running
            with lock:
                while waiting and running < helpers * (2 if len(waiting) > helpers + 1 else 1):
                    index = waiting.popleft()
                    if (future := _submitted(executor, tasks[index])) is not None:
                        sent[index], running = future, running + 1
                        future.add_done_callback(partial(arrived, index))
                while own and self._spare and running < helpers and not over:
                    if (future := self._spare.popleft()()) is not None:
                        running += 1
                        future.add_done_callback(freed)

        def freed(future: Future[Any]) -> None:
            nonlocal running
            if own and not _fault(future):
                with lock:
                    running -= 1
                    send()

        def arrived(index: int, future: Future[Result]) -> None:
            freed(future)
            arrivals.put((index, future))

        try:
            mine = take() if own else None
            if self._pool and own:  # A task that waited for a process to start would keep this one waiting too.
                readiness(self._pool).add_done_callback(lambda _: send())
            else:
                send()
            while mine is not None or sent:
                if mine is not None:
                    keep(mine, tasks[mine]())
                    mine = take()
                while sent and (mine is None or not arrivals.empty()):
                    try:
                        index, future = arrivals.get(timeout=_POLL)
                    except queue.Empty:
                        self._check_stop()
                        if (fault := self._watch.fault()) or self.deadline.left < -_GRACE:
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
                over = True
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


def _submitted(executor: Executor, task: Callable[[], object]) -> Future[Any] | None:
    try:  # cloudpickle carries a pipeline's lambdas through any executor.
        packed = cloudpickle.dumps(_RunWhenLoaded(task))
    except (pickle.PicklingError, TypeError):
        return None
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
