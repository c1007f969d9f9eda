"""Raises a solve's lower bound by cutting planes, a slice of work at a time: at the root, then in a tree."""

import numpy as np

from solver.arrays import Floats
from solver.bounds.tree import Tree
from solver.methods.best_bound import PLANES
from solver.methods.searcher import Searcher

MOST_ROOT_ROUNDS = 300
FLAT = 0.03  # the share of the gap that some rounds must close
FLAT_ROUNDS = 5
TRUST = 0.8  # in a remembered design; cuts at a whole one say little about what it leaves closed
PATIENT_ROUNDS = 60  # after which a flat bound is enough


class CuttingProver:
    """For one thread."""

    def __init__(self, searcher: Searcher) -> None:
        self._searcher, self._board, self._planes = searcher, searcher.board, searcher.planes
        if searcher.board.resumed and searcher.board.best:
            planes = self._planes
            remembered = planes.decisions.vector_of(searcher.board.best.design.on(planes.decisions.instance))
            planes.centre += TRUST * (remembered - planes.centre)
        self._root_bounds: list[float] = []
        self._tree: Tree | None = None
        self.work = 0

    @property
    def is_at_root(self) -> bool:
        return self._tree is None

    @property
    def has_depots(self) -> bool:
        return self._planes.separation.has_depots

    @property
    def can_go_on(self) -> bool:
        return self._tree is None or self._tree.can_go_on

    @property
    def has_ruled_out_all(self) -> bool:
        """Whether it has shown that there is no design."""
        return self._tree is not None and self._tree.bound == np.inf

    def step(self) -> None:
        board, before = self._board, self._searcher.work
        if self._tree is None:
            self._work_on_root()
        else:
            self._tree.branch(board.proving_cutoff)
            board.raise_bound(self._tree.bound, PLANES)
        self.work += self._searcher.work - before + 20_000
        self._searcher.submit_when_due()

    def _work_on_root(self) -> None:
        planes, bounds = self._planes, self._root_bounds
        relaxed = planes.relax(np.zeros(len(planes.decisions)), planes.decisions.upper)
        if relaxed:
            planes.root = relaxed
            self._board.raise_bound(relaxed.bound, PLANES)
            bounds.append(relaxed.bound)
            value = planes.move_centre(relaxed)
            gap = min(self._searcher.hope, 1.05 * abs(relaxed.bound)) - relaxed.bound
            is_flat = len(bounds) > FLAT_ROUNDS and bounds[-1] - bounds[-FLAT_ROUNDS] <= FLAT * gap
            is_near = np.allclose(planes.centre, relaxed.decisions, atol=0.02)
            has_met = (
                is_near or -0.1 * gap <= value - relaxed.bound <= 0.1 * gap or len(bounds) > PATIENT_ROUNDS
            )
            if not (is_flat and has_met) and len(bounds) < MOST_ROOT_ROUNDS:
                return
        self._tree = Tree(planes, self._consider, self._settle)

    def _consider(self, vector: Floats, estimate: float) -> None:
        if estimate < np.inf:
            self._searcher.consider(self._searcher.from_planes(vector, estimate))

    def _settle(self, vector: Floats) -> float:
        if self._board.relaxes_sources:
            return -np.inf
        return self._searcher.settle(self._planes.decisions.design_of(vector))
