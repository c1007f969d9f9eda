"""One thread's searches, each made when it is first needed."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats
from solver.bounds.planes import Planes
from solver.bounds.separation import Separation
from solver.bounds.sole_sources import SoleSources
from solver.grasp.construction import Construction, Constructor
from solver.improve.assigning import Assigner
from solver.improve.cover_search import CoverSearch
from solver.improve.fitting import Fitter
from solver.improve.local_search import Candidate, LocalSearch, Region
from solver.improve.mending import Mender
from solver.improve.rerouting.search import Rerouter
from solver.improve.trunks.laying import Layer
from solver.improve.trunks.retuning import Retuner
from solver.improve.trunks.sizing import Sizer
from solver.methods.board import Board
from solver.mip.process import MipSolver
from solver.model.design import Design
from solver.network.problem import Problem
from solver.network.sources import sole_lanes
from solver.routing.sketch import Sketcher

SMALL_MODEL = 40_000  # entries; HiGHS leaves one no larger at once when told, so it needs no process
MOST_SOLE_OFFERS = 5_000_000  # lanes × scenarios
MEAN_OF = 12  # designs, for the weights of the scenarios


class Found(NamedTuple):
    """A design, and about its objective: good for comparing, never for reporting."""

    design: Design
    estimate: float


class Tools:
    def __init__(self, board: Board, thread: int) -> None:
        self.board, self.lowering = board, board.lowering
        self.rng = np.random.default_rng([board.options.seed, thread])
        self.mip = MipSolver(SMALL_MODEL)
        self.clock = np.zeros(1, np.int64)  # counts the work of every search, so that a seed repeats
        self.weights = self.lowering.problem.probability  # [scenario], what each has counted for of late
        self._noted = 0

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
    def rerouter(self) -> Rerouter:
        return Rerouter(self.problem, self.rng, self.board.halt_search, self.clock)

    @cached_property
    def constructor(self) -> Constructor:
        board = self.board

        # With many commodities, listing paths takes longer than annealing what the residual paths give.
        is_unlisted = board.options.method != "grasp" and board.has_many_commodities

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
        problem, objective = (
            self.problem.with_capacity(self.lowering.capacity_of(design)),
            self.board.options.objective,
        )
        sketch = self._sketcher.sketch(problem, self.lowering.edges_of(design), by_scenario=False)
        costs = problem.base_cost + sketch.costs
        self.note_costs(costs)
        value = objective.value(design.fixed_cost, costs, problem.probability)
        return Found(design, np.inf if sketch.short.any() else value)

    def assigned(self, design: Design, work: int) -> Found | None:
        """The same sites, with one source for each node that may have only one."""
        return self.appraised(self.mended(self._assigner.assigned(design, self.weights, work)))

    def note_costs(self, costs: Floats) -> None:
        """A design fitted to the last one's dear scenarios would only make others dear, so take a mean."""
        self._noted += 1
        tilt = self.board.options.objective.weights(costs, self.problem.probability)
        self.weights = self.weights + (tilt - self.weights) / min(self._noted + 0.5, MEAN_OF)
