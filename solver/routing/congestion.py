"""First paths for scenarios so congested that the compiled simplex would take long to start from nothing."""

from functools import cache, reduce

import numpy as np
from threadpoolctl import ThreadpoolController

from solver.arrays import Floats, Ints
from solver.network.problem import Problem
from solver.routing.balancing import Balancer
from solver.routing.basis import Basis
from solver.routing.columns import Columns, Seed, cheaper_columns, seed_columns
from solver.routing.crash import crash
from solver.routing.interior import InteriorPoint
from solver.routing.shelf import Shelf
from solver.routing.simplex import Simplex

SWEEPS = 10
MORE_SWEEPS = 30
MANY_FULL_EDGES = 170  # or half as many as commodities: from there on, the simplex needs a better start


class CongestedSeeds:
    """Balanced flows over the design in `simplex.graph`, from which the compiled simplex goes on."""

    def __init__(self, problem: Problem, simplex: Simplex) -> None:
        self._simplex, edges = simplex, np.flatnonzero(np.isfinite(problem.capacity).any(axis=0))
        self._balancer = Balancer(
            problem, simplex.graph, edges, simplex.drop_cost, simplex.halt, simplex.work
        )
        self._many = min(MANY_FULL_EDGES, problem.num_commodities // 2)
        self._small = Shelf(problem.network, simplex, most_rows=self._many + MANY_FULL_EDGES // 4)
        self._large = Shelf(problem.network, simplex)
        self._unit_price = float(np.median(simplex.drop_cost)) / 4 or 1.0  # until a scenario has told

    def seed(self, problem: Problem, scenarios: Ints) -> Seed:
        seeds = [self._seed(problem, scenario) for scenario in scenarios.tolist()]
        blocks = [seed.columns._replace(block=seed.columns.block + at) for at, seed in enumerate(seeds)]
        return Seed(
            reduce(Columns.joined, blocks),
            np.concatenate([seed.amount for seed in seeds]),
            np.concatenate([seed.price for seed in seeds]),
            np.concatenate([seed.delivered for seed in seeds]),
        )

    def _seed(self, problem: Problem, scenario: int) -> Seed:
        paths, share, toll = self._balanced(problem, scenario, SWEEPS)
        seed = None
        if np.count_nonzero(toll) < self._many:
            seed = self._finished(problem, scenario, paths, share, self._small)
        if seed is None or self._small.was_too_small:
            seed = self._finished(problem, scenario, *self._refined(problem, scenario), self._large)
        if seed.amount.sum() > 0:
            self._unit_price = float(seed.amount @ seed.columns.cost / seed.amount.sum()) or self._unit_price
        return seed

    def _finished(self, problem: Problem, scenario: int, paths: Columns, share: Floats, shelf: Shelf) -> Seed:
        order = np.argsort(-share, kind="stable")
        paths, amount = paths.picked(order), (share * problem.demand[scenario, paths.commodity])[order]

        def finish(stack: Basis) -> Seed:
            crash(problem.network, self._simplex, stack, scenario, paths, amount.copy())
            return seed_columns(problem.network, self._simplex, stack, np.array([scenario]), True)

        return shelf.run(finish)

    def _capacity(self, problem: Problem, scenario: int) -> Floats:
        most = 2 * problem.demand[scenario].sum()
        return np.where(self._simplex.graph.built, np.minimum(problem.capacity_in(scenario), most), 0)

    def _balanced(self, problem: Problem, scenario: int, sweeps: int) -> tuple[Columns, Floats, Floats]:
        """Paths, each one's share of its commodity, and tolls."""
        capacity = self._capacity(problem, scenario)
        closed = np.where(capacity > 0, 0.0, np.inf)
        self._balancer.balance(problem, scenario, capacity, closed, self._unit_price, sweeps)
        paths, share, toll = self._balancer.flows(problem, scenario)
        return paths, share, np.where(capacity > 0, toll, 0)

    def _refined(self, problem: Problem, scenario: int) -> tuple[Columns, Floats]:
        paths, share, toll = self._balanced(problem, scenario, MORE_SWEEPS)
        demand, capacity = problem.demand[scenario], self._capacity(problem, scenario)
        closed = np.where(capacity > 0, 0, np.inf)

        def cheaper(toll: Floats, limit: Floats) -> Columns:
            scenarios, price = np.array([scenario]), (closed + toll)[None]
            return cheaper_columns(problem.network, self._simplex, scenarios, price, limit[None], True)[0]

        goods, least = np.arange(len(demand)), 1e-6 * demand.mean()
        unmet = Columns(0 * goods, goods, self._simplex.drop_cost, 0 * goods, goods[:0])
        share = np.r_[share, 1 - np.bincount(paths.commodity, share, len(goods))]
        room, shift = np.where(closed > 0, demand.sum(), capacity), problem.ways - 1
        method = InteriorPoint(np.maximum(demand, least), room, shift, self._unit_price, self._simplex.halt)
        with _libraries().limit(limits=1, user_api="blas"), np.errstate(all="ignore"):
            return method.solve(paths.joined(unmet), share, toll, cheaper)


@cache
def _libraries() -> ThreadpoolController:
    """LAPACK would take every core."""
    return ThreadpoolController()
