"""The compiled local search, as the rest of the solver uses it."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.improve.annealing import anneal, settle
from solver.improve.representatives import representatives
from solver.improve.workspace import new_workspace
from solver.model.objective import Objective
from solver.network.graph import set_design
from solver.network.problem import Problem
from solver.routing.basis import Basis
from solver.routing.sketch import Sketcher

MOST_SCENARIOS = 100  # above this, the search runs on representatives
REPRESENTATIVES = 40
# Temperatures, in mean fixed costs of the built edges:
HEAT_OF_ONE_SWEEP = 0.045  # a sweep is a move for each built edge
HOTTEST = 0.4
COLDEST = 0.012
COOLING = 8.0


@dataclass(frozen=True, eq=False)
class Candidate:
    """A design, and its objective by the compiled simplex: good for comparing, never for reporting."""

    design: Bools
    estimate: float


@dataclass(frozen=True, eq=False)
class Region:
    """Where the search may go."""

    optional: Bools  # the edges that it may drop
    asking_price: Floats  # what an edge seems to cost when choosing one to add; inf rules it out

    @classmethod
    def everywhere(cls, problem: Problem) -> "Region":
        return cls(problem.optional, np.where(problem.allowed, problem.fixed_cost, np.inf))


class LocalSearch:
    """Repairs and improves designs of one problem, on one thread."""

    def __init__(
        self,
        problem: Problem,
        objective: Objective,
        rng: np.random.Generator,
        halt: Ints,
        clock: Ints | None = None,
    ) -> None:
        self._problem, self._objective, self._rng, self._halt = problem, objective, rng, halt
        self._sampled = problem.num_scenarios > MOST_SCENARIOS
        self._clock = np.zeros(1, np.int64) if clock is None else clock
        self._walked = self._moves = 0
        if self._sampled:
            self._sketcher = Sketcher(problem, halt, self._clock)
            self._costs = problem.demand.sum(axis=1)
            self._binding = np.zeros(problem.num_scenarios, bool)
        else:
            self._search_on(problem)

    @property
    def work(self) -> int:
        return int(self._clock[0])

    def improve(
        self, design: Bools, region: Region, work: int = 0, heat: float = 1.0, zeal: float = 1.0
    ) -> Candidate | None:
        """Repair the design, then anneal it for `work`; a `heat` of 1 melts it. None when repair fails."""
        if not self._sampled:
            return self._anneal(design, region, heat, work, zeal)
        problem = self._problem
        while True:
            self._search_on(representatives(problem, self._costs, self._binding, REPRESENTATIVES, self._rng))
            if (found := self._anneal(design, region, heat, work, zeal)) is None:
                return None
            design, work = found.design, work // 3
            costs, short, _, _ = self._sketcher.sketch(problem, design, by_scenario=False)
            self._costs = problem.base_cost + costs
            if not short.any():
                fixed_cost = problem.fixed_cost[design].sum()
                return Candidate(design, self._objective.value(fixed_cost, self._costs, problem.probability))
            if self._halt[0] or self._binding[short.argmax()]:
                return None
            worst = np.argsort(-short)[:3]
            self._binding[worst] |= short[worst] > 0

    def _search_on(self, problem: Problem) -> None:
        self._searched = problem.network
        space = new_workspace(problem, self._objective, self._rng, self._halt)
        self._space = space._replace(simplex=space.simplex._replace(work=self._clock))

    def _anneal(self, design: Bools, region: Region, heat: float, work: int, zeal: float) -> Candidate | None:
        space, problem = self._space, self._problem
        space.edits.optional[:] = region.optional
        space.edits.asking_price[:] = region.asking_price
        set_design(space.edits.candidates, design | np.isfinite(region.asking_price))

        def settled(stack: Basis) -> float:
            set_design(space.simplex.graph, design.copy())
            return settle(self._searched, stack, *space[1:], zeal)

        estimate = space.shelf.run(settled)
        if estimate == np.inf:
            return None
        if work > 0:
            # A longer walk can afford to start hotter.
            work_per_move = self._walked / self._moves if self._moves else 100 * len(problem.origin) ** 1.5
            sweeps = work / work_per_move / (1 + (space.walk.design & region.optional).sum())
            hot, before = heat * min(HEAT_OF_ONE_SWEEP * sweeps**0.4, HOTTEST), self.work
            temperatures = max(hot, COLDEST), max(COLDEST, hot / COOLING)
            estimate, moves = anneal(
                self._searched, space.shelf.stack, *space[1:], estimate, temperatures, int(work)
            )
            self._walked, self._moves = self._walked + self.work - before, self._moves + moves
        return Candidate(space.walk.best_design.copy(), estimate)
