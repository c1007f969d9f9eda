"""Sees one attempt through: watches the solve, saves what it finds, and records how it ended."""

import logging
import signal
import threading
import time
from collections.abc import Callable
from functools import partial

from sqlalchemy.orm import Session

from service.settings import Settings
from service.store import attempts
from service.store.attempts import Assignment, Failure
from service.store.database import UNAVAILABLE, Database, cause_of
from service.store.errors import LeaseLostError
from service.store.models import Run
from worker.messages import Exited, Finished, FromChild, Job, Partial, Raised, Report, Stop
from worker.solve_process import SolveProcess
from worker.tally import Tally

Ending = Callable[[Session, Run], None]

_TICK_SECONDS = 0.2
_CANCEL_GRACE_SECONDS = 1.0  # between asking the solve to stop and killing it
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
    ) -> None:
        self._settings = settings
        self._database = database
        self._process = process
        self._assignment = assignment
        self._stopping = stopping
        self._tally = Tally(assignment)
        self._options = self._tally.remaining_options()
        self._claimed_at = self._heard_at = self._saved_at = time.monotonic()
        self._next_tick = self._next_save = 0.0
        self._started_at: float | None = None  # of the solve proper, after compiling
        self._kill_at: float | None = None
        self._cancelled = False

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
            self._conclude(self._failing(_crash(f"its worker met {type(error).__name__}")))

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
                return attempts.release

    def _take(self, message: FromChild) -> Ending | None:
        self._heard_at = time.monotonic()
        self._started_at = self._started_at or self._heard_at
        match message:
            case Report(solution):
                self._tally.add_report(solution)
            case Partial(seconds, result):
                self._tally.add_partial(seconds, result)
            case Finished(outcome, interrupted):
                self._tally.add_outcome(outcome, complete=not interrupted)
                return attempts.release if interrupted else attempts.succeed
            case Raised(summary, bad_input=True):
                return self._failing(Failure("invalid", summary))
            case Raised(summary, out_of_memory):
                self._process.kill()  # its state is unknown
                return self._failing(
                    _out_of_memory("ran out of memory") if out_of_memory else _crash(summary)
                )
            case Exited():
                status = self._process.kill()
                return attempts.release if self._stopping.is_set() else self._failing(_exit_failure(status))
        return None

    def _check_health(self) -> Failure | None:
        settings, moment = self._settings, time.monotonic()
        if self._process.memory_mb() > settings.max_memory_mb:
            return _out_of_memory(f"passed its cap of {settings.max_memory_mb} MB (HEDGENET_MAX_MEMORY_MB)")
        if self._started_at is None:
            if moment - self._claimed_at > settings.startup_seconds:
                return _hang(
                    f"did not start within {settings.startup_seconds:g} s (HEDGENET_STARTUP_SECONDS)"
                )
            return None
        patience = f"{settings.hang_seconds:g} s (HEDGENET_HANG_SECONDS)"
        if moment - self._heard_at > settings.hang_seconds:
            return _hang(f"gave no sign of life for {patience}")
        if (
            moment - self._started_at
            > self._options.time_limit * (1 + _OVERRUN_SHARE) + settings.hang_seconds
        ):
            return _hang(f"overran its time limit by more than {patience}")
        return None

    def _exchange_with_database(self) -> None:
        """Save, renew the lease and look for a cancel. While the database is away, the solve goes on."""
        began, unsaved = time.monotonic(), self._tally.unsaved
        since_save = began - self._saved_at
        has_findings = bool(unsaved.points or unsaved.elites or unsaved.result)
        has_news = has_findings or (unsaved.seconds is not None and since_save > 1)
        try:
            if since_save > self._settings.lease_seconds / 6 or (has_news and began >= self._next_save):
                run = self._save(partial(attempts.renew, lease_seconds=self._settings.lease_seconds))
                # A large instance's checkpoints must leave the database and this loop mostly free.
                self._next_save = self._saved_at + min(4 * (self._saved_at - began), 5.0)
            else:
                with self._database.read() as session:
                    run = attempts.held_run(session, self._assignment.attempt, lock=False)
            self._cancelled = run.cancel_requested
        except UNAVAILABLE as error:
            log.warning("database unavailable; the solve goes on", extra={"cause": cause_of(error)})
            self._next_tick = time.monotonic() + 1

    def _stop_is_overdue(self) -> bool:
        if self._kill_at is None and (self._cancelled or self._stopping.is_set()):
            self._process.send(Stop())
            grace = _CANCEL_GRACE_SECONDS if self._cancelled else _SHUTDOWN_GRACE_SECONDS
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
                log.info("attempt ended", extra={"status": run.status, "objective": run.objective})
                return

    def _save(self, and_then: Ending) -> Run:
        with self._database.write() as session:
            run = attempts.held_run(session, self._assignment.attempt)
            attempts.save(session, run, self._tally.unsaved)
            and_then(session, run)
        self._tally.mark_saved()
        self._saved_at = time.monotonic()
        return run

    def _failing(self, failure: Failure) -> Ending:
        log.error("attempt failed", extra={"code": failure.code, "cause": failure.detail})
        return partial(attempts.fail, failure=failure, max_attempts=self._settings.max_attempts)


def _exit_failure(status: int) -> Failure:
    if status == -signal.SIGKILL:
        return _crash("killed from outside, as happens when the machine or container runs out of memory")
    return _crash(f"{signal.strsignal(-status)}, signal {-status}" if status < 0 else f"exit status {status}")


def _crash(cause: str) -> Failure:
    advice = "Try another seed or method, and give the operator this run's id to look up in the logs."
    return Failure("crashed", f"The solve crashed ({cause}). {advice}")


def _hang(cause: str) -> Failure:
    advice = "Try another method or fewer scenarios, or ask the operator to allow more time."
    return Failure("hung", f"The solve {cause}. {advice}")


def _out_of_memory(cause: str) -> Failure:
    advice = "Use the hybrid method, fewer threads or fewer scenarios, or ask the operator for more memory."
    return Failure("out_of_memory", f"The solve {cause}. {advice}")
