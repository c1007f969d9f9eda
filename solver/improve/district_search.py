"""Annealing on a large network, one district at a time: a move there costs a fraction of one on the whole."""

import numpy as np

from solver.arrays import Bools, Ints
from solver.improve.districts import Traffic, district_problem, districts
from solver.improve.local_search import Candidate, LocalSearch, Region
from solver.model.objective import Objective
from solver.routing.standing import Standing

SIZES = 12, 40  # in nodes
WORK_PER_EDGE = 120_000
HEATS = 0.3, 2.0
PATIENCE = 8  # sweeps, at the gain of the last
SET_UP_WORK = 300_000


class DistrictSearch:
    """For one thread."""

    def __init__(
        self, standing: Standing, objective: Objective, rng: np.random.Generator, halt: Ints, clock: Ints
    ) -> None:
        self._standing, self._objective, self._rng = standing, objective, rng
        self._problem, self._halt, self._clock = standing.problem, halt, clock

    def appraised(self, design: Bools) -> Candidate | None:
        """None when it seems infeasible."""
        problem, costs = self._problem, self._standing.costs(design)
        if costs is None:
            return None
        return Candidate(
            design, self._objective.value(problem.fixed_cost[design].sum(), costs, problem.probability)
        )

    def improve(self, design: Bools, region: Region, work: int, rival: float = np.inf) -> Candidate | None:
        """Sweep the map for `work`, and on while catching up with `rival`. None if it seems infeasible."""
        problem, clock, found = self._problem, self._clock, None
        end = clock[0] + work
        while traffic := self._routed(design):
            is_used = np.bincount(traffic.paths.arcs // problem.ways, minlength=len(design)) > 0
            design = design & (is_used | ~region.optional)
            fixed_cost, before = problem.fixed_cost[design].sum(), found.estimate if found else np.inf
            value = self._objective.value(fixed_cost, traffic.costs, problem.probability)
            found = Candidate(design, value) if value < before else found
            if clock[0] >= end and before < np.inf and not 0 < value - rival < PATIENCE * (before - value):
                break
            design = design.copy()
            for edges in districts(problem, design, int(self._rng.integers(*SIZES)), self._rng):
                if not self._halt[0]:
                    design[edges] = self._annealed(traffic, edges, design, region)
            clock[0] += SET_UP_WORK
        return found

    def _annealed(self, traffic: Traffic, edges: Ints, design: Bools, region: Region) -> Bools:
        district = district_problem(self._problem, traffic, edges)
        within = Region(region.optional[edges], region.asking_price[edges])
        self._clock[0] += SET_UP_WORK
        if district is None:
            return design[edges] & ~within.optional
        search = LocalSearch(district, self._objective, self._rng, self._halt, self._clock)
        found = search.improve(
            design[edges], within, WORK_PER_EDGE * len(edges), self._rng.uniform(*HEATS), zeal=0.0
        )
        return found.design if found else design[edges]

    def _routed(self, design: Bools) -> Traffic | None:
        if self._halt[0] or (costs := self._standing.costs(design)) is None:
            return None
        paths, amount, _, _ = self._standing.seed(design, np.arange(len(costs)))
        used = np.flatnonzero(amount > 0)
        return Traffic(costs, paths.picked(used), amount[used])
