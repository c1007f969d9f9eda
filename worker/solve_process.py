"""The worker's handle on its solve process. No call here waits on the process, which may be frozen."""

import os
import queue
import signal
import socket
import subprocess
import threading
from contextlib import suppress
from multiprocessing.connection import Connection

import psutil

from service.processes import child_environment, module_command
from worker.messages import Exited, FromChild, ToChild

# A run's `threads` option is all the parallelism that it gets.
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_NOT_FOR_SOLVES = (
    "HEDGENET_API_KEYS",
    "HEDGENET_WEBHOOK_SECRET",
    "HEDGENET_DATABASE_URL",
    "HEDGENET_BROKER_URL",
)


class SolveProcess:
    """Start it from a thread that lives as long as the worker: it dies with that thread."""

    def __init__(self, log_level: str) -> None:
        ours, theirs = socket.socketpair()
        environment = {
            name: text for name, text in child_environment().items() if name not in _NOT_FOR_SOLVES
        }
        with theirs:
            self._process = subprocess.Popen(
                module_command("worker.child", str(theirs.fileno()), log_level),
                env=environment | _ONE_THREAD,
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
            )
        self._connection = Connection(ours.detach())
        self._inbox: queue.SimpleQueue[FromChild] = queue.SimpleQueue()
        self._outbox: queue.SimpleQueue[ToChild | None] = queue.SimpleQueue()
        for loop in (self._read, self._write):
            threading.Thread(target=loop, daemon=True).start()

    def send(self, message: ToChild) -> None:
        self._outbox.put(message)

    def receive(self, timeout: float) -> list[FromChild]:
        """All messages that have come, after waiting this long for the first."""
        try:
            first = self._inbox.get(timeout=timeout)
        except queue.Empty:
            return [] if self.is_alive() else [Exited()]
        return [first, *(self._inbox.get() for _ in range(self._inbox.qsize()))]

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def memory_mb(self) -> float:
        """Resident memory, with that of the processes it has started."""
        total = 0
        with suppress(psutil.Error):
            process = psutil.Process(self._process.pid)
            for member in (process, *process.children(recursive=True)):
                total += member.memory_info().rss
        return total / 2**20

    def kill(self) -> int:
        """End it with all that it started. Returns its exit status, or minus the signal that ended it."""
        if self.is_alive():
            with suppress(ProcessLookupError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._outbox.put(None)
        return self._process.wait()

    def _read(self) -> None:
        with suppress(EOFError, OSError):
            while True:
                self._inbox.put(self._connection.recv())
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)  # let it end by itself, so that its exit status tells why
        self._inbox.put(Exited())

    def _write(self) -> None:
        with suppress(OSError):
            while (message := self._outbox.get()) is not None:
                self._connection.send(message)
