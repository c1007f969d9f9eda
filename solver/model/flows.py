"""How a design carries its commodities: paths with their amounts, in every scenario."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.model.assets import array_of
from solver.model.instance import Instance


@dataclass(frozen=True, eq=False)
class Flows:
    """Paths in order of scenario; path `p` runs over `arcs[start[p] : start[p + 1]]`."""

    scenario: Ints  # [path]
    commodity: Ints  # [path]
    amount: Floats  # [path]
    start: Ints  # [path + 1]
    arcs: Ints
    supply: Ints = array_of(np.int64)  # [path], where it is drawn from; -1 at the commodity's own origin

    def __post_init__(self) -> None:
        if not len(self.supply):
            object.__setattr__(self, "supply", np.full(len(self.scenario), -1))

    def paths_in(self, scenario: int) -> range:
        first, end = np.searchsorted(self.scenario, [scenario, scenario + 1])
        return range(first, end)

    def arcs_of(self, path: int) -> Ints:
        return self.arcs[self.start[path] : self.start[path + 1]]

    def first_nodes(self, instance: Instance) -> Ints:
        """[path]: its commodity's origin, or its supply's node."""
        supplied_at = np.append(instance.supplies.node, -1)[self.supply]
        return np.where(self.supply >= 0, supplied_at, instance.origin[self.commodity])

    def loads(self, instance: Instance) -> Floats:
        """[scenario, edge]: the flow over each edge, both ways together."""
        lengths = np.diff(self.start)
        cell = np.repeat(self.scenario, lengths) * instance.num_edges + self.arcs // instance.ways
        size = instance.num_scenarios * instance.num_edges
        loads = np.bincount(cell, np.repeat(self.amount, lengths), size).astype(float)
        return loads.reshape(instance.num_scenarios, instance.num_edges)

    def to_documents(self, instance: Instance, design: Bools) -> list[dict[str, Any]]:
        """One document per scenario, with its paths, each built edge's load, and what is not delivered."""
        loads = self.loads(instance)
        return [
            {
                "scenario": scenario_id,
                "paths": [self._path_document(instance, path) for path in self.paths_in(scenario)],
                "edges": _edge_documents(instance, design, scenario, loads[scenario]),
                "unmet": self._unmet_documents(instance, scenario),
            }
            for scenario, scenario_id in enumerate(instance.scenario_ids)
        ]

    def _path_document(self, instance: Instance, path: int) -> dict[str, Any]:
        commodity = self.commodity[path]
        steps = [divmod(arc, instance.ways) for arc in self.arcs_of(path).tolist()]
        heads = [instance.source[edge] if way else instance.target[edge] for edge, way in steps]
        return {
            "commodity": instance.commodity_ids[commodity],
            "amount": float(self.amount[path]),
            "edges": [instance.edge_ids[edge] for edge, _ in steps],
            "nodes": [instance.node_ids[node] for node in (instance.origin[commodity], *heads)],
        }

    def _unmet_documents(self, instance: Instance, scenario: int) -> list[dict[str, Any]]:
        paths = self.paths_in(scenario)
        rows = slice(paths.start, paths.stop)
        demand = instance.demand[scenario]
        unmet = demand - np.bincount(self.commodity[rows], self.amount[rows], len(demand))
        return [
            {"commodity": instance.commodity_ids[commodity], "amount": float(unmet[commodity])}
            for commodity in np.flatnonzero(unmet > 1e-7 * demand)
        ]


def _edge_documents(instance: Instance, design: Bools, scenario: int, loads: Floats) -> list[dict[str, Any]]:
    edges = np.flatnonzero(design)
    capacities = instance.capacity_in(scenario)[edges].tolist()
    return [
        {
            "id": instance.edge_ids[edge],
            "load": load,
            "capacity": capacity if capacity < np.inf else None,
            "utilisation": min(load / capacity, 1.0) if 0 < capacity < np.inf else None,
        }
        for edge, load, capacity in zip(edges, loads[edges].tolist(), capacities, strict=True)
    ]
