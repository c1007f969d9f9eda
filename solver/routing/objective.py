"""The mean and the risk of scenario costs, for compiled searches."""

import math

import numpy as np

from solver.arrays import Floats
from solver.compiled import inner, kernel


@kernel
def expectation(costs: Floats, probability: Floats) -> float:
    mean = 0.0
    for scenario in range(len(costs)):
        mean += probability[scenario] * costs[scenario]
    return mean


@kernel
def risk(costs: Floats, probability: Floats, tail: float) -> float:
    """As `Objective.risk`."""
    return _tail_risk(costs, probability, tail) if tail else _upside_risk(costs, probability)


@inner
def _tail_risk(costs: Floats, probability: Floats, tail: float) -> float:
    total, left, above = 0.0, tail, np.inf
    while left > 0:
        dearest, weight = -np.inf, 0.0
        for scenario in range(len(costs)):
            if dearest <= costs[scenario] < above:
                weight = probability[scenario] + weight * (costs[scenario] == dearest)
                dearest = costs[scenario]
        if dearest == -np.inf:
            break
        total += min(weight, left) * dearest
        left, above = left - weight, dearest
    return max(total / tail - expectation(costs, probability), 0.0)


@inner
def _upside_risk(costs: Floats, probability: Floats) -> float:
    mean = expectation(costs, probability)
    floor = mean - 1e-9 * max(1.0, abs(mean))
    weight = squares = 0.0
    for scenario in range(len(costs)):
        if costs[scenario] >= floor:
            weight += probability[scenario]
            squares += probability[scenario] * (costs[scenario] - mean) ** 2
    return math.sqrt(squares / weight) if weight > 0 else 0.0
