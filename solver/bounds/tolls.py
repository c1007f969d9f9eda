"""A scenario's cost under any tolls on capacity, and the cut on the design that follows.

Each commodity buys its cheapest lanes as far as they are open, and capacity is paid back at its toll. That
is at most the scenario's cost whatever the tolls, so a cut is valid however roughly they were found.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.bounds.lanes import Lanes, Scratch
from solver.compiled import inner, kernel, vector_kernel
from solver.network.arrays import Network, arc_costs
from solver.network.paths import grow_tree

MOMENTUM = 0.6
LAST_STEP = 0.03  # as a share of the first
SPARE_LANES = 3  # that a commodity keeps in view beyond those it first buys


class Point(NamedTuple):
    """One scenario, under decisions that need not be whole."""

    scenario: int
    drop_cost: Floats  # [commodity]
    opening: Floats  # [edge + 1]
    capacity: Floats  # [edge]
    toll: Floats  # [edge], inf where the scenario has closed it


@kernel
def adjust_tolls(
    network: Network, lanes: Lanes, scratch: Scratch, point: Point, memory: Floats, step: float, turns: int
) -> None:
    """Move each toll with its edge's recent overload, in units of its usual size. Keeps the best."""
    best, trend, squares, highest = memory[0], memory[1], memory[2], -np.inf
    for turn in range(turns):
        value = _serve(network, lanes, scratch, point, turn == 0)
        is_best, highest, length = value > highest, max(value, highest), step * LAST_STEP ** (turn / turns)
        for at, edge in enumerate(lanes.limited):
            best[at] = point.toll[edge] if is_best else best[at]
            excess = scratch.load[edge] - point.capacity[edge]
            excess = excess if point.toll[edge] > 0 else max(excess, -abs(trend[at]))
            trend[at] = MOMENTUM * trend[at] + (1 - MOMENTUM) * excess
            squares[at] += (excess * excess - squares[at]) / (turn + 1)
            point.toll[edge] = max(point.toll[edge] + length * trend[at] / (squares[at] ** 0.5 + 1e-300), 0.0)
    for at, edge in enumerate(lanes.limited):
        point.toll[edge] = best[at]


@kernel
def toll_closed_edges(network: Network, lanes: Lanes, scratch: Scratch, point: Point) -> None:
    """Give each edge that the decisions close the least toll at which it would be no shortcut."""
    tree, needed = scratch.tree, scratch.load
    for edge in lanes.limited:
        is_closed = point.capacity[edge] == 0 and point.toll[edge] < np.inf
        needed[edge] = 0.0 if is_closed else -1.0
        point.toll[edge] = np.inf if is_closed else point.toll[edge]
    for stream in range(len(lanes.stream_start) - 1):
        members = lanes.stream_members[lanes.stream_start[stream] : lanes.stream_start[stream + 1]]
        cost, ceiling = arc_costs(network, point.scenario, members[0]), 0.0
        scratch.work[0] += grow_tree(lanes.whole, tree, network.origin[members[0]], cost, point.toll, np.inf)
        for commodity in members:
            if network.demand[point.scenario, commodity] > 0:
                paid = min(tree.distance[network.destination[commodity]], point.drop_cost[commodity])
                ceiling = max(ceiling, paid)
        for edge in lanes.limited:
            for arc in range(edge << network.shift, (edge + (needed[edge] >= 0)) << network.shift):
                rise = min(tree.distance[network.head[arc]], ceiling) - tree.distance[network.tail[arc]]
                needed[edge] = max(needed[edge], rise - cost[arc])
        scratch.work[0] += len(lanes.limited)
    for edge in lanes.limited:
        if needed[edge] >= 0:
            point.toll[edge] = 0.0 if lanes.is_last[edge] and point.opening[edge] == 0 else needed[edge]


@kernel
def find_cut(network: Network, lanes: Lanes, scratch: Scratch, point: Point, saving: Floats) -> float:
    """The cost is at least the result, less `toll · capacity`, less `saving · opening`, on any design.

    What a depot would save is left in its offers, for `price_depot`.
    """
    _serve(network, lanes, scratch, point, True)
    tree, demand, total = scratch.tree, network.demand[point.scenario], 0.0
    for edge in lanes.limited:
        scratch.offers[edge] = 0
    for stream in range(len(lanes.stream_start) - 1):
        members = lanes.stream_members[lanes.stream_start[stream] : lanes.stream_start[stream + 1]]
        cost = arc_costs(network, point.scenario, members[0])
        scratch.work[0] += grow_tree(lanes.inland, tree, network.origin[members[0]], cost, point.toll, np.inf)
        for commodity in members:
            if demand[commodity] == 0:
                continue
            hub, worth = lanes.hub[commodity], scratch.worth[commodity]
            total += demand[commodity] * min(
                worth + _trunk_price(network, lanes, point, cost, commodity), point.drop_cost[commodity]
            )
            for lane in range(lanes.start[hub], lanes.start[hub + 1]):
                arc, gate = lanes.arc[lane], lanes.gate[lane]
                gain = worth - tree.distance[lanes.tail[lane]] - cost[arc] - point.toll[arc >> network.shift]
                if lanes.is_depot[gate] and gain + point.toll[gate] > 0:
                    place = lanes.bucket[gate] + scratch.offers[gate]
                    scratch.gain[place], scratch.amount[place] = gain + point.toll[gate], demand[commodity]
                    scratch.offers[gate] += 1
                elif gain > 0:
                    saving[gate] += gain * demand[commodity]
            scratch.work[0] += lanes.start[hub + 1] - lanes.start[hub]
    return float(total - saving[-1])


@kernel
def price_depots(
    lanes: Lanes, scratch: Scratch, depots: Ints, room: Floats, toll: Floats, saving: Floats
) -> None:
    """For each depot with that `room`: the toll that just fills it, and what its offers gain above that."""
    for row in range(len(depots)):
        first = lanes.bucket[depots[row]]
        end, low, high = first + scratch.offers[depots[row]], 0.0, 0.0
        gain, amount = scratch.gain[first:end], scratch.amount[first:end]
        for offer in range(len(gain)):
            high = max(high, gain[offer])
        is_full = _wanted_above(gain, amount, 0.0) > room[row]
        for _ in range(20 * is_full):
            middle = (low + high) / 2
            low, high = (middle, high) if _wanted_above(gain, amount, middle) > room[row] else (low, middle)
        toll[row], saving[row] = high * is_full, 0.0
        for offer in range(len(gain)):
            saving[row] += max(gain[offer] - toll[row], 0.0) * amount[offer]
        scratch.work[0] += len(gain) * (1 + 4 * is_full)


@vector_kernel
def _wanted_above(gain: Floats, amount: Floats, toll: float) -> float:
    wanted = 0.0
    for offer in range(len(gain)):
        wanted += amount[offer] if gain[offer] > toll else 0.0
    return wanted


@inner
def _trunk_price(network: Network, lanes: Lanes, point: Point, cost: Floats, commodity: int) -> float:
    arc = lanes.trunk[commodity]
    return float(cost[arc] + point.toll[arc >> network.shift]) if arc >= 0 else 0.0


@inner
def _serve(network: Network, lanes: Lanes, scratch: Scratch, point: Point, looks_around: bool) -> float:
    """The cost under the tolls, less what they pay back. Leaves the loads, and each commodity's worth.

    Unless it `looks_around`, each commodity keeps to the lanes that were its cheapest when it last did.
    """
    tree, demand, value = scratch.tree, network.demand[point.scenario], 0.0
    for edge in lanes.limited:
        scratch.load[edge] = 0.0
        value -= point.toll[edge] * point.capacity[edge] if point.toll[edge] < np.inf else 0.0
    for stream in range(len(lanes.stream_start) - 1):
        members = lanes.stream_members[lanes.stream_start[stream] : lanes.stream_start[stream + 1]]
        cost, origin = arc_costs(network, point.scenario, members[0]), network.origin[members[0]]
        scratch.work[0] += grow_tree(lanes.inland, tree, origin, cost, point.toll, np.inf)
        for commodity in members:
            if demand[commodity] > 0:
                if looks_around:
                    _list_lanes(network, lanes, scratch, point, cost, commodity)
                value += demand[commodity] * _buy(network, lanes, scratch, point, cost, commodity)
        for start in range(network.num_nodes):
            amount, node = scratch.passing[start], start
            scratch.passing[start] = 0.0
            while amount > 0 and node != origin:
                scratch.load[tree.parent[node] >> network.shift] += amount
                node = network.tail[tree.parent[node]]
    scratch.work[0] += len(lanes.limited)
    return value


@inner
def _list_lanes(
    network: Network, lanes: Lanes, scratch: Scratch, point: Point, cost: Floats, commodity: int
) -> None:
    """The commodity's cheapest open lanes in order: enough for all its demand, and a few more."""
    hub, offer, count = lanes.hub[commodity], scratch.offer, 0
    listed = scratch.listed[lanes.list_start[commodity] : lanes.list_start[commodity + 1]]
    for lane in range(lanes.start[hub], lanes.start[hub + 1]):
        arc = lanes.arc[lane]
        offer[count] = scratch.tree.distance[lanes.tail[lane]] + cost[arc] + point.toll[arc >> network.shift]
        listed[count] = lane
        count += (offer[count] < np.inf) & (point.opening[lanes.gate[lane]] > 0)
    size, opened, spare = 0, 0.0, SPARE_LANES
    while size < count and spare:
        cheapest = size
        for other in range(size + 1, count):
            cheapest = other if offer[other] < offer[cheapest] else cheapest
        offer[cheapest], listed[size], listed[cheapest] = offer[size], listed[cheapest], listed[size]
        spare -= opened >= 1
        opened += point.opening[lanes.gate[listed[size]]]
        size += 1
    scratch.list_size[commodity] = size
    scratch.work[0] += 5 + len(listed) // 2 + size * count // 3


@inner
def _buy(
    network: Network, lanes: Lanes, scratch: Scratch, point: Point, cost: Floats, commodity: int
) -> float:
    """Fill one commodity's cheapest listed lanes first, and return its mean price."""
    demand, offer, count = (
        network.demand[point.scenario, commodity],
        scratch.offer,
        scratch.list_size[commodity],
    )
    listed, on_trunk = (
        scratch.listed[lanes.list_start[commodity] :],
        _trunk_price(network, lanes, point, cost, commodity),
    )
    for at in range(count):
        lane, place = listed[at], at
        arc = lanes.arc[lane]
        price = scratch.tree.distance[lanes.tail[lane]] + cost[arc] + point.toll[arc >> network.shift]
        while place and offer[place - 1] > price:
            offer[place], listed[place] = offer[place - 1], listed[place - 1]
            place -= 1
        offer[place], listed[place] = price, lane
    left, paid, limit = 1.0, 0.0, point.drop_cost[commodity] - on_trunk
    for at in range(count):
        if left <= 1e-9 or offer[at] >= limit:
            break
        lane, scratch.worth[commodity] = listed[at], offer[at]
        share = min(left, point.opening[lanes.gate[lane]])
        scratch.passing[lanes.tail[lane]] += share * demand
        scratch.load[lanes.arc[lane] >> network.shift] += share * demand
        left, paid = left - share, paid + share * (offer[at] + on_trunk)
    scratch.work[0] += 5 + count
    if left > 1e-9:
        scratch.worth[commodity] = limit if limit > -np.inf else -1.0
    if lanes.trunk[commodity] >= 0:
        scratch.load[lanes.trunk[commodity] >> network.shift] += (1 - left) * demand
    return float(paid + left * point.drop_cost[commodity] * (left > 1e-9))
