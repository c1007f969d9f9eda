"""The Lagrangian relaxation of an instance: a lower bound, and a fractional design that guides the search."""

import copy

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from solver.arrays import Bools, Floats, Ints
from solver.bounds.cutsets import Separator, find_cuts
from solver.bounds.subproblem import Cuts, Subproblem
from solver.bounds.volume import MOST_BLEND, STEP, VALUE, Ascent, ascend
from solver.compiled import kernel
from solver.draws import new_dice
from solver.instance import Instance
from solver.network import Network, along, network_of
from solver.routing.graph import Graph, Tree, arc_costs, empty_graph, empty_tree, grow_tree, set_design

MOST_CUTS = 1000
CUT_SCENARIOS = 64
P = dict(gamma=1.0, cut=1.0, blend=0.1, up=1.1, miss=10, yellow=1, low=1e-4, decay=0.7, n=30, tries=30, every=1)


class Relaxation:
    """`value` bounds `edge_cost · y + probability · z` over the designs between `forced` and `allowed`."""

    def __init__(self, instance: Instance, halt: Ints) -> None:
        self.instance = instance
        self._halt = halt
        self._network = network_of(instance)
        commodities, items, edges = instance.num_commodities, instance.demand.size, instance.num_edges
        self._problem = Subproblem(
            weight=np.repeat(instance.probability, commodities),
            demand=instance.demand.flatten(),
            unit_cost=_costs_by_item(self._network),
            edge_cost=instance.fixed_cost.copy(),
            allowed=instance.allowed,
            forced=instance.required.copy(),
            reduced_cost=np.zeros(edges),
            gain=np.zeros((2, items)),
            amount=np.zeros(items),
            picks=np.zeros(commodities + 1, np.int64),
        )
        self.cuts = np.zeros((0, edges))  # [cut, edge], each at least 1 on every feasible design
        self._sparse_cuts = _sparse(self.cuts)
        potential, self._cut_metric, metric = self._first_potentials()
        self._ascent = Ascent(
            potential,
            *(np.zeros_like(potential) for _ in range(3)),
            metric=np.tile(metric, instance.num_nodes),
            usage=np.zeros(edges),
            reduced_cost=np.zeros(edges),
            state=np.array([np.nan, 0.02, P["blend"], -1, P["up"], P["miss"], P["yellow"], P["low"]]),
        )

    @property
    def value(self) -> float:
        return float(self._ascent.state[VALUE])

    @property
    def usage(self) -> Floats:
        return self._ascent.usage

    @property
    def reduced_cost(self) -> Floats:
        """Building an edge adds at least this to `value` when positive, and leaving it out when negative."""
        return self._ascent.reduced_cost

    @property
    def allowed(self) -> Bools:
        return self._problem.allowed

    @property
    def forced(self) -> Bools:
        return self._problem.forced

    @property
    def work_per_step(self) -> int:
        problem = self._problem
        passes = problem.allowed.sum() / 4 + 2 * self.usage.sum() + self.instance.num_nodes
        return (
            int(len(problem.demand) * passes + len(self._sparse_cuts.edges) + 10 * len(problem.allowed)) // 4
        )

    def fork(self) -> "Relaxation":
        twin = copy.copy(self)
        twin._ascent = Ascent(*(array.copy() for array in self._ascent))
        shared = self._problem.unit_cost
        twin._problem = Subproblem(*(array if array is shared else array.copy() for array in self._problem))
        return twin

    def ascend(self, target: float, steps: int) -> None:
        ascend(self._network, self._problem, self._sparse_cuts, self._ascent, target, steps, self._halt)

    def pace(self, step: float | None = None, blend: float | None = None) -> None:
        if step is not None:
            self._ascent.state[STEP] = max(step, self._ascent.state[STEP])
        if blend is not None:
            self._ascent.state[MOST_BLEND] = blend

    def restrict(self, allowed: Bools, forced: Bools, edge_cost: Floats | None = None) -> None:
        self._problem.allowed[:], self._problem.forced[:] = allowed, forced
        if edge_cost is not None:
            self._problem.edge_cost[:] = edge_cost
        self._ascent.state[VALUE] = np.nan

    def reweight(self, probability: Floats) -> None:
        self._problem.weight[:] = np.repeat(probability, self.instance.num_commodities)
        self._ascent.state[VALUE] = np.nan

    def renew_cuts(self, rng: np.random.Generator, tries: int) -> int:
        """Add cuts that `usage` violates and drop idle ones. Returns how many are new."""
        found = np.zeros((tries, self.instance.num_edges))
        support, allowed = np.flatnonzero(self.usage > 0.01), np.flatnonzero(self.instance.allowed)
        count = find_cuts(self._network, self._separator(rng), support, allowed, found)
        ascent, prices = self._ascent, len(self._ascent.centre) - len(self.cuts)
        kept = np.flatnonzero((ascent.centre[prices:] > 0) | (self.cuts @ self.usage < 1.02))
        known = {cut.tobytes() for cut in self.cuts[kept]}
        fresh = {key: cut for cut in found[:count] if (key := cut.tobytes()) not in known}
        added = np.reshape(list(fresh.values())[: MOST_CUTS - len(kept)], (-1, found.shape[1]))
        self.cuts = np.concatenate([self.cuts[kept], added])
        self._sparse_cuts = _sparse(self.cuts)

        def extended(vector: Floats, new: Floats) -> Floats:
            return np.concatenate([vector[:prices], vector[prices + kept], new])

        zeros = np.zeros(len(added))
        squares = np.maximum(added**2 @ (self.usage > 0.01), added.max(axis=1, initial=1e-3) ** 2)
        self._ascent = ascent._replace(
            centre=extended(ascent.centre, zeros),
            trial=extended(ascent.trial, zeros),
            gradient=extended(ascent.gradient, zeros),
            direction=extended(ascent.direction, 1 - added @ self.usage),
            metric=extended(ascent.metric, self._cut_metric / squares),
        )
        return len(added)

    def _separator(self, rng: np.random.Generator) -> Separator:
        instance, edges = self.instance, self.instance.num_edges
        demand = instance.demand * np.isinf(instance.unmet_penalty)
        by_size = np.argsort(-demand.sum(axis=1))
        rest = rng.permutation(by_size[CUT_SCENARIOS // 2 :])
        scenarios = np.r_[by_size[: CUT_SCENARIOS // 2], rest[: CUT_SCENARIOS // 2]]
        return Separator(
            dice=new_dice(rng),
            demand=demand[scenarios].T.copy(),
            scenarios=scenarios,
            usage=self.usage,
            forced=instance.required.copy(),
            inside=np.zeros(instance.num_nodes, bool),
            crossing_demand=np.zeros(len(scenarios)),
            edges=np.zeros(edges + 1, np.int64),
            size=np.zeros(edges),
            coefficient=np.zeros(edges),
        )

    def _first_potentials(self) -> tuple[Floats, float, Floats]:
        """Distances with fixed costs spread over capacity, and the metric of the cuts and of each item."""
        instance, network, demand = self.instance, self._network, self._problem.demand
        graph = empty_graph(network)
        set_design(graph, instance.allowed)
        room = np.minimum(instance.capacity.max(axis=0), instance.demand.sum(axis=1).max())
        toll = np.where(instance.required, 0, instance.fixed_cost / np.where(room > 0, room, np.inf))
        distance = np.zeros((instance.num_nodes, len(demand)))
        _distances(network, graph, empty_tree(instance.num_nodes), toll, distance, self._halt)
        typical = demand.mean() or 1.0
        weight = np.maximum(self._problem.weight, 0.2 / instance.num_scenarios)
        metric = weight / typical**2 * (typical / np.maximum(demand, 0.02 * typical)) ** P["gamma"]
        return (distance * self._problem.weight).ravel(), P["cut"], metric


@kernel
def _distances(
    network: Network, graph: Graph, tree: Tree, toll: Floats, distance: Floats, halt: Ints
) -> None:
    """Fill `distance[node, item]` from the item's origin, none above that of its destination."""
    commodities = len(network.origin)
    for scenario in range(len(network.demand)):
        for commodity in range(0 if halt[0] else commodities):
            item = scenario * commodities + commodity
            if scenario > along(len(network.unit_cost), scenario):
                for node in range(network.num_nodes):
                    distance[node, item] = distance[node, commodity]
                continue
            cost = arc_costs(network, scenario, commodity)
            grow_tree(graph, tree, network.origin[commodity], cost, toll, np.inf)
            most = min(tree.distance[network.destination[commodity]], network.unmet_penalty[commodity])
            for node in range(network.num_nodes):
                distance[node, item] = min(tree.distance[node], most) if most < np.inf else 0.0


def _costs_by_item(network: Network) -> NDArray[np.float32]:
    """Single precision halves the largest array; rounding down keeps the bound valid."""
    scenarios, arcs, commodities = network.unit_cost.shape
    shape = network.demand.shape if scenarios * commodities > 1 else (1, 1)
    table = np.empty((arcs, *shape), np.float32)
    for scenario, exact in enumerate(network.unit_cost):
        rounded = exact.astype(np.float32)
        rounded = np.where(rounded > exact, np.nextafter(rounded, np.float32(0)), rounded)
        table[:, slice(scenario, scenario + 1) if scenarios > 1 else slice(None)] = rounded[:, None]
    return table.reshape(arcs, -1)


def _sparse(cuts: Floats) -> Cuts:
    matrix = scipy.sparse.csr_array(cuts)
    return Cuts(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64), matrix.data)
