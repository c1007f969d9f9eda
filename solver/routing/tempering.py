"""Huge prices lowered to a ceiling, with what no design can escape of the rest kept as a constant.

Any routing pays the lowered prices plus the excess, and no design pays less excess than the largest one. So
the tempered cost never exceeds the true one, and meets it on designs that avoid the huge prices all they can.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.network.problem import Problem
from solver.network.scale import CEILING, Scale, capped, excess_over
from solver.routing.router import Router


class Ceilings(NamedTuple):
    price: Floats  # [scenario], the most that any unit is charged on an arc or as a penalty
    base_cost: Floats  # [scenario], paid on top by every design

    @classmethod
    def none(cls, scenarios: int) -> "Ceilings":
        return cls(np.full(scenarios, np.inf), np.zeros(scenarios))


def temper(problem: Problem, scale: Scale, halt: Ints) -> tuple[Problem, Ceilings]:
    """The problem for the compiled simplex, and the ceilings for bounds: higher in rare scenarios."""
    count, ceiling = problem.num_scenarios, CEILING * scale.price
    if not scale.has_huge_prices:
        return problem, Ceilings.none(count)
    base_cost = _least_excess(problem, ceiling, halt)
    rarity = 100 ** np.floor(-np.log10(np.clip(count * problem.probability, 1e-100, 1)) / 2)
    ceilings = Ceilings(np.where(base_cost > 0, ceiling * rarity, np.inf), base_cost.copy())
    for higher in np.unique(ceilings.price[(base_cost > 0) & (rarity > 1)]):
        rare = np.flatnonzero(ceilings.price == higher)
        ceilings.base_cost[rare] = _least_excess(
            problem.with_scenarios(rare, np.ones(len(rare))), higher, halt
        )
    return replace(capped(problem, ceiling), base_cost=base_cost), ceilings


def _least_excess(problem: Problem, ceiling: float, halt: Ints) -> Floats:
    routing = Router(excess_over(problem, ceiling), halt).route(problem.allowed)
    return routing.costs if routing else np.zeros(problem.num_scenarios)
