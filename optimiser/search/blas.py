"""Holding BLAS to one thread. On matrices this small, more only take others' cores and change last digits."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

_lock = threading.Lock()
_holders: set[object] = set()
_shared = ExitStack()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Some libraries have a setting for each thread. Others have one for the process, held until the last leaves."""
    holder = object()
    try:
        with _lock:
            _holders.add(holder)
            if len(_holders) == 1:
                _shared.enter_context(_limit_from_another_thread())
        with _libraries().limit(limits=1, user_api="blas"):
            yield
    finally:
        with _lock:
            _holders.discard(holder)
            if not _holders:
                _shared.close()


@contextmanager
def _limit_from_another_thread() -> Iterator[None]:
    """threadpoolctl lets only the thread that set a limit lift it, and the first holder may not be the last."""
    libraries, begun, ended = _libraries(), threading.Event(), threading.Event()

    def hold() -> None:
        try:
            with libraries.limit(limits=1, user_api="blas"):
                begun.set()
                ended.wait()
        finally:
            begun.set()

    thread = threading.Thread(target=hold, daemon=True)
    try:
        thread.start()
        begun.wait()
        yield
    finally:
        ended.set()
    thread.join()


@cache
def _libraries() -> Any:
    """Those loaded by now. SciPy's may come later, but it only ever sees matrices too small to share out."""
    return ThreadpoolController()
