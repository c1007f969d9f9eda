"""How capacity follows from the decisions."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.arrays import Bools, Floats, Ints
from solver.network.problem import Problem


class Room(NamedTuple):
    """For decisions `y`, an edge holds `own · y[gate] + share · (modules @ y)`."""

    gate: Ints  # [edge], the decision that opens it; -1 where it is always open
    own: Floats  # [scenario|1, edge], inf where unlimited
    share: Floats  # [scenario|1, edge]
    modules: sparse.csr_array  # [edge, decision]

    def opening(self, decisions: Floats) -> Floats:
        """[edge]: how far it is open."""
        opening: Floats = np.append(decisions, 1.0)[self.gate]
        return opening

    def capacity(self, decisions: Floats, most: Floats) -> Floats:
        """[scenario, edge], for decisions that need not be whole. `most[scenario]` stands for unlimited."""
        own = np.minimum(self.own, most[:, None]) * self.opening(decisions)
        capacity: Floats = own + self.share * (self.modules @ decisions)
        return capacity

    def in_scenario(self, scenario: int) -> "Room":
        return self._replace(
            own=self.own[[scenario % len(self.own)]], share=self.share[[scenario % len(self.share)]]
        )

    def with_open(self, edges: Bools) -> "Room":
        return self._replace(gate=np.where(edges, -1, self.gate))


def lane_gates(problem: Problem, gate: Ints) -> Ints:
    """[arc]: a gated edge that all its flow crosses, its own or the only one into its tail; -1 if none."""
    edge = np.arange(len(problem.tail)) // problem.ways
    arcs = np.flatnonzero(problem.allowed[edge] & (problem.head != problem.tail))
    feeder = np.full(problem.num_nodes, -1)
    feeder[problem.head[arcs]] = np.where(gate[edge[arcs]] >= 0, edge[arcs], -1)
    feeder[np.bincount(problem.head[arcs], minlength=problem.num_nodes) != 1] = -1
    feeder[problem.origin] = -1
    return np.where(gate[edge] >= 0, edge, feeder[problem.tail])
