"""Whether levels carry every scenario and loss; where not, a metric inequality that says why."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats, Ints
from solver.network.graph import graph_of
from solver.network.levels import Levels
from solver.network.paths import empty_tree, reach
from solver.network.problem import Problem
from solver.routing.sketch import Sketcher

MOST_ROWS = 800
ROWS_PER_CHECK = 8
MARGIN = 1e-7


class Metrics:
    """`rows @ capacity[unit] >= needs` holds for all that is feasible. By the compiled simplex: no proof."""

    def __init__(self, levels: Levels, needs: Problem, halt: Ints, clock: Ints) -> None:
        self._levels, self._problem, self._halt, self._clock = levels, needs, halt, clock
        self._sketcher, self._tree = Sketcher(needs, halt, clock), empty_tree(needs.num_nodes)
        self._origins, self._stream = np.unique(needs.origin, return_inverse=True)
        # How often each scenario, then each case, has failed of late. Those that do are tried first.
        totals = needs.demand.sum(axis=1)
        self._failures = np.r_[totals / (totals.max() or 1), np.ones(len(levels.lowering.cases.loss))] / 10
        self.rows, self.needs = np.zeros((0, len(levels))), np.zeros(0)

    def carries(self, chosen: Ints) -> bool:
        held, failed = self._levels.at(self._levels.capacity, chosen), 0
        self._failures *= 0.9
        for tried, (number, problem, share) in enumerate(self._trials(chosen)):
            sketch = self._sketcher.sketch(problem, problem.capacity[0] > 0)
            self._clock[0] += 100_000
            if self._halt[0]:
                return False
            if sketch.short[0] > 0:
                self._learn(problem, sketch.price[0], share, held)
                self._failures[number] += 1
                failed += 1
            if failed and failed + tried // 4 >= ROWS_PER_CHECK:
                break
        return not failed

    def _trials(self, chosen: Ints) -> Iterator[tuple[int, Problem, Floats]]:
        """Each scenario or case with its number, and the share of each edge's capacity that it leaves."""
        levels, needs, lowering = self._levels, self._problem, self._levels.lowering
        design, cases, scenarios = levels.design_of(chosen), lowering.cases, needs.num_scenarios
        capacity = np.where(lowering.edges_of(design), lowering.capacity_of(design), 0)
        matters = np.isin(cases.loss, lowering.cases_that_matter(design).loss)
        numbers = np.flatnonzero(np.r_[needs.demand.any(axis=1), matters])
        largest = levels.capacity[levels.unit, -1]
        for number in numbers[np.argsort(-self._failures[numbers], kind="stable")].tolist():
            if number < scenarios:
                whole, scenario = needs.with_scenarios(np.array([number]), np.ones(1)), number
            else:
                case = cases.picked(np.array([number - scenarios]))
                whole, scenario = lowering.after(case, needs.capacity), int(case.scenario[0])
            share = np.minimum(whole.capacity[0], largest) / np.where(largest > 0, largest, 1)
            held = np.where(share > 0, capacity[scenario % len(capacity)], 0)
            yield number, whole.with_capacity(held[None]), share

    def _learn(self, problem: Problem, price: Floats, share: Floats, held: Floats) -> None:
        """All demand times its distance under the prices must fit in the capacity times the prices.

        An edge without capacity gets the least price that would shorten no way.
        """
        is_open, far = problem.capacity[0] > 0, float(self._sketcher.drop_cost.max())
        graph, length = graph_of(problem.network, is_open), np.repeat(np.minimum(price, far), problem.ways)
        distance = np.zeros((len(self._origins), problem.num_nodes))
        for row, origin in zip(distance, self._origins.tolist(), strict=True):
            reach(graph, self._tree, origin, -1, length, np.zeros(problem.num_nodes))
            row[:] = np.minimum(self._tree.distance, far)
        rise = (distance[:, problem.head] - distance[:, problem.tail]).max(axis=0, initial=0)
        weight = np.bincount(self._levels.unit, rise.reshape(-1, problem.ways).max(axis=1) * share) / far
        weight[weight < MARGIN] = 0
        need = float(problem.demand[0] @ distance[self._stream, problem.destination]) / far
        need = max(need, float(weight @ held) * (1 + MARGIN))
        self.rows, self.needs = np.r_[self.rows[-MOST_ROWS:], [weight]], np.r_[self.needs[-MOST_ROWS:], need]
        self._clock[0] += 200_000 + 100 * distance.size
