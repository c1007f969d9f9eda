"""A few scenarios that stand for many."""

import numpy as np

from solver.arrays import Bools, Floats
from solver.network.problem import Problem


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
