"""Room for bases, which grows when the simplex runs out of it."""

import math
from collections.abc import Callable
from typing import TypeVar

from solver.network.arrays import Network
from solver.network.problem import Problem
from solver.routing.basis import Basis, stack_of_bases
from solver.routing.simplex import Simplex

FIRST_ENTRIES = 250_000  # of all the inverses together
LEAST_ROWS = 60
FIRST_STEPS = 48
MOST_ROWS = 10**6
JAMMED = 80  # full edges
LARGE = 150_000  # commodities × nodes, where a start from nothing is slow even without a jam
FEW_STREAMS = 7
MOST_BYTES = 2_000_000_000

Result = TypeVar("Result")


class Shelf:
    """Few edges are ever full and few paths are long, so room for the worst case would be mostly waste."""

    def __init__(
        self, network: Network, simplex: Simplex, count: int = 1, most_rows: int = MOST_ROWS
    ) -> None:
        self._most_rows = most_rows
        self.was_too_small = False  # for the last work, and could not grow
        self._network, self._cramped, self._count = network, simplex.cramped, count
        self._size = self._needed(max(math.isqrt(FIRST_ENTRIES // count), LEAST_ROWS), FIRST_STEPS)
        self.stack = stack_of_bases(network, count, *self._size)

    def run(self, work: Callable[[Basis], Result]) -> Result:
        """Do work that starts from cleared bases, and again on larger ones while they prove too small."""
        result = work(self.stack)
        while self._grow():
            result = work(self.stack)
        return result

    def _grow(self) -> bool:
        (rows, steps), (lacks_rows, lacks_steps) = self._size, self._cramped
        self.was_too_small, self._cramped[:] = bool(lacks_rows), False
        rows, steps = self._needed(2 * rows if lacks_rows else rows, 2 * steps if lacks_steps else steps)
        size = self._count * (8 * rows**2 + 4 * steps * (rows + len(self._network.origin)))
        if (rows, steps) == self._size or size > MOST_BYTES:
            return False
        self._size, self.stack = (rows, steps), stack_of_bases(self._network, self._count, rows, steps)
        return True

    def _needed(self, rows: int, steps: int) -> tuple[int, int]:
        return min(rows, self._most_rows, len(self._network.fixed_cost) + 2), min(
            steps, self._network.num_nodes
        )


def shelf_for_one(problem: Problem, simplex: Simplex) -> Shelf:
    """It stays small where paths with costs compete for many edges, since the simplex then takes too long."""
    may_jam = len(simplex.stream_start) > FEW_STREAMS + 1 and problem.unit_cost.any()
    shelf = Shelf(problem.network, simplex, most_rows=JAMMED if may_jam else MOST_ROWS)
    shelf.was_too_small = bool(may_jam and problem.num_commodities * problem.num_nodes > LARGE)
    return shelf
