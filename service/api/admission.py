"""How much work an API takes on at once. Requests that wait, on their client or for news, do not count."""

import ctypes
import gc
import platform
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from flask import current_app, g
from werkzeug.exceptions import ServiceUnavailable

from service.api.process_lock import ProcessLock
from service.settings import Settings
from service.store.database import POOL_SHARE

_AT_WORK = 16  # requests, per process
_MEMORY_WAIT_SECONDS = 90  # less than the Python client waits for an answer
_LARGEST_SHARE = 7 / 8  # so that small requests pass a large one
_WORTH_RETURNING = 2**25

_GLIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None
_M_ARENA_MAX = -8


class Admission:
    """Each process has an equal part of the memory. Uploads too large for that go one at a time."""

    def __init__(self, settings: Settings) -> None:
        self._free = settings.upload_memory_mb * 2**20 // settings.api_processes
        self._largest = int(self._free * _LARGEST_SHARE)
        self._freed = threading.Condition()
        self._oversized = ProcessLock()
        self._turns = threading.Semaphore(_AT_WORK)
        self._turn_seconds = POOL_SHARE * settings.database_timeout_seconds

    def admit(self, memory: int = 0) -> None:
        """Wait until the present request may work, with this many bytes. It holds them until it ends."""
        if memory:
            g.held.enter_context(self._memory(memory))
        if not self._turns.acquire(timeout=self._turn_seconds):
            raise ServiceUnavailable("The service is busy. Try again shortly.", retry_after=2)
        g.held.callback(self._turns.release)

    @contextmanager
    def _memory(self, size: int) -> Iterator[None]:
        deadline = time.monotonic() + _MEMORY_WAIT_SECONDS
        if size > self._largest:
            if not self._oversized.acquire(_MEMORY_WAIT_SECONDS):
                raise _no_memory()
            g.held.callback(self._oversized.release)
        part = min(size, self._largest)
        with self._freed:
            if not self._freed.wait_for(lambda: self._free >= part, deadline - time.monotonic()):
                raise _no_memory()
            self._free -= part
        try:
            yield
        finally:
            if _GLIBC and size > _WORTH_RETURNING:  # or this process keeps it, while another takes as much
                gc.collect()
                _GLIBC.malloc_trim(0)
            with self._freed:
                self._free += part
                self._freed.notify_all()


def admission() -> Admission:
    found: Admission = current_app.extensions["hedgenet.admission"]
    return found


def share_one_heap() -> None:
    """glibc gives threads heaps of their own, so what one upload has freed would be of no use to the next."""
    if _GLIBC:
        _GLIBC.mallopt(_M_ARENA_MAX, 1)


def _no_memory() -> ServiceUnavailable:
    detail = "Other uploads are using the memory for them (HEDGENET_UPLOAD_MEMORY_MB). Try again shortly."
    return ServiceUnavailable(detail, retry_after=10)
