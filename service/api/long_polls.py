"""Lets requests wait for a run to change, at the cost of a few queries a second for all of them together."""

import threading
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from service.store import runs
from service.store.database import UNAVAILABLE, Database
from service.store.models import Run

MOST_WAITERS = 400  # in one process. Each holds a thread, and the server has over twice as many
_LOOK_SECONDS = 0.1


class LongPolls:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._lock = threading.Lock()
        self._waiting: Counter[str] = Counter()  # by team
        self._watches: dict[threading.Event, tuple[str, runs.Stamp, bool]] = {}
        self._watcher: threading.Thread | None = None

    @contextmanager
    def place(self, team: str) -> Iterator[bool]:
        """Whether a request may wait. A team takes no more places than it leaves free for the others."""
        with self._lock:
            granted = self._waiting[team] < MOST_WAITERS - self._waiting.total()
            self._waiting[team] += granted
        try:
            yield granted
        finally:
            with self._lock:
                self._waiting[team] -= granted

    def wait(self, run: Run, seconds: float, status_only: bool) -> None:
        """Return once the run differs from this reading of it, or after these seconds."""
        changed = threading.Event()
        with self._lock:
            self._watches[changed] = run.id, runs.stamp_of(run), status_only
            if self._watcher is None or not self._watcher.is_alive():
                self._watcher = threading.Thread(target=self._watch, name="long polls", daemon=True)
                self._watcher.start()
        changed.wait(seconds)
        with self._lock:
            del self._watches[changed]

    def _watch(self) -> None:
        while True:
            time.sleep(_LOOK_SECONDS)
            with self._lock:
                if not (watches := dict(self._watches)):
                    self._watcher = None
                    return
            try:
                with self._database.connect() as connection:
                    stamps = runs.stamps(connection, {run_id for run_id, _, _ in watches.values()})
            except UNAVAILABLE:
                stamps = {}  # each request then finds out for itself
            for changed, (run_id, seen, status_only) in watches.items():
                found = stamps.get(run_id)
                if found is None or (found[0] != seen[0] if status_only else found != seen):
                    changed.set()
