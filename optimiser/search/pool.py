"""Worker processes that outlive one search, and never their parent."""

import gc
import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future
from contextlib import ExitStack, suppress
from importlib import import_module
from multiprocessing.connection import Connection
from typing import Any

import loky

from optimiser.search.interrupts import stops_blocked, stops_held, unblock_stops

MOST_WORKERS = 1024  # as in a problem file
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "BLIS_NUM_THREADS"), "1"
)
_log = logging.getLogger("optimiser")


class Pool(Executor):
    """Processes for many searches: pass it as `executor`, and only the first waits for them to start.

    `workers` counts the calling process, which takes its share; by default there is one for each core.
    Leaving a `with` block ends them, as does `shutdown`. They do not import your script, so it needs no main guard.
    """

    _preloaded: tuple[str, ...] = ("optimiser.search.tasks",)

    def __init__(self, workers: int | None = None) -> None:
        _check(workers)
        self.workers = 1 if multiprocessing.current_process().daemon else workers or usual_workers()
        self._started: Future[Any] = Future()
        self._processes: Executor | None = None
        self._closing, self._lock, self.closed = ExitStack(), threading.RLock(), False
        self._start()

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future[Any]:
        """Processes that have died are replaced. With none, the function is called here and now."""
        if self.closed:
            raise RuntimeError("this Pool has been shut down; make a new one")
        with self._lock:
            if self._processes is not None:
                with suppress(RuntimeError):
                    return self._processes.submit(function, *arguments, **options)
                self._closing.close()
                self._start()
            if self._processes is not None:
                return self._processes.submit(function, *arguments, **options)
        future: Future[Any] = Future()
        try:
            future.set_result(function(*arguments, **options))
        except Exception as error:
            future.set_exception(error)
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """End the processes at once, whatever they are doing."""
        self.closed = True
        with stops_held():
            self._closing.close()

    def _start(self) -> None:
        self._processes = None
        if self.workers == 1:
            return
        try:
            with stops_held():
                lifeline, _ = map(self._closing.enter_context, multiprocessing.Pipe(duplex=False))
                with stops_blocked():
                    processes = loky.ProcessPoolExecutor(
                        self.workers - 1,
                        env=_ONE_THREAD,
                        initializer=_prepare_worker,
                        initargs=(lifeline, self._preloaded),
                    )
                self._closing.callback(processes.shutdown, wait=True, kill_workers=True)
                with stops_blocked():  # Again, since loky 3.5 unblocks them.
                    self._started = processes.submit(int)
                self._processes = processes
        except (OSError, NotImplementedError) as error:  # as on a system without semaphores
            _log.warning("no worker process can start (%s), so the search runs on one core.", error)
            self.workers = 1


def readiness(pool: Pool) -> Future[Any]:
    """Done once one of its processes is ready for work, or has failed."""
    return pool._started


def usual_workers() -> int:
    """One for each core; but whoever started this process as a worker is sharing out the cores already."""
    return 1 if multiprocessing.parent_process() is not None else int(loky.cpu_count())


def _check(workers: int | None) -> None:
    if workers is not None and not (type(workers) is int and 1 <= workers <= MOST_WORKERS):
        from fourbar import InputError  # The command starts its pool before it loads NumPy.

        raise InputError(f"workers is {workers!r}; give a whole number from 1 to {MOST_WORKERS}, or None for all cores")


def _prepare_worker(lifeline: Connection, modules: Sequence[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole process group; the parent deals with it.
    unblock_stops()
    gc.set_threshold(100_000)  # Importing makes a million objects and no garbage.
    threading.Thread(target=_end_with_parent, args=(lifeline,), daemon=True).start()
    for module in modules:  # while the parent is still getting ready
        with suppress(Exception):  # The task that needs it will say what is wrong.
            import_module(module)


def _end_with_parent(lifeline: Connection) -> None:
    """Nothing is ever sent. The system closes the parent's end however that dies."""
    with suppress(EOFError, OSError):
        lifeline.recv_bytes()
    os._exit(1)
