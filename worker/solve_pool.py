"""A worker's solve processes, one for each lane. They are kept warm, as loading the solver takes seconds."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from worker.solve_process import SolveProcess

_MAX_IDLE_MB = 1024  # a process that holds on to more than this is replaced


class SolvePool:
    def __init__(self, size: int, log_level: str, stopping: threading.Event) -> None:
        self._log_level = log_level
        self._stopping = stopping
        self._lock = threading.Lock()
        self._processes = [SolveProcess(log_level) for _ in range(size)]  # oldest, and so warmest, first
        self._lent: set[SolveProcess] = set()

    @contextmanager
    def borrow(self) -> Iterator[SolveProcess]:
        with self._lock:
            self._replace_spent()
            process = next(each for each in self._processes if each not in self._lent)
            self._lent.add(process)
        try:
            yield process
        finally:
            with self._lock:
                self._lent.remove(process)
                if not self._stopping.is_set():
                    self._replace_spent()

    def close(self) -> None:
        with self._lock:
            for process in self._processes:
                process.kill()

    def _replace_spent(self) -> None:
        for process in set(self._processes) - self._lent:
            if not process.is_alive() or process.memory_mb() > _MAX_IDLE_MB:
                process.kill()
                self._processes.append(SolveProcess(self._log_level))
                self._processes.remove(process)
