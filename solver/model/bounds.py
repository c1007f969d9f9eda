"""Lower bounds beside known designs, and what one solve hands on to the next.

A bound above a design's objective is an error. It is logged and dropped, and never cut down to fit.
"""

import logging
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

from solver.model.objective import Objective
from solver.model.solution import Solution
from solver.rounding import ROUNDING, noise

EARLIER = "earlier solve"  # stands for the procedure of a bound that was handed on

log = logging.getLogger(__name__)


def refutes(objective: float, bound: float, procedure: str, unavoidable: float = 0.0) -> bool:
    """Whether a design's objective is below the bound by more than rounding. That is logged.

    `unavoidable` is the part of the objective that every design pays, which must not hide an error.
    """
    if bound <= objective + max(10 * ROUNDING * (objective - unavoidable), noise(objective), 1e-12):
        return False
    facts = {"procedure": procedure, "bound": float(bound) if bound < math.inf else "infinite"}
    log.error("lower bound above a known design; dropped", extra=facts | {"objective": float(objective)})
    return True


def checked_bound(bound: float | None, objective: float, procedure: str) -> float | None:
    """The bound to show beside a design, or None if the design refutes it: then it proves nothing."""
    return None if bound is None or refutes(objective, bound, procedure) else min(bound, objective)


@dataclass(frozen=True)
class Proofs:
    """What earlier solves of one instance have shown. Its bounds hold for no other instance."""

    bounds: Mapping[Objective, float] = field(default_factory=dict)
    distrusted: frozenset[str] = frozenset()  # bounding procedures that were caught in the same run

    @classmethod
    def of(cls, solution: Solution) -> Self:
        objective = Objective(solution.risk_weight, solution.risk_measure, solution.cvar_level)
        return cls({} if solution.lower_bound is None else {objective: solution.lower_bound})

    def bound_on(self, objective: Objective) -> float:
        """0 if there is none, since no cost is negative."""
        same = (bound for other, bound in self.bounds.items() if _meaning(other) == _meaning(objective))
        return max(same, default=0.0)


def _meaning(objective: Objective) -> Objective:
    return objective if objective.risk_measure == "cvar" else objective._replace(cvar_level=0.0)
