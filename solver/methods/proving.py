"""Giving a prover its share of the work, and telling when more would be in vain."""

from typing import Protocol

import numpy as np

from solver.methods.board import Board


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
        self._history: list[tuple[int, float]] = []

    @property
    def has_stalled(self) -> bool:
        """Whether the later half of all its work closed next to nothing of the gap."""
        bound, prover = self._board.lower_bound, self._prover
        earlier = max((then for work, then in self._history if 2 * work <= prover.work), default=-np.inf)
        return not prover.can_go_on or bound - earlier < 0.05 * (self._board.objective - bound)

    def advance(self, work: float) -> int:
        """Spend about `work`, and return what was spent."""
        prover, start = self._prover, self._prover.work
        while prover.can_go_on and prover.work < start + work and not self._board.stopped():
            prover.step()
        self._history.append((prover.work, self._board.lower_bound))
        return prover.work - start
