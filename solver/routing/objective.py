"""The objective (equation 5), and the linear bounds on its risk term."""

import math

import numpy as np

from solver.arrays import Floats
from solver.compiled import kernel


@kernel
def expectation(costs: Floats, probability: Floats) -> float:
    mean = 0.0
    for scenario in range(len(costs)):
        mean += probability[scenario] * costs[scenario]
    return mean


@kernel
def upside_risk(costs: Floats, probability: Floats) -> float:
    """Root mean square excess over the mean, among the scenarios at or above the mean."""
    mean = expectation(costs, probability)
    floor = mean - 1e-9 * max(1.0, abs(mean))
    weight = squares = 0.0
    for scenario in range(len(costs)):
        if costs[scenario] >= floor:
            weight += probability[scenario]
            squares += probability[scenario] * (costs[scenario] - mean) ** 2
    return math.sqrt(squares / weight) if weight > 0 else 0.0


def tilted_probability(costs: Floats, probability: Floats, risk_weight: float) -> Floats:
    """Probabilities `q` with `q @ z <= mean(z) + risk_weight * risk(z)` for every `z`, tight near `costs`.

    For any `h >= 0` with `E[h²] <= 1`, risk is at least `E[h (z - mean)]` by Cauchy-Schwarz, which is
    linear in `z`. Keeping `risk_weight * E[h] <= 1` keeps `q` from going negative.
    """
    excess = np.maximum(costs - probability @ costs, 0)
    norm = math.sqrt(probability @ excess**2)
    if norm == 0 or risk_weight == 0:
        return probability
    tilt = excess * min(risk_weight / norm, 1 / (probability @ excess))
    tilted: Floats = np.maximum(probability * (1 + tilt - probability @ tilt), 0)
    return tilted
