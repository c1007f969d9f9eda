"""The arcs of a design, cheap to change, and shortest paths over them."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Indices, Ints
from solver.compiled import inner, kernel, view
from solver.network.arrays import Network, along


class Graph(NamedTuple):
    """The built arcs at node `v` are `arcs[first[v] : first[v] + degree[v]]`; the others follow them."""

    shift: int
    near: Ints  # [arc], the node that lists the arc
    far: Indices  # [arc]
    first: Ints  # [node]
    degree: Ints  # [node]
    arcs: Indices
    position: Ints  # [arc], within `arcs`
    built: Bools  # [edge]


class Tree(NamedTuple):
    """Shortest paths from one root."""

    distance: Floats  # [node]
    parent: Indices  # [node], the arc that reaches it
    queue: Indices
    queued: Bools  # [node]


def empty_graph(network: Network, backward: bool = False) -> Graph:
    near, far = (network.head, network.tail) if backward else (network.tail, network.head)
    arcs = np.argsort(near, kind="stable")
    return Graph(
        shift=network.shift,
        near=near,
        far=far.astype(np.uint32),
        first=np.searchsorted(near[arcs], np.arange(network.num_nodes)),
        degree=np.zeros(network.num_nodes, np.int64),
        arcs=arcs.astype(np.uint32),
        position=np.argsort(arcs),
        built=np.zeros(len(network.fixed_cost), bool),
    )


def empty_tree(num_nodes: int) -> Tree:
    ring = 1 << num_nodes.bit_length()
    return Tree(
        np.zeros(num_nodes),
        np.zeros(num_nodes, np.uint32),
        np.zeros(ring, np.uint32),
        np.zeros(num_nodes, bool),
    )


def commodity_groups(network: Network, root: Ints) -> tuple[Ints, Ints]:
    """Commodities that can share a tree from their `root`, as `members[start[g] : start[g + 1]]`."""
    if network.unit_cost.shape[2] > 1:
        return np.arange(len(root) + 1), np.arange(len(root))
    members = np.argsort(root, kind="stable")
    _, start = np.unique(root[members], return_index=True)
    return np.append(start, len(members)), members


@inner
def set_edge(graph: Graph, edge: int, built: bool) -> None:
    if graph.built[edge] == built:
        return
    graph.built[edge] = built
    for arc in range(edge << graph.shift, (edge + 1) << graph.shift):
        node = graph.near[arc]
        boundary = graph.first[node] + graph.degree[node] - (0 if built else 1)
        other = graph.arcs[boundary]
        graph.arcs[graph.position[arc]] = other
        graph.position[other] = graph.position[arc]
        graph.arcs[boundary] = arc
        graph.position[arc] = boundary
        graph.degree[node] += 1 if built else -1


@kernel
def set_design(graph: Graph, design: Bools) -> None:
    for edge in range(len(design)):
        if graph.built[edge] != design[edge]:
            set_edge(graph, edge, design[edge])


@view
def arc_costs(network: Network, scenario: int, commodity: int) -> Floats:
    scenarios, _, commodities = network.unit_cost.shape
    return network.unit_cost[along(scenarios, scenario), :, along(commodities, commodity)]


@inner
def grow_tree(graph: Graph, tree: Tree, root: int, cost: Floats, price: Floats, limit: float) -> int:
    """Shortest paths under `cost[arc] + price[edge]`; no distance is above `limit`. Returns the work done.

    Labels are corrected from a queue: on graphs as sparse as designs, a heap costs more than it saves.
    """
    distance, queue, mask = tree.distance, tree.queue, len(tree.queue) - 1
    for node in range(len(distance)):
        distance[node] = limit
    distance[root] = 0.0
    queue[0] = root
    taken, added, work = 0, 1, len(distance)
    while taken < added:
        node = queue[taken & mask]
        taken += 1
        tree.queued[node] = False
        here, first = distance[node], graph.first[node]
        work += graph.degree[node]
        for arc in graph.arcs[first : first + graph.degree[node]]:
            far = graph.far[arc]
            through = here + cost[arc] + max(price[arc >> (graph.shift & 1)], 0.0)
            if through < distance[far]:
                distance[far] = through
                tree.parent[far] = arc
                if not tree.queued[far]:
                    tree.queued[far] = True
                    queue[added & mask] = far
                    added += 1
    return work
