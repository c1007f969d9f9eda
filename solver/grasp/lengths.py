"""The three arc lengths (§3.1), and the shortest paths that they list for each commodity."""

from collections.abc import Callable
from itertools import chain

import numpy as np

from solver.arrays import Bools, Floats
from solver.grasp.yen import Arcs, PathFinder
from solver.model.instance import Instance
from solver.network.arrays import network_of

_MAX_MISFIT = 1e100  # keeps lengths finite beside a vanishing demand


def usable_edges(instance: Instance) -> Bools:
    usable: Bools = instance.allowed & (instance.capacity > 0).any(axis=0)
    return usable


def relevant_demand(instance: Instance) -> Floats:
    """[scenario, commodity]: the demand, but for what may go unmet in a scenario that costs nothing."""
    return np.where(
        (instance.probability > 0)[:, None] | np.isinf(instance.unmet_penalty), instance.demand, 0
    )


def expected(values: Floats, probability: Floats) -> Floats:
    """The mean over a leading axis of scenarios, which may have been stored once for all."""
    return np.tensordot(probability, values, 1) if len(values) > 1 else values[0].copy()


class Lengths:
    """Each length is an arc's expected unit cost plus its fixed cost, times a factor of its own."""

    def __init__(self, instance: Instance) -> None:
        self.peak: Floats = relevant_demand(instance).max(axis=0)
        self._ways = instance.ways
        self._unit_cost = expected(network_of(instance).unit_cost, instance.probability)
        self._fixed_cost = np.repeat(np.where(instance.required, 0, instance.fixed_cost), instance.ways)
        self._capacity = expected(np.minimum(instance.capacity, self.peak.sum()), instance.probability)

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
        unit_cost = self._unit_cost[:, commodity % self._unit_cost.shape[1]]
        length: Floats = (unit_cost + self._fixed_cost) * np.repeat(1 + surcharge, self._ways)
        return length


def list_paths(instance: Instance, count: int, should_stop: Callable[[], bool]) -> list[list[Arcs]]:
    """Up to `count` paths a commodity. Each length adds a third: its shortest that are not yet listed."""
    network, lengths = network_of(instance), Lengths(instance)
    usable = np.repeat(usable_edges(instance), instance.ways)
    finder = PathFinder(instance.num_nodes, network.tail, network.head, usable)
    lists: list[list[Arcs]] = [[] for _ in instance.commodity_ids]

    def extend_lists(size: int, length_for: Callable[[int], Floats]) -> None:
        for commodity in np.flatnonzero(lengths.peak).tolist():
            if should_stop():
                return
            ends = int(instance.origin[commodity]), int(instance.destination[commodity])
            found = finder.shortest(length_for(commodity), *ends, size)
            lists[commodity] = list(dict.fromkeys(lists[commodity] + found))[:size]

    def crossings_of(paths: list[Arcs]) -> Floats:
        edges = np.fromiter(chain.from_iterable(paths), np.int64) // instance.ways
        return np.bincount(edges, minlength=instance.num_edges).astype(float)

    def best_path_load(commodity: int) -> Floats:
        load: Floats = lengths.peak[commodity] * crossings_of(lists[commodity][:1])
        return load

    extend_lists((count + 2) // 3, lengths.by_own_demand)
    load = sum(map(best_path_load, range(len(lists))), np.zeros(instance.num_edges))
    extend_lists(
        (2 * count + 2) // 3,
        lambda commodity: lengths.by_shared_demand(commodity, load - best_path_load(commodity)),
    )
    crossings = crossings_of(list(chain.from_iterable(lists)))
    extend_lists(count, lambda commodity: lengths.by_popularity(commodity, crossings))
    return lists
