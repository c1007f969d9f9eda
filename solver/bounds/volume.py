"""The volume algorithm (Barahona and Anbil): subgradient ascent along a running mean of subgradients."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.bounds.subproblem import Cuts, Subproblem, evaluate
from solver.compiled import inner, kernel, vector_kernel
from solver.network.arrays import Network

VALUE, STEP, MOST_BLEND, MISSES = range(4)


class Ascent(NamedTuple):
    centre: Floats  # [multiplier], the best so far
    trial: Floats
    gradient: Floats
    direction: Floats
    metric: Floats  # how far each multiplier moves for a unit of direction
    usage: Floats  # [edge], how often it is built of late: an estimate of the LP's solution
    reduced_cost: Floats  # [edge], at the centre
    state: Floats  # at VALUE, STEP, MOST_BLEND and MISSES


@kernel
def ascend(
    network: Network,
    problem: Subproblem,
    cuts: Cuts,
    ascent: Ascent,
    target: float,
    scale: float,
    steps: int,
    halt: Ints,
) -> None:
    """Step towards `target`, of which `scale` can be avoided. A VALUE of NaN marks a changed problem."""
    state, prices = ascent.state, network.num_nodes * len(problem.demand)
    if np.isnan(state[VALUE]):
        state[VALUE] = evaluate(network, problem, cuts, ascent.centre, ascent.gradient)
        _record(problem, ascent, 1.0 if state[MISSES] < 0 else state[MOST_BLEND], True)
        state[MISSES] = 0
    for _ in range(steps):
        for index in range(prices, len(ascent.centre)):
            if ascent.centre[index] == 0:
                ascent.direction[index] = max(ascent.direction[index], 0.0)
        norm = _products(ascent)[0]
        if halt[0]:
            return
        distance = max(target - state[VALUE], 0.01 * scale)
        _step(ascent, state[STEP] * distance / norm if norm > 1e-30 * distance else 0.0, prices)
        value = evaluate(network, problem, cuts, ascent.trial, ascent.gradient)
        for index in range(prices, len(ascent.centre)):
            if ascent.trial[index] == 0 and ascent.direction[index] <= 0:
                ascent.gradient[index] = max(ascent.gradient[index], 0.0)
        norm, agreement, gradient_norm = _products(ascent)
        blend = (norm - agreement) / max(norm - 2 * agreement + gradient_norm, 1e-300)
        improved = value > state[VALUE]
        _record(problem, ascent, min(max(blend, state[MOST_BLEND] / 10), state[MOST_BLEND]), improved)
        if improved:
            state[VALUE], state[MISSES] = value, 0
            state[STEP] = min(state[STEP] * (1.1 if agreement >= 0 else 1.05), 2.0)
            for index in range(len(ascent.centre)):
                ascent.centre[index] = ascent.trial[index]
        else:
            state[MISSES] += 1
            if state[MISSES] >= 10:
                state[STEP], state[MISSES] = max(state[STEP] * 0.66, 1e-4), 0


@vector_kernel
def _products(ascent: Ascent) -> tuple[float, float, float]:
    norm = agreement = gradient_norm = 0.0
    for index in range(len(ascent.direction)):
        metric, direction, gradient = ascent.metric[index], ascent.direction[index], ascent.gradient[index]
        norm += metric * direction * direction
        agreement += metric * direction * gradient
        gradient_norm += metric * gradient * gradient
    return norm, agreement, gradient_norm


@inner
def _step(ascent: Ascent, length: float, prices: int) -> None:
    for index in range(len(ascent.trial)):
        ascent.trial[index] = ascent.centre[index] + length * ascent.metric[index] * ascent.direction[index]
    for index in range(prices, len(ascent.trial)):
        ascent.trial[index] = max(ascent.trial[index], 0.0)


@inner
def _record(problem: Subproblem, ascent: Ascent, blend: float, is_centre: bool) -> None:
    for index in range(len(ascent.direction)):
        # The tiny term keeps a fading entry from becoming denormal, which is very slow.
        ascent.direction[index] += blend * (ascent.gradient[index] + 1e-100 - ascent.direction[index])
    for edge in range(len(ascent.usage)):
        built = problem.reduced_cost[edge] < 0 or problem.forced[edge]
        ascent.usage[edge] += blend * (built + 1e-100 - ascent.usage[edge])
        if is_centre:
            ascent.reduced_cost[edge] = problem.reduced_cost[edge]
