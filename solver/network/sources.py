"""The lanes among which single-sourced customers choose."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.model.instance import Instance
from solver.network.graph import graph_of
from solver.network.paths import empty_tree, reach
from solver.network.problem import Problem
from solver.network.room import lane_gates


class SoleLanes(NamedTuple):
    """In order of their customers: nodes that pass nothing on, and have no supply and no link but these."""

    edge: Ints  # [lane]
    customer: Ints  # [lane], a node of the instance
    depot: Ints  # [lane], the only edge that feeds it; -1 where there are several

    def prices(self, problem: Problem, edges: Bools, unit_cost: Floats) -> Iterator[tuple[Ints, Floats]]:
        """Each stream's commodities, and what a unit costs by each lane, were none of `edges` full."""
        graph, tree = graph_of(problem.network, edges), empty_tree(problem.num_nodes)
        start, members = problem.streams(problem.origin)
        for commodities in np.split(members, start[1:-1]):
            length = unit_cost[:, problem.cost_class[commodities[0]]].copy()
            reach(graph, tree, int(problem.origin[commodities[0]]), -1, length, np.zeros(problem.num_nodes))
            yield commodities, tree.distance[problem.tail[self.edge]] + length[self.edge]


def sole_lanes(instance: Instance, problem: Problem) -> SoleLanes:
    is_lane = instance.assets.assignable[: instance.num_edges]
    is_customer = instance.nodes.single_source.copy()
    is_customer[
        np.r_[instance.source, instance.supplies.node, instance.target[~is_lane & instance.allowed]]
    ] = False
    lanes = np.flatnonzero(is_lane & is_customer[instance.target])
    lanes = lanes[np.argsort(instance.target[lanes], kind="stable")]
    is_inner = np.arange(problem.num_edges) >= instance.num_edges
    return SoleLanes(lanes, instance.target[lanes], lane_gates(problem, np.where(is_inner, 0, -1))[lanes])
