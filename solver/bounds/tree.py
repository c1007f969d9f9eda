"""Branch and cut on the planes. The least bound of a leaf bounds every design."""

import heapq
import itertools
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from solver.arrays import Floats
from solver.bounds.planes import Planes, Relaxed

MOST_BYTES = 300_000_000
WHOLE = 1e-6
CUT_ROUNDS = 1


@dataclass(frozen=True, order=True)
class Node:
    bound: float
    number: int
    lower: Floats = field(compare=False)
    upper: Floats = field(compare=False)
    branched: tuple[int, int, float] | None = field(compare=False)  # up or down, on which decision, how far


class Tree:
    """`consider` gets whole decisions and about their objective. `settle` gets those that are alone in their
    node, and returns their exact objective, or -inf if it cannot tell.

    A closed node keeps its own bound, not the cutoff, so that one which is too high shows in `bound`.
    """

    def __init__(
        self, planes: Planes, consider: Callable[[Floats, float], object], settle: Callable[[Floats], float]
    ) -> None:
        self._planes, self._consider, self._settle = planes, consider, settle
        upper, self._numbers = planes.decisions.upper, itertools.count()
        self._open = [Node(planes.root.bound, next(self._numbers), np.zeros(len(upper)), upper, None)]
        self._least_closed = np.inf
        self._seen: set[bytes] = set()
        self._gain, self._tried = np.zeros((2, 2, len(upper)))  # [down or up, decision], per unit moved

    @property
    def bound(self) -> float:
        """inf where there is no design."""
        return min(self._open[0].bound if self._open else np.inf, self._least_closed)

    @property
    def can_go_on(self) -> bool:
        return bool(self._open) and len(self._open) * (2 * self._open[0].upper.nbytes + 500) < MOST_BYTES

    def branch(self, cutoff: float) -> None:
        """Work on the node of the least bound. Designs that provably cost `cutoff` or more are discarded."""
        node = self._open[0]
        children = self._children(node, cutoff) if node.bound < cutoff else self._close(node.bound)
        heapq.heappop(self._open)  # only now, so that a halt leaves the bound true
        for child in children:
            heapq.heappush(self._open, child)

    def _close(self, bound: float) -> list[Node]:
        self._least_closed = min(self._least_closed, bound)
        return []

    def _children(self, node: Node, cutoff: float) -> list[Node]:
        if (relaxed := self._tightened(node, cutoff)) is None:
            return []
        if (bound := max(node.bound, relaxed.bound)) >= cutoff:
            return self._close(bound)
        lower, upper = self._narrowed(node, relaxed, cutoff)
        if (lower == upper).all():
            return self._close(max(bound, self._settle(lower)))
        values = np.clip(relaxed.decisions, lower, upper)
        decision = self._choose(values, lower < upper)
        below = min(np.floor(values[decision] + WHOLE), upper[decision] - 1)
        down, up = upper.copy(), lower.copy()
        down[decision], up[decision] = below, below + 1
        return [
            Node(bound, next(self._numbers), lower, down, (0, decision, values[decision] - below)),
            Node(bound, next(self._numbers), up, upper, (1, decision, below + 1 - values[decision])),
        ]

    def _tightened(self, node: Node, cutoff: float) -> Relaxed | None:
        planes, rounds = self._planes, 0
        while (relaxed := planes.relax(node.lower, node.upper)) and relaxed.bound < cutoff:
            nearest = np.rint(relaxed.decisions) + 0.0
            if np.abs(relaxed.decisions - nearest).max(initial=0) > WHOLE:
                if (rounds := rounds + 1) > CUT_ROUNDS:
                    break
                planes.cut_at(relaxed.decisions, against=relaxed)
            elif nearest.tobytes() in self._seen:
                break
            else:
                self._seen.add(nearest.tobytes())
                self._consider(nearest, planes.cut_at(nearest, is_design=True))
                break
        if relaxed and node.branched and node.bound > -np.inf:
            side, decision, moved = node.branched
            self._gain[side, decision] += max(min(relaxed.bound, cutoff) - node.bound, 0) / max(moved, 0.05)
            self._tried[side, decision] += 1
        return relaxed

    def _narrowed(self, node: Node, relaxed: Relaxed, cutoff: float) -> tuple[Floats, Floats]:
        """Without the values whose reduced cost alone reaches the cutoff."""
        cost = relaxed.reduced_cost
        with np.errstate(divide="ignore", over="ignore"):
            reach = np.ceil((cutoff - relaxed.bound) / np.abs(cost)) - 1
        lower = np.where(cost < 0, np.maximum(node.lower, node.upper - reach), node.lower)
        upper = np.where(cost > 0, np.minimum(node.upper, node.lower + reach), node.upper)
        narrowed = upper - lower < node.upper - node.lower
        self._close(relaxed.bound + (np.abs(cost[narrowed]) * (reach[narrowed] + 1)).min(initial=np.inf))
        return lower + 0.0, upper + 0.0

    def _choose(self, values: Floats, is_free: np.ndarray) -> int:
        """By the gains of earlier branchings on each decision; its cost stands in until there are some."""
        cost = np.abs(self._planes.decisions.cost)
        cost = np.minimum(cost, 100 * np.median(cost)) + 0.01 * np.median(cost) + 1e-30
        per_cost = (self._gain.sum(axis=1) + 0.1 * cost.mean()) / (self._tried @ cost + cost.mean())
        gain = (self._gain + per_cost[:, None] * cost) / (self._tried + 1)
        fraction = values % 1
        score = np.log(gain[0] * (fraction + 1e-9)) + np.log(gain[1] * (1 + 1e-9 - fraction))
        return int(np.where(is_free, score, -np.inf).argmax())
