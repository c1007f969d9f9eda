"""One thread of a solve: which of the designs that it finds are priced, and when."""

from typing import Self

import numpy as np

from solver.arrays import Floats
from solver.methods.board import Board
from solver.methods.tools import Found, Tools
from solver.model.design import Design
from solver.model.elite import Path
from solver.routing.pricing import Pricer
from solver.routing.router import HaltedError

MOST_REMEMBERED = 100_000
SLOW_PRICING = 0.03  # of the time limit
PATIENCE = 3  # times as long as a pricing takes
PRICING_SHARE = 0.1  # of the work, for designs that are no better than the best


class Searcher(Tools):
    def __init__(self, board: Board, thread: int = 0) -> None:
        super().__init__(board, thread)
        self.pricer = Pricer(board.lowering, board.halt_pricing)
        self.repeats = 0  # how many designs in a row had been seen before
        self._seen: set[bytes] = set()
        self._pricing_work = 0
        self._priced_at = self.pricing_seconds = 0.0
        self._waiting: Found | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        """Pricing goes on a little after the search has stopped, for a design that still waits."""
        self.mip.close()
        if kind in (None, HaltedError):
            self.submit_when_due(at_once=True)

    def from_planes(self, vector: Floats, estimate: float | None = None) -> Found | None:
        """A design from whole decisions of the planes, which may have relaxed the single sources."""
        planes, board = self.planes, self.board
        estimate = planes.cut_at(vector, is_design=True) if estimate is None else estimate
        design = planes.decisions.design_of(vector)
        if board.relaxes_sources:
            is_hopeless = self.hope <= estimate < np.inf
            return None if is_hopeless else self.assigned(design.on(board.instance), 0)
        if estimate == np.inf or design.broken_rules():
            return self.appraised(self.mended(design))
        return Found(design, estimate)

    def is_new(self, design: Design) -> bool:
        self.repeats = self.repeats + 1 if design.key in self._seen else 0
        if len(self._seen) >= MOST_REMEMBERED:
            self._seen.clear()
        self._seen.add(design.key)
        return self.repeats == 0

    def submit(self, design: Design, paths: frozenset[Path] | None = None) -> bool:
        """Price a design and offer it to the elite set. Returns whether it is feasible."""
        return self.settle(design, paths) < np.inf

    def settle(self, design: Design, paths: frozenset[Path] | None = None) -> float:
        """The same, but returns its objective: inf if it is not feasible."""
        began, pricing = self.board.seconds, self.pricer.price(design)
        self._priced_at = self.board.seconds
        self.pricing_seconds = self._priced_at - began
        self._pricing_work += 2000 * (
            self.lowering.problem.demand.size
            + self.lowering.problem.num_commodities * len(self.lowering.cases.loss)
        )
        if pricing is None:
            return np.inf
        self.note_costs(pricing.costs)
        self.board.offer(pricing, paths)
        return pricing.value(self.board.options.objective)

    def submit_repaired(self, design: Design, paths: frozenset[Path] | None = None) -> Design | None:
        """Submit a design, mending it first where it needs that. Returns the design that was offered."""
        if self.submit(design, paths):
            return design
        repaired = self.mended(design)
        return repaired if repaired and self.submit(repaired) else None

    def take_arrivals(self) -> None:
        """Price what other solves have found. Only the first thread may call this."""
        while self.board.arrivals:
            elite = self.board.arrivals.popleft()
            if self.is_new(design := elite.design_on(self.board.instance)):
                self.submit(design, elite.paths)

    def consider(self, found: Found | None) -> None:
        """Submit what a search found, unless it is known or too dear for the elite set."""
        if found is None or found.estimate == np.inf or not self.is_new(found.design):
            self.submit_when_due()
            return
        board, elite = self.board, self.board.elite
        may_enter = len(elite) < elite.size or found.estimate < elite.members[-1].objective
        has_time = board.builds_links or self._pricing_work < PRICING_SHARE * self.work
        if found.estimate < self.hope:
            self._waiting = found
        elif may_enter and has_time and not self.is_pricing_slow:
            self.submit(found.design)
        self.submit_when_due()

    def submit_when_due(self, at_once: bool = False) -> None:
        """Where pricing is slow, a better design waits for one better still, within the time limit."""
        board, seconds = self.board, self.pricing_seconds
        margin = 1.3 if board.best else 2.5  # the first pricing's length is a guess
        is_last_chance = board.seconds_left < margin * seconds + 0.08 * board.options.time_limit
        has_searched = board.seconds > self._priced_at + PATIENCE * seconds
        if self._waiting and (at_once or not self.is_pricing_slow or is_last_chance or has_searched):
            waiting, self._waiting = self._waiting, None
            self.submit(waiting.design)
            if not self.is_pricing_slow:
                self._trim_best()

    def _trim_best(self) -> None:
        """Try the best design without what no scenario uses."""
        best, lowering = self.board.best, self.lowering
        if best is None or self.board.builds_links or len(lowering.cases.loss):
            return
        design = lowering.decisions.design_of(
            self.fitter.fitted(best.routing.loads(lowering.problem), lowering.room)
        )
        is_part = (design.built <= best.design.built).all() and (design.counts <= best.design.counts).all()
        if is_part and design.fixed_cost < best.design.fixed_cost and self.is_new(design):
            self.submit(design)

    @property
    def hope(self) -> float:
        """The best objective, counting a design that waits to be priced."""
        return min(self.board.objective, self._waiting.estimate if self._waiting else np.inf)

    @property
    def has_design(self) -> bool:
        """On the board, or waiting to be priced."""
        return bool(self.board.best or self._waiting)

    def expect_pricing(self, seconds: float) -> None:
        """Until one has been timed."""
        self.pricing_seconds = self.pricing_seconds or seconds

    @property
    def is_pricing_slow(self) -> bool:
        """Never under `iterations`, so that a seed repeats."""
        options = self.board.options
        return options.iterations is None and self.pricing_seconds > SLOW_PRICING * options.time_limit
