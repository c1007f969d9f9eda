"""The LP over the decisions and the cuts found so far, kept warm in HiGHS."""

from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints
from solver.mip.program import Rows
from solver.routing.router import HaltedError

PIVOTS_AT_A_TIME = 500  # between looks at the order to halt
FEW_ROWS = 250  # up to which every cut is kept
MOST_IDLE = 15  # solves that a cut may stay slack
_STATUS = highspy.HighsModelStatus


class Optimum(NamedTuple):
    bound: float  # from the duals by our own arithmetic, so that no tolerance of HiGHS can lift it
    values: Floats  # [column]
    reduced_cost: Floats  # [column], what a unit away from its limit adds to the bound


class Master:
    """Minimises `cost @ x` between limits that are given with each solve. Its first rows stay for good."""

    def __init__(self, cost: Floats, rows: Rows, halt: Ints, clock: Ints) -> None:
        self.cost, self._halt, self._clock = cost, halt, clock
        self._highs = highspy.Highs()
        settings = {"presolve": "off", "threads": 1, "simplex_iteration_limit": PIVOTS_AT_A_TIME}
        for name, value in {"output_flag": False, **settings}.items():
            self._highs.setOptionValue(name, value)
        self._columns = np.arange(len(cost), dtype=np.int32)
        self._highs.addVars(len(cost), np.zeros(len(cost)), np.ones(len(cost)))
        self._highs.changeColsCost(len(cost), self._columns, cost)
        self.rows = Rows(sparse.csr_array((0, len(cost))), np.zeros(0), np.zeros(0))
        self._idle = np.zeros(0)
        self._add(rows, -np.inf)

    def add(self, matrix: Floats, lower: Floats, lasting: bool = False) -> None:
        """The rows `matrix @ x >= lower`."""
        if len(lower):
            rows = Rows(sparse.csr_array(matrix), lower, np.full(len(lower), np.inf))
            self._add(rows, -20 * MOST_IDLE if lasting else 0)

    def drop_idle(self) -> None:
        idle = self._idle > MOST_IDLE
        if idle.sum() > 0.2 * len(idle) and len(idle) > FEW_ROWS:
            self._highs.deleteRows(int(idle.sum()), np.flatnonzero(idle).astype(np.int32))
            kept = np.flatnonzero(~idle)
            self.rows, self._idle = Rows(*(part[kept] for part in self.rows)), self._idle[kept]

    def solve(self, lower: Floats, upper: Floats) -> Optimum | None:
        """None when nothing between the limits keeps the rows."""
        self._highs.changeColsBounds(len(lower), self._columns, lower, upper)
        status = self._run()
        if status not in (_STATUS.kOptimal, _STATUS.kInfeasible):
            self._highs.clearSolver()
            status = self._run()
        if status == _STATUS.kInfeasible and self._is_proven_empty(lower, upper):
            return None
        solution, is_solved = self._highs.getSolution(), status == _STATUS.kOptimal
        duals = np.array(solution.row_dual) if is_solved else np.zeros(len(self._idle))
        self._idle = np.where(duals != 0, np.minimum(self._idle, 0), self._idle + 1)
        bound, reduced_cost = self._dual_bound(self.cost, duals, lower, upper)
        return Optimum(bound, np.clip(solution.col_value, lower, upper) if is_solved else lower, reduced_cost)

    def _add(self, rows: Rows, idle: float) -> None:
        matrix = sparse.csr_array(rows.matrix)
        starts, columns = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
        self._highs.addRows(len(rows.lower), rows.lower, rows.upper, matrix.nnz, starts, columns, matrix.data)
        stacked = sparse.vstack([self.rows.matrix, matrix], format="csr")
        self.rows = Rows(stacked, np.r_[self.rows.lower, rows.lower], np.r_[self.rows.upper, rows.upper])
        self._idle = np.r_[self._idle, np.full(len(rows.lower), idle)]
        self._clock[0] += 100_000 + 5 * stacked.nnz

    def _run(self) -> highspy.HighsModelStatus:
        for _ in range(10 + len(self.cost) // 20):
            if self._halt[0]:
                raise HaltedError
            self._highs.run()
            pivots = max(self._highs.getInfo().simplex_iteration_count, 0)
            self._clock[0] += 100_000 + (20 + pivots) * (1000 + self.rows.matrix.nnz // 2)
            if (status := self._highs.getModelStatus()) != _STATUS.kIterationLimit:
                break
        return status

    def _is_proven_empty(self, lower: Floats, upper: Floats) -> bool:
        matrix, least, most = self.rows
        lowest = matrix.maximum(0) @ lower + matrix.minimum(0) @ upper
        highest = matrix.maximum(0) @ upper + matrix.minimum(0) @ lower
        if (lowest > most + 1e-9).any() or (highest < least - 1e-9).any():
            return True
        _, has_ray, ray = self._highs.getDualRay()
        zero = np.zeros(len(self.cost))
        return bool(has_ray) and any(
            self._dual_bound(zero, sign * ray, lower, upper)[0] > 0 for sign in (1, -1)
        )

    def _dual_bound(self, cost: Floats, duals: Floats, lower: Floats, upper: Floats) -> tuple[float, Floats]:
        side = np.where(duals > 0, self.rows.lower, self.rows.upper)
        duals, side = np.where(np.isfinite(side), duals, 0), np.where(np.isfinite(side), side, 0)
        reduced_cost = cost - duals @ self.rows.matrix
        terms = np.r_[duals * side, reduced_cost * np.where(reduced_cost > 0, lower, upper)]
        return float(terms.sum() - 1e-14 * np.abs(terms).sum()), reduced_cost
