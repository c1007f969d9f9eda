"""Best-first branch and bound on the relaxation. The least bound of a leaf bounds every design."""

import heapq
import itertools
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from solver.arrays import Bools
from solver.bounds.cut_pool import CutFinder
from solver.bounds.relaxation import Point, Relaxation
from solver.model.objective import Objective
from solver.network.scale import lower_quartile

STEPS_PER_ROUND = 40
CUT_ROUNDS = 2
TILTS = (0.3, 0.2)  # of the way to the weights that suit a node
SLIGHT = 0.1  # of what a node lacks to be pruned
MOST_BYTES = 300_000_000


@dataclass(frozen=True, order=True)
class Node:
    bound: float
    number: int
    allowed: Bools = field(compare=False)
    forced: Bools = field(compare=False)
    point: Point = field(compare=False)


class Branching:
    """`settle` is given each design that is alone in its node, and returns its exact value.

    A closed node keeps its own bound, not the cutoff, so that one which is too high shows in `bound`.
    """

    def __init__(
        self,
        root: Relaxation,
        finder: CutFinder,
        allowed: Bools,
        forced: Bools,
        settle: Callable[[Bools], float],
        objective: Objective,
    ) -> None:
        self._objective = objective
        self._relaxation, self._finder, self._settle = root, finder, settle
        self._numbers = itertools.count()
        self._open = [Node(root.value, next(self._numbers), allowed, forced, root.point)]
        self._least_closed = np.inf
        self._gain = np.zeros((2, len(allowed)))  # [left out or built, edge], per unit of usage moved
        self._tried = np.zeros((2, len(allowed)))

    @property
    def bound(self) -> float:
        return min(self._open[0].bound if self._open else np.inf, self._least_closed)

    @property
    def can_go_on(self) -> bool:
        return bool(self._open) and len(self._open) * self._open[0].point.multipliers.nbytes < MOST_BYTES

    def branch(self, cutoff: float, target: float) -> None:
        """Split the node of the least bound. Designs that provably cost `cutoff` or more are discarded."""
        node = heapq.heappop(self._open)
        if node.bound >= cutoff:
            self._close(node.bound)
            self._open.clear()
        elif (node.allowed == node.forced).all():
            self._close(max(node.bound, self._settle(node.allowed)))
        else:
            edge = self._choose_edge(node)
            for built in (0, 1):
                allowed, forced = node.allowed.copy(), node.forced.copy()
                allowed[edge] = forced[edge] = built
                bound = self._open_child(node, allowed, forced, cutoff, target)
                moved = max(abs(built - node.point.usage[edge]), 0.05)
                self._gain[built, edge] += (min(bound, target) - node.bound) / moved
                self._tried[built, edge] += 1

    def _close(self, bound: float) -> None:
        self._least_closed = min(self._least_closed, bound)

    def _choose_edge(self, node: Node) -> int:
        """By the gains of earlier branchings on each edge; its fixed cost stands in until there are some."""
        usage, cost = node.point.usage, self._relaxation.problem.fixed_cost
        cost = np.minimum(cost, 1000 * lower_quartile(cost))
        cost = cost + 0.01 * cost.mean() + 1e-30
        per_cost = (self._gain.sum(axis=1) + 1e-3 * cost.mean()) / (self._tried @ cost + 1e-2 * cost.mean())
        gain = (self._gain + per_cost[:, None] * cost) / (self._tried + 1)
        score = gain[0] * gain[1] * (usage + 1e-4) * (1.0001 - usage)
        return int(np.where(node.allowed & ~node.forced, score, -np.inf).argmax())

    def _tilt(self, cutoff: float, target: float) -> None:
        """Which scenarios are dear depends on the edges that a node leaves out."""
        relaxation, objective = self._relaxation, self._objective
        for share in TILTS:
            if relaxation.value >= cutoff:
                return
            costs = relaxation.scenario_costs_over(target, STEPS_PER_ROUND // 2)
            missed = (objective.weights(costs, relaxation.problem.probability) - relaxation.weights) @ costs
            if missed < SLIGHT * (cutoff - relaxation.value):
                return
            relaxation.tilt(objective, costs, share)
            relaxation.ascend(target, STEPS_PER_ROUND // 2)

    def _open_child(self, parent: Node, allowed: Bools, forced: Bools, cutoff: float, target: float) -> float:
        relaxation = self._relaxation
        relaxation.go_to(parent.point, step=0.01)
        relaxation.restrict(allowed, forced)
        relaxation.ascend(target, STEPS_PER_ROUND)
        has_risk = self._objective.risk_weight > 0 and relaxation.problem.num_scenarios > 1
        if has_risk:
            self._tilt(cutoff, target)
        for _ in range(CUT_ROUNDS - has_risk):
            if relaxation.value >= cutoff:
                break
            work = STEPS_PER_ROUND * relaxation.work_per_step // 4
            relaxation.add_cuts(self._finder.violated_by(relaxation.usage, work))
            relaxation.ascend(target, STEPS_PER_ROUND)
        bound, reduced_cost = max(parent.bound, relaxation.value), relaxation.reduced_cost
        if bound >= cutoff:
            self._close(bound)
        else:
            otherwise = relaxation.value + np.abs(reduced_cost)  # [edge], against its reduced cost
            decided = allowed & ~forced & (otherwise >= cutoff)
            self._close(otherwise[decided].min(initial=np.inf))
            allowed, forced = (
                allowed & ~(decided & (reduced_cost > 0)),
                forced | (decided & (reduced_cost < 0)),
            )
            heapq.heappush(self._open, Node(bound, next(self._numbers), allowed, forced, relaxation.point))
        return bound
