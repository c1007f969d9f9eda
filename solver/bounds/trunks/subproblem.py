"""The Lagrangian of flow conservation and of the cuts: each unit takes the level that its gains pay best.

A vector of multipliers holds a potential for each case, node and commodity, then a price for each cut.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Indices, Ints
from solver.compiled import inner, kernel


class Loading(NamedTuple):
    """What has to flow. A case is a scenario or a mean of some; its costs are weighted."""

    num_nodes: int
    shift: int
    tail: Ints  # [arc]
    head: Ints  # [arc]
    origin: Ints  # [commodity]
    destination: Ints  # [commodity]
    demand: Floats  # [case, commodity]
    penalty: Floats  # [case, commodity]
    unit_cost: Floats  # [case, arc, commodity|1]
    own: Floats  # [case, edge], the capacity that it has when open
    share: Floats  # [case, edge], of its modules' capacity


class Menu(NamedTuple):
    """What may be chosen. Tables are [unit, level]."""

    first: Ints  # [unit], its first edge
    opens_at: Ints  # [unit], its first level with any capacity
    low: Ints  # [unit], the lowest level allowed
    high: Ints  # [unit], the highest
    extra: Floats
    cost: Floats
    ends: Ints  # [link, 2], among the planner's nodes
    most_parts: int  # into which the links with capacity may leave those nodes


class Cuts(NamedTuple):
    """Cut `c` says that the `worth` of its `units`' levels, both from `start[c]`, reaches `need[c]`."""

    start: Ints
    units: Ints
    worth: Floats  # [entry, level]
    need: Floats


class Choice(NamedTuple):
    """Working memory, and the result in `level` and `net`."""

    level: Ints  # [unit]
    net: Floats  # [unit, level], its cost less its gains
    best_open: Ints  # [unit], the best level with capacity; -1 where none is allowed
    part: Ints  # [planner's node]
    picks: Indices  # [case, edge, position]: twice a commodity that gains, plus its way
    picked: Ints  # [case, edge]
    gain: Floats  # [position]
    amount: Floats  # [position]
    from_here: Floats  # [level], gains that it and all higher levels have
    ends: Ints  # a stack of the ends of unsorted runs of positions
    sums: Floats  # [depth, 2], their amounts and gains


@kernel
def evaluate(
    loading: Loading,
    menu: Menu,
    cuts: Cuts,
    choice: Choice,
    multipliers: Floats,
    gradient: Floats,
    halt: Ints,
) -> float:
    """The Lagrangian's value, a lower bound; -inf when halted. Fills in a subgradient."""
    prices = len(multipliers) - len(cuts.need)
    for index in range(len(gradient)):
        gradient[index] = 0.0
    value = _serve(loading, multipliers, gradient)
    for unit in range(len(menu.low)):
        if halt[0]:
            return -np.inf
        for level in range(menu.cost.shape[1]):
            choice.net[unit, level], choice.from_here[level] = menu.cost[unit, level], 0.0
        for edge in range(menu.first[unit], menu.first[unit + 1]):
            for case in range(len(loading.demand) if menu.high[unit] >= menu.opens_at[unit] else 0):
                _gather(loading, choice, multipliers, case, edge)
                _fill_levels(
                    menu, choice, unit, case, edge, loading.own[case, edge], loading.share[case, edge]
                )
        gained = 0.0
        for level in range(menu.high[unit] + 1):
            gained += choice.from_here[level]
            choice.net[unit, level] -= gained
    for cut in range(len(cuts.need)):
        price = multipliers[prices + cut]
        value += price * cuts.need[cut]
        for entry in range(cuts.start[cut], cuts.start[cut + 1] if price else 0):
            net, worth = choice.net[cuts.units[entry]], cuts.worth[entry]
            for level in range(len(net)):
                net[level] -= price * worth[level]
    value += _choose(menu, choice)
    for unit in range(len(menu.low)):
        if choice.level[unit] >= menu.opens_at[unit]:
            for edge in range(menu.first[unit], menu.first[unit + 1]):
                _send(loading, choice, edge, menu.extra[unit, choice.level[unit]], gradient)
    for cut in range(len(cuts.need)):
        gradient[prices + cut] = cuts.need[cut]
        for entry in range(cuts.start[cut], cuts.start[cut + 1]):
            gradient[prices + cut] -= cuts.worth[entry, choice.level[cuts.units[entry]]]
    return value


@inner
def _serve(loading: Loading, potential: Floats, gradient: Floats) -> float:
    value, commodities = 0.0, len(loading.origin)
    for case in range(len(loading.demand)):
        for commodity in range(commodities):
            origin = (case * loading.num_nodes + loading.origin[commodity]) * commodities + commodity
            end = (case * loading.num_nodes + loading.destination[commodity]) * commodities + commodity
            rise, demand = potential[end] - potential[origin], loading.demand[case, commodity]
            value += demand * min(rise, loading.penalty[case, commodity])
            if rise <= loading.penalty[case, commodity]:
                gradient[end] += demand
                gradient[origin] -= demand
    return value


@inner
def _gather(loading: Loading, choice: Choice, potential: Floats, case: int, edge: int) -> None:
    """List the commodities that gain by crossing the edge, each on its better way."""
    commodities, base, one = len(loading.origin), case * loading.num_nodes, edge << loading.shift
    other = one + loading.shift
    tail, head = (base + loading.tail[one]) * commodities, (base + loading.head[one]) * commodities
    back_tail, back_head = (
        (base + loading.tail[other]) * commodities,
        (base + loading.head[other]) * commodities,
    )
    at_tail, at_head, cost = potential[tail:], potential[head:], loading.unit_cost[case, one]
    at_back_tail, at_back_head = potential[back_tail:], potential[back_head:]
    back_cost, demand, picks = loading.unit_cost[case, other], loading.demand[case], choice.picks[case, edge]
    count, varies = np.uint64(0), np.uint64(len(cost) > 1)
    for commodity in range(np.uint64(commodities)):
        gain = at_head[commodity] - at_tail[commodity] - cost[commodity * varies]
        back = at_back_head[commodity] - at_back_tail[commodity] - back_cost[commodity * varies]
        picks[count] = commodity + commodity + np.uint64(back > gain)
        choice.gain[count], choice.amount[count] = max(gain, back), demand[commodity]
        count += np.uint64(max(gain, back) > 0)
    choice.picked[case, edge] = count


@inner
def _fill_levels(
    menu: Menu, choice: Choice, unit: int, case: int, edge: int, own: float, share: float
) -> None:
    """Take each level's gain off its net cost. The picks are sorted only where some level's capacity ends."""
    gain, amount, picks, sums = choice.gain, choice.amount, choice.picks[case, edge], choice.sums
    level, low, depth = max(menu.low[unit], menu.opens_at[unit]), 0, 0
    filled = gained = wanted = offered = 0.0
    choice.ends[0] = choice.picked[case, edge]
    for position in range(choice.ends[0]):
        wanted += amount[position]
        offered += amount[position] * gain[position]
    sums[0, 0], sums[0, 1] = wanted, offered
    while depth >= 0 and level <= menu.high[unit]:
        room, high = own + share * menu.extra[unit, level] - filled, choice.ends[depth]
        if sums[depth, 0] <= room or high == low:
            filled, gained, low = filled + sums[depth, 0], gained + sums[depth, 1], high
            depth -= 1
        elif high == low + 1:
            choice.net[unit, level] -= gained + room * gain[low]
            level += 1
        else:
            middle, split, wanted, offered = (low + high) >> 1, np.uint64(low), 0.0, 0.0
            pivot, size, pick = gain[middle], amount[middle], picks[middle]
            gain[middle], amount[middle], picks[middle] = gain[high - 1], amount[high - 1], picks[high - 1]
            for at in range(np.uint64(low), np.uint64(high - 1)):
                rate, units, which = gain[at], amount[at], picks[at]
                gain[at], amount[at], picks[at] = gain[split], amount[split], picks[split]
                gain[split], amount[split], picks[split] = rate, units, which
                split += np.uint64(rate > pivot)
                wanted += (rate > pivot) * units
                offered += (rate > pivot) * units * rate
            gain[high - 1], amount[high - 1], picks[high - 1] = gain[split], amount[split], picks[split]
            gain[split], amount[split], picks[split] = pivot, size, pick
            sums[depth, 0] -= wanted + size
            sums[depth, 1] -= offered + size * pivot
            choice.ends[depth + 1], sums[depth + 1, 0], sums[depth + 1, 1] = (
                np.int64(split) + 1,
                size,
                size * pivot,
            )
            choice.ends[depth + 2], sums[depth + 2, 0], sums[depth + 2, 1] = split, wanted, offered
            depth += 2
    if level <= menu.high[unit]:
        choice.from_here[level] += gained


@inner
def _choose(menu: Menu, choice: Choice) -> float:
    """The least net cost of levels that leave the nodes in few enough parts, by Kruskal's rule."""
    value, parts, net = 0.0, len(choice.part), choice.net
    for node in range(parts):
        choice.part[node] = node
    for unit in range(len(menu.low)):
        best, best_open = menu.low[unit], -1
        for level in range(menu.low[unit], menu.high[unit] + 1):
            best = level if net[unit, level] < net[unit, best] else best
            if level >= menu.opens_at[unit] and (best_open < 0 or net[unit, level] < net[unit, best_open]):
                best_open = level
        choice.level[unit], choice.best_open[unit] = best, best_open
        value += net[unit, best]
    while parts > menu.most_parts:
        least, cheapest = np.inf, -1
        for link in range(len(menu.ends)):
            if (
                choice.part[menu.ends[link, 0]] != choice.part[menu.ends[link, 1]]
                and choice.best_open[link] >= 0
            ):
                more = net[link, choice.best_open[link]] - net[link, choice.level[link]]
                if more < least:
                    least, cheapest = more, link
                if more == 0:
                    break
        if cheapest < 0:
            return np.inf
        value, parts, choice.level[cheapest] = value + least, parts - 1, choice.best_open[cheapest]
        kept, merged = choice.part[menu.ends[cheapest, 0]], choice.part[menu.ends[cheapest, 1]]
        for node in range(len(choice.part)):
            choice.part[node] = kept if choice.part[node] == merged else choice.part[node]
    return value


@inner
def _send(loading: Loading, choice: Choice, edge: int, extra: float, gradient: Floats) -> None:
    commodities = len(loading.origin)
    for case in range(len(loading.demand)):
        room, base = loading.own[case, edge] + loading.share[case, edge] * extra, case * loading.num_nodes
        for position in range(choice.picked[case, edge]):
            pick = choice.picks[case, edge, position]
            commodity, arc = pick >> 1, (edge << loading.shift) + (pick & 1)
            amount = min(loading.demand[case, commodity], room)
            gradient[(base + loading.tail[arc]) * commodities + commodity] += amount
            gradient[(base + loading.head[arc]) * commodities + commodity] -= amount
            room -= amount
            if room <= 0:
                break
