"""Giving a prover its share of the work, and telling when more would be in vain."""

from typing import Protocol

import numpy as np

from solver.methods.board import Board

STRIDE = 0.05  # of all its work so far
BRISK = 0.25  # of the gap that is left


class Prover(Protocol):
    """Raises the board's lower bound, a step at a time."""

    @property
    def work(self) -> int: ...

    @property
    def can_go_on(self) -> bool: ...

    def step(self) -> None: ...


class Proving:
    def __init__(self, board: Board, prover: Prover) -> None:
        self._board, self._prover = board, prover
        self._history = [(prover.work // 2, board.own_bound)] if prover.work else []

    @property
    def has_stalled(self) -> bool:
        """Whether the later half of all its work closed next to nothing of the gap."""
        return not self._prover.can_go_on or self._late_rise < 0.05 * self._gap

    def finish_if_near(self) -> None:
        """Go on for as long as the later half of all its work has closed a good part of the gap."""
        while self._prover.can_go_on and not self._board.stopped():
            self.advance(STRIDE * self._prover.work + 1)
            if self._late_rise <= BRISK * self._gap:
                return

    @property
    def _gap(self) -> float:
        return float(self._board.objective - self._board.own_bound)

    @property
    def _late_rise(self) -> float:
        earlier = (then for work, then in self._history if 2 * work <= self._prover.work)
        return float(self._board.own_bound - max(earlier, default=-np.inf))

    def advance(self, work: float) -> int:
        """Spend about `work`, and return what was spent."""
        prover, start = self._prover, self._prover.work
        while prover.can_go_on and prover.work < start + work and not self._board.stopped():
            prover.step()
        self._history.append((prover.work, self._board.own_bound))
        return prover.work - start
