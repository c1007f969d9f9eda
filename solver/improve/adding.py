"""Which edges to add, read from one scenario's duals."""

import numpy as np

from solver.compiled import inner
from solver.draws import below, uniform
from solver.improve.workspace import Edits
from solver.network import Network, along
from solver.routing.basis import Basis, priced_cost
from solver.routing.graph import arc_costs, grow_tree, set_design, set_edge
from solver.routing.simplex import SHORT, Simplex, optimise


@inner
def add_edge(network: Network, simplex: Simplex, edits: Edits, edge: int) -> None:
    set_edge(simplex.graph, edge, True)
    edits.changed[edge] = True
    edits.focus[network.tail[edge << network.shift]] = edits.focus[network.head[edge << network.shift]] = 1.0


@inner
def repair(network: Network, simplex: Simplex, edits: Edits, basis: Basis, scenario: int) -> int:
    """Solve a scenario, adding paths until all is delivered. Returns how many, or -1 when that fails."""
    added = 0
    while optimise(network, simplex, basis, scenario):
        slots, stuck = len(network.origin) + basis.size[0], False
        first = below(edits.dice, slots)
        for turn in range(slots):
            slot = first + turn if first + turn < slots else first + turn - slots
            commodity, amount = basis.commodity[slot], basis.flow[slot]
            if basis.length[slot] or amount <= SHORT * network.demand[scenario, commodity]:
                continue
            worth = network.unmet_penalty[commodity] * (0.5 + 2 * uniform(edits.dice))
            if add_path(network, simplex, edits, basis, scenario, slot, worth):
                added += 1
                break
            stuck |= worth == np.inf
        else:
            return -1 if stuck else added
    return -1


@inner
def add_path(
    network: Network, simplex: Simplex, edits: Edits, basis: Basis, scenario: int, slot: int, worth: float
) -> bool:
    """Build the cheapest way for a slot's flow, fixed costs included, if it costs under `worth` a unit."""
    built, commodity, amount = simplex.graph.built, basis.commodity[slot], basis.flow[slot]
    capacity = network.capacity[along(len(network.capacity), scenario)]
    noise = edits.tune[0] * uniform(edits.dice)
    if basis.length[slot]:
        amount *= 1 + edits.tune[9] * uniform(edits.dice)
    for edge in range(len(built)):
        if built[edge]:
            # A price of the order of the drop cost marks the bottleneck, which no saving may outweigh.
            blocked = basis.price[edge] > 0.01 * simplex.prohibitive
            edits.toll[edge] = basis.price[edge] * (1e9 if blocked else 1.0)
        elif edits.changed[edge] or capacity[edge] == 0 or edits.asking_price[edge] == np.inf:
            edits.toll[edge] = np.inf
        else:
            share = 1 + noise * (2 * uniform(edits.dice) - 1)
            edits.toll[edge] = share * edits.asking_price[edge] / min(amount, capacity[edge])
    origin, node = network.origin[commodity], network.destination[commodity]
    cost = arc_costs(network, scenario, commodity)
    simplex.work[0] += len(built) + grow_tree(edits.candidates, simplex.tree, origin, cost, edits.toll, worth)
    added = False
    if simplex.tree.distance[node] < worth:
        while node != origin:
            arc = simplex.tree.parent[node]
            if not built[arc >> network.shift]:
                add_edge(network, simplex, edits, arc >> network.shift)
                added = True
            node = network.tail[arc]
    return added


@inner
def add_shortcut(network: Network, simplex: Simplex, edits: Edits, basis: Basis, scenario: int) -> bool:
    """Add an edge that the duals say would save much for its cost."""
    _measure_detours(network, simplex, edits, basis, scenario)
    capacity, demand = network.capacity[along(len(network.capacity), scenario)], network.demand[scenario]
    unit_cost = network.unit_cost[along(len(network.unit_cost), scenario)]
    noise = edits.tune[1]
    chosen, best = -1, 0.0
    for arc in range(len(network.tail)):
        edge = arc >> network.shift
        if simplex.graph.built[edge] or edits.changed[edge] or edits.asking_price[edge] == np.inf:
            continue
        near = edits.focus[network.tail[arc]] + edits.focus[network.head[arc]]
        if near == 0 and uniform(edits.dice) < edits.tune[2]:
            continue
        before, after = edits.from_origin[network.tail[arc]], edits.to_destination[network.head[arc]]
        saving = amount = 0.0
        for commodity in range(len(demand)):
            cost = unit_cost[arc, along(unit_cost.shape[1], commodity)]
            gain = -(before[commodity] + cost + after[commodity])
            if gain > 0:
                saving += gain * demand[commodity]
                amount += demand[commodity]
        simplex.work[0] += 2 + len(demand) // 3
        if amount > 0:
            saving *= min(1.0, capacity[edge] / amount) * (1 + noise * uniform(edits.dice))
            if saving > best * edits.asking_price[edge]:
                chosen, best = edge, saving / edits.asking_price[edge]
    if chosen >= 0:
        add_edge(network, simplex, edits, chosen)
    return chosen >= 0


@inner
def _measure_detours(network: Network, simplex: Simplex, edits: Edits, basis: Basis, scenario: int) -> None:
    """Priced distances from each origin, less what the commodity pays now, and to each destination."""
    set_design(edits.backward, simplex.graph.built)
    tree, shared = simplex.tree, network.unit_cost.shape[2] == 1
    for group in range(len(simplex.group_start) - 1):
        members = simplex.group_members[simplex.group_start[group] : simplex.group_start[group + 1]]
        cost, origin = arc_costs(network, scenario, members[0]), network.origin[members[0]]
        simplex.work[0] += grow_tree(simplex.graph, tree, origin, cost, basis.price, np.inf)
        for commodity in members:
            paid = priced_cost(basis, commodity, network.shift)
            for node in range(network.num_nodes):
                edits.from_origin[node, commodity] = tree.distance[node] - paid
    for group in range(len(edits.sink_start) - 1):
        members = edits.sink_members[edits.sink_start[group] : edits.sink_start[group + 1]]
        cost, destination = arc_costs(network, scenario, members[0]), network.destination[members[0]]
        simplex.work[0] += grow_tree(edits.backward, tree, destination, cost, basis.price, np.inf)
        for commodity in members:
            for node in range(network.num_nodes):
                edits.to_destination[node, commodity] = tree.distance[node]
    simplex.work[0] += edits.from_origin.size // 2
