"""Which edges to add, read from one scenario's duals."""

import numpy as np

from solver.arrays import Floats
from solver.compiled import inner, vector_kernel
from solver.draws import below, uniform
from solver.improve.workspace import Edits
from solver.network.arrays import Network, along, arc_costs
from solver.network.graph import set_design, set_edge
from solver.network.paths import grow_tree
from solver.routing.basis import Basis, priced_cost
from solver.routing.simplex import SHORT, Simplex, optimise

PATH_NOISE = 0.8  # the most by which an edge's price is misread
SKIPPED_AFAR = 0.5  # of the shortcuts away from the last change, the share that is not looked at


@inner
def is_available(simplex: Simplex, edits: Edits, edge: int) -> bool:
    absent = not simplex.graph.built[edge] or simplex.toll[edge] > 0
    return bool(absent and not edits.changed[edge] and edits.asking_price[edge] < np.inf)


@inner
def add_edge(network: Network, simplex: Simplex, edits: Edits, edge: int) -> None:
    set_edge(simplex.graph, edge, True)
    simplex.toll[edge] = 0.0
    edits.changed[edge] = True
    arc = edge << network.shift
    edits.focus[network.tail[arc]] = edits.focus[network.head[arc]] = 1.0


@inner
def repair(
    network: Network, simplex: Simplex, edits: Edits, basis: Basis, scenario: int, weight: float
) -> bool:
    """Solve a scenario, adding paths for all that must be delivered, and where `weight` of a penalty pays."""
    while optimise(network, simplex, basis, scenario):
        slots, stuck = len(network.origin) + basis.size[0], False
        first = below(edits.dice, slots)
        for turn in range(slots):
            slot = (first + turn) % slots
            commodity, amount = basis.commodity[slot], basis.flow[slot]
            if basis.length[slot] or amount <= SHORT * network.demand[scenario, commodity]:
                continue
            penalty = network.unmet_penalty[commodity]
            worth = penalty if penalty == np.inf else weight * penalty * (0.5 + 2 * uniform(edits.dice))
            if worth > 0 and add_path(network, simplex, edits, basis, scenario, slot, amount, worth):
                break
            stuck |= worth == np.inf
        else:
            return not stuck
    return False


@inner
def add_path(
    network: Network,
    simplex: Simplex,
    edits: Edits,
    basis: Basis,
    scenario: int,
    slot: int,
    amount: float,
    worth: float,
) -> bool:
    """Build the cheapest way for `amount` of a slot's commodity, if it costs under `worth` a unit."""
    built, commodity = simplex.graph.built, basis.commodity[slot]
    noise = PATH_NOISE * uniform(edits.dice)
    for edge in range(len(built)):
        if built[edge] and simplex.toll[edge] == 0:
            # A price of the order of the drop cost marks the bottleneck, which no saving may outweigh.
            blocked = basis.price[edge] > 0.01 * simplex.prohibitive
            edits.length[edge] = basis.price[edge] * (1e9 if blocked else 1.0)
        elif is_available(simplex, edits, edge) and basis.capacity[edge] > 0:
            share = 1 + noise * (2 * uniform(edits.dice) - 1)
            edits.length[edge] = share * edits.asking_price[edge] / min(amount, basis.capacity[edge])
        else:
            edits.length[edge] = np.inf
    origin, node = network.origin[commodity], network.destination[commodity]
    cost = arc_costs(network, scenario, commodity)
    simplex.work[0] += len(built) + grow_tree(
        edits.candidates, simplex.tree, origin, cost, edits.length, worth
    )
    added = False
    if simplex.tree.distance[node] < worth:
        while node != origin:
            arc = simplex.tree.parent[node]
            if is_available(simplex, edits, arc >> network.shift):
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
    chosen, best = -1, 0.0
    for arc in range(len(network.tail)):
        edge = arc >> network.shift
        if not is_available(simplex, edits, edge):
            continue
        near = edits.focus[network.tail[arc]] + edits.focus[network.head[arc]]
        if near == 0 and uniform(edits.dice) < SKIPPED_AFAR:
            continue
        saving, amount = _saving(network, edits, arc, unit_cost[arc], demand)
        simplex.work[0] += 2 + len(demand) // 16
        if amount > 0:
            saving *= min(1.0, capacity[edge] / amount) * (1 + uniform(edits.dice))
            if saving > best * edits.asking_price[edge]:
                chosen, best = edge, saving / edits.asking_price[edge]
    if chosen >= 0:
        add_edge(network, simplex, edits, chosen)
    return chosen >= 0


@vector_kernel
def _saving(network: Network, edits: Edits, arc: int, cost: Floats, demand: Floats) -> tuple[float, float]:
    """What an arc of unlimited capacity would save at most, and the flow that it would draw."""
    before, after = edits.from_origin[network.tail[arc]], edits.to_destination[network.head[arc]]
    saving = amount = 0.0
    for commodity in range(len(demand)):
        unit = cost[network.cost_class[commodity]] if len(cost) > 1 else cost[0]
        gain = -(before[commodity] + unit + after[commodity])
        saving += demand[commodity] * (gain if gain > 0 else 0.0)
        amount += demand[commodity] if gain > 0 else 0.0
    return saving, amount


@inner
def _measure_detours(network: Network, simplex: Simplex, edits: Edits, basis: Basis, scenario: int) -> None:
    """Priced distances from each origin, less what the commodity pays now, and to each destination."""
    set_design(edits.backward, simplex.graph.built)
    tree = simplex.tree
    for stream in range(len(simplex.stream_start) - 1):
        members = simplex.stream_members[simplex.stream_start[stream] : simplex.stream_start[stream + 1]]
        cost, origin = arc_costs(network, scenario, members[0]), network.origin[members[0]]
        simplex.work[0] += grow_tree(simplex.graph, tree, origin, cost, basis.price, np.inf)
        for commodity in members:
            paid = priced_cost(basis, commodity, network.shift)
            for node in range(network.num_nodes):
                edits.from_origin[node, commodity] = tree.distance[node] - paid
    for stream in range(len(edits.sink_start) - 1):
        members = edits.sink_members[edits.sink_start[stream] : edits.sink_start[stream + 1]]
        cost, destination = arc_costs(network, scenario, members[0]), network.destination[members[0]]
        simplex.work[0] += grow_tree(edits.backward, tree, destination, cost, basis.price, np.inf)
        for commodity in members:
            for node in range(network.num_nodes):
                edits.to_destination[node, commodity] = tree.distance[node]
    simplex.work[0] += edits.from_origin.size // 2
