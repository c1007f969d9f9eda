"""Exact scenario LPs, by paths with column generation."""

import copy
from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.model.flows import Flows
from solver.network.arrays import Network
from solver.network.graph import set_design
from solver.network.problem import Problem
from solver.network.scale import lower_quartile
from solver.routing.columns import Columns, Seed, cheaper_columns, seed_columns
from solver.routing.congestion import CongestedSeeds
from solver.routing.master import Batch, Optimum, UnstableError, solve_master
from solver.routing.shelf import shelf_for_one
from solver.routing.simplex import new_simplex

TOLERANCE = 1e-9  # the share of a demand that may be left out as rounding
DEMANDS_PER_BATCH = 300


class HaltedError(Exception):
    """The work was told to stop before it had an answer."""


@dataclass(frozen=True, eq=False)
class Routing:
    """The optimal routing of every scenario."""

    costs: Floats  # [scenario]
    unmet: Floats  # [scenario, commodity]
    price: Floats  # [scenario, edge], the dual of its capacity; inf where that is 0
    flows: Flows

    def loads(self, problem: Problem) -> Floats:
        """[scenario, edge]"""
        flows, lengths = self.flows, np.diff(self.flows.start)
        cell = np.repeat(flows.scenario, lengths) * problem.num_edges + flows.arcs // problem.ways
        loads = np.bincount(cell, np.repeat(flows.amount, lengths), self.price.size).astype(float)
        return loads.reshape(self.price.shape)


class Router:
    """Routes a problem over some edges, on one thread. Setting `halt[0]` makes it raise `HaltedError`."""

    def __init__(self, problem: Problem, halt: Ints | None = None) -> None:
        self.problem = problem
        self._simplex = new_simplex(problem, np.zeros(1, np.int64) if halt is None else halt)
        self._shelf = shelf_for_one(problem, self._simplex)
        self._congested: list[CongestedSeeds] = []  # once needed; a list, so that twins share it
        self._may_drop = np.isfinite(problem.unmet_penalty)

    def on(self, problem: Problem) -> "Router":
        """For other scenarios and capacities of the same network, in this router's working memory."""
        twin = copy.copy(self)
        twin.problem = problem
        return twin

    @property
    def _network(self) -> Network:
        return self.problem.network

    @property
    def _batches(self) -> list[Ints]:
        size, count = max(1, DEMANDS_PER_BATCH // self.problem.num_commodities), self.problem.num_scenarios
        return np.split(np.arange(count), range(size, count, size))

    def carries(self, design: Bools) -> bool:
        """Whether these edges can deliver all that must be delivered, in every scenario."""
        set_design(self._simplex.graph, design.copy())
        return all(self._deliver_all(each, self._seed(each).columns) for each in self._batches)

    def route(self, design: Bools) -> Routing | None:
        """None when these edges provably cannot carry some scenario."""
        set_design(self._simplex.graph, design.copy())
        routed = []
        for scenarios in self._batches:
            if (found := self._route(scenarios)) is None:
                return None
            columns, optimum = found
            used = np.flatnonzero(optimum.amount > 0)
            used = used[np.lexsort((columns.commodity[used], columns.block[used]))]
            columns = columns._replace(block=scenarios[columns.block]).picked(used)
            routed.append((*columns, *optimum._replace(amount=optimum.amount[used])))
        scenario, commodity, _, length, arcs, costs, amount, unmet, price = map(
            np.concatenate, zip(*routed, strict=True)
        )
        flows = Flows(scenario, commodity, amount, np.r_[0, np.cumsum(length)], arcs)
        return Routing(costs, unmet * self._may_drop, price, flows)

    def shortfall(self, design: Bools) -> tuple[Floats, Floats]:
        """Deliver as many units as possible of what must be delivered.

        Returns what is missing, [scenario, commodity], and at most how many more units one more unit of
        capacity would deliver, [scenario, edge].
        """
        set_design(self._simplex.graph, design.copy())
        missing, prices = [], []
        for scenarios in self._batches:
            demand = self.problem.demand[scenarios]
            # A unit is a unit, but a demand far below the largest must not vanish in the LP's tolerance.
            worth = np.maximum(
                1, 1e-6 * demand.max(axis=1, keepdims=True) / np.where(demand > 0, demand, np.inf)
            )
            _, optimum = self._deliver(scenarios, self._seed(scenarios).columns, worth)
            missing.append(np.where(optimum.unmet > TOLERANCE * demand, optimum.unmet, 0) * ~self._may_drop)
            prices.append(optimum.price)
        return np.concatenate(missing), np.concatenate(prices)

    def _route(self, scenarios: Ints) -> tuple[Columns, Optimum] | None:
        seed, demand = self._seed(scenarios), self.problem.demand[scenarios]
        penalty = np.where(self._may_drop, self.problem.unmet_penalty, 0)
        free = self._may_drop | (demand == 0)
        batch = self._batch(scenarios, np.broadcast_to(penalty, demand.shape), 1.0 * free, with_costs=True)
        if self._shelf.was_too_small and (proven := self._proven(scenarios, batch, seed)):
            return seed.columns, proven
        if seed.delivered.all() and (found := self._generate(scenarios, batch, seed.columns, seed.price)):
            return found
        if (delivered := self._deliver_all(scenarios, seed.columns)) is None:
            return None
        columns, left_out = delivered
        batch = batch._replace(drop_share=np.where(free, 1, left_out))
        if found := self._generate(scenarios, batch, columns, None):
            return found
        raise UnstableError  # the two LPs disagree, which proves nothing

    def _proven(self, scenarios: Ints, batch: Batch, seed: Seed) -> Optimum | None:
        """A seed from an LP of its own, if it fits and meets its dual bound. GLOP would take seconds."""
        columns, amount, blocks = seed.columns, np.maximum(seed.amount, 0), len(scenarios)
        cell = np.repeat(columns.block, columns.length) * self.problem.num_edges + (
            columns.arcs >> batch.shift
        )
        load = np.bincount(cell, np.repeat(amount, columns.length), batch.capacity.size)
        row = columns.block * self.problem.num_commodities + columns.commodity
        unmet = batch.demand - np.bincount(row, amount, batch.demand.size).reshape(batch.demand.shape)
        unmet[np.abs(unmet) <= TOLERANCE * batch.demand] = 0
        cost = np.bincount(columns.block, amount * columns.cost, blocks) + (unmet * batch.drop_cost).sum(
            axis=1
        )
        fits = (load <= batch.capacity.ravel() * (1 + TOLERANCE)).all()
        fits &= ((unmet >= 0) & (unmet <= batch.drop_share * batch.demand)).all()
        bound = self._search(scenarios, batch, seed.price, np.zeros_like(unmet))[1]
        is_optimal = (bound >= cost - _slack(cost, columns, batch.demand.sum(axis=1))).all()
        return Optimum(cost, amount, unmet, seed.price) if fits and is_optimal else None

    def _deliver_all(self, scenarios: Ints, columns: Columns) -> tuple[Columns, Floats] | None:
        """Paths that carry what must be delivered, and the share of each demand that they leave out.

        Feasibility is an LP of its own, with no costs in it, so no penalty has to be large enough.
        """
        demand = self.problem.demand[scenarios]
        units = np.where(demand > 0, demand, 1)
        columns, optimum = self._deliver(scenarios, columns, 1 / units)
        left_out = optimum.unmet / units
        return None if (left_out[~self._may_drop & (demand > 0)] > TOLERANCE).any() else (columns, left_out)

    def _deliver(self, scenarios: Ints, columns: Columns, worth: Floats) -> tuple[Columns, Optimum]:
        batch = self._batch(scenarios, worth * ~self._may_drop, np.ones_like(worth), with_costs=False)
        found = self._generate(scenarios, batch, columns, None)
        assert found is not None, "delivering nothing is always possible"
        return found

    def _generate(
        self, scenarios: Ints, batch: Batch, columns: Columns, known_price: Floats | None
    ) -> tuple[Columns, Optimum] | None:
        """Add paths until a dual bound meets the cost, or no path is cheaper than those at hand."""
        drop_cost = np.where(batch.drop_share < 1, np.inf, batch.drop_cost)
        bound = np.zeros(len(scenarios))
        if known_price is not None:
            bound = self._search(scenarios, batch, known_price, np.zeros_like(drop_cost))[1]
        while (optimum := solve_master(batch, columns)) is not None:
            unproven = bound < optimum.cost - _slack(optimum.cost, columns, batch.demand.sum(axis=1))
            if not unproven.any():
                return columns, optimum
            self._check_halt()
            cheapest = np.minimum(drop_cost, self._cheapest_at_hand(batch, columns, optimum.price))
            limit = np.where(
                unproven[:, None] & (batch.demand > 0), cheapest - _slack(cheapest, columns, 1.0), 0
            )
            found, new_bound = self._search(scenarios, batch, optimum.price, limit)
            if not len(found.cost):
                return columns, optimum
            columns, bound = columns.joined(found), np.maximum(bound, new_bound)
        return None

    def _search(self, scenarios: Ints, batch: Batch, price: Floats, limit: Floats) -> tuple[Columns, Floats]:
        """Paths cheaper than `limit`, and the Lagrangian bound that the prices give on each scenario."""
        found, distance = cheaper_columns(
            self._network, self._simplex, scenarios, price, limit, batch.with_costs
        )
        distance = np.where(batch.drop_share < 1, distance, np.minimum(distance, batch.drop_cost))
        charged = (price > 0) & (batch.capacity > 0)
        rent = np.where(charged, price, 0) * np.where(charged, batch.capacity, 0)
        return found, (batch.demand * np.where(batch.demand > 0, distance, 0)).sum(axis=1) - rent.sum(axis=1)

    def _cheapest_at_hand(self, batch: Batch, columns: Columns, price: Floats) -> Floats:
        path = np.repeat(np.arange(len(columns.cost)), columns.length)
        tolls = np.bincount(path, price[columns.block[path], columns.arcs >> batch.shift], len(columns.cost))
        cheapest = np.full(batch.demand.shape, np.inf)
        np.minimum.at(cheapest, (columns.block, columns.commodity), columns.cost * batch.with_costs + tolls)
        return cheapest

    def _batch(self, scenarios: Ints, drop_cost: Floats, drop_share: Floats, with_costs: bool) -> Batch:
        capacity = self.problem.capacity[scenarios % len(self.problem.capacity)]
        demand = self.problem.demand[scenarios]
        return Batch(self._network.shift, demand, capacity, drop_cost, drop_share, with_costs)

    def _seed(self, scenarios: Ints) -> Seed:
        if not self._shelf.was_too_small:
            seed = self._shelf.run(
                lambda stack: seed_columns(self._network, self._simplex, stack, scenarios, False)
            )
        if self._shelf.was_too_small:
            self._congested[:] = self._congested or [CongestedSeeds(self.problem, self._simplex)]
            seed = self._congested[0].seed(self.problem, scenarios)
        self._check_halt()
        return seed

    def _check_halt(self) -> None:
        if self._simplex.halt[0]:
            raise HaltedError


def _slack(cost: Floats, columns: Columns, amount: Floats | float) -> Floats:
    """How far a cost may be off by rounding. A share of a huge one would hide the ordinary costs in it."""
    ordinary = 100 * lower_quartile(columns.cost) * amount
    slack: Floats = TOLERANCE * np.minimum(cost, ordinary) + 1e-13 * np.where(cost < np.inf, cost, 0)
    return slack
