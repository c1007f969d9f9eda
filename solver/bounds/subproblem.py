"""The Lagrangian of flow conservation and of the cuts: a continuous knapsack for each edge and scenario.

An item is one commodity in one scenario, numbered `scenario * commodities + commodity`. A vector of
multipliers holds a potential for each node and item, then a price for each cut.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Bools, Floats, Indices, Ints
from solver.bounds.headings import Offers, find_rent, surplus_above
from solver.compiled import inner, vector_kernel
from solver.network.arrays import Network, along


class Cuts(NamedTuple):
    """Cut `c` says that its `coefficient`s of the built `edges`, both from `start[c]`, sum to at least 1."""

    start: Ints
    edges: Indices
    coefficient: Floats


class Subproblem(NamedTuple):
    weight: Floats  # [item], its scenario's probability
    demand: Floats  # [item]
    penalty: Floats  # [item]
    unit_cost: NDArray[np.float32]  # [arc, item|1], rounded down
    edge_cost: Floats  # [edge]
    allowed: Bools  # [edge]
    forced: Bools  # [edge]
    reduced_cost: Floats  # [edge], at most what building it adds; below 0, or forced, it is built
    most_room: Floats  # [edge], its largest capacity, at most the total demand
    rent: Floats  # [edge], the mean gain of the last unit that fitted, when it was last filled
    gain: Floats  # [way, item], per unit on the edge in hand
    amount: Floats  # [item]
    picks: Indices  # [commodity]
    stream_start: Ints  # as in `Offers`; empty where no two commodities must cross an edge the same way
    way: Floats  # as in `Offers`
    stream_rent: Floats  # [edge, scenario], what `find_rent` last found
    spent: Floats  # [item], its routing cost summed over evaluations; empty where nobody asks


@inner
def evaluate(
    network: Network, problem: Subproblem, cuts: Cuts, multipliers: Floats, gradient: Floats
) -> float:
    """The Lagrangian's value, a lower bound. Fills in a subgradient and the reduced costs."""
    items, prices = len(problem.demand), network.num_nodes * len(problem.demand)
    for index in range(len(gradient)):
        gradient[index] = 0.0
    value = _serve_demands(network, problem, multipliers, gradient)
    for edge in range(len(problem.edge_cost)):
        problem.reduced_cost[edge] = problem.edge_cost[edge] if problem.allowed[edge] else np.inf
    for cut in range(len(cuts.start) - 1):
        value += multipliers[prices + cut]
        for entry in range(cuts.start[cut], cuts.start[cut + 1] if multipliers[prices + cut] else 0):
            problem.reduced_cost[cuts.edges[entry]] -= multipliers[prices + cut] * cuts.coefficient[entry]
    for edge in range(len(problem.edge_cost)):
        if not problem.allowed[edge]:
            continue
        arc = edge << network.shift
        tail, head = network.tail[arc] * items, network.head[arc] * items
        at_tail, at_head = multipliers[tail : tail + items], multipliers[head : head + items]
        saving = _find_gains(problem, arc, network.shift, at_tail, at_head)
        if len(problem.stream_start):
            saving = _fill_by_streams(network, problem, edge, saving)
        else:
            if saving > problem.reduced_cost[edge]:
                saving = _saving_under_rent(problem, edge, len(network.origin))
            if saving > problem.reduced_cost[edge] or problem.forced[edge]:
                saving = _fill_edge(network, problem, edge)
        problem.reduced_cost[edge] -= saving
        if problem.reduced_cost[edge] < 0 or problem.forced[edge]:
            value += problem.reduced_cost[edge]
            _send(problem, gradient[tail : tail + items], gradient[head : head + items])
            for item in range(len(problem.spent)):
                way = network.shift * (problem.gain[1, item] < 0)
                cost = problem.unit_cost[arc + way, along(problem.unit_cost.shape[1], item)]
                problem.spent[item] += problem.amount[item] * cost
    for cut in range(len(cuts.start) - 1):
        gradient[prices + cut] = 1.0
        for entry in range(cuts.start[cut], cuts.start[cut + 1]):
            edge = cuts.edges[entry]
            gradient[prices + cut] -= cuts.coefficient[entry] * (
                problem.reduced_cost[edge] < 0 or problem.forced[edge]
            )
    return value


@inner
def _serve_demands(network: Network, problem: Subproblem, potential: Floats, gradient: Floats) -> float:
    items, commodities, value = len(problem.demand), len(network.origin), 0.0
    for commodity in range(commodities):
        origin, destination = network.origin[commodity] * items, network.destination[commodity] * items
        for item in range(commodity, items, commodities):
            rise, penalty = potential[destination + item] - potential[origin + item], problem.penalty[item]
            if penalty < np.inf and rise > problem.weight[item] * penalty:
                value += problem.demand[item] * problem.weight[item] * penalty
                if len(problem.spent):
                    problem.spent[item] += problem.demand[item] * penalty
            else:
                value += problem.demand[item] * rise
                gradient[destination + item] += problem.demand[item]
                gradient[origin + item] -= problem.demand[item]
    return value


@vector_kernel
def _find_gains(problem: Subproblem, arc: int, shift: int, at_tail: Floats, at_head: Floats) -> float:
    """Each item's gain on its better way over the edge. Returns the saving if capacity were no limit."""
    forward, backward = problem.unit_cost[arc], problem.unit_cost[arc + shift]
    gain, sign, saving = problem.gain[0], problem.gain[1], 0.0
    varies = len(forward) > 1
    for item in range(len(gain)):
        rise = at_head[item] - at_tail[item]
        cost = (
            (forward[item] if rise > 0 else backward[item])
            if varies
            else (forward[0] if rise > 0 else backward[0])
        )
        gain[item] = max((abs(rise) if shift else rise) - problem.weight[item] * cost, 0.0)
        sign[item] = 1.0 if rise > 0 else -1.0
        saving += gain[item] * problem.demand[item]
    return saving


@vector_kernel
def _saving_under_rent(problem: Subproblem, edge: int, commodities: int) -> float:
    """At least the saving, whatever the rent, since it is the knapsacks' dual; far quicker to find."""
    gain, room, rent = problem.gain[0], problem.most_room[edge], problem.rent[edge]
    saving = weight = 0.0
    for item in range(len(gain)):
        saving += max(gain[item] - rent * problem.weight[item], 0.0) * min(problem.demand[item], room)
        weight += problem.weight[item]
    return float(saving + rent * room * weight / commodities)


@vector_kernel
def _fill_edge(network: Network, problem: Subproblem, edge: int) -> float:
    """Fill the edge with the items of the highest gain in each scenario. Returns the saving."""
    commodities, gain, saving = len(network.origin), problem.gain[0], 0.0
    problem.rent[edge] = 0.0
    for scenario in range(len(network.demand)):
        room = network.capacity[along(len(network.capacity), scenario), edge]
        count, wanted, value = 0, 0.0, 0.0
        first = scenario * commodities
        for item in range(np.uint64(first), np.uint64(first + commodities)):
            amount = problem.amount[item] = problem.demand[item] if gain[item] > 0 else 0.0
            wanted += amount
            value += amount * gain[item]
        if wanted > room:
            for item in range(np.uint64(first), np.uint64(first + commodities)):
                problem.picks[count] = item
                count += gain[item] > 0
            value, last_gain = _ration(problem, count, room)
            problem.rent[edge] += last_gain if count > 1 else 0.0
        saving += value
    return saving


@inner
def _fill_by_streams(network: Network, problem: Subproblem, edge: int, saving: float) -> float:
    """Lower a bound on the saving, by the last rents and then by filling, until the edge does not pay."""
    rent, commodities = problem.stream_rent[edge], len(network.origin)
    for fills in range(2):
        if saving <= problem.reduced_cost[edge] and not problem.forced[edge]:
            break
        saving = 0.0
        for scenario in range(len(rent)):
            first, end = scenario * commodities, (scenario + 1) * commodities
            room = min(
                network.capacity[along(len(network.capacity), scenario), edge], problem.most_room[edge]
            )
            gain, sign = problem.gain[0][first:end], problem.gain[1][first:end]
            offers = Offers(problem.stream_start, gain, sign, problem.demand[first:end], room, problem.way)
            if fills:
                value, rent[scenario] = find_rent(offers, rent[scenario], problem.amount[first:end])
            else:
                value = surplus_above(offers, rent[scenario])[0] + rent[scenario] * room
            saving += value
    return saving


@inner
def _ration(problem: Subproblem, count: int, room: float) -> tuple[float, float]:
    """Cut the picked items' amounts down to `room`, by partitioning on gain instead of sorting.

    Returns their saving, and the gain of the last one that got any room.
    """
    gain, picks, amount = problem.gain[0], problem.picks, problem.amount
    low, high, saving, last_gain = 0, count, 0.0, 0.0
    while low < high:
        middle = picks[(low + high) // 2]
        picks[(low + high) // 2] = picks[high - 1]
        split, wanted, value = low, 0.0, 0.0
        for position in range(low, high - 1):
            item = picks[position]
            better = gain[item] > gain[middle]
            picks[position] = picks[split]
            picks[split] = item
            split += better
            wanted += better * amount[item]
            value += better * amount[item] * gain[item]
        if wanted < room:
            amount[middle] = min(amount[middle], room - wanted)
            room -= wanted + amount[middle]
            saving += value + amount[middle] * gain[middle]
            low, high, last_gain = split, high - 1, gain[middle]
            if room > 0:
                continue
            split = low
        else:
            amount[middle] = 0.0
            high -= 1
        for position in range(split, high):
            amount[picks[position]] = 0.0
        high = split
    return saving, last_gain


@vector_kernel
def _send(problem: Subproblem, at_tail: Floats, at_head: Floats) -> None:
    sign = problem.gain[1]
    for item in range(len(sign)):
        at_tail[item] += sign[item] * problem.amount[item]
        at_head[item] -= sign[item] * problem.amount[item]
