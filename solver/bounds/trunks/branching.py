"""Splitting the levels of one unit at a time. The least bound of a leaf bounds every design."""

import heapq
import itertools
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.bounds.trunks.cuts import LevelCutFinder
from solver.bounds.trunks.relaxation import LevelRelaxation, Point

MOST_BYTES = 400_000_000
STEPS = 100
STEP = 0.02
BLEND = 0.1
WHOLE = 0.03
NODES_PER_SEPARATION = 4


class Node(NamedTuple):
    bound: float
    number: int
    low: Ints
    high: Ints
    point: Point
    split: tuple[int, int] | None  # a unit, and the highest level of its lower child


class LevelBranching:
    def __init__(self, relaxation: LevelRelaxation, finder: LevelCutFinder, cost: Floats) -> None:
        self._relaxation, self._finder, self._cost = relaxation, finder, cost
        self._numbers, self._bytes = itertools.count(), 0
        self._least_closed = np.inf
        self._open = [self._node(relaxation.value)]

    @property
    def bound(self) -> float:
        return min(self._open[0].bound if self._open else np.inf, self._least_closed)

    @property
    def can_go_on(self) -> bool:
        """Not once the least node has whole levels, since what it breaks is not in the relaxation."""
        return bool(self._open) and self._open[0].split is not None and self._bytes < MOST_BYTES

    def branch(self, cutoff: float) -> None:
        """Split the node of the least bound. What provably costs `cutoff` or more is discarded."""
        node, relaxation = heapq.heappop(self._open), self._relaxation
        assert node.split is not None
        unit, level = node.split
        for limits, limit in ((relaxation.high, level), (relaxation.low, level + 1)):
            relaxation.low[:], relaxation.high[:] = node.low, node.high
            limits[unit] = limit
            relaxation.go_to(node.point)
            relaxation.ascend(cutoff, STEPS, STEP, BLEND)
            bound = max(node.bound, relaxation.value)
            if bound >= cutoff:
                self._least_closed = min(self._least_closed, bound)
                continue
            if node.number % NODES_PER_SEPARATION == 0:
                relaxation.add_cuts(self._finder.violated_by(relaxation.usage))
            heapq.heappush(self._open, self._node(bound))

    def _node(self, bound: float) -> Node:
        relaxation = self._relaxation
        self._bytes += relaxation.centre.nbytes + 20_000
        low, high = relaxation.low.copy(), relaxation.high.copy()
        return Node(bound, next(self._numbers), low, high, relaxation.point, self._split())

    def _split(self) -> tuple[int, int] | None:
        """Where the costs of the levels in use differ most between the two sides."""
        relaxation, levels = self._relaxation, np.arange(self._cost.shape[1])
        usage = relaxation.usage / relaxation.usage.sum(axis=1, keepdims=True).clip(1e-9)
        below, paid = usage.cumsum(axis=1), (usage * self._cost).cumsum(axis=1)
        score = paid[:, -1:] * below - paid  # the covariance of the cost with being above the level
        score *= (below > WHOLE) & (below < 1 - WHOLE)
        score *= (levels >= relaxation.low[:, None]) & (levels < relaxation.high[:, None])
        unit, level = np.unravel_index(score.argmax(), score.shape)
        return (int(unit), int(level)) if score[unit, level] > 0 else None
