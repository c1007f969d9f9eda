"""Each commodity's list of paths: its shortest ones, and those that the elite set brings."""

from collections import Counter
from itertools import chain
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.grasp.lengths import usable_edges
from solver.grasp.yen import Arcs
from solver.model.elite import Path
from solver.model.instance import Instance

Route = tuple[int, Arcs]  # a commodity and its arcs, by index


class PathTable(NamedTuple):
    """Commodity `k` lists the paths `listed[first[k] : first[k + 1]]`."""

    first: Ints  # [commodity + 1]
    listed: Ints
    start: Ints  # [path + 1]; path `p` runs over `arcs[start[p] : start[p + 1]]`
    arcs: Ints
    intensity: Floats  # [path]


class PathLists:
    """A shallow copy is independent of its original: `remember` replaces what it changes."""

    def __init__(self, instance: Instance, shortest: list[list[Arcs]], max_guests: int) -> None:
        self._instance = instance
        self._max_guests = max_guests
        self._commodity_index = {name: index for index, name in enumerate(instance.commodity_ids)}
        self._ends = list(zip(instance.source.tolist(), instance.target.tolist(), strict=True))
        self._usable = usable_edges(instance)
        self._arc_names = [name for name in instance.edge_ids for _ in range(instance.ways)]
        routes = [(commodity, arcs) for commodity, paths in enumerate(shortest) for arcs in paths]
        self._shortest = {self.name_of(route): index for index, route in enumerate(routes)}
        self._packed = _pack(routes)
        self._guests: dict[Path, Route | None] = {}
        self.remember({})

    def remember(self, intensities: dict[Path, float]) -> None:
        """Take the elite's intensities, and list its most intense valid paths in place of the last guests."""
        self._guests = {
            path: self._guests[path] if path in self._guests else self._route_of(path)
            for path in intensities
            if path not in self._shortest
        }
        admitted: dict[Path, Route] = {}
        taken: Counter[int] = Counter()
        for path in sorted(self._guests, key=intensities.__getitem__, reverse=True):
            if (route := self._guests[path]) and taken[route[0]] < self._max_guests:
                taken[route[0]] += 1
                admitted[path] = route
        self.names = [*self._shortest, *admitted]
        intensity = np.zeros(len(self.names))
        intensity[len(self._shortest) :] = [intensities[path] for path in admitted]
        for path in intensities.keys() - self._guests.keys():
            intensity[self._shortest[path]] = intensities[path]
        commodity, size, arcs = map(
            np.concatenate, zip(self._packed, _pack([*admitted.values()]), strict=True)
        )
        listed = np.argsort(commodity, kind="stable")
        first = np.searchsorted(commodity[listed], np.arange(self._instance.num_commodities + 1))
        self.table = PathTable(first, listed, np.append(0, np.cumsum(size)), arcs, intensity)

    def name_of(self, route: Route) -> Path:
        commodity, arcs = route
        return self._instance.commodity_ids[commodity], tuple(map(self._arc_names.__getitem__, arcs))

    def _route_of(self, path: Path) -> Route | None:
        """None unless it leads from origin to destination, over usable edges and with no loop."""
        instance = self._instance
        commodity = self._commodity_index.get(path[0])
        if commodity is None:
            return None
        nodes, arcs = [int(instance.origin[commodity])], []
        for name in path[1]:
            edge = instance.edge_index.get(name)
            if edge is None or not self._usable[edge] or nodes[-1] not in self._ends[edge][: instance.ways]:
                return None
            way = self._ends[edge].index(nodes[-1])
            arcs.append(edge * instance.ways + way)
            nodes.append(self._ends[edge][1 - way])
        valid = nodes[-1] == instance.destination[commodity] and len(set(nodes)) == len(nodes)
        return (commodity, tuple(arcs)) if valid else None


def _pack(routes: list[Route]) -> tuple[Ints, Ints, Ints]:
    """Each route's commodity, each route's number of arcs, and all their arcs in a row."""
    return (
        np.array([commodity for commodity, _ in routes], np.int64),
        np.array([len(arcs) for _, arcs in routes], np.int64),
        np.fromiter(chain.from_iterable(arcs for _, arcs in routes), np.int64),
    )
