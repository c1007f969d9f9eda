"""The few cases that the relaxation holds. Leaving one out, or taking the mean of some, only relaxes."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.bounds.trunks.subproblem import Loading
from solver.network.graph import graph_of
from solver.network.levels import Levels
from solver.network.paths import empty_tree, reach
from solver.network.problem import Problem
from solver.network.room import Room

CELLS = 50_000  # edges × commodities × groups
MOST_GROUPS = 8


def groups_of(problem: Problem, has_routing_costs: bool) -> list[Ints]:
    """The busiest scenario; and where routing costs anything, the rest too, by like size."""
    order = np.argsort(-problem.demand.sum(axis=1), kind="stable")
    count = np.clip(CELLS // (problem.num_edges * problem.num_commodities), 1, MOST_GROUPS)
    others = np.array_split(order[1:], count) if has_routing_costs else []
    return [order[:1], *(group for group in others if len(group))]


def loading_of(room: Room, problem: Problem, weights: Floats, groups: list[Ints]) -> Loading:
    """One case for each group of scenarios, which count by `weights`."""
    mixing = np.zeros((len(groups), problem.num_scenarios))
    for row, group in zip(mixing, groups, strict=True):
        row[group] = weights[group] / weights[group].sum() if weights[group].any() else 1 / len(group)
    weight = np.array([weights[group].sum() for group in groups])[:, None]

    def mixed(rows: Floats) -> Floats:
        return mixing @ np.broadcast_to(rows, (problem.num_scenarios, rows.shape[1]))

    costs, may_drop = problem.unit_cost, np.isfinite(problem.unmet_penalty)
    least = np.reshape([costs[group % len(costs)].min(axis=0) for group in groups], (-1, *costs.shape[1:]))
    least = least[:, :, problem.cost_class] if costs.shape[2] > 1 else least
    return Loading(
        num_nodes=problem.num_nodes,
        shift=problem.ways - 1,
        tail=problem.tail,
        head=problem.head,
        origin=problem.origin,
        destination=problem.destination,
        demand=mixed(problem.demand),
        penalty=np.where(may_drop, weight * np.where(may_drop, problem.unmet_penalty, 0), np.inf),
        unit_cost=np.ascontiguousarray(weight[:, None] * least),
        own=mixed(np.minimum(room.own, problem.demand.sum(axis=1).max())),
        share=mixed(room.share),
    )


def first_potentials(levels: Levels, loading: Loading) -> Floats:
    """[case, node, commodity]: distances, where the first case pays for the cheapest capacity."""
    problem = levels.lowering.problem
    graph, tree = graph_of(problem.network, problem.allowed), empty_tree(problem.num_nodes)
    rate = np.repeat((levels.rate / np.diff(levels.first))[levels.unit], problem.ways)
    potential = np.zeros((len(loading.demand), problem.num_nodes, problem.num_commodities))
    start, members = problem.streams(problem.origin)
    for case in range(len(potential)):
        for stream in np.split(members, start[1:-1]):
            length = (case == 0) * rate + loading.unit_cost[case, :, stream[0] % loading.unit_cost.shape[2]]
            reach(graph, tree, int(problem.origin[stream[0]]), -1, length, np.zeros(problem.num_nodes))
            distance = np.minimum(tree.distance, tree.distance[np.isfinite(tree.distance)].max())
            furthest = np.minimum(distance[problem.destination[stream]], loading.penalty[case, stream])
            potential[case][:, stream] = np.minimum(distance[:, None], furthest)
    return potential
