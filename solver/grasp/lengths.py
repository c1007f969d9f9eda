"""The three arc lengths (§3.1), and the shortest paths that they list for each commodity."""

from collections.abc import Callable
from itertools import chain

import numpy as np

from solver.arrays import Bools, Floats
from solver.grasp.yen import PathFinder
from solver.network.lifting import Arcs
from solver.network.problem import Problem

_MAX_MISFIT = 1e100  # keeps lengths finite beside a vanishing demand


def usable_edges(problem: Problem) -> Bools:
    usable: Bools = problem.allowed & (problem.capacity > 0).any(axis=0)
    return usable


def relevant_demand(problem: Problem) -> Floats:
    """[scenario, commodity]: the demand, but for what may go unmet in a scenario that costs nothing."""
    return np.where((problem.probability > 0)[:, None] | np.isinf(problem.unmet_penalty), problem.demand, 0)


def expected(values: Floats, probability: Floats) -> Floats:
    """The mean over a leading axis of scenarios, which may have been stored once for all."""
    return np.tensordot(probability, values, 1) if len(values) > 1 else values[0].copy()


class Lengths:
    """Each length is an arc's expected unit cost plus its fixed cost, times a factor of its own."""

    def __init__(self, problem: Problem) -> None:
        self.peak: Floats = relevant_demand(problem).max(axis=0)
        self._ways, self._cost_class = problem.ways, problem.cost_class
        self._unit_cost = expected(problem.unit_cost, problem.probability)
        self._fixed_cost = np.repeat(np.where(problem.required, 0, problem.fixed_cost), problem.ways)
        self._capacity = expected(np.minimum(problem.capacity, self.peak.sum()), problem.probability)

    def by_own_demand(self, commodity: int) -> Floats:
        """Length 1 favours edges whose capacity is near the commodity's peak."""
        return self._scaled(commodity, self._misfit(self.peak[commodity]))

    def by_shared_demand(self, commodity: int, others: Floats) -> Floats:
        """Length 2 does so for its peak plus `others`, those whose best path crosses each edge."""
        return self._scaled(commodity, self._misfit(self.peak[commodity] + others))

    def by_popularity(self, commodity: int, crossings: Floats) -> Floats:
        """Length 3 favours edges that few listed paths cross."""
        return self._scaled(commodity, crossings / crossings.max(initial=1))

    def _misfit(self, demand: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.minimum(np.abs(self._capacity - demand) / demand, _MAX_MISFIT)

    def _scaled(self, commodity: int, surcharge: Floats) -> Floats:
        unit_cost = self._unit_cost[:, self._cost_class[commodity]]
        length: Floats = (unit_cost + self._fixed_cost) * np.repeat(1 + surcharge, self._ways)
        return length


def list_paths(problem: Problem, count: int, should_stop: Callable[[], bool]) -> list[list[Arcs]]:
    """Up to `count` paths a commodity. Each length adds a third: its shortest that are not yet listed."""
    lengths, finder = Lengths(problem), PathFinder(problem.network, usable_edges(problem))
    lists: list[list[Arcs]] = [[] for _ in problem.origin]

    def extend_lists(size: int, length_for: Callable[[int], Floats]) -> None:
        for commodity in np.flatnonzero(lengths.peak).tolist():
            if should_stop():
                return
            ends = int(problem.origin[commodity]), int(problem.destination[commodity])
            found = finder.shortest(length_for(commodity), *ends, size)
            lists[commodity] = list(dict.fromkeys(lists[commodity] + found))[:size]

    def crossings_of(paths: list[Arcs]) -> Floats:
        edges = np.fromiter(chain.from_iterable(paths), np.int64) // problem.ways
        return np.bincount(edges, minlength=problem.num_edges).astype(float)

    def best_path_load(commodity: int) -> Floats:
        load: Floats = lengths.peak[commodity] * crossings_of(lists[commodity][:1])
        return load

    extend_lists((count + 2) // 3, lengths.by_own_demand)
    load = sum(map(best_path_load, range(len(lists))), np.zeros(problem.num_edges))
    extend_lists(
        (2 * count + 2) // 3,
        lambda commodity: lengths.by_shared_demand(commodity, load - best_path_load(commodity)),
    )
    crossings = crossings_of(list(chain.from_iterable(lists)))
    extend_lists(count, lambda commodity: lengths.by_popularity(commodity, crossings))
    return lists
