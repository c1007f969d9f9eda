"""The cheapest way for one parcel between two nodes, among the other traffic (A* search)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Floats, Indices, Ints
from solver.compiled import inner
from solver.improve.rerouting.traffic import Parcels, Traffic, fine_for
from solver.network.arrays import along
from solver.network.graph import Graph


class Finder(NamedTuple):
    graph: Graph  # every edge that may be used
    estimate: NDArray[np.float32]  # [target|1, node], about the least that a unit pays between them
    asking_price: Floats  # [edge], what opening it seems to cost; inf bars it
    distance: Floats  # [node], inf between searches
    parent: Indices  # [node]
    reached: Indices  # nodes
    heap_node: Indices
    heap_key: Floats
    way: Indices  # the arcs found


@inner
def find_way(
    parcels: Parcels, traffic: Traffic, finder: Finder, parcel: int, ends: Ints, share: float, limit: float
) -> int:
    """Returns the number of arcs, or 0 if none costs under `limit`. It pays that `share` of an opening."""
    graph, distance, mean, peak = finder.graph, finder.distance, parcels.mean[parcel], parcels.peak[parcel]
    unit_cost, estimate = (
        traffic.unit_cost[parcels.cost_class[parcel]],
        finder.estimate[along(len(finder.estimate), ends[1])],
    )
    distance[ends[0]] = finder.heap_key[0] = 0.0
    finder.reached[0] = finder.heap_node[0] = ends[0]
    reached = waiting = 1
    while waiting and finder.heap_key[0] < limit:
        node, key = finder.heap_node[0], finder.heap_key[0]
        waiting -= 1
        _sink(finder, waiting)
        here, first = distance[node], graph.first[node]
        if key > here + mean * estimate[node]:
            continue
        traffic.work[0] += 12 + 2 * graph.degree[node]
        for arc in graph.arcs[first : first + graph.degree[node]]:
            edge, far = arc >> traffic.shift, graph.far[arc]
            through = here + mean * unit_cost[arc]
            through += share * finder.asking_price[edge] if traffic.users[edge] == 0 else 0.0
            ahead = mean * estimate[far]
            if through >= distance[far] or through + ahead >= limit:
                continue
            if peak > traffic.least_room[edge]:
                through += fine_for(traffic, edge, parcels.demand[parcel])
                traffic.work[0] += 2 + len(traffic.fine) // 4
            if through < distance[far] and through + ahead < limit and waiting < len(finder.heap_key):
                finder.reached[reached] = far
                reached += distance[far] == np.inf
                distance[far], finder.parent[far] = through, arc
                limit = through if far == ends[1] else limit
                _raise(finder, waiting, far, through + ahead)
                waiting += 1
    count = _trace(finder, ends) if distance[ends[1]] < np.inf else 0
    for node in finder.reached[:reached]:
        distance[node] = np.inf
    return count


@inner
def _trace(finder: Finder, ends: Ints) -> int:
    count, node, way = 0, ends[1], finder.way
    while node != ends[0]:
        way[count] = finder.parent[node]
        node = finder.graph.near[way[count]]
        count += 1
    for step in range(count // 2):
        way[step], way[count - 1 - step] = way[count - 1 - step], way[step]
    return count


@inner
def _raise(finder: Finder, place: int, node: int, key: float) -> None:
    while place and finder.heap_key[(place - 1) >> 1] > key:
        above = (place - 1) >> 1
        finder.heap_node[place], finder.heap_key[place] = finder.heap_node[above], finder.heap_key[above]
        place = above
    finder.heap_node[place], finder.heap_key[place] = node, key


@inner
def _sink(finder: Finder, last: int) -> None:
    """The last entry takes the place of the first."""
    place, below, key = 0, 1, finder.heap_key[last]
    while below < last:
        below += finder.heap_key[below + 1] < finder.heap_key[below]
        if finder.heap_key[below] >= key:
            break
        finder.heap_node[place], finder.heap_key[place] = finder.heap_node[below], finder.heap_key[below]
        place, below = below, 2 * below + 1
    finder.heap_node[place], finder.heap_key[place] = finder.heap_node[last], key
