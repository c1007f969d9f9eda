"""Tolls for a congested network, by the method of multipliers on flows that are kept between points.

An edge's toll rises with its overload, and each commodity shifts flow to its cheapest path until all its
paths cost alike. The simplex must start from nothing when capacities change; this goes on from where it was.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Indices, Ints
from solver.compiled import inner, kernel, view
from solver.network.arrays import Network, arc_costs
from solver.network.graph import Graph
from solver.network.paths import Tree, empty_tree, grow_tree
from solver.network.problem import Problem
from solver.routing.columns import Columns

PATHS = 6  # for each commodity; the first has no arcs, and is what goes unmet
LONGEST = 100  # a longer path is not taken, which only weakens the tolls
STIFFNESS = 0.4  # an overload of one capacity raises a toll by this share of what a unit pays in all
MOST_BYTES = 300_000_000  # beyond it, scenarios share their flows


class Traffic(NamedTuple):
    """One scenario's flows."""

    arcs: Indices  # [commodity, path, step]
    length: Indices  # [commodity, path]
    share: Floats  # [commodity, path]
    multiplier: Floats  # [edge]


class Scales(NamedTuple):
    graph: Graph
    stream_start: Ints
    stream_members: Ints
    limited: Ints  # the edges that may have a toll
    drop_cost: Floats  # [commodity]
    stiffness: Floats  # [edge], toll per unit of overload; 0 where nothing limits it
    pressure: Floats  # [edge], the toll where it is above 0
    toll: Floats  # [edge]
    mark: Ints  # [edge], whether the cheapest path crosses it and the one in hand does not
    tree: Tree
    work: Ints  # [1]


class Balancer:
    """For one thread, and for any capacities of one problem. Flow keeps to the `graph`, which may change."""

    def __init__(
        self, problem: Problem, graph: Graph, limited: Ints, drop_cost: Floats, halt: Ints, clock: Ints
    ) -> None:
        shape, edges = (problem.num_commodities, PATHS, min(problem.num_nodes, LONGEST)), problem.num_edges
        count = min(problem.num_scenarios, 1 + MOST_BYTES // (4 * int(np.prod(shape)) + 8 * edges))
        share = np.zeros((count, *shape[:2]))
        share[..., 0] = 1
        arcs, length = np.zeros((count, *shape), np.uint32), np.zeros(share.shape, np.uint32)
        self._traffic, self._halt = list(map(Traffic, arcs, length, share, np.zeros((count, edges)))), halt
        self._latest = self._traffic[0]  # where a scenario without flows starts from
        stream_start, stream_members = problem.streams(problem.origin)
        self._scales = Scales(
            graph,
            stream_start,
            stream_members,
            limited,
            drop_cost,
            stiffness=np.zeros(edges),
            pressure=np.zeros(edges),
            toll=np.zeros(edges),
            mark=np.zeros(edges, np.int64),
            tree=empty_tree(problem.num_nodes),
            work=clock,
        )

    def balance(
        self, problem: Problem, scenario: int, capacity: Floats, toll: Floats, unit_price: float, sweeps: int
    ) -> None:
        """Sets `toll`, which comes as 0, or as inf to close an edge. A unit pays about `unit_price`."""
        traffic, limited = self._traffic[scenario % len(self._traffic)], self._scales.limited
        room = np.maximum(capacity[limited], problem.demand[scenario].mean() or 1.0)
        self._scales.stiffness[limited] = STIFFNESS * unit_price / room
        if not traffic.length.any():
            sweeps *= 1 if self._latest.length.any() else 2
            for field in Traffic._fields:
                getattr(traffic, field)[:] = getattr(self._latest, field)
        self._latest = traffic
        _balance(problem.network, self._scales, traffic, scenario, capacity, toll, sweeps, self._halt)

    def flows(self, problem: Problem, scenario: int) -> tuple[Columns, Floats, Floats]:
        """The paths that carry flow, each one's share of its commodity, and the last tolls."""
        traffic = self._traffic[scenario % len(self._traffic)]
        commodity, slot = map(np.ascontiguousarray, np.nonzero(traffic.length))
        length = traffic.length[commodity, slot].astype(np.int64)
        path = np.repeat(np.arange(len(length)), length)
        backwards = np.cumsum(length)[path] - 1 - np.arange(len(path))
        arcs = traffic.arcs[commodity[path], slot[path], backwards].astype(np.int64)
        costs = problem.unit_cost[
            scenario % len(problem.unit_cost), arcs, problem.cost_class[commodity[path]]
        ]
        cost = np.bincount(path, costs, len(length)).astype(float)
        paths = Columns(0 * commodity, commodity, cost, length, arcs)
        return paths, traffic.share[commodity, slot], traffic.multiplier


@kernel
def _balance(
    network: Network,
    scales: Scales,
    traffic: Traffic,
    scenario: int,
    capacity: Floats,
    best: Floats,
    sweeps: int,
    halt: Ints,
) -> None:
    """Leaves the tolls of the highest bound in `best`."""
    demand, highest = network.demand[scenario], -np.inf
    for edge in range(len(best)):
        scales.toll[edge] = best[edge]
        scales.pressure[edge] = traffic.multiplier[edge] - scales.stiffness[edge] * capacity[edge]
    for commodity in range(len(demand)):
        for path in range(1, PATHS):
            _take_up(network, scales, traffic, commodity, path, demand[commodity])
    for _ in range(sweeps):
        if halt[0]:
            return
        value = 0.0
        for edge in scales.limited:
            if best[edge] < np.inf:
                toll = scales.toll[edge] = max(scales.pressure[edge], 0.0)
                value -= toll * capacity[edge]
                scales.pressure[edge] += toll - traffic.multiplier[edge]
                traffic.multiplier[edge] = toll
        value += _sweep(network, scales, traffic, scenario)
        for edge in scales.limited[: len(scales.limited) * (value > highest)]:
            best[edge] = scales.toll[edge]
        highest = max(highest, value)


@inner
def _take_up(
    network: Network, scales: Scales, traffic: Traffic, commodity: int, path: int, demand: float
) -> None:
    """Load a path with its share, unless an edge of it has closed."""
    for arc in _path(traffic, commodity, path):
        if scales.toll[arc >> network.shift] == np.inf:
            traffic.share[commodity, 0] += traffic.share[commodity, path]
            traffic.share[commodity, path] = traffic.length[commodity, path] = 0
    _load(network, scales, _path(traffic, commodity, path), demand * traffic.share[commodity, path])


@inner
def _sweep(network: Network, scales: Scales, traffic: Traffic, scenario: int) -> float:
    """Returns what all demand would pay under the tolls that it began with."""
    tree, demand, paid = scales.tree, network.demand[scenario], 0.0
    for stream in range(len(scales.stream_start) - 1):
        members = scales.stream_members[scales.stream_start[stream] : scales.stream_start[stream + 1]]
        cost, origin = arc_costs(network, scenario, members[0]), network.origin[members[0]]
        scales.work[0] += grow_tree(scales.graph, tree, origin, cost, scales.toll, np.inf)
        for commodity in members:
            distance, drop_cost = tree.distance[network.destination[commodity]], scales.drop_cost[commodity]
            if demand[commodity] > 0:
                paid += demand[commodity] * min(distance, drop_cost)
                if distance < drop_cost:
                    _list_path(network, tree, traffic, commodity)
                _level(network, scales, traffic, commodity, cost, demand[commodity], drop_cost)
    return paid


@view
def _path(traffic: Traffic, commodity: int, path: int) -> Indices:
    return traffic.arcs[commodity, path, : traffic.length[commodity, path]]


@inner
def _list_path(network: Network, tree: Tree, traffic: Traffic, commodity: int) -> None:
    """Put the tree's path into a slot without flow, unless it is listed or there is none."""
    vacant = 0
    for path in range(1, PATHS):
        is_same = traffic.share[commodity, path] > 0
        vacant = vacant if is_same else path
        for arc in _path(traffic, commodity, path):
            is_same &= tree.parent[network.head[arc]] == arc
        if is_same:
            return
    node, length = network.destination[commodity], 0
    while vacant and node != network.origin[commodity] and length < traffic.arcs.shape[2]:
        traffic.arcs[commodity, vacant, length] = tree.parent[node]
        node, length = network.tail[tree.parent[node]], length + 1
    traffic.length[commodity, vacant] = length if node == network.origin[commodity] else 0


@inner
def _level(
    network: Network,
    scales: Scales,
    traffic: Traffic,
    commodity: int,
    cost: Floats,
    demand: float,
    drop_cost: float,
) -> None:
    """Shift flow from each of the commodity's paths to the cheapest, by a Newton step."""
    cheapest, least, share = 0, drop_cost, traffic.share[commodity]
    for path in range(1, PATHS):
        if traffic.length[commodity, path]:
            price = _price(network, scales, _path(traffic, commodity, path), cost)
            if price < least:
                cheapest, least = path, price
    target = _path(traffic, commodity, cheapest)
    for path in range(PATHS):
        if path != cheapest and share[path] > 0:
            source = _path(traffic, commodity, path)
            gain = _price(network, scales, source, cost) if path else drop_cost
            gain -= _price(network, scales, target, cost) if cheapest else drop_cost
            amount = _worth_shifting(network, scales, source, target, gain, demand * share[path])
            _load(network, scales, source, -amount)
            _load(network, scales, target, amount)
            moved = amount / demand if amount < demand * share[path] else share[path]
            share[path], share[cheapest] = share[path] - moved, share[cheapest] + moved
    for path in range(PATHS):
        traffic.length[commodity, path] *= share[path] > 0


@inner
def _worth_shifting(
    network: Network, scales: Scales, source: Indices, target: Indices, gain: float, most: float
) -> float:
    for arc in target:
        scales.mark[arc >> network.shift] += 1
    slope = 1e-300
    for arc in source:
        edge = arc >> network.shift
        slope += scales.stiffness[edge] * (scales.mark[edge] == 0) * (scales.pressure[edge] > 0)
        scales.mark[edge] = 0
    for arc in target:
        edge = arc >> network.shift
        slope += scales.stiffness[edge] * scales.mark[edge] * (scales.pressure[edge] > 0)
    amount = min(max(gain, 0.0) / slope, most)
    for arc in target:  # one that fills on the way counts from there on
        edge = arc >> network.shift
        if scales.mark[edge] and -amount * scales.stiffness[edge] < scales.pressure[edge] <= 0:
            gain, slope = gain - scales.pressure[edge], slope + scales.stiffness[edge]
            amount = min(amount, gain / slope)
        scales.mark[edge] = 0
    scales.work[0] += 2 * (len(source) + len(target))
    return amount


@inner
def _price(network: Network, scales: Scales, arcs: Indices, cost: Floats) -> float:
    price = 0.0
    for arc in arcs:
        price += cost[arc] + max(scales.pressure[arc >> network.shift], 0.0)
    scales.work[0] += len(arcs)
    return price


@inner
def _load(network: Network, scales: Scales, arcs: Indices, amount: float) -> None:
    for arc in arcs:
        scales.pressure[arc >> network.shift] += scales.stiffness[arc >> network.shift] * amount
