"""From the relaxation's fractional design to a whole one."""

import numpy as np

from solver.arrays import Bools
from solver.bounds.guide import SCARCELY_USED, Guide

ROUNDS = 15
STEPS_PER_ROUND = 30
SMOOTHING = 0.25
COST_NOISE = 0.05  # so that dives differ
UNUSED = 0.02
BUILT = 0.2


def work_of_dive(guide: Guide) -> int:
    """Roughly; it falls as edges are ruled out."""
    return ROUNDS * STEPS_PER_ROUND * guide.work_per_step // 2


def dive(guide: Guide, target: float, rng: np.random.Generator) -> tuple[Bools, int]:
    """Charge each edge its fixed cost over its smoothed usage, until usage is nearly all or nothing.

    Returns a design, which may need repair, and the work done.
    """
    relaxation = guide.relaxation.fork()
    relaxation.go_to(guide.point, step=0.002)
    problem, before = relaxation.problem, relaxation.work
    fixed_cost = problem.fixed_cost * np.exp(COST_NOISE * rng.standard_normal(problem.num_edges))
    smoothed, allowed = np.ones(problem.num_edges), problem.allowed & (relaxation.usage > SCARCELY_USED)
    for _ in range(ROUNDS):
        smoothed += SMOOTHING * (relaxation.usage - smoothed)
        allowed &= np.maximum(smoothed, relaxation.usage) > UNUSED
        relaxation.restrict(
            allowed | problem.required, problem.required, fixed_cost / np.maximum(smoothed, UNUSED)
        )
        relaxation.pace(step=0.002)
        relaxation.ascend(target, STEPS_PER_ROUND)
    return problem.required | (problem.allowed & (relaxation.usage > BUILT)), relaxation.work - before
