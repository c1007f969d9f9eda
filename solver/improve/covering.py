"""A search for any feasible design within a budget, for when fixed costs dominate and capacity is tight.

It swaps edges against learnt requirements alone, which takes microseconds, and weighs those that stay unmet
more and more. Only a design that meets them all is routed; if it falls short, that teaches new ones.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import inner, kernel, vector_kernel
from solver.draws import Dice, below
from solver.improve.requirements import Requirements, Singles, learn
from solver.network.arrays import Network
from solver.network.graph import set_edge
from solver.routing.basis import Basis, basis_at, clear
from solver.routing.simplex import Simplex, optimise, routing_cost

ZERO = np.float32(0)
UNMET = np.float32(0.5)  # what being unmet at all counts, beside by how much
STEPS_TO_FADE = 200


class Swaps(NamedTuple):
    dice: Dice
    optional: Bools  # [edge]
    cost: Floats  # [edge]
    frozen_until: Ints  # [edge], a step number
    step: Ints  # [1]
    order: Ints  # [scenario], the last to fail first
    unmet: Ints  # rows
    gain: Singles  # [edge]


@kernel
def flip_to(simplex: Simplex, rows: Requirements, design: Bools) -> None:
    for edge in range(len(design)):
        if design[edge] != simplex.graph.built[edge]:
            _flip(simplex, rows, edge)


@kernel
def find_cover(
    network: Network,
    stack: Basis,
    simplex: Simplex,
    rows: Requirements,
    swaps: Swaps,
    budget: float,
    end: int,
) -> bool:
    """Change `simplex.graph` until it is feasible and within budget, or `simplex.work` reaches `end`."""
    basis = basis_at(stack, 0)
    while simplex.work[0] < end and not simplex.halt[0]:
        swaps.step[0] += 1
        _drop_to_budget(simplex, rows, swaps, budget)
        unmet = _weigh_unmet(rows, swaps)
        if unmet > 0:
            _add_best(simplex, rows, swaps, unmet)
        elif _carries_all(network, basis, simplex, rows, swaps):
            return True
        simplex.work[0] += 20 + (rows.size[0] + len(swaps.cost)) // 3
    return False


@inner
def _flip(simplex: Simplex, rows: Requirements, edge: int) -> None:
    sign, given = np.float32(-1 if simplex.graph.built[edge] else 1), rows.by_edge[edge]
    set_edge(simplex.graph, edge, not simplex.graph.built[edge])
    for row in range(rows.size[0]):
        rows.surplus[row] += sign * given[row]


@inner
def _drop_to_budget(simplex: Simplex, rows: Requirements, swaps: Swaps, budget: float) -> None:
    while True:
        spent, chosen, least = 0.0, -1, np.inf
        for edge in range(len(swaps.cost)):
            spent += swaps.cost[edge] if simplex.graph.built[edge] and swaps.optional[edge] else 0.0
        if spent <= budget:
            return
        for edge in range(len(swaps.cost)):
            if simplex.graph.built[edge] and swaps.optional[edge]:
                loss = (_loss(rows, rows.by_edge[edge]) + 1e-3) / swaps.cost[edge]
                loss *= 1e9 if swaps.frozen_until[edge] > swaps.step[0] else 1.0
                if loss < least:
                    chosen, least = edge, loss
                simplex.work[0] += 2 + rows.size[0] // 40
        if chosen < 0:
            return
        _flip(simplex, rows, chosen)
        swaps.frozen_until[chosen] = swaps.step[0] + 1 + below(swaps.dice, 3)


@vector_kernel
def _loss(rows: Requirements, given: Singles) -> float:
    loss = ZERO
    for row in range(rows.size[0]):
        before, after = rows.surplus[row], rows.surplus[row] - given[row]
        change = (UNMET - after if after < 0 else ZERO) - (UNMET - before if before < 0 else ZERO)
        loss += rows.weight[row] * change
    return float(loss)


@inner
def _weigh_unmet(rows: Requirements, swaps: Swaps) -> int:
    """List the unmet rows and weigh them more; now and then, let all weights fade."""
    count = 0
    for row in range(rows.size[0]):
        if rows.surplus[row] < 0:
            rows.weight[row] += 1
            rows.last_unmet[row], swaps.unmet[count] = swaps.step[0], row
            count += 1
    for row in range(0 if swaps.step[0] % STEPS_TO_FADE else rows.size[0]):
        rows.weight[row] = (rows.weight[row] + 1) / 2
    return count


@vector_kernel
def _add_best(simplex: Simplex, rows: Requirements, swaps: Swaps, unmet: int) -> None:
    """Of the edges that help one unmet row, add the one that helps all of them most for its cost."""
    gain = swaps.gain
    for edge in range(len(gain)):
        gain[edge] = 0
    for row in swaps.unmet[:unmet]:
        missing, weight, given = -rows.surplus[row], rows.weight[row], rows.by_row[row]
        for edge in range(len(gain)):
            gain[edge] += weight * (given[edge] if given[edge] < missing else UNMET + missing)
    simplex.work[0] += unmet * len(gain) // 30
    given, chosen, best = rows.by_row[swaps.unmet[below(swaps.dice, unmet)]], -1, 0.0
    for edge in range(len(gain)):
        is_better = gain[edge] > best * swaps.cost[edge] and given[edge] > 0
        if is_better and not simplex.graph.built[edge] and swaps.frozen_until[edge] <= swaps.step[0]:
            chosen, best = edge, gain[edge] / swaps.cost[edge]
    if chosen >= 0:
        _flip(simplex, rows, chosen)
        swaps.frozen_until[chosen] = swaps.step[0] + 2


@inner
def _carries_all(network: Network, basis: Basis, simplex: Simplex, rows: Requirements, swaps: Swaps) -> bool:
    for position in range(len(swaps.order)):
        scenario = swaps.order[position]
        clear(network, basis, scenario, simplex.drop_cost)
        simplex.work[0] += len(swaps.cost)
        if not optimise(network, simplex, basis, scenario):
            return False
        short = routing_cost(network, basis, scenario)[1] > 0
        if short and learn(network, simplex, basis, scenario, rows, swaps.optional, swaps.step[0]):
            swaps.order[position] = swaps.order[position // 2]
            swaps.order[position // 2] = scenario
            return False
    return True
