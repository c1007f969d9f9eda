"""Sees one attempt through: watches the solve, saves what it finds, and records how it ended."""

import logging
import threading
import time
from collections.abc import Callable
from functools import partial

from sqlalchemy.orm import Session

from service.settings import Settings
from service.store.attempts import Assignment, Failure
from service.store.database import UNAVAILABLE, Database, cause_of
from service.store.errors import LeaseLostError
from service.store.models import Run
from worker import failures
from worker.messages import Arrivals, Exited, Finished, FromChild, Job, Partial, Raised, Report, Stop
from worker.roles import Holder
from worker.solve_process import SolveProcess
from worker.tally import Tally
from worker.trader import Trader

Ending = Callable[[Session, Run], None]

_TICK_SECONDS = 0.2
_LEAVING_GRACE_SECONDS = 1.0  # between asking the solve to stop and killing it
_SHUTDOWN_GRACE_SECONDS = 3.0
_OVERRUN_SHARE = 0.1

log = logging.getLogger(__name__)


class Supervisor:
    def __init__(
        self,
        settings: Settings,
        database: Database,
        process: SolveProcess,
        assignment: Assignment,
        stopping: threading.Event,
        role: Holder | None = None,
    ) -> None:
        self._settings = settings
        self._database = database
        self._process = process
        self._assignment = assignment
        self._stopping = stopping
        self._role = role or Holder(settings, assignment.attempt)
        self._trader = Trader(assignment.memory)
        self._tally = Tally(assignment)
        self._options = self._tally.remaining_options()
        self._claimed_at = self._heard_at = self._saved_at = time.monotonic()
        self._next_tick = self._next_save = 0.0
        self._started_at: float | None = None  # of the solve proper, after compiling
        self._kill_at: float | None = None
        self._run: Run | None = None  # as last read
        self._must_leave = False

    def see_through(self) -> None:
        given = self._assignment
        job = Job(
            given.attempt.run_id,
            given.kind,
            self._options,
            given.parameters,
            given.packed_instance,
            given.memory,
            given.result,
            proves=not given.attempt.helper,
            proofs=given.proofs,
        )
        self._process.send(job)
        try:
            self._conclude(self._watch())
        except LeaseLostError:
            self._process.kill()
            log.warning("lease lost; the attempt is dropped")
        except Exception as error:
            self._process.kill()
            log.exception("supervising the solve failed")
            self._tally.mark_saved()  # it may be what could not be stored
            self._conclude(self._failing(failures.crash(f"its worker met {type(error).__name__}")))

    def _watch(self) -> Ending:
        while True:
            for message in self._process.receive(_TICK_SECONDS / 2):
                if ending := self._take(message):
                    return ending
            if time.monotonic() >= self._next_tick:
                self._next_tick = time.monotonic() + _TICK_SECONDS
                if failure := self._check_health():
                    self._process.kill()
                    return self._failing(failure)
                self._exchange_with_database()
            if self._stop_is_overdue():
                self._process.kill()
                return self._role.release

    def _take(self, message: FromChild) -> Ending | None:
        self._heard_at = time.monotonic()
        self._started_at = self._started_at or self._heard_at
        match message:
            case Report(solution):
                self._tally.add_report(solution)
                self._trader.note(solution.elite)
            case Partial(seconds, result):
                self._tally.add_partial(seconds, result)
            case Finished(outcome, interrupted):
                self._tally.add_outcome(outcome, complete=not interrupted)
                return self._role.release if interrupted else self._role.succeed
            case Raised(summary, bad_input=True):
                return self._failing(Failure("invalid", summary))
            case Raised(summary, out_of_memory):
                self._process.kill()  # its state is unknown
                return self._failing(
                    failures.out_of_memory("ran out of memory") if out_of_memory else failures.crash(summary)
                )
            case Exited():
                status = self._process.kill()
                return (
                    self._role.release if self._stopping.is_set() else self._failing(failures.exited(status))
                )
        return None

    def _check_health(self) -> Failure | None:
        settings, moment = self._settings, time.monotonic()
        if self._process.memory_mb() > settings.max_memory_mb:
            return failures.out_of_memory(
                f"passed its cap of {settings.max_memory_mb} MB (HEDGENET_MAX_MEMORY_MB)"
            )
        if self._started_at is None:
            if moment - self._claimed_at > settings.startup_seconds:
                return failures.hang(
                    f"did not start within {settings.startup_seconds:g} s (HEDGENET_STARTUP_SECONDS)"
                )
            return None
        patience = f"{settings.hang_seconds:g} s (HEDGENET_HANG_SECONDS)"
        if moment - self._heard_at > settings.hang_seconds:
            return failures.hang(f"gave no sign of life for {patience}")
        if (
            moment - self._started_at
            > self._options.time_limit * (1 + _OVERRUN_SHARE) + settings.hang_seconds
        ):
            return failures.hang(f"overran its time limit by more than {patience}")
        return None

    def _exchange_with_database(self) -> None:
        """Save, renew the lease and look for news. While the database is away, the solve goes on."""
        began = time.monotonic()
        since_save, run = began - self._saved_at, self._run
        is_due = run and began >= self._next_save and self._role.is_due(run, self._tally.unsaved, since_save)
        try:
            with self._database.read() as session:
                if is_due or since_save > self._settings.lease_seconds / 6:
                    run = self._save(self._role.renew)
                    # A large instance's checkpoints must leave the database and this loop mostly free.
                    self._next_save = self._saved_at + min(4 * (self._saved_at - began), 5.0)
                else:
                    run = self._role.find(session, lock=False)
                self._run = run
                seconds = began - (self._started_at or began)
                self._must_leave = (
                    self._must_leave
                    or run.cancel_requested
                    or self._role.must_make_room(session, run, seconds)
                )
                if arrivals := self._trader.arrivals(session, run):
                    self._process.send(Arrivals(arrivals))
        except UNAVAILABLE as error:
            log.warning("database unavailable; the solve goes on", extra={"cause": cause_of(error)})
            self._next_tick = time.monotonic() + 1

    def _stop_is_overdue(self) -> bool:
        if self._kill_at is None and (self._must_leave or self._stopping.is_set()):
            self._process.send(Stop())
            grace = _LEAVING_GRACE_SECONDS if self._must_leave else _SHUTDOWN_GRACE_SECONDS
            self._kill_at = time.monotonic() + grace
        return self._kill_at is not None and time.monotonic() >= self._kill_at

    def _conclude(self, ending: Ending) -> None:
        """Store the ending, however long the database takes to come back."""
        while True:
            try:
                run = self._save(ending)
            except LeaseLostError:
                log.warning("lease lost; the attempt is dropped")
                return
            except UNAVAILABLE as error:
                log.warning("database unavailable; holding the result", extra={"cause": cause_of(error)})
                time.sleep(0.5)
            else:
                what = "left the run" if self._assignment.attempt.helper else "attempt ended"
                log.info(what, extra={"status": run.status, "objective": run.objective})
                return

    def _save(self, and_then: Ending) -> Run:
        with self._database.write() as session:
            run = self._role.find(session, lock=True)
            self._role.save(session, run, self._tally.unsaved)
            and_then(session, run)
        self._tally.mark_saved()
        self._saved_at = time.monotonic()
        return run

    def _failing(self, failure: Failure) -> Ending:
        log.error("attempt failed", extra={"code": failure.code, "cause": failure.detail})
        return partial(self._role.fail, failure=failure)
