"""One source for each single-sourced customer of given sites, by annealing on cost and overflow."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiled import inner, kernel
from solver.draws import Dice, below, exponential, new_dice, uniform
from solver.improve.fitting import Fitter
from solver.model.design import Design
from solver.network.lowering import Lowering
from solver.network.problem import Problem
from solver.network.sources import sole_lanes
from solver.routing.sketch import Sketcher

MOST_OFFERS = 6  # for one customer
MOST_SCENARIOS = 40
LEAST_MOVES = 1500  # for each customer
HOT, COLD = 0.3, 0.003  # in mean costs of serving a customer


class Market(NamedTuple):
    """Customer `c` may take the offers `start[c] : start[c + 1]`."""

    dice: Dice
    start: Ints
    depot: Ints  # [offer]
    cost: Floats  # [offer]
    demand: Floats  # [customer, scenario]
    overflow_cost: Floats  # [scenario], per unit
    room: Floats  # [depot, scenario], what is left; below 0 it overflows
    taken: Ints  # [customer], an offer
    best: Ints  # [customer]


class Assigner:
    """For one thread. It sees only the capacity of the depot behind each lane; pricing tells the rest."""

    def __init__(
        self, lowering: Lowering, problem: Problem, rng: np.random.Generator, halt: Ints, clock: Ints
    ) -> None:
        self._lowering, self._problem, self._rng, self._halt, self._clock = (
            lowering,
            problem,
            rng,
            halt,
            clock,
        )
        self._sketcher, self._fitter = Sketcher(problem, halt, clock), Fitter(lowering)
        self._sole = sole_lanes(lowering.instance, problem)
        self._lanes, _, self._depot = self._sole

    def assigned(self, design: Design, weights: Floats, work: int) -> Design:
        """`weights[scenario]` is what each counts for. It starts from a routing that may split."""
        lowering, decisions, instance = self._lowering, self._lowering.decisions, self._lowering.instance
        problem = self._problem.with_capacity(lowering.capacity_of(design))
        chosen = np.argsort(-problem.demand.sum(axis=1), kind="stable")[
            :: 1 + (len(weights) - 1) // MOST_SCENARIOS
        ]
        problem = problem.with_scenarios(chosen, weights[chosen] + 0.01 / len(weights))
        edges = lowering.edges_of(design) | lowering.assignable
        loads = self._sketcher.sketch(problem, edges).load
        unassigned = Design(instance, design.built & ~instance.assets.assignable, design.counts)
        room = lowering.room._replace(
            own=np.full((1, problem.num_edges), np.inf), share=np.ones((1, problem.num_edges))
        )
        vector = self._fitter.fitted(loads, room, decisions.vector_of(unassigned))
        if len(taken := self._anneal(problem, edges, loads.sum(axis=0), work)):
            vector[
                decisions.of_asset[self._lanes[np.isin(instance.target[self._lanes], instance.target[taken])]]
            ] = 0
            vector[decisions.of_asset[taken]] = 1
        return decisions.design_of(vector)

    def _anneal(self, problem: Problem, edges: np.ndarray, loads: Floats, work: int) -> Ints:
        """The lanes taken."""
        instance, weight = self._lowering.instance, problem.probability
        cost = self._costs(problem, edges)
        order = np.lexsort((cost, instance.target[self._lanes]))
        order = order[np.isfinite(cost[order])]
        nodes, first, customer = np.unique(
            instance.target[self._lanes[order]], return_index=True, return_inverse=True
        )
        kept = np.arange(len(order)) - first[customer] < MOST_OFFERS
        order, customer = order[kept], customer[kept]
        if not len(order):
            return order
        start = np.searchsorted(customer, np.arange(len(nodes) + 1))
        by_node = np.zeros((instance.num_nodes, problem.num_scenarios))
        np.add.at(by_node, instance.destination, problem.demand.T)
        demand, taken = by_node[nodes], np.lexsort((-loads[self._lanes[order]], customer))[start[:-1]]
        depots, depot = np.unique(self._depot[order], return_inverse=True)
        capacity = np.broadcast_to(problem.capacity, (len(weight), problem.num_edges))[:, depots].T
        room = np.where(depots[:, None] >= 0, np.minimum(capacity, demand.sum()), demand.sum())
        np.subtract.at(room, depot[taken], demand)
        unit_prices = cost[order][taken] / np.maximum(demand @ weight, 1e-300)
        # A full depot turns away its dearest customers first.
        overflow = max(self._sketcher.drop_cost.mean() - np.quantile(unit_prices, 0.85), unit_prices.mean())
        weight = np.maximum(weight, np.isinf(problem.unmet_penalty).any() / len(weight))
        market = Market(
            new_dice(self._rng),
            start,
            depot,
            cost[order],
            demand,
            overflow * weight,
            room,
            taken,
            taken.copy(),
        )
        moves, usual = (
            max(LEAST_MOVES * len(nodes), work // (10 + len(weight))),
            cost[order][taken].mean() or overflow,
        )
        anneal_sources(market, HOT * usual, COLD * usual, moves, self._halt)
        self._clock[0] += moves * (10 + len(weight))
        lanes: Ints = self._lanes[order][market.best]
        return lanes

    def _costs(self, problem: Problem, edges: np.ndarray) -> Floats:
        """[lane]: of serving its customer that way, were no capacity scarce; inf where nothing reaches it."""
        instance, lanes, demand = self._lowering.instance, self._lanes, problem.probability @ problem.demand
        total, is_reached = np.zeros(len(lanes)), np.zeros(len(lanes), bool)
        usable = edges & problem.capacity.any(axis=0)
        for commodities, price in self._sole.prices(problem, usable, problem.unit_cost.mean(axis=0)):
            wanted = np.bincount(instance.destination[commodities], demand[commodities], instance.num_nodes)
            total += wanted[instance.target[lanes]] * np.minimum(
                price, self._sketcher.drop_cost[commodities].max()
            )
            is_reached |= np.isfinite(price)
        return np.where(is_reached, total, np.inf)


@kernel
def anneal_sources(market: Market, hot: float, cold: float, moves: int, halt: Ints) -> None:
    """A move shifts one customer, or shifts one and then another out of the depot that it went to."""
    customers, temperature, above_best = len(market.taken), hot, 0.0
    for move in range(moves):
        if move % 1024 == 0:
            temperature = hot * (cold / hot) ** (move / moves)
            if halt[0]:
                return
        first = below(market.dice, customers)
        old, second, second_old = market.taken[first], -1, 0
        change = _shift(market, first, _any_offer(market, first))
        if change > 0 and uniform(market.dice) < 0.5:
            second = _customer_of(market, market.depot[market.taken[first]], first)
        if second >= 0:
            second_old = market.taken[second]
            change += _shift(market, second, _any_offer(market, second))
        if change > temperature * exponential(market.dice):
            if second >= 0:
                _shift(market, second, second_old)
            _shift(market, first, old)
            continue
        above_best += change
        if above_best < 0:
            above_best = 0.0
            for customer in range(customers):
                market.best[customer] = market.taken[customer]


@inner
def _any_offer(market: Market, customer: int) -> int:
    """The cheaper, the likelier."""
    count = market.start[customer + 1] - market.start[customer]
    return int(market.start[customer] + uniform(market.dice) ** 2 * count)


@inner
def _customer_of(market: Market, depot: int, other_than: int) -> int:
    """-1 where it has no other."""
    customer = below(market.dice, len(market.taken))
    for _ in range(len(market.taken)):
        if market.depot[market.taken[customer]] == depot and customer != other_than:
            return customer
        customer = customer + 1 if customer + 1 < len(market.taken) else 0
    return -1


@inner
def _shift(market: Market, customer: int, offer: int) -> float:
    """Returns the change in cost."""
    old = market.taken[customer]
    market.taken[customer], change = offer, market.cost[offer] - market.cost[old]
    left, joined = market.room[market.depot[old]], market.room[market.depot[offer]]
    for scenario in range(len(left) * (market.depot[old] != market.depot[offer])):
        before = min(left[scenario], 0.0) + min(joined[scenario], 0.0)
        left[scenario] += market.demand[customer, scenario]
        joined[scenario] -= market.demand[customer, scenario]
        after = min(left[scenario], 0.0) + min(joined[scenario], 0.0)
        change += (before - after) * market.overflow_cost[scenario]
    return float(change)
