"""Keeping Ctrl-C from breaking into what must be finished."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def on_interrupt(handler: Callable[[int, object], object] | signal.Handlers) -> Iterator[None]:
    """Use `handler` for a while, where Python can: in the main thread, and if it can put the old one back."""
    if signal.getsignal(signal.SIGINT) is None or threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
