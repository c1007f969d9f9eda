"""Several provers as one."""

from solver.methods.board import Board
from solver.methods.proving import Prover
from solver.methods.shares import Shares


class Rivals:
    """The one that raises the bound gets most of the work."""

    def __init__(self, board: Board, provers: dict[str, Prover]) -> None:
        self._board, self._provers = board, provers
        self._share_out()

    @property
    def work(self) -> int:
        return sum(prover.work for prover in self._provers.values())

    @property
    def can_go_on(self) -> bool:
        return any(prover.can_go_on for prover in self._provers.values())

    def step(self) -> None:
        name = self._shares.next_for(0)
        prover = self._provers[name]
        bound, before = self._board.own_bound, prover.work
        prover.step()
        self._shares.record(name, prover.work - before, float(self._board.own_bound > bound))
        if not prover.can_go_on:
            self._share_out()

    def _share_out(self) -> None:
        self._shares = Shares({name: 1.0 for name, prover in self._provers.items() if prover.can_go_on}, {})
