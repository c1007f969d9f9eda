"""Annealing which links to have, judged by what the loads of shortest paths would cost, losses included."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import inner, kernel
from solver.draws import Dice, below, exponential
from solver.improve.trunks.detours import Detours, Traffic, route_all
from solver.network.graph import Graph, set_edge

LONGEST_MOVE = 4


class Tariff(NamedTuple):
    """What loads cost. Tables are [unit, level]."""

    first: Ints  # [unit], its first edge
    size: Ints  # [unit], its levels
    capacity: Floats
    cost: Floats
    overload: Floats  # [unit], for each unit of load above the largest level
    used: Floats  # [rule, unit, level], weighted in money
    allowed: Floats  # [rule]


class Walk(NamedTuple):
    links: Ints  # those that may be toggled
    ends: Ints  # [link, 2]
    start: Ints  # [node], in `around`
    around: Ints  # the links that may be toggled at each node
    move: Ints  # the links last toggled
    level: Ints  # [unit]
    load: Floats  # [unit], the highest under any scenario or loss
    best: Bools  # [edge]
    best_load: Floats  # [unit]


@kernel
def anneal(
    traffic: Traffic,
    detours: Detours,
    graph: Graph,
    tariff: Tariff,
    walk: Walk,
    steps: int,
    heat: float,
    cooling: float,
    steepness: float,
    dice: Dice,
    halt: Ints,
) -> float:
    """The least cost seen, with its links and loads in `walk`; inf if all strand some demand."""
    current = least = np.inf
    for step in range(steps + 1):
        if halt[0]:
            break
        size = _draw_move(graph, tariff, walk, dice) if step else 0
        cost = route_all(traffic, detours, graph)
        if cost < np.inf:
            cost += _cost_of_loads(detours, tariff, walk, steepness)
        if cost < current + heat * exponential(dice):
            current = cost
            if cost < least:
                least = cost
                for edge in range(len(walk.best)):
                    walk.best[edge] = graph.built[edge]
                for unit in range(len(walk.load)):
                    walk.best_load[unit] = walk.load[unit]
        else:
            for position in range(size):
                _toggle(graph, tariff.first, walk.move[position])
        heat *= cooling
    return least


@inner
def _toggle(graph: Graph, first: Ints, link: int) -> None:
    for edge in range(first[link], first[link + 1]):
        set_edge(graph, edge, not graph.built[edge])


@inner
def _draw_move(graph: Graph, tariff: Tariff, walk: Walk, dice: Dice) -> int:
    """Toggle the links of a short trail that are in turn built and not. Returns how many."""
    link = walk.links[below(dice, len(walk.links))]
    node, size = walk.ends[link, below(dice, 2)], 0
    for _ in range(1 + below(dice, LONGEST_MOVE)):
        _toggle(graph, tariff.first, link)
        walk.move[size], last, choices = link, link, 0
        size += 1
        for position in range(walk.start[node], walk.start[node + 1]):
            other = walk.around[position]
            if other != last and graph.built[tariff.first[other]] == graph.built[tariff.first[last]]:
                choices += 1
                link = other if below(dice, choices) == 0 else link
        if choices == 0:
            break
        node = walk.ends[link, 0] + walk.ends[link, 1] - node
    return size


@inner
def _cost_of_loads(detours: Detours, tariff: Tariff, walk: Walk, steepness: float) -> float:
    """A level that is partly needed is paid for in full at a `steepness` of 1, and in proportion at 0."""
    total = 0.0
    for unit in range(len(tariff.size)):
        load, level = 0.0, 0
        for edge in range(tariff.first[unit], tariff.first[unit + 1]):
            load = max(load, detours.peak[edge])
        while level + 1 < tariff.size[unit] and tariff.capacity[unit, level] < load:
            level += 1
        walk.load[unit], walk.level[unit] = load, level
        spare = tariff.capacity[unit, level] - load
        total += tariff.cost[unit, level] - min(spare, 0.0) * tariff.overload[unit]
        if spare > 0 and level > 0 and tariff.capacity[unit, level - 1] > 0:
            step = tariff.capacity[unit, level] - tariff.capacity[unit, level - 1]
            total -= (
                (1 - steepness) * spare / step * (tariff.cost[unit, level] - tariff.cost[unit, level - 1])
            )
    for rule in range(len(tariff.allowed)):
        excess = -tariff.allowed[rule]
        for unit in range(len(tariff.size)):
            excess += tariff.used[rule, unit, walk.level[unit]]
        total += max(excess, 0.0)
    return total
