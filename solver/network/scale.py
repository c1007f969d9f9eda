"""What an ordinary price is in a problem, so that one written to mean "never" can be told from the rest."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.network.graph import graph_of
from solver.network.paths import empty_tree, reach
from solver.network.problem import Problem

MOST_STREAMS = 100
HUGE = 1e5  # in ordinary prices: beside more, a simplex cannot tell the ordinary ones apart
CEILING = 1e3  # what a huge price is lowered to


class Scale(NamedTuple):
    price: float  # what a unit costs at most on an ordinary way, with its share of the fixed costs
    has_huge_prices: bool
    has_unreachable_demand: bool


def scale_of(problem: Problem) -> Scale:
    demand = problem.demand.max(axis=0)
    small = max(demand[demand > 0].min(), np.median(demand[demand > 0]) / 100) if demand.any() else 1.0
    usable = problem.allowed & (problem.capacity > 0).any(axis=0)
    arcs, rent = np.repeat(usable, problem.ways), np.repeat(problem.fixed_cost / small, problem.ways)
    unit_cost, graph, tree = (
        problem.unit_cost.min(axis=0),
        graph_of(problem.network, usable),
        empty_tree(problem.num_nodes),
    )
    start, members = problem.streams(problem.origin)
    distances = []
    for stream in range(0, len(start) - 1, 1 + len(start) // MOST_STREAMS):
        commodities = members[start[stream] : start[stream + 1]]
        length = unit_cost[:, problem.cost_class[commodities[0]]] + rent
        reach(graph, tree, int(problem.origin[commodities[0]]), -1, length, np.zeros(problem.num_nodes))
        distances.append(tree.distance[problem.destination[commodities[demand[commodities] > 0]]])
    ways = np.concatenate(distances)
    usual_ways = ways[ways <= 1e4 * lower_quartile(ways)]
    price = max(usual_ways.max(initial=0), lower_quartile(rent[arcs])) or lower_quartile(unit_cost[arcs])
    penalties = problem.unmet_penalty[np.isfinite(problem.unmet_penalty)]
    dearest = max(problem.unit_cost.max(axis=(0, 2))[arcs].max(initial=0), penalties.max(initial=0))
    return Scale(float(price or dearest or 1), bool(0 < HUGE * price < dearest), bool(np.isinf(ways).any()))


def capped(problem: Problem, ceiling: float) -> Problem:
    """With no price above `ceiling`."""
    penalty = np.where(np.isinf(problem.unmet_penalty), np.inf, np.minimum(problem.unmet_penalty, ceiling))
    return replace(problem, unit_cost=np.minimum(problem.unit_cost, ceiling), unmet_penalty=penalty)


def excess_over(problem: Problem, ceiling: float) -> Problem:
    """With only the part of each price that `capped` takes off."""
    return replace(
        problem,
        unit_cost=np.maximum(problem.unit_cost - ceiling, 0),
        unmet_penalty=np.maximum(problem.unmet_penalty - ceiling, 0),
    )


def lower_quartile(values: Floats) -> float:
    """Of those above 0 and finite; 0 where there are none."""
    values = values[(values > 0) & (values < np.inf)]
    return float(np.quantile(values, 0.25, method="lower")) if len(values) else 0.0
