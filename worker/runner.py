"""Takes runs from the queue, one at a time, and keeps a warm solve process ready for the next."""

import logging
import threading
import time

from service import logs
from service.settings import Settings
from service.store import attempts
from service.store.database import UNAVAILABLE, Database, cause_of
from worker.solve_process import SolveProcess
from worker.supervisor import Supervisor

_MAX_IDLE_MB = 1024  # a process that holds on to more than this is replaced

log = logging.getLogger(__name__)


class Runner:
    def __init__(self, settings: Settings, database: Database, stopping: threading.Event) -> None:
        self._settings = settings
        self._database = database
        self._stopping = stopping
        self._busy = threading.Lock()
        self._idle_since = time.monotonic()
        self._process = SolveProcess(settings.log_level)

    def idle_seconds(self) -> float:
        return 0.0 if self._busy.locked() else time.monotonic() - self._idle_since

    def run_next(self) -> bool:
        """Carry out the oldest queued run; says whether there was one."""
        with self._busy:
            if self._stopping.is_set():
                return False
            try:
                with self._database.write() as session:
                    assignment = attempts.claim_next(session, self._settings.lease_seconds)
            except UNAVAILABLE as error:
                log.warning("database unavailable; runs stay queued", extra={"cause": cause_of(error)})
                return False
            if assignment is not None:
                self._carry_out(assignment)
                self._idle_since = time.monotonic()
            return assignment is not None

    def close(self, timeout: float) -> None:
        """Wait for the present run to be handed back, and end the solve process."""
        if not self._busy.acquire(timeout=timeout):
            log.warning("could not hand the run back; it will be taken over when its lease ends")
        self._process.kill()

    def _carry_out(self, assignment: attempts.Assignment) -> None:
        token = logs.run_id.set(assignment.attempt.run_id)
        try:
            log.info("attempt started", extra={"attempt": assignment.attempt.number, "kind": assignment.kind})
            self._refresh_process()
            Supervisor(
                self._settings, self._database, self._process, assignment, self._stopping
            ).see_through()
            if not self._stopping.is_set():
                self._refresh_process()
        finally:
            logs.run_id.reset(token)

    def _refresh_process(self) -> None:
        if not self._process.is_alive() or self._process.memory_mb() > _MAX_IDLE_MB:
            self._process.kill()
            self._process = SolveProcess(self._settings.log_level)
