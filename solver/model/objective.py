"""What a solve minimises: fixed cost, plus the mean scenario cost, plus weighted risk."""

import math
from typing import Literal, NamedTuple

import numpy as np

from solver.arrays import Floats

RiskMeasure = Literal["upside", "cvar"]


class Objective(NamedTuple):
    risk_weight: float = 0.0
    risk_measure: RiskMeasure = "upside"
    cvar_level: float = 0.9

    @property
    def is_convex(self) -> bool:
        """Then it never falls as a scenario gets dearer, and `weights` bound it exactly."""
        return self.risk_weight == 0 or self.risk_measure == "cvar"

    @property
    def tail(self) -> float:
        """The share of the probability that CVaR averages over; 0 for upside risk."""
        return 1 - self.cvar_level if self.risk_measure == "cvar" else 0.0

    def value(self, fixed_cost: float, costs: Floats, probability: Floats) -> float:
        return fixed_cost + float(probability @ costs) + self.risk_weight * self.risk(costs, probability)

    def risk(self, costs: Floats, probability: Floats) -> float:
        """CVaR less the mean, or the root mean square excess of the scenarios at or above the mean."""
        mean = float(probability @ costs)
        if self.tail:
            return max(float(self._tail_weights(costs, probability) @ costs) - mean, 0.0)
        above = probability * (costs >= mean - 1e-9 * max(1.0, abs(mean)))
        return math.sqrt(above @ (costs - mean) ** 2 / above.sum()) if above.any() else 0.0

    def weights(self, costs: Floats, probability: Floats) -> Floats:
        """Probabilities `q` with `q @ z <= value(0, z)` for every `z`, tight near `costs`."""
        if self.risk_weight == 0:
            return probability
        if self.tail:
            return probability + self.risk_weight * (self._tail_weights(costs, probability) - probability)
        # For any h >= 0 with E[h²] <= 1, risk is at least E[h (z - mean)] by Cauchy-Schwarz, which is
        # linear in z. Keeping risk_weight · E[h] <= 1 keeps q from going negative.
        excess = np.maximum(costs - probability @ costs, 0)
        norm = math.sqrt(probability @ excess**2)
        if norm == 0:
            return probability
        tilt = excess * min(self.risk_weight / norm, 1 / (probability @ excess))
        tilted: Floats = np.maximum(probability * (1 + tilt - probability @ tilt), 0)
        return tilted

    def _tail_weights(self, costs: Floats, probability: Floats) -> Floats:
        order = np.argsort(-costs, kind="stable")
        dearer = np.r_[0, np.cumsum(probability[order])[:-1]]
        weights = np.empty(len(costs))
        weights[order] = np.clip(self.tail - dearer, 0, probability[order]) / self.tail
        return weights
