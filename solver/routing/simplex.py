"""A compiled path LP that follows a changing design in microseconds.

It guides the search and seeds `Router`. It prices unmet demand at a large finite cost and does not guard
against rounding, so no figure that we report, and no verdict on feasibility, rests on it.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiled import inner, kernel
from solver.network import Network
from solver.routing.basis import Basis, clear, priced_cost
from solver.routing.graph import Graph, Tree, arc_costs, commodity_groups, empty_graph, empty_tree, grow_tree
from solver.routing.pivot import Step, empty_step, pivot

SHORT = 1e-9  # the share of a demand that must be missing before it counts


class Simplex(NamedTuple):
    graph: Graph  # the current design
    tree: Tree
    step: Step
    group_start: Ints
    group_members: Ints
    drop_cost: Floats  # [commodity], the cost of a unit not delivered
    prohibitive: float  # above every drop cost
    work: Ints  # [1], a count of basic operations: a clock that repeats exactly
    halt: Ints  # [1], set from another thread to end the work in hand


def new_simplex(network: Network, stack: Basis, halt: Ints) -> Simplex:
    penalty = network.unmet_penalty
    longest_path = np.sort(network.unit_cost.max(axis=(0, 2)))[-network.num_nodes :].sum()
    undeliverable = 20 * float(longest_path + penalty[np.isfinite(penalty)].max(initial=0)) or 1.0
    group_start, group_members = commodity_groups(network, network.origin)
    return Simplex(
        graph=empty_graph(network),
        tree=empty_tree(network.num_nodes),
        step=empty_step(network.shift, len(penalty), stack),
        group_start=group_start,
        group_members=group_members,
        drop_cost=np.minimum(penalty, undeliverable),
        prohibitive=2 * undeliverable,
        work=np.zeros(1, np.int64),
        halt=halt,
    )


@kernel
def optimise(network: Network, simplex: Simplex, basis: Basis, scenario: int) -> bool:
    """Bring the basis up to date with the design. When that fails, the basis is cleared."""
    if not _follow_design(basis, simplex):
        return True
    groups = len(simplex.group_start) - 1
    budget = 100 * (len(simplex.drop_cost) + len(basis.room))
    pivots = _free_rows(basis, simplex, budget)
    group = settled = 0
    while settled < groups and pivots < budget and not simplex.halt[0]:
        made = _improve_group(network, simplex, basis, scenario, group, budget)
        pivots += made
        settled = 0 if made else settled + 1
        group = group + 1 if group + 1 < groups else 0
    if settled < groups or pivots >= budget:
        clear(network, basis, scenario, simplex.drop_cost)
        return False
    return True


@kernel
def routing_cost(network: Network, basis: Basis, scenario: int) -> tuple[float, float]:
    """The cost of the basis, and how much it leaves out of the demand that must be delivered."""
    cost = short = 0.0
    for slot in range(len(network.origin) + basis.size[0]):
        commodity = basis.commodity[slot]
        if basis.length[slot] or network.unmet_penalty[commodity] < np.inf:
            cost += basis.flow[slot] * basis.cost[slot]
        elif basis.flow[slot] > SHORT * network.demand[scenario, commodity]:
            short += basis.flow[slot]
    return cost, short


@inner
def _follow_design(basis: Basis, simplex: Simplex) -> bool:
    """Price paths over dropped edges out of the basis. Returns whether it may have stopped being optimal."""
    built, keys = simplex.graph.built, simplex.step.keys
    added = dropped = 0
    for edge in range(len(built)):
        added += built[edge] > basis.built[edge]
        dropped += built[edge] < basis.built[edge]
        basis.built[edge] = built[edge]
    simplex.work[0] += 30 + len(built) // 4 + keys
    broken = False
    for slot in range(keys + basis.size[0] if dropped else 0):
        for position in range(basis.length[slot]):
            if not built[basis.arcs[slot, position] >> simplex.step.shift]:
                basis.cost[slot] = simplex.prohibitive
                broken = True
    if broken:
        _refresh_prices(basis, keys)
    return broken or added > 0


@inner
def _refresh_prices(basis: Basis, keys: int) -> None:
    size = basis.size[0]
    for row in range(size):
        basis.price[basis.edge_of[row]] = 0.0
    for index in range(size):
        extra = basis.cost[keys + index] - basis.cost[basis.commodity[keys + index]]
        for row in range(size):
            basis.price[basis.edge_of[row]] -= extra * basis.inverse[index, row]


@inner
def _free_rows(basis: Basis, simplex: Simplex, budget: int) -> int:
    """Pivot until no price is negative. Returns the number of pivots, or `budget` on failure."""
    for pivots in range(budget):
        lowest, freed = -1e-11 * simplex.prohibitive, -1
        for row in range(basis.size[0]):
            if basis.price[basis.edge_of[row]] < lowest:
                lowest, freed = basis.price[basis.edge_of[row]], row
        if freed < 0:
            return pivots
        work = pivot(basis, simplex.step, freed, lowest)
        if work < 0:
            break
        simplex.work[0] += work
    return budget


@inner
def _improve_group(
    network: Network, simplex: Simplex, basis: Basis, scenario: int, group: int, budget: int
) -> int:
    """Bring in the cheapest path of each commodity that gains by it. Returns pivots as `_free_rows` does."""
    members = simplex.group_members[simplex.group_start[group] : simplex.group_start[group + 1]]
    shift, tolerance, entering = network.shift, 1e-11 * simplex.prohibitive, len(basis.flow) - 1
    limit = 0.0
    for commodity in members:
        limit = max(limit, priced_cost(basis, commodity, shift) - tolerance)
    cost = arc_costs(network, scenario, members[0])
    origin = network.origin[members[0]]
    simplex.work[0] += 6 * len(members) + grow_tree(
        simplex.graph, simplex.tree, origin, cost, basis.price, limit
    )
    pivots = 0
    for commodity in members:
        node, dual = network.destination[commodity], priced_cost(basis, commodity, shift)
        distance, drop_cost = simplex.tree.distance[node], simplex.drop_cost[commodity]
        reached = distance < min(limit, drop_cost)
        if (distance if reached else drop_cost) >= dual - tolerance or network.demand[
            scenario, commodity
        ] == 0:
            continue
        length, path_cost = 0, 0.0 if reached else drop_cost
        while reached and node != origin:
            arc = basis.arcs[entering, length] = simplex.tree.parent[node]
            path_cost += cost[arc]
            length += 1
            node = network.tail[arc]
        basis.length[entering], basis.cost[entering], basis.commodity[entering] = length, path_cost, commodity
        reduced_cost = priced_cost(basis, entering, shift) - dual
        if reduced_cost < -tolerance:
            work = pivot(basis, simplex.step, -1, reduced_cost)
            if work < 0:
                return budget
            simplex.work[0] += work
            pivots += 1 + _free_rows(basis, simplex, budget)
    return pivots
