"""Reads runs for polls. Those that arrive during one query share the next, so a burst needs one connection.

Nothing is cached: a poll sees all that was committed before it arrived.
"""

import threading
from collections import defaultdict
from concurrent.futures import Future
from dataclasses import dataclass, field

from service.store import queue, runs, teams
from service.store.database import Database
from service.store.models import Run

Found = dict[str, tuple[Run, int | None]]  # by id: a run, and its place in the queue


@dataclass
class _Batch:
    run_ids: set[str] = field(default_factory=set)
    found: Future[Found] = field(default_factory=Future)


class Polls:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._joining, self._reading = threading.Lock(), threading.Lock()
        self._next = _Batch()

    def get(self, run_id: str) -> tuple[Run, int | None]:
        """One of the caller's team's runs, and its place."""
        with self._joining:
            batch, is_first = self._next, not self._next.run_ids
            batch.run_ids.add(run_id)
        if is_first:
            with self._reading:
                if not batch.found.done():
                    self._fill(self._close_batch())
        run, place = batch.found.result().get(run_id, (None, None))
        if run is None or run.team != teams.current():
            raise runs.not_found(run_id)
        return run, place

    def _close_batch(self) -> _Batch:
        with self._joining:
            batch, self._next = self._next, _Batch()
        return batch

    def _fill(self, batch: _Batch) -> None:
        try:
            batch.found.set_result(self._read(batch.run_ids))
        except Exception as error:
            # The next ones have waited for a silent database too, and must not do so twice.
            for failed in (batch, self._close_batch()):
                failed.found.set_exception(error)

    def _read(self, run_ids: set[str]) -> Found:
        found: Found = {}
        with self._database.connect() as connection:
            by_team = defaultdict(list)
            for run in runs.rows(connection, run_ids):
                by_team[run.team].append(run)
            for own in by_team.values():
                places = queue.places(connection, own)
                found |= {run.id: (run, places.get(run.id)) for run in own}
        return found
