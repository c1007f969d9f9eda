"""Nearly optimal flows of a jammed scenario, by an interior point method that takes in paths as it goes.

It is Mehrotra's predictor and corrector. A general LP solver would have to start again for each new path.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from solver.arrays import Floats, Ints
from solver.routing.columns import Columns
from solver.routing.normal_matrix import Paths, normal_matrix

MOST_STEPS = 70
NEAR_ENOUGH = 1e-8  # of the cost
FIRST_GAP = 0.03  # of what a commodity pays, for each path
NEGLIGIBLE = 0.5
NEWCOMER = 0.1  # the most that a new path carries, as a share of its commodity
MANY_NEW = 10  # paths, while which the gap closes slowly
TO_BOUNDARY = 0.98


class Point(NamedTuple):
    flow: Floats  # [path]
    slack: Floats  # [edge]
    reduced_cost: Floats  # [path]
    toll: Floats  # [edge]
    worth: Floats  # [commodity]

    @property
    def gap(self) -> float:
        return float(self.flow @ self.reduced_cost + self.slack @ self.toll)

    def moved(self, step: "Point") -> "Point":
        """As far as stays inside, for the flows and the prices each."""
        steepest = [
            float(np.max(-rate / value)) / TO_BOUNDARY for rate, value in zip(step[:4], self, strict=False)
        ]
        primal, dual = 1 / max(1, *steepest[:2]), 1 / max(1, *steepest[2:])
        lengths = primal, primal, dual, dual, dual
        return Point(
            *(value + length * rate for value, length, rate in zip(self, lengths, step, strict=True))
        )


class InteriorPoint:
    """Demands and capacities must be above 0, and each commodity needs a path of no arcs."""

    def __init__(self, demand: Floats, capacity: Floats, shift: int, unit_price: float, halt: Ints) -> None:
        self._demand, self._capacity, self._shift = demand, capacity, shift
        self._unit_price, self._halt = unit_price, halt

    def solve(
        self, paths: Columns, share: Floats, toll: Floats, cheaper: Callable[[Floats, Floats], Columns]
    ) -> tuple[Columns, Floats]:
        """From rough shares and tolls: the paths in use and their shares. It stops where rounding takes over.

        `cheaper` gives the paths under some tolls that beat a limit for each commodity.
        """
        order = np.argsort(paths.commodity, kind="stable")
        self._take(paths.picked(order))
        point = self._first_point(share[order], toll)
        for _ in range(MOST_STEPS):
            least = np.minimum.reduceat(self._priced(point.toll), self._paths.first[:-1])
            found = cheaper(point.toll, least - 1e-9 * self._unit_price)
            gap = point.gap / (self._unit_price * self._demand.sum())
            if self._halt[0] or (gap < NEAR_ENOUGH and not len(found.cost)):
                break
            point = self._with_paths(point, found, gap)
            if (moved := self._step(point, len(found.cost) > MANY_NEW)) is None:
                break
            point = moved
        share = point.flow / self._demand[self._columns.commodity]
        used = np.flatnonzero((self._columns.length > 0) & (share * self._unit_price > point.reduced_cost))
        return self._columns.picked(used), share[used]

    def _take(self, paths: Columns) -> None:
        start, edges = np.r_[0, np.cumsum(paths.length)], paths.arcs >> self._shift
        first = np.searchsorted(paths.commodity, np.arange(len(self._demand) + 1))
        self._columns, self._paths = paths, Paths(first, start, edges)
        self._use = sparse.csr_array(
            (np.ones(len(edges)), edges, start), (len(paths.cost), len(self._capacity))
        )
        self._load = self._use.T

    def _priced(self, toll: Floats) -> Floats:
        priced: Floats = self._columns.cost + self._use @ toll
        return priced

    def _by_commodity(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self._paths.first[:-1])

    def _first_point(self, share: Floats, toll: Floats) -> Point:
        demand, owner, priced = self._demand, self._columns.commodity, self._priced(toll)
        gap = FIRST_GAP * self._unit_price * demand.mean()
        worth = np.minimum.reduceat(priced, self._paths.first[:-1]) - gap / demand
        reduced_cost = priced - worth[owner]
        flow = np.maximum(share * demand[owner], 0.3 * gap / reduced_cost)
        least_slack = gap / np.maximum(toll, gap / (0.3 * self._capacity))
        slack = np.maximum(self._capacity - self._load @ flow, least_slack)
        return Point(flow, slack, reduced_cost, np.maximum(toll, gap / slack), worth)

    def _with_paths(self, point: Point, found: Columns, gap: float) -> Point:
        """And without those that have become dear and empty."""
        paths, usual = self._columns, point.gap / (len(point.flow) + len(point.slack))
        is_near = point.reduced_cost < 3 * self._unit_price * np.sqrt(gap)
        kept = np.flatnonzero(
            is_near | (point.flow > 1e-3 * self._demand[paths.commodity]) | (paths.length == 0)
        )
        path = np.repeat(np.arange(len(found.cost)), found.length)
        priced = found.cost + np.bincount(path, point.toll[found.arcs >> self._shift], len(found.cost))
        reduced_cost = np.maximum(
            np.abs(priced - point.worth[found.commodity]), usual / (NEWCOMER * self._demand[found.commodity])
        )
        paths, kept = paths.joined(found), np.r_[kept, len(paths.cost) + np.arange(len(found.cost))]
        order = kept[np.argsort(paths.commodity[kept], kind="stable")]
        self._take(paths.picked(order))
        return point._replace(
            flow=np.r_[point.flow, usual / reduced_cost][order],
            reduced_cost=np.r_[point.reduced_cost, reduced_cost][order],
        )

    def _step(self, point: Point, is_unsettled: bool) -> Point | None:
        flow, slack, reduced_cost, toll, worth = point
        owner, weight = self._columns.commodity, flow / reduced_cost
        coupled, matrix = normal_matrix(self._paths, weight, slack / toll, NEGLIGIBLE)
        factor, failure = lapack.dpotrf(matrix.T, overwrite_a=True, clean=False)
        if failure or not len(coupled):
            return None
        weights, missing = self._by_commodity(weight), self._demand - self._by_commodity(flow)
        spare, misprice = (
            self._capacity - self._load @ flow - slack,
            self._priced(toll) - worth[owner] - reduced_cost,
        )

        def towards(by_path: Floats, by_edge: Floats) -> Point:
            """The step that adds these to the products of each flow and slack with its price."""

            def under(rise: Floats) -> Point:
                dearer = misprice + self._use @ rise
                alone = by_path / reduced_cost - weight * dearer
                gain = (missing - self._by_commodity(alone)) / weights
                more = alone + weight * gain[owner]
                return Point(more, spare - self._load @ more, dearer - gain[owner], rise, gain)

            rise = by_edge / slack
            rise[coupled] = 0
            rise[coupled] = lapack.dpotrs(factor, (by_edge / toll - under(rise).slack)[coupled])[0]
            return under(rise)

        guess = point.moved(towards(-flow * reduced_cost, -slack * toll))
        shrink = max(min(guess.gap / point.gap, 1) ** 2, 0.1 * is_unsettled)
        aim = shrink * point.gap / (len(flow) + len(slack))
        by_path = aim - flow * reduced_cost - (guess.flow - flow) * (guess.reduced_cost - reduced_cost)
        moved = point.moved(
            towards(by_path, aim - slack * toll - (guess.slack - slack) * (guess.toll - toll))
        )
        return moved if np.isfinite(moved.gap) else None
