"""Shortest paths over a `Graph`: a whole tree, or the way to one target."""

import heapq
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Indices, Ints
from solver.compiled import allocating_kernel, inner
from solver.network.graph import Graph


class Tree(NamedTuple):
    """Shortest paths from one root."""

    distance: Floats  # [node]
    parent: Indices  # [node], the arc that reaches it
    queue: Indices
    marked: Bools  # [node], queued by `grow_tree` or settled by `reach`


def empty_tree(num_nodes: int) -> Tree:
    ring = 1 << num_nodes.bit_length()
    return Tree(
        np.zeros(num_nodes),
        np.zeros(num_nodes, np.uint32),
        np.zeros(ring, np.uint32),
        np.zeros(num_nodes, bool),
    )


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
        tree.marked[node] = False
        here, first = distance[node], graph.first[node]
        work += graph.degree[node]
        for arc in graph.arcs[first : first + graph.degree[node]]:
            far = graph.far[arc]
            through = here + cost[arc] + max(price[arc >> (graph.shift & 1)], 0.0)
            if through < distance[far]:
                distance[far] = through
                tree.parent[far] = arc
                if not tree.marked[far]:
                    tree.marked[far] = True
                    queue[added & mask] = far
                    added += 1
    return work


@allocating_kernel
def reach(graph: Graph, tree: Tree, root: int, target: int, length: Floats, estimate: Floats) -> bool:
    """A* search; a target of -1 finds every distance. An infinite length bars an arc.

    `estimate[node]` is at most its distance to the target, and inf bars the node.
    """
    distance, settled = tree.distance, tree.marked
    for node in range(len(distance)):
        distance[node] = np.inf
        settled[node] = False
    distance[root] = 0.0
    queue = [(0.0, root)]
    while len(queue) > 0:
        node = heapq.heappop(queue)[1]
        if node == target:
            return True
        if settled[node]:
            continue
        settled[node] = True
        for arc in graph.arcs[graph.first[node] : graph.first[node] + graph.degree[node]]:
            far, further = np.int64(graph.far[arc]), distance[node] + length[arc]
            if further < distance[far] and not settled[far] and estimate[far] < np.inf:
                distance[far] = further
                tree.parent[far] = arc
                heapq.heappush(queue, (further + estimate[far], far))  # type: ignore[misc]
    return False


@inner
def trace(graph: Graph, tree: Tree, root: int, node: int, arcs: Ints) -> int:
    """Write the tree's path from `root` to `node` into `arcs`, and return its number of arcs."""
    size = 0
    while node != root:
        arcs[size] = tree.parent[node]
        node = graph.near[arcs[size]]
        size += 1
    for step in range(size // 2):
        arcs[step], arcs[size - 1 - step] = arcs[size - 1 - step], arcs[step]
    return size
