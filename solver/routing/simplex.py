"""A compiled path LP that follows a changing design in microseconds.

It guides the search and seeds `Router`. It prices unmet demand at a large finite cost and does not guard
against rounding, so no figure that we report, and no verdict on feasibility, rests on it.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Indices, Ints
from solver.compiled import inner, kernel
from solver.network.arrays import Network, arc_costs
from solver.network.graph import Graph, empty_graph
from solver.network.paths import Tree, empty_tree, grow_tree
from solver.network.problem import Problem
from solver.routing.basis import Basis, clear, priced_cost
from solver.routing.pivot import Step, empty_step, pivot

SHORT = 1e-9  # the share of a demand that must be missing before it counts
SHORTLIST = 12  # a pivot takes the best of this many improving paths
ENOUGH = 16  # improving paths in the pool


class Pool(NamedTuple):
    """Paths that would improve the basis, at most one for each commodity."""

    commodities: Indices  # those that have one
    arcs: Indices  # [commodity, step], from the destination backwards
    length: Ints  # [commodity]
    cost: Floats  # [commodity]


class Simplex(NamedTuple):
    graph: Graph  # the current design
    toll: Floats  # [edge], an extra cost per unit, which eases flow off an edge in few pivots
    pool: Pool
    tree: Tree
    step: Step
    stream_start: Ints
    stream_members: Ints
    drop_cost: Floats  # [commodity], the cost of a unit not delivered
    prohibitive: float  # above every drop cost
    work: Ints  # [1], a count of basic operations: a clock that repeats exactly
    halt: Ints  # [1], set from another thread to end the work in hand
    cramped: Bools  # [2], set when a basis had too few rows, or too few steps for a path


def new_simplex(problem: Problem, halt: Ints) -> Simplex:
    network, penalty = problem.network, problem.unmet_penalty
    dearest = problem.unit_cost.max(axis=(0, 2))[np.repeat(problem.allowed, problem.ways)]
    longest_path = np.sort(dearest)[-network.num_nodes :].sum()
    undeliverable = 20 * float(longest_path + penalty[np.isfinite(penalty)].max(initial=0)) or 1.0
    stream_start, stream_members = problem.streams(problem.origin)
    return Simplex(
        graph=empty_graph(network),
        toll=np.zeros(len(network.fixed_cost)),
        pool=Pool(
            commodities=np.zeros(len(penalty), np.uint32),
            arcs=np.zeros((len(penalty), network.num_nodes), np.uint32),
            length=np.zeros(len(penalty), np.int64),
            cost=np.zeros(len(penalty)),
        ),
        tree=empty_tree(network.num_nodes),
        step=empty_step(network.shift, len(penalty), problem.num_edges),
        stream_start=stream_start,
        stream_members=stream_members,
        drop_cost=np.minimum(penalty, undeliverable),
        prohibitive=2 * undeliverable,
        work=np.zeros(1, np.int64),
        halt=halt,
        cramped=np.zeros(2, bool),
    )


@kernel
def optimise(network: Network, simplex: Simplex, basis: Basis, scenario: int) -> bool:
    """Bring the basis up to date with the design. When that fails, the basis is cleared."""
    if not _follow_design(basis, simplex):
        return True
    streams = len(simplex.stream_start) - 1
    first = settled = streams * 0  # a literal would make numba compile the callees twice
    for _ in range(50 * (len(simplex.drop_cost) + len(basis.load))):
        count, priced = _fill_pool(network, simplex, basis, scenario, first, streams - settled)
        pivots = _drain_pool(network, simplex, basis, count)
        first, settled = first + priced, 0 if pivots else settled + priced
        if pivots == 0 and settled == streams:
            return True
        if pivots < 0 or simplex.halt[0]:
            break
    clear(network, basis, scenario, simplex.drop_cost)
    return False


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
    """Take on new tolls, and price out paths over dropped edges. Returns whether to optimise again."""
    built, keys = simplex.graph.built, simplex.step.keys
    added = dropped = tolled = 0
    for edge in range(len(built)):
        added += built[edge] > basis.built[edge]
        dropped += built[edge] < basis.built[edge]
        tolled += basis.toll[edge] != simplex.toll[edge]
        basis.built[edge] = built[edge]
    simplex.work[0] += 30 + len(built) // 2
    stale = False
    for edge in range(len(built) if tolled else 0):
        if basis.toll[edge] != simplex.toll[edge]:
            stale |= built[edge]
            basis.toll[edge] = simplex.toll[edge]
            if basis.row_of[edge] < 0 and basis.price[edge] < np.inf:
                basis.price[edge] = simplex.toll[edge]
    for slot in range(keys + basis.size[0] if dropped else 0):
        for position in range(basis.length[slot]):
            if not built[basis.arcs[slot, position] >> simplex.step.shift]:
                basis.cost[slot] = simplex.prohibitive
                stale = True
    if stale:
        _refresh_prices(basis, simplex.step)
    return stale or added > 0


@inner
def _refresh_prices(basis: Basis, step: Step) -> None:
    size = basis.size[0]
    for row in range(size):
        basis.price[basis.edge_of[row]] = 0.0
    for index in range(size):
        slot = step.keys + index
        step.column[index] = priced_cost(basis, slot, step.shift) - priced_cost(
            basis, basis.commodity[slot], step.shift
        )
    for index in range(size):
        for row in range(size):
            basis.price[basis.edge_of[row]] -= step.column[index] * basis.inverse[index, row]


@inner
def _fill_pool(
    network: Network, simplex: Simplex, basis: Basis, scenario: int, first: int, most: int
) -> tuple[int, int]:
    """Find cheapest paths, stream by stream, until enough would improve the basis: prices soon go stale.

    Returns how many would, and how many streams it priced.
    """
    pool, tree, tolerance, count = simplex.pool, simplex.tree, 1e-11 * simplex.prohibitive, 0
    for priced in range(most):
        if count >= ENOUGH:
            return count, priced
        stream = (first + priced) % (len(simplex.stream_start) - 1)
        members = simplex.stream_members[simplex.stream_start[stream] : simplex.stream_start[stream + 1]]
        limit = 0.0
        for commodity in members:
            pool.cost[commodity] = priced_cost(basis, commodity, network.shift) - tolerance
            limit = max(limit, pool.cost[commodity])
        cost, origin = arc_costs(network, scenario, members[0]), network.origin[members[0]]
        simplex.work[0] += 6 * len(members) + grow_tree(simplex.graph, tree, origin, cost, basis.price, limit)
        for commodity in members:
            node, drop_cost = network.destination[commodity], simplex.drop_cost[commodity]
            if (
                min(tree.distance[node], drop_cost) >= pool.cost[commodity]
                or network.demand[scenario, commodity] == 0
            ):
                continue
            routed = tree.distance[node] < drop_cost
            length, path_cost = 0, 0.0 if routed else drop_cost
            while routed and node != origin:
                arc = pool.arcs[commodity, length] = tree.parent[node]
                path_cost += cost[arc]
                length += 1
                node = network.tail[arc]
            pool.length[commodity], pool.cost[commodity], pool.commodities[count] = (
                length,
                path_cost,
                commodity,
            )
            count += 1
    return count, most


@inner
def _drain_pool(network: Network, simplex: Simplex, basis: Basis, count: int) -> int:
    """Pivot on good paths and slacks, until the pool has gone stale. Returns the pivots; -1 on failure."""
    pool, shift, entering = simplex.pool, network.shift, len(basis.flow) - 1
    worthwhile, cursor = -1e-11 * simplex.prohibitive, 0
    for pivots in range(2 * count + basis.size[0] + 1):
        lowest, freed, chosen, listed = 0.0, -1, -1, 0
        for row in range(basis.size[0]):
            dual = basis.price[basis.edge_of[row]] - basis.toll[basis.edge_of[row]]
            if dual < lowest:
                lowest, freed = dual, row
        while listed < min(count, SHORTLIST):
            cursor = (cursor if cursor else count) - 1
            commodity = pool.commodities[cursor]
            reduced_cost = pool.cost[commodity] - priced_cost(basis, commodity, shift)
            for position in range(pool.length[commodity]):
                reduced_cost += basis.price[pool.arcs[commodity, position] >> shift]
            simplex.work[0] += 6 + pool.length[commodity] // 2
            if reduced_cost >= worthwhile:
                count -= 1
                pool.commodities[cursor] = pool.commodities[count]
                continue
            listed += 1
            if reduced_cost < lowest:
                lowest, freed, chosen = reduced_cost, -1, commodity
        if lowest >= worthwhile:
            return pivots
        worthwhile = min(worthwhile, 0.002 * lowest)
        lacks_rows = basis.size[0] + 1 >= len(basis.edge_of)
        lacks_steps = chosen >= 0 and pool.length[chosen] > basis.arcs.shape[1]
        if lacks_rows or lacks_steps or simplex.halt[0]:
            simplex.cramped[0] |= lacks_rows
            simplex.cramped[1] |= lacks_steps
            return -1
        if chosen >= 0:
            for position in range(pool.length[chosen]):
                basis.arcs[entering, position] = pool.arcs[chosen, position]
            basis.length[entering], basis.cost[entering] = pool.length[chosen], pool.cost[chosen]
            basis.commodity[entering] = chosen
        work = pivot(basis, simplex.step, freed, lowest, 0.0)
        if work < 0:
            return -1
        simplex.work[0] += work
    return pivots + 1
