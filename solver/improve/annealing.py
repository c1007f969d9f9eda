"""Simulated annealing over designs, with every scenario routed by the compiled simplex."""

import numpy as np

from solver.compiled import kernel
from solver.draws import exponential
from solver.improve.adding import repair
from solver.improve.move import try_move
from solver.improve.trial import accept, begin, undo
from solver.improve.workspace import Edits, Walk
from solver.network.arrays import Network
from solver.routing.basis import Basis, basis_at, clear, copy_into
from solver.routing.simplex import Simplex, optimise, routing_cost


@kernel
def settle(network: Network, stack: Basis, simplex: Simplex, edits: Edits, walk: Walk, zeal: float) -> float:
    """Start the walk from the design in `simplex.graph`, repaired. Returns its objective; inf on failure.

    At a `zeal` of 0, nothing is built for demand that may go unmet.
    """
    begin(edits, walk)
    for turn, scenario in enumerate(walk.order):
        basis = basis_at(stack, scenario)
        clear(network, basis, scenario, simplex.drop_cost)
        # The later a shortage first shows, the rarer it is likely to be.
        if not repair(network, simplex, edits, basis, scenario, zeal / (turn + 1)):
            return np.inf
    for scenario in walk.order:
        basis = basis_at(stack, scenario)
        if not optimise(network, simplex, basis, scenario):
            return np.inf
        walk.trial_costs[scenario] = walk.base_cost[scenario] + routing_cost(network, basis, scenario)[0]
    objective = accept(network, stack, simplex, edits, walk)
    copy_into(walk.design, walk.best_design)
    return objective


@kernel
def anneal(
    network: Network,
    stack: Basis,
    simplex: Simplex,
    edits: Edits,
    walk: Walk,
    objective: float,
    heat: tuple[float, float],
    work: int,
) -> tuple[float, int]:
    """Walk on from `settle`, cooling over `work`. Returns the best objective and the moves tried."""
    start, (hot, cold), best, moves = simplex.work[0], heat, objective, 0
    while simplex.work[0] < start + work and not simplex.halt[0]:
        temperature = edits.usual_cost[0] * hot * (cold / hot) ** ((simplex.work[0] - start) / work)
        begin(edits, walk)
        simplex.work[0] += 50
        moves += 1
        if try_move(network, stack, simplex, edits, walk, objective + temperature * exponential(edits.dice)):
            objective = accept(network, stack, simplex, edits, walk)
            if objective < best:
                best = objective
                copy_into(walk.design, walk.best_design)
        else:
            undo(stack, simplex, walk)
    return best, moves
