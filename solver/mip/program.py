"""A mixed-integer program, put together from whole blocks of columns and rows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from solver.arrays import Bools, Floats, Ints


class Rows(NamedTuple):
    """`lower <= matrix @ x <= upper`."""

    matrix: sparse.csc_array
    lower: Floats
    upper: Floats


class Model(NamedTuple):
    """Minimise `offset + cost_unit * cost @ x`. The first columns are the decisions."""

    decisions: int
    offset: float
    cost_unit: float
    cost: Floats  # [column]
    upper: Floats  # [column]; the lower limits are 0
    whole: Bools  # [column]
    rows: Rows


class Program:
    """Every column runs from 0 to its upper limit."""

    def __init__(self) -> None:
        self.upper: Floats = np.zeros(0)
        self._cost: Floats = np.zeros(0)
        self._whole: Bools = np.zeros(0, bool)
        self._row_lower: Floats = np.zeros(0)
        self._row_upper: Floats = np.zeros(0)
        self._entries: list[tuple[Ints, Ints, Floats]] = []

    def add_columns(self, upper: ArrayLike, whole: bool = False) -> Ints:
        """The indices of the new columns, in the shape of `upper`."""
        first = len(self.upper)
        self.upper = np.append(self.upper, upper)
        self._cost = np.append(self._cost, np.zeros(np.size(upper)))
        self._whole = np.append(self._whole, np.full(np.size(upper), whole))
        return np.arange(first, len(self.upper)).reshape(np.shape(upper))

    def charge(self, columns: Ints, cost: ArrayLike) -> None:
        self._cost[columns] = cost

    def add_rows(self, lower: ArrayLike, upper: ArrayLike) -> Ints:
        """The indices of the new rows, in the shape of their limits."""
        lower, upper = np.broadcast_arrays(lower, upper)
        first = len(self._row_lower)
        self._row_lower = np.append(self._row_lower, lower)
        self._row_upper = np.append(self._row_upper, upper)
        return np.arange(first, len(self._row_lower)).reshape(lower.shape)

    def put(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike) -> None:
        """Add coefficients. The three arguments are broadcast together."""
        rows, columns, values = np.broadcast_arrays(rows, columns, values)
        kept = values != 0
        self._entries.append((rows[kept], columns[kept], values[kept].astype(float, copy=False)))

    def stretch(self, columns: Ints, factor: Floats) -> None:
        """Measure some columns, with the coefficients they have so far, in units `factor` times smaller."""
        if (factor == 1).all():
            return
        factors = np.ones(len(self.upper))
        factors[columns] = factor
        self.upper *= factors
        self._entries = [(rows, where, values / factors[where]) for rows, where, values in self._entries]

    def model(self, decisions: int, offset: float = 0.0, cost_unit: float = 1.0) -> Model:
        rows, columns, values = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = sparse.csc_array((values, (rows, columns)), shape=(len(self._row_lower), len(self.upper)))
        limits = Rows(matrix, self._row_lower, self._row_upper)
        return Model(decisions, offset, cost_unit, self._cost, self.upper, self._whole, limits)
