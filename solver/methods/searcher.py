"""One thread's tools for finding designs and putting them on the board."""

from functools import cached_property

import numpy as np

from solver.arrays import Bools
from solver.grasp.construction import Constructor
from solver.improve.cover_search import CoverSearch
from solver.improve.local_search import Candidate, LocalSearch, Region
from solver.methods.board import Board
from solver.model.design import Design
from solver.model.elite import Path
from solver.routing.pricing import Pricer

MOST_REMEMBERED = 100_000


class Searcher:
    def __init__(self, board: Board, thread: int = 0) -> None:
        self.board = board
        self.lowering, self.problem = board.lowering, board.problem
        self.rng = np.random.default_rng([board.options.seed, thread])
        self.pricer = Pricer(board.lowering, board.halt_pricing)
        self.everywhere = Region.everywhere(board.problem)
        self.other_work = 0  # beside the local search's
        self.repeats = 0  # how many designs in a row had been seen before
        self._seen: set[bytes] = set()

    @cached_property
    def local_search(self) -> LocalSearch:
        board = self.board
        return LocalSearch(self.problem, board.options.objective, self.rng, board.halt_search)

    @cached_property
    def constructor(self) -> Constructor:
        board = self.board

        def is_late() -> bool:
            # Short lists of paths beat having no design when time is up.
            return board.stopped() or (board.best is None and board.is_past(0.25))

        return Constructor(self.lowering, board.options, is_late)

    @cached_property
    def cover_search(self) -> CoverSearch:
        assert self.board.best is not None
        loads = self.board.best.routing.loads(self.problem)[:, self.best_edges & self.problem.optional]
        return CoverSearch(self.problem, loads.sum() / max(loads.size, 1), self.rng, self.board.halt_search)

    @property
    def best_edges(self) -> Bools:
        assert self.board.best is not None
        return self.lowering.edges_of(self.board.best.design)

    @property
    def work(self) -> int:
        return self.local_search.work + self.other_work

    def is_new(self, design: Design) -> bool:
        key = design.key
        self.repeats = self.repeats + 1 if key in self._seen else 0
        if len(self._seen) >= MOST_REMEMBERED:
            self._seen.clear()
        self._seen.add(key)
        return self.repeats == 0

    def submit(self, design: Design, paths: frozenset[Path] | None = None) -> bool:
        """Price a design and offer it to the elite set. Returns whether it carries every scenario."""
        pricing = self.pricer.price(design)
        if pricing:
            self.board.offer(pricing, paths)
        return pricing is not None

    def submit_repaired(self, design: Design, paths: frozenset[Path] | None = None) -> Design | None:
        """The same, adding edges first where the design needs them. Returns the design that was offered."""
        if self.submit(design, paths):
            return design
        found = self.local_search.improve(self.lowering.edges_of(design), self.everywhere)
        repaired = found and self.lowering.design_of(found.design)
        return repaired if repaired and self.submit(repaired) else None

    def take_arrivals(self) -> None:
        """Price what other solves have found. Only the first thread may call this."""
        while self.board.arrivals:
            elite = self.board.arrivals.popleft()
            if self.is_new(design := elite.design_on(self.board.instance)):
                self.submit(design, elite.paths)

    def consider(self, candidate: Candidate | None) -> None:
        """Submit what a search found, unless it is known or too dear for the elite set."""
        if candidate is None or not self.is_new(design := self.lowering.design_of(candidate.design)):
            return
        elite = self.board.elite
        if len(elite) < elite.size or self.value_of(candidate) < elite.members[-1].objective:
            self.submit(design)

    def value_of(self, candidate: Candidate) -> float:
        return self.lowering.decisions.offset + candidate.estimate
