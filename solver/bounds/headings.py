"""The knapsack of an undirected edge, when each stream crosses it one way only.

Some optimal routing is of that kind, since opposite flows from one origin at the same costs cancel. Without
this, the relaxation serves a ring of places from both sides over edges that are each half built.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiled import inner, vector_kernel

MOST_TRIES = 8
NEAR_ENOUGH = 3e-3
BRACKET = 1.3


class Offers(NamedTuple):
    """What one scenario's commodities, stream after stream, would gain on an edge."""

    stream_start: Ints
    gain: Floats  # per unit
    sign: Floats  # 1 forwards, -1 backwards
    demand: Floats
    room: float
    way: Floats  # [too much flow, too little or the last try; stream], as in `sign`


@inner
def find_rent(offers: Offers, rent: float, amount: Floats) -> tuple[float, float]:
    """From a guess: at least the saving, and the rent on the room that proves it. `amount` nearly gains it.

    The dual is convex in the rent, so once it is bracketed, each try is where the two tangents meet.
    """
    room, way, saving, best_rent = offers.room, offers.way, np.inf, rent
    low, low_gain, low_wanted, high, high_gain, high_wanted = np.inf, 0.0, 0.0, np.inf, 0.0, 0.0
    for turn in range(MOST_TRIES):
        surplus, wanted = surplus_above(offers, rent)
        if surplus + rent * room < saving:
            saving, best_rent = surplus + rent * room, rent
        for stream in range(way.shape[1]):
            way[int(wanted <= room), stream] = way[2, stream]
        if wanted > room:
            low, low_gain, low_wanted = rent, surplus + rent * wanted, wanted
        else:
            high, high_gain, high_wanted = rent, surplus + rent * wanted, wanted
        if low == np.inf:
            rent, least = rent / BRACKET if turn == 0 else 0.0, high_gain
        else:
            meeting = max((low_gain - high_gain) / (low_wanted - high_wanted), 0.0)
            least = high_gain + meeting * (room - high_wanted)
            rent = min(meeting, rent * BRACKET) if turn == 0 and rent else meeting
        if saving - least <= NEAR_ENOUGH * saving:
            break
    _blend(
        offers, low, high, (room - high_wanted) / (low_wanted - high_wanted) if low < np.inf else 0.0, amount
    )
    return saving, best_rent


@vector_kernel
def surplus_above(offers: Offers, rent: float) -> tuple[float, float]:
    """The gain above `rent` with each stream on its better way, and the flow that has it."""
    stream_start, gain, sign, demand, _, way = offers
    surplus = wanted = 0.0
    for stream in range(len(stream_start) - 1):
        lean = net_flow = 0.0
        for item in range(np.uint64(stream_start[stream]), np.uint64(stream_start[stream + 1])):
            size, excess = demand[item], gain[item] - rent
            taken = size if excess > 0 else 0.0
            surplus += taken * excess
            lean += taken * excess * sign[item]
            wanted += taken
            net_flow += taken * sign[item]
        way[2, stream] = 1.0 if lean > 0 else -1.0
        surplus += abs(lean)
        wanted += way[2, stream] * net_flow
    return surplus / 2, wanted / 2


@vector_kernel
def _blend(offers: Offers, low: float, high: float, share: float, amount: Floats) -> None:
    """That `share` of the flow at the low rent, and the rest of that at the high one."""
    stream_start, gain, sign, demand, _, way = offers
    for stream in range(len(stream_start) - 1):
        low_way, high_way = way[0, stream], way[1, stream]
        for item in range(np.uint64(stream_start[stream]), np.uint64(stream_start[stream + 1])):
            signed = sign[item] * gain[item]
            part = (share if low_way * signed > low else 0.0) + (
                1 - share if high_way * signed > high else 0.0
            )
            amount[item] = part * demand[item]
