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

LONGER, SHORTER = 1.25, 0.5  # what a toll's step does when its direction lasts, and when it turns


class Point(NamedTuple):
    """One scenario, under decisions that need not be whole."""

    scenario: int
    drop_cost: Floats  # [commodity]
    opening: Floats  # [edge + 1]
    capacity: Floats  # [edge]
    toll: Floats  # [edge], inf where the scenario has closed it


@kernel
def adjust_tolls(
    network: Network, lanes: Lanes, scratch: Scratch, point: Point, step: Floats, best: Floats, turns: int
) -> None:
    """Raise the tolls of overloaded edges and lower the others, each by its signed `step`. Keeps the best."""
    highest = -np.inf
    for _ in range(turns):
        value = _serve(network, lanes, scratch, point)
        is_best, highest = value > highest, max(value, highest)
        for edge in lanes.limited:
            best[edge] = point.toll[edge] if is_best else best[edge]
            excess = scratch.load[edge] - point.capacity[edge]
            if excess > 0 or (excess < 0 and point.toll[edge] > 0):
                step[edge] *= LONGER if excess * step[edge] > 0 else -SHORTER
                point.toll[edge] = max(point.toll[edge] + step[edge], 0.0)
    for edge in lanes.limited:
        point.toll[edge] = best[edge]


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
    _serve(network, lanes, scratch, point)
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
        for _ in range(30 * is_full):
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
def _serve(network: Network, lanes: Lanes, scratch: Scratch, point: Point) -> float:
    """The cost under the tolls, less what they pay back. Leaves the loads, and each commodity's worth."""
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
def _buy(
    network: Network, lanes: Lanes, scratch: Scratch, point: Point, cost: Floats, commodity: int
) -> float:
    """Fill one commodity's cheapest lanes first, and return its mean price."""
    hub, demand, toll = lanes.hub[commodity], network.demand[point.scenario, commodity], point.toll
    on_trunk, count = _trunk_price(network, lanes, point, cost, commodity), 0
    limit = point.drop_cost[commodity] - on_trunk
    for lane in range(lanes.start[hub], lanes.start[hub + 1]):
        arc = lanes.arc[lane]
        price = scratch.tree.distance[lanes.tail[lane]] + cost[arc] + toll[arc >> network.shift]
        scratch.offer[count], scratch.offered[count] = price, lane
        count += (price < limit) & (point.opening[lanes.gate[lane]] > 0)
    scratch.work[0] += 5 + (lanes.start[hub + 1] - lanes.start[hub]) // 2
    left, paid = 1.0, 0.0
    while count and left > 1e-9:
        cheapest, price = 0, scratch.offer[0]
        for offer in range(1, count):
            cheapest, price = (
                (offer, scratch.offer[offer]) if scratch.offer[offer] < price else (cheapest, price)
            )
        lane, count = scratch.offered[cheapest], count - 1
        scratch.offer[cheapest], scratch.offered[cheapest] = scratch.offer[count], scratch.offered[count]
        share, scratch.worth[commodity] = min(left, point.opening[lanes.gate[lane]]), price
        scratch.passing[lanes.tail[lane]] += share * demand
        scratch.load[lanes.arc[lane] >> network.shift] += share * demand
        left, paid = left - share, paid + share * (price + on_trunk)
        scratch.work[0] += 3 + count // 3
    if left > 1e-9:
        scratch.worth[commodity] = limit if limit > -np.inf else -1.0
    if lanes.trunk[commodity] >= 0:
        scratch.load[lanes.trunk[commodity] >> network.shift] += (1 - left) * demand
    return float(paid + left * point.drop_cost[commodity] * (left > 1e-9))
