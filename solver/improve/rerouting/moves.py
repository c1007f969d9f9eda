"""A move takes the parcels off an edge and a stretch on each side, and finds each a way again."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Indices, Ints
from solver.compiled import inner, kernel, view
from solver.draws import Dice, below, exponential, uniform
from solver.improve.rerouting.finding import Finder, find_way
from solver.improve.rerouting.traffic import Parcels, Traffic, carry

REACH = 7.0  # the mean number of further steps on each side of the edge
BARRED = 0.4  # the chance that the edge may not be used again
SHARES = 0.2, 3.2  # of an opening that a parcel pays, as multiples of its part of what still waits
EXPECTED = 0.8  # the share of its old routing cost that a waiting parcel is taken to pay again


class Move(NamedTuple):
    """Each entry is a stretch of one parcel's path."""

    dice: Dice
    parcel: Ints  # [entry]
    first: Ints  # [entry], its first step
    end: Ints  # [entry], the step after its last
    arcs: Indices  # [entry, step], its new way
    length: Ints  # [entry], of that; 0 where the parcel goes unmet
    ends: Ints  # [2], the nodes of the stretch in hand


@kernel
def walk(parcels: Parcels, traffic: Traffic, finder: Finder, move: Move, heat: float, work: int) -> None:
    """Try moves at one temperature for `work`."""
    end, dice = traffic.work[0] + work, move.dice
    while traffic.work[0] < end:
        traffic.work[0] += 10
        edge, allowance = below(dice, len(traffic.users)), heat * exponential(dice)
        if uniform(dice) < 0.2:
            share = min(5 * uniform(dice), 1.0)
            route_whole(parcels, traffic, finder, move, below(dice, len(parcels.mean)), share, allowance)
        if traffic.users[edge]:
            usual, share = finder.asking_price[edge], SHARES[0] + (SHARES[1] - SHARES[0]) * uniform(dice)
            finder.asking_price[edge] = np.inf if uniform(dice) < BARRED else usual
            _try(
                parcels,
                traffic,
                finder,
                move,
                _list_stretches(parcels, traffic, move, edge),
                share,
                allowance,
            )
            finder.asking_price[edge] = usual


@kernel
def route_whole(
    parcels: Parcels,
    traffic: Traffic,
    finder: Finder,
    move: Move,
    parcel: int,
    share: float,
    allowance: float,
) -> None:
    """Give one parcel its cheapest path, where it pays that `share` of what it opens."""
    move.parcel[0], move.first[0], move.end[0] = parcel, 0, traffic.length[parcel]
    _try(parcels, traffic, finder, move, int(np.int64(1)), share, allowance)


@inner
def _list_stretches(parcels: Parcels, traffic: Traffic, move: Move, edge: int) -> int:
    """Those of all parcels on the edge, in a random order that favours the large. Returns their number."""
    count, crossings, dice = 0, traffic.crossings[edge], move.dice
    for parcel in range(len(crossings)):
        move.parcel[count] = parcel
        count += crossings[parcel] > 0
    traffic.work[0] += len(crossings) // 3 + 20 * count
    reach = 2 + int(REACH * exponential(dice))
    for entry in range(count):
        one, other = entry + below(dice, count - entry), entry + below(dice, count - entry)
        one = other if parcels.mean[move.parcel[other]] > parcels.mean[move.parcel[one]] else one
        parcel, step = move.parcel[one], 0
        move.parcel[one], move.parcel[entry] = move.parcel[entry], parcel
        while traffic.arcs[parcel, step] >> traffic.shift != edge:
            step += 1
        move.first[entry], move.end[entry] = (
            max(step - reach, 0),
            min(step + 1 + reach, traffic.length[parcel]),
        )
    return count


@view
def _stretch(traffic: Traffic, move: Move, entry: int) -> Indices:
    return traffic.arcs[move.parcel[entry], move.first[entry] : move.end[entry]]


@inner
def _try(
    parcels: Parcels, traffic: Traffic, finder: Finder, move: Move, count: int, share: float, allowance: float
) -> None:
    """Reroute the listed stretches, unless that adds more than `allowance` to the cost."""
    off, on, done = int(np.int64(-1)), int(np.int64(1)), 0 * count  # literals would compile twice
    change = waiting = expected = 0.0
    for entry in range(count):
        parcel, stretch = move.parcel[entry], _stretch(traffic, move, entry)
        change += carry(parcels, traffic, parcel, stretch, off) if len(stretch) else -parcels.penalty[parcel]
        waiting += parcels.mean[parcel]
        expected += _take_up(parcels, traffic, finder, move, entry)
    while done < count and change + expected <= allowance:
        parcel = move.parcel[done]
        expected -= _take_up(parcels, traffic, finder, move, done)
        kept = traffic.length[parcel] - (move.end[done] - move.first[done])
        limit = min(allowance - change - expected, np.inf if kept else parcels.penalty[parcel])
        own_share = min(share * parcels.mean[parcel] / max(waiting, parcels.mean[parcel]), 1.0)
        length = move.length[done] = find_way(parcels, traffic, finder, parcel, move.ends, own_share, limit)
        if length + kept > traffic.arcs.shape[1] or (kept and not length):
            break
        for step in range(length):
            move.arcs[done, step] = finder.way[step]
        way = move.arcs[done, :length]
        change += carry(parcels, traffic, parcel, way, on) if length else parcels.penalty[parcel]
        waiting -= parcels.mean[parcel]
        done += 1
    for entry in range(count):
        if done == count and change <= allowance:
            _splice(traffic, finder, move, entry)
        else:
            way = move.arcs[entry, : move.length[entry] if entry < done else 0]
            carry(parcels, traffic, move.parcel[entry], way, off)
            carry(parcels, traffic, move.parcel[entry], _stretch(traffic, move, entry), on)


@inner
def _take_up(parcels: Parcels, traffic: Traffic, finder: Finder, move: Move, entry: int) -> float:
    """Put a stretch's ends into the move. Returns about the least that it will pay for a new way."""
    parcel, stretch, paid = move.parcel[entry], _stretch(traffic, move, entry), 0.0
    move.ends[0] = finder.graph.near[stretch[0]] if len(stretch) else parcels.origin[parcel]
    move.ends[1] = np.int64(finder.graph.far[stretch[-1]]) if len(stretch) else parcels.destination[parcel]
    for arc in stretch:
        paid += traffic.unit_cost[parcels.cost_class[parcel], arc]
    return float(EXPECTED * paid * parcels.mean[parcel])


@inner
def _splice(traffic: Traffic, finder: Finder, move: Move, entry: int) -> None:
    parcel, first, length = move.parcel[entry], move.first[entry], move.length[entry]
    path, rest = traffic.arcs[parcel], traffic.length[parcel] - move.end[entry]
    for step in range(rest):
        finder.way[step] = path[move.end[entry] + step]
    for step in range(length + rest):
        path[first + step] = move.arcs[entry, step] if step < length else finder.way[step - length]
    traffic.length[parcel] = first + length + rest
