"""Branch and bound on the scenario LPs alone: it proves the optimum at any risk weight when edges are few."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Bools
from solver.board import Board
from solver.routing.objective import monotone_bound
from solver.routing.router import Router


def enumerate_designs(board: Board, router: Router, allowed: Bools, forced: Bools) -> Iterator[None]:
    """Offer every design between `forced` and `allowed` that might beat the best; yields after each pricing."""
    instance = board.instance
    free = np.flatnonzero(allowed & ~forced)
    free = free[np.argsort(-instance.fixed_cost[free], kind="stable")]
    # A node: its largest design, how many edges are decided, their fixed cost, and a bound on the rest.
    nodes = [(allowed, 0, float(instance.fixed_cost[forced].sum()), 0.0)]
    while nodes:
        design, decided, paid, routing = nodes.pop()
        if paid + routing >= board.objective:
            continue
        pricing = router.price(design)
        yield
        if pricing is None:
            continue
        board.offer(pricing)
        routing = max(routing, monotone_bound(pricing.costs, instance.probability, board.options.risk_weight))
        for position in range(decided, len(free)):
            smaller = design.copy()
            smaller[free[position]] = False
            nodes.append((smaller, position + 1, paid, routing))
            paid += instance.fixed_cost[free[position]]
