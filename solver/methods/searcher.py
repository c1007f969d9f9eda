"""One thread's tools for finding designs and putting them on the board."""

from functools import cached_property

import numpy as np

from solver.arrays import Bools
from solver.grasp.construction import Constructor
from solver.improve.cover_search import CoverSearch
from solver.improve.local_search import Candidate, LocalSearch, Region
from solver.methods.board import Board
from solver.model.elite import Path
from solver.routing.router import Router

MOST_REMEMBERED = 100_000


class Searcher:
    def __init__(self, board: Board, thread: int = 0) -> None:
        self.board = board
        self.instance = board.instance
        self.rng = np.random.default_rng([board.options.seed, thread])
        self.router = Router(board.instance, board.halt_pricing)
        self.everywhere = Region.everywhere(board.instance)
        self.other_work = 0  # beside the local search's
        self.repeats = 0  # how many designs in a row had been seen before
        self._seen: set[bytes] = set()

    @cached_property
    def local_search(self) -> LocalSearch:
        board = self.board
        return LocalSearch(board.instance, board.options.risk_weight, self.rng, board.halt_search)

    @cached_property
    def constructor(self) -> Constructor:
        board = self.board

        def is_late() -> bool:
            # Short lists of paths beat having no design when time is up.
            return board.stopped() or (board.best is None and board.is_past(0.25))

        return Constructor(self.instance, board.options, is_late)

    @cached_property
    def cover_search(self) -> CoverSearch:
        assert self.board.best is not None
        loads = self.board.best.flows.loads(self.instance)[:, self.board.best.design & self.instance.optional]
        return CoverSearch(self.instance, loads.sum() / max(loads.size, 1), self.rng, self.board.halt_search)

    @property
    def work(self) -> int:
        return self.local_search.work + self.other_work

    def is_new(self, design: Bools) -> bool:
        key = np.packbits(design).tobytes()
        self.repeats = self.repeats + 1 if key in self._seen else 0
        if len(self._seen) >= MOST_REMEMBERED:
            self._seen.clear()
        self._seen.add(key)
        return self.repeats == 0

    def submit(self, design: Bools, paths: frozenset[Path] | None = None) -> bool:
        """Price a design and offer it to the elite set. Returns whether it carries every scenario."""
        pricing = self.router.price(design)
        if pricing:
            self.board.offer(pricing, paths)
        return pricing is not None

    def submit_repaired(self, design: Bools, paths: frozenset[Path] | None = None) -> Bools | None:
        """The same, adding edges first where the design needs them. Returns the design that was offered."""
        if self.submit(design, paths):
            return design
        repaired = self.local_search.improve(design, self.everywhere)
        return repaired.design if repaired and self.submit(repaired.design) else None

    def take_arrivals(self) -> None:
        """Price what other solves have found. Only the first thread may call this."""
        while self.board.arrivals:
            elite = self.board.arrivals.popleft()
            if self.is_new(design := self.instance.design_from(elite.design)):
                self.submit(design, elite.paths)

    def consider(self, candidate: Candidate | None) -> None:
        """Submit what a search found, unless it is known or too dear for the elite set."""
        if candidate is None or not self.is_new(candidate.design):
            return
        elite = self.board.elite
        if len(elite) < elite.size or candidate.estimate < elite.members[-1].objective:
            self.submit(candidate.design)
