"""Picks, from the elite set that a run's workers share, what is new to one of them."""

import time
from collections.abc import Hashable, Iterable

from sqlalchemy.orm import Session

from service.store import sharing
from service.store.models import Run
from solver.model.elite import Elite

_SPACING_SECONDS = 1.0
_READS_PER_SECOND = 8  # by all workers of a run together
_MOST_ARRIVALS = 3  # in one trade: each costs the search a pricing


class Trader:
    def __init__(self, known: Iterable[Elite]) -> None:
        self._known: set[Hashable] = {elite.choice for elite in known}
        self._trades = 0
        self._next_read = 0.0

    def note(self, own: Iterable[Elite]) -> None:
        self._known.update(elite.choice for elite in own)

    def arrivals(self, session: Session, run: Run) -> list[Elite]:
        if not run.joins:
            self._known.clear()
        if not run.joins or run.trades == self._trades or time.monotonic() < self._next_read:
            return []
        shared = sharing.elites(session, run.id)
        self._trades = run.trades
        self._next_read = time.monotonic() + max(_SPACING_SECONDS, len(run.helpers or ()) / _READS_PER_SECOND)
        arrivals = [elite for elite in shared if elite.choice not in self._known][:_MOST_ARRIVALS]
        self.note(arrivals)
        self._known &= {elite.choice for elite in shared}  # or a day's run would keep every design
        return arrivals
