"""The paths that the commodity at hand may take next, and what each would cost."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiled import kernel
from solver.grasp.block import Block, room_on
from solver.grasp.scoring import routing_cost


class Prices(NamedTuple):
    """What the choice of paths depends on, in every construction."""

    shift: int  # arc `a` belongs to edge `a >> shift`
    risk_weight: float
    tail: float  # as in `Objective`
    cost_class: Ints  # [commodity]
    fixed_cost: Floats  # [edge], 0 where required
    probability: Floats  # [scenario]
    unit_cost: Floats  # [scenario|1, arc, cost class]
    mean_cost: Floats  # [arc, cost class]


class Candidates(NamedTuple):
    unit_cost: Floats  # [slot, scenario|1]
    cost: Floats  # [slot], equation 8; inf when it is no candidate
    scratch: Floats  # [scenario]
    users: Ints  # [edge], how many drawn paths cross it


@kernel
def load_path(prices: Prices, commodity: int, arcs: Ints, block: Block, unit_cost: Floats, slot: int) -> None:
    """Put a path into a slot, with its cost per unit in each scenario."""
    column = prices.cost_class[commodity]
    block.size[slot] = len(arcs)
    block.mean_cost[slot] = 0.0
    for step in range(len(arcs)):
        block.edges[slot, step] = arcs[step] >> prices.shift
        block.mean_cost[slot] += prices.mean_cost[arcs[step], column]
    for scenario in range(unit_cost.shape[1]):
        total = 0.0
        for step in range(len(arcs)):
            total += prices.unit_cost[scenario, arcs[step], column]
        unit_cost[slot, scenario] = total


class Terms(NamedTuple):
    """When a path is a candidate."""

    scenario: int  # it needs room in this scenario
    waiting: Floats  # [scenario], the demand that is not yet routed
    least_room: float
    penalty: float  # where finite, it must save more in penalties ...
    fixed_share: float  # ... than this share of the fixed costs that it adds


@kernel
def cost_paths(prices: Prices, block: Block, candidates: Candidates, terms: Terms, slots: range) -> None:
    """Equation 8 for the paths in some slots."""
    (unit_cost, cost, scratch, users), waiting = candidates, terms.waiting
    per_unit = np.nan
    for slot in slots:
        cost[slot] = np.inf
        room = room_on(block, slot, terms.scenario)
        if room <= terms.least_room:
            continue
        unpaid = 0.0
        for step in range(block.size[slot]):
            if users[block.edges[slot, step]] == 0:
                unpaid += prices.fixed_cost[block.edges[slot, step]]
        if terms.penalty < np.inf:
            saving = _saving(block, slot, unit_cost[slot], waiting, prices.probability, terms.penalty)
            if saving <= terms.fixed_share * unpaid:
                continue
        unpaid *= max(waiting[terms.scenario] / room, 1.0)  # a narrow path leaves the rest to open others
        if per_unit >= 0:
            cost[slot] = unpaid + per_unit * unit_cost[slot, 0]
            continue
        routing = routing_cost(
            unit_cost[slot], waiting, prices.probability, prices.risk_weight, prices.tail, scratch
        )
        cost[slot] = unpaid + routing
        # With the same unit cost in all scenarios, mean and risk are both in proportion to it.
        if unit_cost.shape[1] == 1 and unit_cost[slot, 0] > 0:
            per_unit = routing / unit_cost[slot, 0]


@kernel
def _saving(
    block: Block, slot: int, unit_cost: Floats, waiting: Floats, probability: Floats, penalty: float
) -> float:
    """The expected penalties that a path avoids, less its routing cost."""
    saving = 0.0
    for scenario in range(len(waiting)):
        room = room_on(block, slot, scenario)
        margin = max(penalty - unit_cost[scenario if len(unit_cost) > 1 else 0], 0.0)
        saving += probability[scenario] * margin * min(waiting[scenario], room)
    return saving


@kernel
def residual_lengths(
    prices: Prices, commodity: int, need: float, room: Floats, least_room: float, users: Ints, length: Floats
) -> None:
    """An arc's expected unit cost, plus its unpaid fixed cost spread over what it could take."""
    column = prices.cost_class[commodity]
    for arc in range(len(length)):
        edge = arc >> prices.shift
        unpaid = prices.fixed_cost[edge] if users[edge] == 0 else 0.0
        spread = unpaid / min(need, room[edge])
        length[arc] = prices.mean_cost[arc, column] + spread if room[edge] > least_room else np.inf
