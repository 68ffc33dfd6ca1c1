"""Dask: connecting to a cluster, and noticing when it cannot do the work, for which Dask itself would wait for ever."""

import logging
import shlex
import sys
import time
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress

from fourbar import InputError

_CONNECTING = 10  # seconds: ample for a scheduler that is there
_PATIENCE = 5  # seconds for the scheduler to answer, or for a worker to start or be restarted
_ASKING_EVERY = 1  # seconds
_CLOSING = 1  # seconds; a scheduler that is there takes milliseconds
_SILENT = "the Dask scheduler no longer answers; restart it for the next search"


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """An executor on a running Dask cluster, which reruns the tasks of any worker that it loses."""
    try:
        from distributed import Client
    except ImportError:
        command = shlex.join([sys.executable, "-m", "pip", "install", "dask[distributed]>=2025.1"])
        raise InputError(f"--scheduler needs Dask; run: {command}") from None
    logging.getLogger("distributed.client").disabled = True  # It would add a traceback to what `ClusterWatch` says.
    try:
        client = Client(address, timeout=_CONNECTING, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address} ({error}); start one with `dask scheduler`, or correct the address"
        ) from None
    try:
        yield client.get_executor(pure=False)
    finally:
        with suppress(OSError):
            client.close(timeout=_CLOSING)


class ClusterWatch:
    """Looks after the cluster behind an executor, if that is Dask's."""

    def __init__(self, executor: Executor | None) -> None:
        self._client = (
            getattr(executor, "_client", None) if type(executor).__module__.startswith("distributed.") else None
        )
        self._asked = time.monotonic()
        self._empty_since: float | None = None

    def threads(self) -> int | None:
        """Of all its workers."""
        if self._client is not None and self._client.status == "running":
            with suppress(OSError):
                return int(sum(self._client.nthreads(callback_timeout=_PATIENCE).values()))
        return None

    def fault(self) -> str | None:
        """Why the cluster will never answer, with the remedy. Call it often, while waiting."""
        if self._client is None:
            return None
        if self._client.status != "running":
            return _SILENT
        if time.monotonic() < self._asked + _ASKING_EVERY:
            return None
        try:
            workers = self._client.nthreads(callback_timeout=_PATIENCE)
        except OSError:
            return _SILENT
        self._asked = time.monotonic()
        self._empty_since = None if workers else self._empty_since or self._asked
        if self._empty_since and self._asked > self._empty_since + _PATIENCE - _ASKING_EVERY:
            return f"the Dask cluster has no workers; start some with `dask worker {self._client.scheduler.address}`"
        return None
