"""Finds a worker's next work, in two lanes.

The main lane takes the run whose turn it is, or else helps with another worker's. While it is busy, the quick
lane answers short questions.
"""

import logging
import threading
import time
from collections.abc import Callable

from sqlalchemy.orm import Session

from service import logs
from service.broker import Announcer
from service.settings import Settings
from service.store import attempts, queue, sharing
from service.store.attempts import Assignment, Attempt
from service.store.database import UNAVAILABLE, Database, cause_of
from worker.roles import Helper, Holder, QuickHolder
from worker.solve_pool import SolvePool
from worker.supervisor import Supervisor

_MOST_SHUNNED = 256

log = logging.getLogger(__name__)


class Runner:
    def __init__(
        self,
        settings: Settings,
        database: Database,
        stopping: threading.Event,
        announcer: Announcer | None = None,
    ) -> None:
        self._settings = settings
        self._database = database
        self._stopping = stopping
        self._announcer = announcer
        self._main_lane, self._quick_lane = threading.Lock(), threading.Lock()
        self._idle_since = time.monotonic()
        self._pool = SolvePool(1 + settings.quick_lane, settings.log_level, stopping)
        self.shunned: tuple[Attempt, ...] = ()  # where its help ended by itself, and would again

    def idle_seconds(self) -> float:
        return 0.0 if self._main_lane.locked() else time.monotonic() - self._idle_since

    def run_next(self) -> bool:
        """Carry out the next run; says whether there was any work."""
        with self._main_lane:
            worked = False
            while assignment := self._claim(self._next_run):
                worked = True
                if not assignment.attempt.helper:
                    self._hold(assignment)
                    break
                self._help(assignment)  # and then straight on to whatever it left for
            if worked:
                self._idle_since = time.monotonic()
            return worked

    def answer_questions(self) -> None:
        """The quick lane. It asks the database, as the worker takes no message while it solves."""
        with self._quick_lane:
            while self._main_lane.locked() and self._question_waits():
                if (assignment := self._claim(self._next_question)) is None:
                    return
                self._carry_out(
                    assignment, QuickHolder(self._settings, assignment.attempt, assignment.seconds)
                )

    def close(self, timeout: float) -> None:
        """Wait for the present runs to be handed back, and end the solve processes."""
        deadline = time.monotonic() + timeout
        for lane in (self._main_lane, self._quick_lane):
            if not lane.acquire(timeout=max(deadline - time.monotonic(), 0)):
                log.warning("could not hand the run back; it will be taken over when its lease ends")
        self._pool.close()

    def _claim(self, find: Callable[[Session], Assignment | None]) -> Assignment | None:
        if self._stopping.is_set():
            return None
        try:
            with self._database.write() as session:
                return find(session)
        except UNAVAILABLE as error:
            log.warning("database unavailable; runs stay queued", extra={"cause": cause_of(error)})
            return None

    def _next_run(self, session: Session) -> Assignment | None:
        lease = self._settings.lease_seconds
        return attempts.claim_next(session, lease) or sharing.join(session, lease, self.shunned)

    def _question_waits(self) -> bool:
        with self._database.read() as session:
            return queue.has_question(session)

    def _next_question(self, session: Session) -> Assignment | None:
        run = queue.take_question(session)
        return None if run is None else attempts.begin(session, run, self._settings.lease_seconds)

    def _hold(self, assignment: Assignment) -> None:
        if self._announcer is not None:
            for _ in range(assignment.seats):
                self._announcer.announce(assignment.attempt.run_id)
        self._carry_out(assignment, Holder(self._settings, assignment.attempt))

    def _help(self, assignment: Assignment) -> None:
        role = Helper(self._settings, assignment.attempt)
        self._carry_out(assignment, role)
        if not role.made_room:
            done_with = Attempt(assignment.attempt.run_id, assignment.attempt.number)
            self.shunned = (done_with, *self.shunned[:_MOST_SHUNNED])

    def _carry_out(self, assignment: Assignment, role: Holder) -> None:
        attempt = assignment.attempt
        token = logs.run_id.set(attempt.run_id)
        logs.name_caller(assignment.caller.name, assignment.caller.team)
        try:
            facts = {"attempt": attempt.number, "kind": assignment.kind}
            log.info("joined a run" if attempt.helper else "attempt started", extra=facts)
            with self._pool.borrow() as process:
                Supervisor(
                    self._settings, self._database, process, assignment, self._stopping, role
                ).see_through()
        finally:
            logs.run_id.reset(token)
            logs.name_caller(None, None)
