"""Cuts that know that a single-sourced customer has the same source in every scenario.

Under tolls on the depots, a customer takes the lanes that gain most over all scenarios together, as far as
their depots are open. Other demand and other capacities are left out, which can only weaken the cut.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints
from solver.bounds.cutter import Cut
from solver.bounds.tolls import LAST_STEP, MOMENTUM
from solver.model.objective import Objective
from solver.network.lowering import Lowering
from solver.network.problem import Problem
from solver.network.scale import lower_quartile
from solver.network.sources import SoleLanes

TURNS = 25
STEP = 0.5  # the first of a toll, in low prices of a lane
LISTED = 7  # lanes of a customer, while the tolls move


class Offers(NamedTuple):
    """An offer is a lane for one commodity of its customer."""

    lanes: Ints
    lane: Ints  # [offer], within `lanes`
    depot: Ints  # [offer]
    margin: Floats  # [scenario, offer]: what a unit gains by it, against going unmet
    demand: Floats  # [scenario, offer]

    def of(self, lanes: Ints) -> "Offers":
        """`lanes` are in rising order."""
        kept = np.flatnonzero(np.isin(self.lane, lanes))
        lane = np.searchsorted(lanes, self.lane[kept])
        return Offers(lanes, lane, self.depot[kept], self.margin[:, kept], self.demand[:, kept])

    def gains(self, tolls: Floats, weights: Floats) -> tuple[Floats, Floats]:
        """[lane], and what each offer would carry."""
        margin = self.margin - tolls[:, self.depot]
        carried = self.demand * (margin > 0)
        return np.bincount(self.lane, weights @ (carried * margin), len(self.lanes)).astype(float), carried


class SoleSources:
    """For one thread. `relaxed` is the lowering in which the lanes are no decisions."""

    def __init__(
        self, relaxed: Lowering, problem: Problem, lanes: SoleLanes, drop_cost: Floats, clock: Ints
    ) -> None:
        self._room, self._problem, self._clock, destination = (
            relaxed.room,
            problem,
            clock,
            relaxed.instance.destination,
        )
        self._customer = np.unique(lanes.customer, return_inverse=True)[1]
        self._edges, self._depot = np.unique(lanes.depot, return_inverse=True)
        parts = []
        for commodities, price in lanes.prices(problem, problem.allowed, problem.unit_cost.min(axis=0)):
            wanted = sparse.csr_array(
                (np.ones(len(commodities)), (destination[commodities], commodities)),
                (problem.num_nodes, len(destination)),
            )
            lane, commodity = wanted[lanes.customer].nonzero()
            parts.append((lane, commodity, price[lane]))
        lane, commodity, price = map(np.concatenate, zip(*parts, strict=True))
        demand, is_open = problem.demand[:, commodity], problem.capacity[:, lanes.edge[lane]] > 0
        margin = np.broadcast_to(np.maximum(drop_cost[commodity] - price, 0) * is_open, demand.shape)
        self._offers = Offers(np.arange(len(lanes.edge)), lane, self._depot[lane], margin, demand)
        served = np.unique(commodity)
        self._all_unmet = problem.base_cost + problem.demand[:, served] @ drop_cost[served]
        self._step = STEP * (lower_quartile(price) or drop_cost.min() / 20)
        self._tolls = np.zeros((problem.num_scenarios, len(self._edges)))
        self._weights, self._rounds = problem.probability, 0

    def cut(self, decisions: Floats, objective: Objective) -> Cut:
        """On the objective less the fixed cost."""
        room, edges, weights = self._room, self._edges, self._weights
        totals = self._problem.demand.sum(axis=1, keepdims=True)
        is_depot, modules = edges >= 0, room.modules[edges]
        own = np.where(is_depot, np.minimum(room.own[:, edges], totals), totals)
        share, gate = room.share[:, edges] * is_depot, np.where(is_depot, room.gate[edges], -1)
        opening, installed = np.append(decisions, 1.0)[gate], modules @ decisions
        worth, costs = self._serve(opening, own * opening + share * installed)
        usual = np.where(opening > 0, installed / np.maximum(opening, 1e-9), modules.sum(axis=1))
        saving = self._price_depots(worth, own + share * usual)
        by_gate = np.bincount(gate + 1, saving + weights @ (self._tolls * own), len(decisions) + 1)
        constant = float(weights @ self._all_unmet) * (1 - 1e-12) - worth.sum() - by_gate[0]
        self._rounds += 1
        tilt = objective.weights(costs, self._problem.probability)
        self._weights = weights + (tilt - weights) / min(self._rounds, 20)
        return Cut(constant, by_gate[1:] + (weights @ (self._tolls * share)) @ modules)

    def _serve(self, opening: Floats, capacity: Floats) -> tuple[Floats, Floats]:
        """Moves the tolls. Returns what each customer's last lane gains, and about each scenario's cost."""
        gains = self._offers.gains(self._tolls, self._weights)[0] * (opening[self._depot] > 0)
        order = np.lexsort((-gains, self._customer))
        rank = np.arange(len(order)) - np.searchsorted(self._customer, self._customer)
        listed = self._offers.of(np.sort(order[(rank < LISTED) & (gains[order] > 0)]))
        customer, is_open = self._customer[listed.lanes], opening[self._depot[listed.lanes]]
        first = np.searchsorted(customer, customer)

        def choose(gains: Floats) -> Floats:
            order, taken = (
                np.argsort(customer - gains / (2 * gains.max(initial=0) or 1)),
                np.zeros(len(gains)),
            )
            before = np.cumsum(is_open[order]) - is_open[order]
            taken[order] = np.clip(1 - (before - before[first]), 0, is_open[order])
            return taken

        def gained(gains: Floats, tolls: Floats) -> Floats:
            return np.array(gains @ choose(gains) + self._weights @ (tolls * capacity).sum(axis=1))

        self._adjust(listed, capacity, choose, gained)
        gains, carried = listed.gains(self._tolls, self._weights)
        taken, worth = choose(gains), np.full(self._customer[-1] + 1, np.inf)
        np.minimum.at(worth, customer[taken > 1e-9], gains[taken > 1e-9])
        worth[np.bincount(customer, taken, len(worth)) < 1 - 1e-9] = 0
        return worth, self._all_unmet - (carried * listed.margin) @ taken[listed.lane] + (
            self._tolls * (self._loads(listed, carried, taken) - capacity)
        ).sum(axis=1)

    def _price_depots(self, worth: Floats, room: Floats) -> Floats:
        """Moves each depot's tolls so as just to fill it. Returns what its lanes gain above `worth`."""
        gains = self._offers.gains(0 * self._tolls, self._weights)[0]
        hopeful = self._offers.of(np.flatnonzero(gains > worth[self._customer]))
        floor, depot = worth[self._customer[hopeful.lanes]], self._depot[hopeful.lanes]

        def above(gains: Floats) -> Floats:
            return np.bincount(depot, np.maximum(gains - floor, 0), len(self._edges)).astype(float)

        self._adjust(
            hopeful,
            room,
            lambda gains: (gains > floor).astype(float),
            lambda gains, tolls: above(gains) + self._weights @ (tolls * room),
        )
        return above(hopeful.gains(self._tolls, self._weights)[0])

    def _adjust(
        self,
        offers: Offers,
        capacity: Floats,
        choose: Callable[[Floats], Floats],
        gained: Callable[[Floats, Floats], Floats],
    ) -> None:
        """As `adjust_tolls`, and keeps the tolls under which least is `gained`: in all, or at each depot."""
        tolls, (trend, squares), least = self._tolls, np.zeros((2, *capacity.shape)), np.array(np.inf)
        for turn in range(TURNS):
            gains, carried = offers.gains(tolls, self._weights)
            value = gained(gains, tolls)
            self._tolls, least = np.where(value < least, tolls, self._tolls), np.minimum(value, least)
            excess = self._loads(offers, carried, choose(gains)) - capacity
            excess = np.where(tolls > 0, excess, np.maximum(excess, -np.abs(trend)))
            trend += (1 - MOMENTUM) * (excess - trend)
            squares += (excess**2 - squares) / (turn + 1)
            tolls = np.maximum(
                tolls + self._step * LAST_STEP ** (turn / TURNS) * trend / (squares**0.5 + 1e-300), 0
            )
        self._clock[0] += TURNS * (30_000 + 3 * offers.margin.size)

    def _loads(self, offers: Offers, carried: Floats, taken: Floats) -> Floats:
        """[scenario, depot]"""
        used = np.flatnonzero(taken[offers.lane])
        cell = np.arange(len(carried))[:, None] * len(self._edges) + offers.depot[used]
        loads = np.bincount(
            cell.ravel(), (carried[:, used] * taken[offers.lane[used]]).ravel(), self._tolls.size
        )
        return loads.astype(float).reshape(self._tolls.shape)
