"""Running tasks on other cores or machines. Results never depend on who ran what."""

import gc
import multiprocessing
import pickle
import queue
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache
from typing import Any, Self, TypeVar

import cloudpickle
import loky
from threadpoolctl import ThreadpoolController

from fourbar import InputError
from optimiser.search.interrupts import on_interrupt
from optimiser.search.plan import Deadline

Result = TypeVar("Result")

_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "BLIS_NUM_THREADS"), "1"
)
_CONNECTING = 10  # seconds: ample for a scheduler that is there
_POLL = 0.1  # seconds: never an endless wait, which on Windows Ctrl-C would not break
_GRACE = 1.0  # seconds past the deadline for which a worker is still awaited


class Workers:
    """The caller's executor if there is one; else this process together with a pool of its own.

    loky's processes start without importing the caller's script, so that needs no main guard.
    """

    def __init__(self, executor: Executor | None, count: int | None, most_useful: int, deadline: Deadline) -> None:
        self._given, self._deadline = executor, deadline
        self._pool: Any = None
        nested = multiprocessing.parent_process() is not None  # Whoever started this process is sharing out the cores.
        wanted = count or (1 if nested else loky.cpu_count())
        alone = executor is not None or multiprocessing.current_process().daemon
        self._helpers = 0 if alone else min(wanted, most_useful) - 1

    def __enter__(self) -> Self:
        if self._helpers:
            with on_interrupt(signal.SIG_IGN):  # New processes inherit that, and so print no traceback as they start.
                self._pool = loky.ProcessPoolExecutor(self._helpers, env=_ONE_THREAD, initializer=_prepare_worker)
                self._pool.submit(int)
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool is not None:
            self._pool.shutdown(wait=True, kill_workers=True)

    def run(self, tasks: Sequence[Callable[[], Result]], on_result: Callable[[Result], None]) -> list[Result]:
        """Results in the order of the tasks. `on_result` is called in this thread, as each arrives."""
        results: dict[int, Result] = {}

        def keep(index: int, result: Result) -> None:
            results[index] = result
            on_result(result)

        if self._given is not None or self._pool is not None:
            # An executor's threads share this process's BLAS, so it is held from here rather than by each in turn.
            with one_blas_thread() if self._given is not None else nullcontext():
                self._share_out(tasks, keep)
        for index, task in enumerate(tasks):
            if index not in results:
                keep(index, task())
        return [results[index] for index in range(len(tasks))]

    def _share_out(self, tasks: Sequence[Callable[[], Result]], keep: Callable[[int, Result], None]) -> None:
        """Whatever cannot be sent, is lost with a broken pool, or is overdue, is left for this process to do."""
        try:  # cloudpickle carries a pipeline's lambdas through any executor.
            waiting = deque((index, cloudpickle.dumps(task)) for index, task in enumerate(tasks))
        except (pickle.PicklingError, TypeError):
            return
        arrivals: queue.SimpleQueue[tuple[int, Future[Result]]] = queue.SimpleQueue()
        sent: dict[int, Future[Result]] = {}
        lock = threading.RLock()

        def take() -> tuple[int, bytes] | None:
            with lock:
                return waiting.popleft() if waiting else None

        def send() -> None:
            with lock:
                if (taken := take()) is None:
                    return
                try:
                    sent[taken[0]] = (self._given or self._pool).submit(_unpack_and_run, taken[1])
                except BrokenExecutor:
                    return
                sent[taken[0]].add_done_callback(lambda future: arrived(taken[0], future))

        def arrived(index: int, future: Future[Result]) -> None:
            if self._pool is not None:  # One at a time, so that this process can take its share of the rest.
                send()
            arrivals.put((index, future))

        try:
            mine = take() if self._pool is not None else None
            for _ in range(self._helpers or len(tasks)):
                send()
            while mine or sent:
                if mine:
                    keep(mine[0], tasks[mine[0]]())
                    mine = take()
                while sent and not (mine and arrivals.empty()):
                    try:
                        index, future = arrivals.get(timeout=_POLL)
                    except queue.Empty:
                        if self._deadline.left < -_GRACE:
                            return
                        continue
                    with lock:
                        del sent[index]
                    if not future.cancelled() and not isinstance(future.exception(), BrokenExecutor):
                        keep(index, future.result())
        finally:
            with lock:
                waiting.clear()
                unfinished = list(sent.values()) if self._given is not None else []
            for future in unfinished:
                future.cancel()


def _prepare_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole process group; the parent deals with it.
    gc.set_threshold(100_000)  # Importing makes a million objects and no garbage.


def one_blas_thread() -> AbstractContextManager[object]:
    """On matrices this small, BLAS threads only take cores from other workers, and they change the last digits."""
    limit: AbstractContextManager[object] = _blas_libraries().limit(limits=1, user_api="blas")
    return limit


@cache
def _blas_libraries() -> Any:
    import scipy.optimize  # noqa: F401  SciPy brings a BLAS of its own, which must be loaded to be found.

    return ThreadpoolController()


def _unpack_and_run(packed: bytes) -> Any:
    return pickle.loads(packed)()


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """An executor on a running Dask cluster, which reruns the tasks of any worker that it loses."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask; in the project's folder, run: pip install '.[dask]'") from None
    try:
        client = Client(address, timeout=_CONNECTING, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address} ({error}); start one with `dask scheduler`, or correct the address"
        ) from None
    with client:
        yield client.get_executor(pure=False)
