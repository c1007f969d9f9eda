"""Shortest paths over the arcs that a design may use."""

import heapq
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import allocating_kernel, kernel


class Graph(NamedTuple):
    """The arcs that leave node `n` are `leaving[first[n] : first[n + 1]]`."""

    first: Ints  # [node + 1]
    leaving: Ints
    tail: Ints  # [arc]
    head: Ints  # [arc]


class Search(NamedTuple):
    """The arrays that a search works in."""

    estimate: Floats  # [node], at most its distance to the target; inf bars the node
    distance: Floats  # [node], from the source
    via: Ints  # [node], the arc that reaches it
    settled: Bools  # [node]


def graph_of(num_nodes: int, tail: Ints, head: Ints, usable: Bools) -> Graph:
    arcs = np.flatnonzero(usable)
    leaving = arcs[np.argsort(tail[arcs], kind="stable")]
    return Graph(np.searchsorted(tail[leaving], np.arange(num_nodes + 1)), leaving, tail, head)


def new_search(num_nodes: int) -> Search:
    return Search(
        np.zeros(num_nodes), np.zeros(num_nodes), np.zeros(num_nodes, np.int64), np.zeros(num_nodes, bool)
    )


@allocating_kernel
def reach(graph: Graph, length: Floats, source: int, target: int, search: Search) -> bool:
    """A* search, in which an infinite length bars an arc. A target of -1 finds every distance."""
    estimate, distance, via, settled = search
    for node in range(len(distance)):
        distance[node] = np.inf
        settled[node] = False
    distance[source] = 0.0
    queue = [(0.0, source)]
    while len(queue) > 0:
        node = heapq.heappop(queue)[1]
        if node == target:
            return True
        if settled[node]:
            continue
        settled[node] = True
        for position in range(graph.first[node], graph.first[node + 1]):
            arc = graph.leaving[position]
            head = graph.head[arc]
            further = distance[node] + length[arc]
            if further < distance[head] and not settled[head] and estimate[head] < np.inf:
                distance[head] = further
                via[head] = arc
                heapq.heappush(queue, (further + estimate[head], head))
    return False


@kernel
def trace(tail: Ints, via: Ints, source: int, target: int, arcs: Ints) -> int:
    """Write the path that a search found into `arcs`, and return its number of arcs."""
    size = 0
    node = target
    while node != source:
        node = tail[via[node]]
        size += 1
    node = target
    for step in range(size - 1, -1, -1):
        arcs[step] = via[node]
        node = tail[via[node]]
    return size
