"""Exact scenario LPs, by paths with column generation. Every reported cost comes from here."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.model.flows import Flows
from solver.model.instance import Instance
from solver.network.arrays import network_of
from solver.routing.basis import stack_of_bases
from solver.routing.columns import Columns, Seed, cheaper_columns, seed_columns
from solver.routing.graph import set_design
from solver.routing.master import Batch, Optimum, UnstableError, solve_master
from solver.routing.objective import upside_risk
from solver.routing.simplex import new_simplex

TOLERANCE = 1e-9  # relative: of a cost above its dual bound, and of a demand left out
DEMANDS_PER_BATCH = 300


class HaltedError(Exception):
    """The work was told to stop before it had an answer."""


@dataclass(frozen=True, eq=False)
class Pricing:
    """A design that carries every scenario, with the optimal routing of each."""

    design: Bools
    fixed_cost: float
    probability: Floats  # [scenario]
    costs: Floats  # [scenario]
    unmet: Floats  # [scenario, commodity]
    flows: Flows

    @property
    def expected_cost(self) -> float:
        return float(self.probability @ self.costs)

    @property
    def risk(self) -> float:
        return upside_risk(self.costs, self.probability.copy())

    def objective(self, risk_weight: float) -> float:
        return self.fixed_cost + self.expected_cost + risk_weight * self.risk


class Router:
    """Prices designs of one instance, on one thread. Setting `halt[0]` makes it raise `HaltedError`."""

    def __init__(self, instance: Instance, halt: Ints | None = None) -> None:
        self.instance = instance
        self._network = network_of(instance)
        self._stack = stack_of_bases(self._network, 1)
        self._simplex = new_simplex(
            self._network, self._stack, np.zeros(1, np.int64) if halt is None else halt
        )
        self._may_drop = np.isfinite(instance.unmet_penalty)
        size = max(1, DEMANDS_PER_BATCH // instance.num_commodities)
        self._batches = np.split(np.arange(instance.num_scenarios), range(size, instance.num_scenarios, size))

    def price(self, design: Bools) -> Pricing | None:
        """None when the design provably cannot carry some scenario."""
        design = design.copy()
        set_design(self._simplex.graph, design)
        routed = []
        for scenarios in self._batches:
            if (found := self._route(scenarios)) is None:
                return None
            columns, optimum = found
            used = np.flatnonzero(optimum.amount > 0)
            used = used[np.lexsort((columns.commodity[used], columns.block[used]))]
            columns = columns._replace(block=scenarios[columns.block]).picked(used)
            routed.append((*columns, *optimum._replace(amount=optimum.amount[used])))
        scenario, commodity, _, length, arcs, costs, amount, unmet, _ = map(
            np.concatenate, zip(*routed, strict=True)
        )
        return Pricing(
            design=design,
            fixed_cost=float(self.instance.fixed_cost[design].sum()),
            probability=self.instance.probability,
            costs=costs,
            unmet=unmet * self._may_drop,
            flows=Flows(scenario, commodity, amount, np.r_[0, np.cumsum(length)], arcs),
        )

    def shortfall(self, design: Bools) -> tuple[Floats, Floats]:
        """Deliver as many units as possible of what must be delivered.

        Returns what is missing, [scenario, commodity], and at most how many more units one more unit of
        capacity would deliver, [scenario, edge].
        """
        set_design(self._simplex.graph, design.copy())
        missing, prices = [], []
        for scenarios in self._batches:
            demand = self.instance.demand[scenarios]
            # A unit is a unit, but a demand far below the largest must not vanish in the LP's tolerance.
            worth = np.maximum(
                1, 1e-6 * demand.max(axis=1, keepdims=True) / np.where(demand > 0, demand, np.inf)
            )
            _, optimum = self._deliver(scenarios, self._seed(scenarios).columns, worth)
            missing.append(np.where(optimum.unmet > TOLERANCE * demand, optimum.unmet, 0) * ~self._may_drop)
            prices.append(optimum.price)
        return np.concatenate(missing), np.concatenate(prices)

    def _route(self, scenarios: Ints) -> tuple[Columns, Optimum] | None:
        seed, demand = self._seed(scenarios), self.instance.demand[scenarios]
        penalty = np.where(self._may_drop, self.instance.unmet_penalty, 0)
        free = self._may_drop | (demand == 0)
        batch = self._batch(scenarios, np.broadcast_to(penalty, demand.shape), 1.0 * free, with_costs=True)
        if seed.delivered.all() and (found := self._generate(scenarios, batch, seed.columns, seed.price)):
            return found
        # Feasibility is an LP of its own, with no costs in it, so no penalty has to be large enough.
        units = np.where(demand > 0, demand, 1)
        columns, optimum = self._deliver(scenarios, seed.columns, 1 / units)
        left_out = optimum.unmet / units
        if (left_out[~free] > TOLERANCE).any():
            return None
        batch = batch._replace(drop_share=np.where(free, 1, left_out))
        if found := self._generate(scenarios, batch, columns, None):
            return found
        raise UnstableError  # the two LPs disagree, which proves nothing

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
            unproven = bound < optimum.cost * (1 - TOLERANCE)
            if not unproven.any():
                return columns, optimum
            self._check_halt()
            cheapest = np.minimum(drop_cost, self._cheapest_at_hand(batch, columns, optimum.price))
            limit = np.where(unproven[:, None] & (batch.demand > 0), cheapest * (1 - TOLERANCE), 0)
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
        capacity = self.instance.capacity[scenarios % len(self.instance.capacity)]
        demand = self.instance.demand[scenarios]
        return Batch(self._network.shift, demand, capacity, drop_cost, drop_share, with_costs)

    def _seed(self, scenarios: Ints) -> Seed:
        seed = seed_columns(self._network, self._simplex, self._stack, scenarios)
        self._check_halt()
        return seed

    def _check_halt(self) -> None:
        if self._simplex.halt[0]:
            raise HaltedError
