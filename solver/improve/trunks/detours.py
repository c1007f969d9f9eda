"""The loads of shortest paths, and of the detours that each loss forces on the paths that it cuts."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Indices, Ints
from solver.compiled import inner
from solver.network.graph import Graph
from solver.network.paths import Tree, grow_tree


class Traffic(NamedTuple):
    """Commodities are in the order of their streams. A column is a demand for each of them."""

    start: Ints  # [stream], its first commodity
    origin: Ints  # [stream]
    cost_class: Ints  # [stream]
    destination: Ints  # [commodity]
    mean: Floats  # [commodity], the demand that routing costs are paid on
    penalty: Floats  # [commodity]
    demand: Floats  # [whether it is dropped, commodity, column]
    length: Floats  # [cost class, arc]
    unit_cost: Floats  # [cost class, arc]
    column: Ints  # [case]
    excused: Bools  # [case, commodity]
    lost_start: Ints  # [case], in `lost`
    lost: Indices  # arcs
    arriving_start: Ints  # [node], in `arriving`
    arriving: Indices  # arcs


class Detours(NamedTuple):
    """Working memory, and the result in `peak`."""

    tree: Tree
    no_toll: Floats  # [edge]
    child: Ints  # [node], its first in the tree, or -1
    sibling: Ints  # [node]
    orphans: Indices  # the nodes that a loss cuts from the tree
    distance: Floats  # [node], after the loss
    parent: Indices  # [node], after the loss
    barred: Bools  # [arc]
    load: Floats  # [edge, column]
    shift: Floats  # [edge, case], what the loss adds to its column's load
    peak: Floats  # [edge]
    clock: Ints


@inner
def route_all(traffic: Traffic, detours: Detours, graph: Graph) -> float:
    """The routing cost; inf where something that must be delivered has no way."""
    tree, cost, columns = detours.tree, 0.0, detours.load.shape[1]
    for edge in range(len(detours.peak)):
        for column in range(columns):
            detours.load[edge, column] = 0.0
        for case in range(len(traffic.column)):
            detours.shift[edge, case] = 0.0
    for stream in range(len(traffic.origin)):
        root, kind = traffic.origin[stream], traffic.cost_class[stream]
        work = 2 * grow_tree(graph, tree, root, traffic.length[kind], detours.no_toll, np.inf)
        for commodity in range(traffic.start[stream], traffic.start[stream + 1]):
            node = traffic.destination[commodity]
            dropped = np.int64(tree.distance[node] >= traffic.penalty[commodity])
            if tree.distance[node] == np.inf:
                for column in range(columns):
                    if traffic.demand[1, commodity, column] > 0:
                        return np.inf
                node = root
            price = 0.0
            while node != root:
                arc = tree.parent[node]
                price += traffic.unit_cost[kind, arc]
                for column in range(columns):
                    detours.load[arc >> graph.shift, column] += traffic.demand[dropped, commodity, column]
                node = graph.near[arc]
                work += 2
            if traffic.mean[commodity] > 0:
                cost += traffic.mean[commodity] * (traffic.penalty[commodity] if dropped else price)
        detours.clock[0] += work
        if len(traffic.column) and not _survive(traffic, detours, graph, stream):
            return np.inf
    for edge in range(len(detours.peak)):
        peak = 0.0
        for column in range(columns):
            peak = max(peak, detours.load[edge, column])
        for case in range(len(traffic.column) if graph.built[edge] else 0):
            peak = max(peak, detours.load[edge, traffic.column[case]] + detours.shift[edge, case])
        detours.peak[edge] = peak
    return cost


@inner
def _survive(traffic: Traffic, detours: Detours, graph: Graph, stream: int) -> bool:
    """Move the stream's load to its detours in each case. Returns whether it has them."""
    tree, root, orphans = detours.tree, traffic.origin[stream], detours.orphans
    distance, parent, work = detours.distance, detours.parent, 0
    for node in range(len(distance)):
        detours.child[node], distance[node], parent[node] = -1, tree.distance[node], tree.parent[node]
    for node in range(len(distance)):
        if node != root and distance[node] < np.inf:
            above = graph.near[parent[node]]
            detours.sibling[node], detours.child[above] = detours.child[above], node
    for case in range(len(traffic.column)):
        count = taken = 0
        for position in range(traffic.lost_start[case], traffic.lost_start[case + 1]):
            arc = traffic.lost[position]
            far = graph.far[arc]
            if parent[far] == arc and far != root and distance[far] < np.inf:
                orphans[count], distance[far] = far, np.inf
                count += 1
        if count == 0:
            continue
        while taken < count:
            node = detours.child[orphans[taken]]
            taken += 1
            while node >= 0:
                if distance[node] < np.inf:
                    orphans[count], distance[node] = node, np.inf
                    count += 1
                node = detours.sibling[node]
        work += _adopt(traffic, detours, graph, traffic.cost_class[stream], case, count)
        for commodity in range(traffic.start[stream], traffic.start[stream + 1]):
            node, amount = traffic.destination[commodity], traffic.demand[1, commodity, traffic.column[case]]
            if amount == 0 or (distance[node] == tree.distance[node] and parent[node] == tree.parent[node]):
                continue
            while node != root:
                detours.shift[tree.parent[node] >> graph.shift, case] -= amount
                node = graph.near[tree.parent[node]]
            node = root if traffic.excused[case, commodity] else traffic.destination[commodity]
            if distance[node] == np.inf:
                return False
            while node != root:
                detours.shift[parent[node] >> graph.shift, case] += amount
                node = graph.near[parent[node]]
                work += 3
        for position in range(count):
            node = orphans[position]
            distance[node], parent[node] = tree.distance[node], tree.parent[node]
    detours.clock[0] += 2 * work + 8 * len(traffic.column)
    return True


@inner
def _adopt(traffic: Traffic, detours: Detours, graph: Graph, kind: int, case: int, count: int) -> int:
    """Find the orphans' shortest ways, by sweeps up and down their list. Returns the work done."""
    distance, sweeps, changed = detours.distance, 0, True
    for position in range(traffic.lost_start[case], traffic.lost_start[case + 1]):
        detours.barred[traffic.lost[position]] = True
    while changed:
        changed = False
        for position in range(count):
            node = detours.orphans[position if sweeps & 1 else count - 1 - position]
            for entry in range(traffic.arriving_start[node], traffic.arriving_start[node + 1]):
                arc = traffic.arriving[entry]
                if graph.built[arc >> graph.shift] and not detours.barred[arc]:
                    through = distance[graph.near[arc]] + traffic.length[kind, arc]
                    if through < distance[node]:
                        distance[node], detours.parent[node], changed = through, arc, count > 1
        sweeps += 1
    for position in range(traffic.lost_start[case], traffic.lost_start[case + 1]):
        detours.barred[traffic.lost[position]] = False
    return 10 + 4 * sweeps * count
