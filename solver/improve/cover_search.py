"""The covering search, as the rest of the solver uses it. It keeps what it learns between calls."""

import numpy as np

from solver.arrays import Bools, Ints
from solver.draws import new_dice
from solver.improve.covering import Swaps, find_cover, flip_to
from solver.improve.requirements import Requirements
from solver.network.graph import empty_graph, set_design
from solver.network.problem import Problem
from solver.network.scale import lower_quartile
from solver.routing.shelf import Shelf
from solver.routing.simplex import new_simplex

MOST_REQUIREMENTS = 2000
MOST_ENTRIES = 20_000_000


class CoverSearch:
    """For one thread. `usual_load` is the flow on a built edge, which puts routing into each edge's cost."""

    def __init__(self, problem: Problem, usual_load: float, rng: np.random.Generator, halt: Ints) -> None:
        edges = problem.num_edges
        rows = min(MOST_REQUIREMENTS, MOST_ENTRIES // edges)
        self._rng = rng
        costless = problem.without_costs()
        self._network = costless.network
        self._simplex = new_simplex(costless, halt)
        self._shelf = Shelf(self._network, self._simplex)
        set_design(self._simplex.graph, problem.required.copy())
        self._rows = Requirements(
            size=np.zeros(1, np.int64),
            by_row=np.zeros((rows, edges), np.float32),
            by_edge=np.zeros((edges, rows), np.float32),
            surplus=np.zeros(rows, np.float32),
            weight=np.zeros(rows, np.float32),
            last_unmet=np.zeros(rows, np.int64),
            length=np.zeros(edges),
            backward=empty_graph(self._network, backward=True),
            part=np.zeros(problem.num_nodes, np.int64),
            inside=np.zeros(problem.num_nodes, bool),
            pinned=_pinned(problem),
        )
        load = np.minimum(problem.capacity.mean(axis=0), usual_load)
        cost = problem.fixed_cost + load * problem.unit_cost.mean(axis=(0, 2)).reshape(edges, -1).mean(axis=1)
        self._swaps = Swaps(
            dice=new_dice(rng),
            optional=problem.optional,
            cost=cost + 1e-6 * (lower_quartile(cost) or 1.0),
            frozen_until=np.zeros(edges, np.int64),
            step=np.zeros(1, np.int64),
            order=np.argsort(-problem.demand.sum(axis=1), kind="stable"),
            unmet=np.zeros(rows, np.int64),
            gain=np.zeros(edges, np.float32),
        )

    @property
    def work(self) -> int:
        return int(self._simplex.work[0])

    def ever_cheaper(self, start: Bools, work: int) -> list[Bools]:
        """Designs that seem feasible, each cheaper than the last, from `start` on and for about `work`."""
        simplex, swaps, designs, end = self._simplex, self._swaps, [start.copy()], self.work + work
        while (
            self.work < end
            and not simplex.halt[0]
            and (spent := swaps.cost[designs[-1] & swaps.optional].sum())
        ):
            # Far from a feasible design little has been learnt, so it keeps going back.
            flip_to(simplex, self._rows, designs[-1])
            turn = self.work + int(len(start) * 300 * 30 ** self._rng.random())
            if self._finds_cover(spent * (1 - 1e-6), turn):
                designs.append(simplex.graph.built.copy())
        return designs[1:]

    def _finds_cover(self, budget: float, end: int) -> bool:
        parts = self._simplex, self._rows, self._swaps
        return self._shelf.run(lambda stack: find_cover(self._network, stack, *parts, budget, end))


def _pinned(problem: Problem) -> Ints:
    """A terminal with no optional edge, such as a super-source, stays on its own side of every cut."""
    pinned = np.zeros(problem.num_nodes, np.int64)
    pinned[problem.destination], pinned[problem.origin] = -1, 1
    arcs = np.repeat(problem.optional, problem.ways)
    pinned[problem.tail[arcs]] = pinned[problem.head[arcs]] = 0
    return pinned
