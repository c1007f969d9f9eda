"""The arrays that a relaxation starts from."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Floats, Ints
from solver.compiled import kernel
from solver.network.arrays import Network, along, arc_costs
from solver.network.graph import Graph, graph_of
from solver.network.paths import Tree, empty_tree, grow_tree
from solver.network.problem import Problem

LEAST_STREAM = 4  # commodities, on average


def by_streams(problem: Problem) -> tuple[Problem, Ints]:
    """With its commodities stream after stream, and where each starts; as it is, where that gains nothing."""
    start, order = problem.streams(problem.origin)
    if problem.ways == 1 or LEAST_STREAM * (len(start) - 1) > len(order):
        return problem, np.zeros(0, np.int64)
    names = "origin", "destination", "cost_class", "unmet_penalty", "demand"
    return replace(problem, **{name: getattr(problem, name).take(order, axis=-1) for name in names}), start


def first_distances(problem: Problem, network: Network, room: Floats, halt: Ints) -> Floats:
    """[node, item]: from the item's origin, with each fixed cost spread over the edge's `room`."""
    graph = graph_of(network, problem.allowed)
    toll = np.where(problem.required, 0, problem.fixed_cost / np.where(room > 0, room, np.inf))
    distance = np.zeros((problem.num_nodes, problem.demand.size))
    _fill_distances(network, graph, empty_tree(problem.num_nodes), toll, distance, halt)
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


def costs_by_item(network: Network, ceiling: Floats) -> NDArray[np.float32]:
    """[arc, item|1]. Single precision halves the largest array; rounding down keeps the bound valid."""
    unit_cost = network.unit_cost
    if np.isfinite(ceiling).any():
        unit_cost = np.minimum(unit_cost, ceiling[:, None, None])
    scenarios, arcs, classes = unit_cost.shape
    shape = network.demand.shape if scenarios * classes > 1 else (1, 1)
    table = np.empty((arcs, *shape), np.float32)
    for scenario, exact in enumerate(unit_cost):
        rounded = exact.astype(np.float32)
        rounded = np.where(rounded > exact, np.nextafter(rounded, np.float32(0)), rounded)
        rounded = rounded[:, network.cost_class] if classes > 1 else rounded
        table[:, slice(scenario, scenario + 1) if scenarios > 1 else slice(None)] = rounded[:, None]
    return table.reshape(arcs, -1)
