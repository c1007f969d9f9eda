"""Each commodity's list of paths: its shortest ones, and those that the elite set brings."""

from collections import Counter
from itertools import chain
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.grasp.lengths import usable_edges
from solver.model.elite import Path
from solver.network.lifting import Arcs, PathNames, Route
from solver.network.problem import Problem


class PathTable(NamedTuple):
    """Commodity `k` lists the paths `listed[first[k] : first[k + 1]]`."""

    first: Ints  # [commodity + 1]
    listed: Ints
    start: Ints  # [path + 1]; path `p` runs over `arcs[start[p] : start[p + 1]]`
    arcs: Ints
    intensity: Floats  # [path]


class PathLists:
    """A shallow copy is independent of its original: `remember` replaces what it changes."""

    def __init__(
        self, problem: Problem, names: PathNames, shortest: list[list[Arcs]], max_guests: int
    ) -> None:
        self._problem, self._path_names, self._max_guests = problem, names, max_guests
        self._usable = usable_edges(problem)
        routes: dict[Path, Route] = {}
        for commodity, paths in enumerate(shortest):
            for arcs in paths:
                routes.setdefault(names.name_of(commodity, arcs), (commodity, arcs))
        self._shortest = {name: index for index, name in enumerate(routes)}
        self._packed = _pack([*routes.values()])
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
        first = np.searchsorted(commodity[listed], np.arange(self._problem.num_commodities + 1))
        self.table = PathTable(first, listed, np.append(0, np.cumsum(size)), arcs, intensity)

    def _route_of(self, path: Path) -> Route | None:
        route = self._path_names.route_of(path)
        return route if route and all(self._usable[arc // self._problem.ways] for arc in route[1]) else None


def _pack(routes: list[Route]) -> tuple[Ints, Ints, Ints]:
    """Each route's commodity, each route's number of arcs, and all their arcs in a row."""
    return (
        np.array([commodity for commodity, _ in routes], np.int64),
        np.array([len(arcs) for _, arcs in routes], np.int64),
        np.fromiter(chain.from_iterable(arcs for _, arcs in routes), np.int64),
    )
