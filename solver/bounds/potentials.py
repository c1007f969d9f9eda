"""The arrays that a relaxation starts from."""

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Floats, Ints
from solver.compiled import kernel
from solver.model.instance import Instance
from solver.network.arrays import Network, along
from solver.routing.graph import Graph, Tree, arc_costs, empty_graph, empty_tree, grow_tree, set_design


def first_distances(instance: Instance, network: Network, room: Floats, halt: Ints) -> Floats:
    """[node, item]: from the item's origin, with each fixed cost spread over the edge's `room`."""
    graph = empty_graph(network)
    set_design(graph, instance.allowed)
    toll = np.where(instance.required, 0, instance.fixed_cost / np.where(room > 0, room, np.inf))
    distance = np.zeros((instance.num_nodes, instance.demand.size))
    _fill_distances(network, graph, empty_tree(instance.num_nodes), toll, distance, halt)
    return distance


@kernel
def _fill_distances(
    network: Network, graph: Graph, tree: Tree, toll: Floats, distance: Floats, halt: Ints
) -> None:
    commodities = len(network.origin)
    for scenario in range(len(network.demand)):
        for commodity in range(0 if halt[0] else commodities):
            item = scenario * commodities + commodity
            if scenario > along(len(network.unit_cost), scenario):
                for node in range(network.num_nodes):
                    distance[node, item] = distance[node, commodity]
                continue
            grow_tree(
                graph, tree, network.origin[commodity], arc_costs(network, scenario, commodity), toll, np.inf
            )
            most = min(tree.distance[network.destination[commodity]], network.unmet_penalty[commodity])
            for node in range(network.num_nodes):
                distance[node, item] = min(tree.distance[node], most) if most < np.inf else 0.0


def costs_by_item(network: Network) -> NDArray[np.float32]:
    """[arc, item|1]. Single precision halves the largest array; rounding down keeps the bound valid."""
    scenarios, arcs, commodities = network.unit_cost.shape
    shape = network.demand.shape if scenarios * commodities > 1 else (1, 1)
    table = np.empty((arcs, *shape), np.float32)
    for scenario, exact in enumerate(network.unit_cost):
        rounded = exact.astype(np.float32)
        rounded = np.where(rounded > exact, np.nextafter(rounded, np.float32(0)), rounded)
        table[:, slice(scenario, scenario + 1) if scenarios > 1 else slice(None)] = rounded[:, None]
    return table.reshape(arcs, -1)
