"""A commodity's block of paths, the flow on them, and the improvement routine (§3.3)."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiled import kernel

TOLERANCE = 1e-9  # amounts below this share of a commodity's demand are rounding


class Block(NamedTuple):
    """The paths open to the commodity at hand, one in each slot."""

    edges: Ints  # [slot, step]
    size: Ints  # [slot]
    mean_cost: Floats  # [slot], expected cost of a unit
    flow: Floats  # [slot, scenario], for the slots that were drawn
    room: Floats  # [scenario, edge], the capacity that all blocks so far leave


@kernel
def room_on(block: Block, slot: int, scenario: int) -> float:
    room = np.inf
    for step in range(block.size[slot]):
        room = min(room, block.room[scenario, block.edges[slot, step]])
    return room


@kernel
def set_flow(block: Block, slot: int, scenario: int, amount: float) -> None:
    for step in range(block.size[slot]):
        block.room[scenario, block.edges[slot, step]] -= amount - block.flow[slot, scenario]
    block.flow[slot, scenario] = amount


@kernel
def redistribute(block: Block, drawn: Ints, scenarios: int, before: Floats) -> None:
    """Sort the drawn paths by cost and fill them again, cheapest first.

    Paths can share edges, so the new flow may carry less or cost more; the scenario then keeps its old one.
    """
    for end in range(1, len(drawn)):
        place = end
        while place > 0 and block.mean_cost[drawn[place]] < block.mean_cost[drawn[place - 1]]:
            drawn[place], drawn[place - 1] = drawn[place - 1], drawn[place]
            place -= 1
    for scenario in range(scenarios):
        carried = saving = 0.0
        for place in range(len(drawn)):
            slot = drawn[place]
            before[slot] = block.flow[slot, scenario]
            carried += before[slot]
            set_flow(block, slot, scenario, 0.0)
        left = carried
        for place in range(len(drawn)):
            slot = drawn[place]
            amount = min(left, room_on(block, slot, scenario))
            if amount > TOLERANCE * carried:
                set_flow(block, slot, scenario, amount)
                left -= amount
            saving += (before[slot] - block.flow[slot, scenario]) * block.mean_cost[slot]
        if left > TOLERANCE * carried or saving < 0:
            for place in range(len(drawn)):
                set_flow(block, drawn[place], scenario, before[drawn[place]])
