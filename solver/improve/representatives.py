"""A few scenarios that stand for many."""

import numpy as np

from solver.arrays import Bools, Floats
from solver.compiled import kernel
from solver.network.arrays import Network
from solver.network.problem import Problem
from solver.routing.basis import Basis, basis_at, clear
from solver.routing.simplex import Simplex, optimise, routing_cost


def representatives(
    problem: Problem, costs: Floats, binding: Bools, count: int, rng: np.random.Generator
) -> Problem:
    """One scenario from each of `count` equally likely bands of `costs`, and the binding ones."""
    order = np.argsort(costs, kind="stable")
    cumulative = np.cumsum(problem.probability[order])
    drawn = np.searchsorted(cumulative, (np.arange(count) + rng.random(count)) / count * cumulative[-1])
    weight = np.bincount(order[drawn], minlength=problem.num_scenarios).astype(float)
    chosen = np.flatnonzero((weight > 0) | binding)
    return problem.with_scenarios(chosen, weight[chosen])


@kernel
def survey(network: Network, simplex: Simplex, stack: Basis, costs: Floats, short: Floats) -> None:
    """Route every scenario over the design in `simplex.graph`."""
    basis = basis_at(stack, 0)
    for scenario in range(len(costs)):
        clear(network, basis, scenario, simplex.drop_cost)
        optimise(network, simplex, basis, scenario)
        costs[scenario], short[scenario] = routing_cost(network, basis, scenario)
