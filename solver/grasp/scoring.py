"""How paths are scored and drawn (§3.2.1, §3.2.2). A candidate is a path whose cost is finite."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiled import kernel
from solver.routing.objective import expectation, risk


@kernel
def routing_cost(
    unit_cost: Floats, waiting: Floats, probability: Floats, risk_weight: float, tail: float, scratch: Floats
) -> float:
    """Equation 8 without fixed costs: mean plus weighted risk of sending all that waits down a path."""
    for scenario in range(len(waiting)):
        scratch[scenario] = unit_cost[scenario if len(unit_cost) > 1 else 0] * waiting[scenario]
    spread = risk(scratch, probability, tail) if risk_weight > 0 else 0.0
    return expectation(scratch, probability) + risk_weight * spread


@kernel
def evaluate(cost: Floats, spent: float, intensity: Floats, value_weight: float, score: Floats) -> None:
    """Equations 9, 10 and 7: score the candidates, given what has been `spent`. Others get -1."""
    best = np.inf
    for path in range(len(cost)):
        best = min(best, spent + cost[path])
    for path in range(len(cost)):
        total = spent + cost[path]
        value = best / total if total > 0 else 1.0
        score[path] = value_weight * value + intensity[path] if cost[path] < np.inf else -1.0


@kernel
def restrict(score: Floats, shortlist: Ints) -> int:
    """Fill the restricted candidate list, best first, and return how many it holds."""
    size = 0
    for path in range(len(score)):
        if score[path] < 0:
            continue
        place = size
        while place > 0 and score[shortlist[place - 1]] < score[path]:
            if place < len(shortlist):
                shortlist[place] = shortlist[place - 1]
            place -= 1
        if place < len(shortlist):
            shortlist[place] = path
        size = min(size + 1, len(shortlist))
    return size


@kernel
def draw(score: Floats, shortlist: Ints, ticket: float) -> int:
    """Equation 13: the path that a uniform `ticket` in [0, 1) wins.

    Scores differ little, so a path's chance goes by the square of its lead over the best that is left out.
    """
    total = floor = 0.0
    for other in score:
        floor = max(floor, other) if other < score[shortlist[-1]] else floor
    for place in range(len(shortlist)):
        total += (score[shortlist[place]] - floor) ** 2
    winner = int(ticket * len(shortlist))  # stands only when all score nothing
    passed = 0.0
    for place in range(len(shortlist)):
        passed += (score[shortlist[place]] - floor) ** 2
        if passed > ticket * total:
            winner = place
            break
    path: int = shortlist[winner]
    return path
