"""What a worker is to a run: what it may write, how often, and when it must make room for other work."""

from sqlalchemy.orm import Session

from service.settings import Settings
from service.store import attempts, events, queue, sharing
from service.store.attempts import Attempt, Checkpoint, Failure
from service.store.errors import LeaseLostError
from service.store.merging import is_better
from service.store.models import ACTIVE, Run

_PROGRESS_SECONDS = 1.0
_TRADES_PER_SECOND = 4  # by all workers of a run together, unless one has a better design
_SLICE_SECONDS = 1.0
_SLICE_GROWTH = 4  # so a question is put back only a few times, however long it takes


class Holder:
    """Holds the run on its lease, and ends it."""

    def __init__(self, settings: Settings, attempt: Attempt) -> None:
        self._settings = settings
        self._attempt = attempt

    def find(self, session: Session, lock: bool) -> Run:
        return attempts.held_run(session, self._attempt, lock)

    def is_due(self, run: Run, unsaved: Checkpoint, since_save: float) -> bool:
        """Whether to save now. `run` is as last read."""
        is_urgent = (
            _improves(run, unsaved) if run.helpers else unsaved.points or unsaved.elites or unsaved.result
        )
        return bool(is_urgent) or (unsaved.seconds is not None and since_save > _PROGRESS_SECONDS)

    def save(self, session: Session, run: Run, checkpoint: Checkpoint) -> None:
        if run.seats:
            sharing.save(session, run, checkpoint, holds_run=True)
        else:
            attempts.save(session, run, checkpoint)

    def renew(self, session: Session, run: Run) -> None:
        attempts.renew(session, run, self._settings.lease_seconds)
        sharing.free_lapsed_seats(session, run)

    def must_make_room(self, session: Session, run: Run, seconds: float) -> bool:
        """`seconds` is how long the solve has been at work."""
        return False

    def succeed(self, session: Session, run: Run) -> None:
        attempts.succeed(session, run)

    def release(self, session: Session, run: Run) -> None:
        attempts.release(session, run)

    def fail(self, session: Session, run: Run, failure: Failure) -> None:
        attempts.fail(session, run, failure, self._settings.max_attempts)


class QuickHolder(Holder):
    """Holds a question in the quick lane, for as long as no much shorter one waits for the lane."""

    def __init__(self, settings: Settings, attempt: Attempt, earlier_seconds: float) -> None:
        super().__init__(settings, attempt)
        self._earlier_seconds = earlier_seconds
        self._made_room_at: float | None = None

    def must_make_room(self, session: Session, run: Run, seconds: float) -> bool:
        used = self._earlier_seconds + seconds
        if seconds > _SLICE_SECONDS and queue.has_shorter_question(session, used / _SLICE_GROWTH):
            self._made_room_at = used
        return self._made_room_at is not None

    def release(self, session: Session, run: Run) -> None:
        if self._made_room_at is None or run.cancel_requested:
            attempts.release(session, run)
        else:
            run.seconds = max(run.seconds, self._made_room_at)  # it may have reported none yet
            events.change_status(session, run, "queued", "It made room for a shorter question.")


class Helper(Holder):
    """Searches beside the run's holder. However it ends, the run goes on."""

    made_room = False

    def find(self, session: Session, lock: bool) -> Run:
        if run := sharing.find(session, self._attempt.run_id, lock):
            return run
        raise LeaseLostError

    def is_due(self, run: Run, unsaved: Checkpoint, since_save: float) -> bool:
        spacing = max(_PROGRESS_SECONDS, len(run.helpers or ()) / _TRADES_PER_SECOND)
        return _improves(run, unsaved) or (unsaved.solution is not None and since_save > spacing)

    def save(self, session: Session, run: Run, checkpoint: Checkpoint) -> None:
        if run.status in ACTIVE:
            sharing.save(session, run, checkpoint, holds_run=False)

    def renew(self, session: Session, run: Run) -> None:
        if run.status == "running":
            sharing.renew(session, run, self._attempt.helper, self._settings.lease_seconds)

    def must_make_room(self, session: Session, run: Run, seconds: float) -> bool:
        """As many helpers leave as runs wait, the latest first. A run that lost its holder waits too."""
        seated, own = [int(number) for number in run.helpers or ()], self._attempt.helper
        rank = sum(number >= own for number in seated)
        self.made_room = (
            run.status != "running" or own not in seated or queue.count_unserved(session, rank) == rank
        )
        return self.made_room

    def succeed(self, session: Session, run: Run) -> None:
        self.release(session, run)

    def release(self, session: Session, run: Run) -> None:
        sharing.leave(run, self._attempt.helper)

    def fail(self, session: Session, run: Run, failure: Failure) -> None:
        self.release(session, run)


def _improves(run: Run, unsaved: Checkpoint) -> bool:
    return unsaved.solution is not None and is_better(unsaved.solution["objective"], run.objective)
