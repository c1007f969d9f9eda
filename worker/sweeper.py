"""Finds runs that nobody is looking after. Every worker sweeps, in a thread beside its solve."""

import logging
import time
from collections.abc import Callable

from service.broker import Announcer
from service.settings import Settings
from service.store import attempts, census
from service.store.database import Database

_ANNOUNCED_PER_SWEEP = 100

log = logging.getLogger(__name__)


class Sweeper:
    def __init__(
        self,
        settings: Settings,
        database: Database,
        announcer: Announcer,
        worker_id: str,
        idle_seconds: Callable[[], float],
    ) -> None:
        self._settings = settings
        self._database = database
        self._announcer = announcer
        self._worker_id = worker_id
        self._idle_seconds = idle_seconds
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
            # An idle worker beside a queued run means that a message was lost.
            idle = self._idle_seconds() >= settings.sweep_seconds / 2
            waiting = attempts.queued_ids(session, _ANNOUNCED_PER_SWEEP) if idle else []
        self._in_touch_since = in_touch_since
        for run in expired:
            log.warning("lease expired", extra={"run_id": run.id, "status": run.status})
        for run_id in {*waiting, *(run.id for run in expired if run.status == "queued")}:
            self._announcer.announce(run_id)
