"""Finds runs that nobody is looking after. Every worker sweeps, in a thread beside its solve."""

import logging
import time

from service.broker import Announcer
from service.settings import Settings
from service.store import attempts, census, sharing
from service.store.database import Database
from worker.runner import Runner

_ANNOUNCED_PER_SWEEP = 100

log = logging.getLogger(__name__)


class Sweeper:
    def __init__(
        self,
        settings: Settings,
        database: Database,
        announcer: Announcer,
        worker_id: str,
        runner: Runner,
    ) -> None:
        self._settings = settings
        self._database = database
        self._announcer = announcer
        self._worker_id = worker_id
        self._runner = runner
        self._stranded_since: float | None = None  # since when runs have waited beside this idle worker
        self._in_touch_since: float | None = None

    def sweep(self) -> None:
        settings = self._settings
        in_touch_since, self._in_touch_since = self._in_touch_since, None  # stays None if this sweep fails
        with self._database.write() as session:
            census.check_in(session, self._worker_id, settings.lease_seconds)
            in_touch_since = in_touch_since or time.monotonic()
            # No lease can be renewed during an outage, so their holders get a moment afterwards.
            settled = time.monotonic() - in_touch_since >= settings.lease_seconds / 6
            expired = attempts.expire_leases(session, settings.max_attempts) if settled else []
            # An idle worker beside a queued run or a free seat means that a message was lost.
            idle = self._runner.idle_seconds() >= settings.sweep_seconds / 2
            waiting = attempts.queued_ids(session, _ANNOUNCED_PER_SWEEP) if idle else []
            if idle and not waiting:
                waiting = [run.id for run in sharing.open_runs(session, self._runner.shunned)]
        self._in_touch_since = in_touch_since
        self._stranded_since = (self._stranded_since or time.monotonic()) if waiting else None
        for run in expired:
            log.warning("lease expired", extra={"run_id": run.id, "status": run.status})
        for run_id in {*waiting, *(run.id for run in expired if run.status == "queued")}:
            self._announcer.announce(run_id)

    def rescue(self) -> None:
        """When no message has come through for a whole lease, work off the queue without the broker."""
        since = self._stranded_since
        if since is not None and time.monotonic() - since >= self._settings.lease_seconds:
            log.warning("the broker delivers nothing; taking runs from the database")
            while self._runner.run_next():
                pass
