"""One thread's tools for finding designs and putting them on the board."""

from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Bools, Floats
from solver.bounds.planes import Planes
from solver.bounds.separation import Separation
from solver.bounds.sole_sources import SoleSources
from solver.grasp.construction import Construction, Constructor
from solver.improve.assigning import Assigner
from solver.improve.cover_search import CoverSearch
from solver.improve.district_search import DistrictSearch
from solver.improve.fitting import Fitter
from solver.improve.local_search import Candidate, LocalSearch, Region
from solver.improve.mending import Mender
from solver.improve.trunks.laying import Layer
from solver.improve.trunks.retuning import Retuner
from solver.improve.trunks.sizing import Sizer
from solver.methods.board import Board
from solver.mip.process import MipSolver
from solver.model.design import Design
from solver.model.elite import Path
from solver.network.problem import Problem
from solver.network.sources import sole_lanes
from solver.routing.pricing import Pricer
from solver.routing.router import HaltedError
from solver.routing.sketch import Sketcher
from solver.routing.standing import Standing

MOST_REMEMBERED = 100_000
SMALL_MODEL = 40_000  # entries; HiGHS leaves one no larger at once when told, so it needs no process
MOST_SOLE_OFFERS = 5_000_000  # lanes × scenarios
SLOW_PRICING = 0.03  # of the time limit
PATIENCE = 3  # times as long as a pricing takes
PRICING_SHARE = 0.1  # of the work, for designs that are no better than the best


class Found(NamedTuple):
    """A design, and about its objective: good for comparing, never for reporting."""

    design: Design
    estimate: float


class Searcher:
    def __init__(self, board: Board, thread: int = 0) -> None:
        self.board, self.lowering = board, board.lowering
        self.rng = np.random.default_rng([board.options.seed, thread])
        self.pricer = Pricer(board.lowering, board.halt_pricing)
        self.mip = MipSolver(SMALL_MODEL)
        self.clock = np.zeros(1, np.int64)  # counts the work of every search, so that a seed repeats
        self.repeats = 0  # how many designs in a row had been seen before
        self._seen: set[bytes] = set()
        self._pricing_work = 0
        self._priced_at = self._pricing_seconds = 0.0
        self._waiting: Found | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        """Pricing goes on a little after the search has stopped, for a design that still waits."""
        self.mip.close()
        if kind in (None, HaltedError):
            self.submit_when_due(at_once=True)

    @property
    def problem(self) -> Problem:
        return self.board.tempered[0]

    @property
    def work(self) -> int:
        return int(self.clock[0])

    @property
    def best_edges(self) -> Bools:
        assert self.board.best is not None
        return self.lowering.edges_of(self.board.best.design)

    @cached_property
    def everywhere(self) -> Region:
        return Region.everywhere(self.problem)

    @cached_property
    def local_search(self) -> LocalSearch:
        board = self.board
        return LocalSearch(self.problem, board.options.objective, self.rng, board.halt_search, self.clock)

    @cached_property
    def _standing(self) -> Standing:
        return Standing(self.problem, self.board.halt_pricing, self.clock)

    @cached_property
    def district_search(self) -> DistrictSearch:
        board = self.board
        return DistrictSearch(
            self._standing, board.options.objective, self.rng, board.halt_search, self.clock
        )

    @cached_property
    def constructor(self) -> Constructor:
        board = self.board

        # With many commodities, listing paths takes longer than annealing what the residual paths give.
        is_unlisted = board.options.method != "grasp" and board.builds_links and board.has_many_commodities

        def is_late() -> bool:
            # Short lists of paths beat having no design when time is up.
            return is_unlisted or board.stopped() or (board.best is None and board.is_past(0.25))

        return Constructor(self.lowering, board.options, is_late, board.halt_pricing)

    @cached_property
    def cover_search(self) -> CoverSearch:
        assert self.board.best is not None
        loads = self.board.best.routing.loads(self.problem)[:, self.best_edges & self.problem.optional]
        return CoverSearch(self.problem, loads.sum() / max(loads.size, 1), self.rng, self.board.halt_search)

    @cached_property
    def planes(self) -> Planes:
        board = self.board
        separation = Separation(board.relaxed, self.problem, board.halt_search, self.clock)
        lanes, sources = sole_lanes(board.instance, self.problem), None
        if board.relaxes_sources and 0 < len(lanes.edge) * self.problem.num_scenarios <= MOST_SOLE_OFFERS:
            sources = SoleSources(board.relaxed, self.problem, lanes, separation.drop_cost, self.clock)
        return Planes(separation, board.options.objective, board.halt_search, self.clock, sources)

    @cached_property
    def fitter(self) -> Fitter:
        return Fitter(self.lowering)

    @cached_property
    def mender(self) -> Mender:
        separation = Separation(self.lowering, self.problem, self.board.halt_pricing, self.clock)
        return Mender(separation, self.mip, self.rng, self.board.halt_pricing, self.clock)

    @cached_property
    def layer(self) -> Layer:
        assert self.board.trunks
        return Layer(self.board.trunks, self.problem, self.rng, self.board.halt_search, self.clock)

    @cached_property
    def sizer(self) -> Sizer:
        assert self.board.trunks
        served = self.layer.worth_serving
        return Sizer(self.board.trunks, self.problem, served, self.rng, self.board.halt_search, self.clock)

    @cached_property
    def retuner(self) -> Retuner:
        board = self.board
        assert board.trunks
        return Retuner(
            board.trunks, self.problem, board.options.objective, self.rng, board.halt_search, self.clock
        )

    @cached_property
    def _assigner(self) -> Assigner:
        return Assigner(self.lowering, self.problem, self.rng, self.board.halt_search, self.clock)

    @cached_property
    def _sketcher(self) -> Sketcher:
        return Sketcher(self.problem, self.board.halt_search, self.clock)

    def found(self, candidate: Candidate | None) -> Found | None:
        """What the local search found, in the planner's terms."""
        if candidate is None:
            return None
        return Found(
            self.lowering.design_of(candidate.design), self.lowering.decisions.offset + candidate.estimate
        )

    def design_for(self, construction: Construction) -> Design:
        if self.lowering.is_plain:
            return self.lowering.design_of(construction.design)
        return self.lowering.decisions.design_of(self.fitter.fitted(construction.loads, self.lowering.room))

    def mended(self, design: Design) -> Design | None:
        """A design near it that seems feasible."""
        if self.board.builds_links:
            found = self.found(self.local_search.improve(self.lowering.edges_of(design), self.everywhere))
            return found.design if found else None
        if self.board.trunks and (resized := self.sizer.resized(design)) and not resized.broken_rules():
            return resized
        decisions = self.lowering.decisions
        vector = self.mender.mended(decisions.vector_of(design))
        return None if vector is None else decisions.design_of(vector)

    def appraised(self, design: Design | None) -> Found | None:
        if design is None:
            return None
        problem = self.problem.with_capacity(self.lowering.capacity_of(design))
        sketch = self._sketcher.sketch(problem, self.lowering.edges_of(design), by_scenario=False)
        costs = problem.base_cost + sketch.costs
        value = self.board.options.objective.value(design.fixed_cost, costs, problem.probability)
        return Found(design, np.inf if sketch.short.any() else value)

    def assigned(self, design: Design, work: int) -> Found | None:
        """The same sites, with one source for each node that may have only one."""
        return self.appraised(self.mended(self._assigner.assigned(design, self.weights, work)))

    @property
    def weights(self) -> Floats:
        """[scenario]: what each counts for near the best design."""
        best, probability = self.board.best, self.problem.probability
        return self.board.options.objective.weights(best.costs, probability) if best else probability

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
        if self.board.has_districts and not self.board.scale.has_huge_prices:
            self.pricer.router.standing = self._standing
        began, pricing = self.board.seconds, self.pricer.price(design)
        self._priced_at = self.board.seconds
        self._pricing_seconds = self._priced_at - began
        self._pricing_work += 2000 * (
            self.lowering.problem.demand.size
            + self.lowering.problem.num_commodities * len(self.lowering.cases.loss)
        )
        if pricing:
            self.board.offer(pricing, paths)
        return pricing is not None

    def submit_repaired(self, design: Design, paths: frozenset[Path] | None = None) -> Design | None:
        """The same, mending the design first where it needs that. Returns the design that was offered."""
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
        elif may_enter and has_time and not self._is_pricing_slow:
            self.submit(found.design)
        self.submit_when_due()

    def submit_when_due(self, at_once: bool = False) -> None:
        """Where pricing is slow, a better design waits for one better still, within the time limit."""
        board, seconds = self.board, self._pricing_seconds
        is_last_chance = board.seconds_left < 1.3 * seconds + 0.08 * board.options.time_limit
        has_searched = board.seconds > self._priced_at + PATIENCE * seconds
        if self._waiting and (at_once or not self._is_pricing_slow or is_last_chance or has_searched):
            waiting, self._waiting = self._waiting, None
            self.submit(waiting.design)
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
        self._pricing_seconds = self._pricing_seconds or seconds

    @property
    def _is_pricing_slow(self) -> bool:
        """Never under `iterations`, so that a seed repeats."""
        options = self.board.options
        return options.iterations is None and self._pricing_seconds > SLOW_PRICING * options.time_limit
