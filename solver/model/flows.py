"""How a design carries its commodities: paths with their amounts, in every scenario."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Annotated, Any, Self

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.model.assets import array_of
from solver.model.design import Design
from solver.model.instance import Instance

_DELIVERED = 1e-7  # less than this share of a demand is missing by rounding alone


@dataclass(frozen=True)
class RunningCosts:
    transport: Annotated[float, "The unit costs of edges."]
    handling: Annotated[float, "The unit costs of nodes."]
    supply: Annotated[float, "The unit costs of supplies."]
    unmet: Annotated[float, "The penalties for demand not delivered."]


@dataclass(frozen=True)
class CostSplit(RunningCosts):
    building: Annotated[float, "Fixed, module and closing costs."]


RUNNING_COSTS = tuple(part.name for part in fields(RunningCosts))
COST_PARTS = ("building", *RUNNING_COSTS)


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

    @classmethod
    def joined(cls, parts: Sequence[tuple[Ints, Self]]) -> Self:
        """The flows of groups of scenarios, each with its scenarios' numbers, as one."""
        columns = [
            (group[each.scenario], each.commodity, each.amount, each.supply, np.diff(each.start), each.arcs)
            for group, each in parts
        ]
        none = (np.zeros(0, np.int64),) * 6
        scenario, commodity, amount, supply, length, arcs = map(
            np.concatenate, zip(none, *columns, strict=True)
        )
        paths = np.argsort(scenario, kind="stable")
        arcs = arcs[np.argsort(np.repeat(scenario, length), kind="stable")]
        start = np.r_[0, np.cumsum(length[paths])]
        return cls(scenario[paths], commodity[paths], amount[paths].astype(float), start, arcs, supply[paths])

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
        both: Floats = self.loads_by_way(instance).sum(axis=2)
        return both

    def loads_by_way(self, instance: Instance) -> Floats:
        """[scenario, edge, way]"""
        loads = self._sums(instance, self._path_of_steps(), self.arcs, instance.num_edges * instance.ways)
        return loads.reshape(-1, instance.num_edges, instance.ways)

    def asset_loads(self, instance: Instance) -> Floats:
        """[scenario, asset]: what counts against its capacity. On a duplex edge, that is the busier way."""
        by_way = self.loads_by_way(instance)
        on_nodes = self._sums(instance, *self._visits(instance), instance.num_nodes)
        return np.hstack([by_way.max(axis=2) if instance.duplex else by_way.sum(axis=2), on_nodes])

    def drawn(self, instance: Instance) -> Floats:
        """[scenario, supply]"""
        paths = np.flatnonzero(self.supply >= 0)
        return self._sums(instance, paths, self.supply[paths], len(instance.supplies))

    def unmet(self, instance: Instance) -> Floats:
        """[scenario, commodity]"""
        paths = np.arange(len(self.amount))
        missing = instance.demand - self._sums(instance, paths, self.commodity, instance.num_commodities)
        return np.where(missing > _DELIVERED * instance.demand, missing, 0)

    def running_costs(self, instance: Instance) -> Floats:
        """[scenario, RUNNING_COSTS], over the horizon. Unmet demand that has no penalty costs nothing."""
        cost_class, prices, node_prices = (
            instance.cost_class[self.commodity],
            instance.unit_cost,
            instance.nodes.unit_cost,
        )
        steps, (visits, nodes) = self._path_of_steps(), self._visits(instance)
        edge, way = np.divmod(self.arcs, instance.ways)
        by_step = prices[self.scenario[steps] % len(prices), edge, way, cost_class[steps] % prices.shape[3]]
        by_visit = node_prices[nodes, cost_class[visits] % node_prices.shape[1]]
        by_path = np.append(instance.supplies.unit_cost, 0)[self.supply]
        paid = [
            np.bincount(self.scenario[paths], self.amount[paths] * price, instance.num_scenarios)
            for paths, price in ((steps, by_step), (visits, by_visit), (np.arange(len(by_path)), by_path))
        ]
        penalty = np.where(np.isfinite(instance.unmet_penalty), instance.unmet_penalty, 0)
        costs: Floats = instance.horizon * np.column_stack([*paid, self.unmet(instance) @ penalty])
        return costs

    def cost_split(self, instance: Instance, fixed_cost: float) -> CostSplit:
        transport, handling, supply, unmet = (instance.probability @ self.running_costs(instance)).tolist()
        return CostSplit(transport, handling, supply, unmet, fixed_cost)

    def to_documents(self, instance: Instance, design: Design | Bools) -> list[dict[str, Any]]:
        """One for each scenario. `design` may be a mask over the edges."""
        if not isinstance(design, Design):
            design = Design.nearest(instance, instance.design_ids(design))
        return [self.to_document(design, scenario) for scenario in range(instance.num_scenarios)]

    def to_document(self, design: Design, scenario: int) -> dict[str, Any]:
        """A scenario's paths, loads and costs, and what is not delivered."""
        instance = design.instance.with_scenarios(np.array([scenario]), np.ones(1))
        own, edges = self._alone(scenario), instance.num_edges
        loads, capacity = own.asset_loads(instance)[0], design.capacity_in(scenario)
        shown = np.flatnonzero(assets_of_note(design, loads))
        ids = design.instance.assets.ids
        uses = {asset: _use(ids[asset], loads[asset], capacity[asset]) for asset in shown.tolist()}
        if instance.duplex and not instance.directed:
            by_way = own.loads_by_way(instance)[0]
            for edge in shown[shown < edges].tolist():
                uses[edge] |= dict(zip(("forward", "backward"), by_way[edge].tolist(), strict=True))
        unmet, supplies = own.unmet(instance)[0], instance.supplies
        return {
            "scenario": instance.scenario_ids[0],
            "paths": own._path_documents(instance),
            "edges": [use for asset, use in uses.items() if asset < edges],
            "nodes": [use for asset, use in uses.items() if asset >= edges],
            "supplies": list(map(_use, supplies.ids, own.drawn(instance)[0], supplies.capacity[0])),
            "unmet": [
                {"commodity": instance.commodity_ids[commodity], "amount": float(unmet[commodity])}
                for commodity in np.flatnonzero(unmet)
            ],
            "costs": dict(zip(RUNNING_COSTS, own.running_costs(instance)[0].tolist(), strict=True)),
        }

    def _alone(self, scenario: int) -> "Flows":
        paths = self.paths_in(scenario)
        rows, start = slice(paths.start, paths.stop), self.start[paths.start : paths.stop + 1]
        arcs, first = self.arcs[start[0] : start[-1]], np.zeros(len(paths), np.int64)
        return Flows(
            first, self.commodity[rows], self.amount[rows], start - start[0], arcs, self.supply[rows]
        )

    def _path_documents(self, instance: Instance) -> list[dict[str, Any]]:
        edges = [instance.edge_ids[edge] for edge in (self.arcs // instance.ways).tolist()]
        heads = [instance.node_ids[node] for node in self._heads(instance).tolist()]
        columns = (
            self.commodity,
            self.amount,
            self.supply,
            self.first_nodes(instance),
            self.start[:-1],
            self.start[1:],
        )
        return [
            {
                "commodity": instance.commodity_ids[commodity],
                "amount": amount,
                "supply": instance.supplies.ids[supply] if supply >= 0 else None,
                "edges": edges[first:end],
                "nodes": [instance.node_ids[node], *heads[first:end]],
            }
            for commodity, amount, supply, node, first, end in zip(
                *(each.tolist() for each in columns), strict=True
            )
        ]

    def _path_of_steps(self) -> Ints:
        return np.repeat(np.arange(len(self.amount)), np.diff(self.start))

    def _heads(self, instance: Instance) -> Ints:
        edge, way = np.divmod(self.arcs, instance.ways)
        return np.where(way, instance.source[edge], instance.target[edge])

    def _visits(self, instance: Instance) -> tuple[Ints, Ints]:
        """Paths and nodes, in pairs: where each path starts, and wherever it arrives."""
        paths = np.r_[np.arange(len(self.amount)), self._path_of_steps()]
        return paths, np.r_[self.first_nodes(instance), self._heads(instance)]

    def _sums(self, instance: Instance, paths: Ints, columns: Ints, width: int) -> Floats:
        """[scenario, column]: the amounts of the paths, each added in its column."""
        sums = np.bincount(
            self.scenario[paths] * width + columns, self.amount[paths], instance.num_scenarios * width
        )
        return sums.astype(float).reshape(instance.num_scenarios, width)


def assets_of_note(design: Design, loads: Floats) -> Bools:
    """[asset]: what is built or has modules, edges that carry a load, and nodes with a limit or a cost."""
    instance, nodes = design.instance, design.instance.nodes
    matters = np.r_[
        loads[: instance.num_edges] > 0, np.isfinite(nodes.capacity) | nodes.unit_cost.any(axis=1)
    ]
    matters[instance.modules.asset[design.counts > 0]] = True
    noted: Bools = design.built | (matters & design.usable)
    return noted


def _use(name: str, load: float, capacity: float) -> dict[str, Any]:
    return {
        "id": name,
        "load": float(load),
        "capacity": float(capacity) if capacity < np.inf else None,
        "utilisation": min(float(load / capacity), 1.0) if 0 < capacity < np.inf else None,
    }
