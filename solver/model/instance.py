"""The problem to solve, as immutable arrays."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.model.assets import (
    Assets,
    Modules,
    Nodes,
    Rule,
    Supplies,
    Survival,
    Units,
    array_of,
    freeze_arrays,
)


@dataclass(frozen=True, eq=False)
class Instance:
    """A network, its commodities and its scenarios, with every default filled in.

    An axis marked `|1` has length 1 when nothing varies along it.
    """

    name: str
    directed: bool
    node_ids: tuple[str, ...]
    edge_ids: tuple[str, ...]
    commodity_ids: tuple[str, ...]
    scenario_ids: tuple[str, ...]
    source: Ints  # [edge]
    target: Ints  # [edge]
    fixed_cost: Floats  # [edge]
    required: Bools  # [edge]
    forbidden: Bools  # [edge]
    origin: Ints  # [commodity], -1 where it has a product
    destination: Ints  # [commodity]
    unmet_penalty: Floats  # [commodity], inf where all must be delivered
    probability: Floats  # [scenario], sums to 1
    demand: Floats  # [scenario, commodity]
    capacity: Floats  # [scenario|1, edge], without modules and before availability; inf where unlimited
    unit_cost: Floats  # [scenario|1, edge, way, cost class|1]; way 1, the reverse, only when undirected
    available: Bools = array_of(np.bool_)  # [edge], usable without being a decision
    closing_cost: Floats = array_of(np.float64)  # [edge]
    max_modules: Floats = array_of(np.float64)  # [edge], inf where unlimited
    availability: Floats = array_of(np.float64)  # [scenario|1, edge], a share of the whole capacity
    cost_class: Ints = array_of(np.int64)  # [commodity], by default its own number
    product: Ints = array_of(np.int64)  # [commodity], -1 where it has an origin
    product_ids: tuple[str, ...] = ()
    nodes: Nodes = field(default_factory=lambda: Nodes.plain(0))
    modules: Modules = field(default_factory=Modules)
    supplies: Supplies = field(default_factory=Supplies)
    rules: tuple[Rule, ...] = ()
    survival: Survival = field(default_factory=Survival)
    duplex: bool = False
    horizon: float = 1.0
    units: Units = field(default_factory=Units)

    def __post_init__(self) -> None:
        edges, commodities = self.num_edges, self.num_commodities
        defaults = {
            "available": np.zeros(edges),
            "closing_cost": np.zeros(edges),
            "max_modules": np.full(edges, np.inf),
            "availability": np.ones((1, edges)),
            "cost_class": np.arange(commodities),
            "product": np.full(commodities, -1),
        }
        for name, default in defaults.items():
            if not getattr(self, name).size:
                object.__setattr__(self, name, default)
        if not self.nodes.available.size:
            object.__setattr__(self, "nodes", Nodes.plain(self.num_nodes))
        freeze_arrays(self, _DTYPES)

    @property
    def num_nodes(self) -> int:
        return len(self.node_ids)

    @property
    def num_edges(self) -> int:
        return len(self.edge_ids)

    @property
    def num_commodities(self) -> int:
        return len(self.commodity_ids)

    @property
    def num_scenarios(self) -> int:
        return len(self.scenario_ids)

    @property
    def ways(self) -> int:
        """Arcs per edge. Arc `edge * ways + way` runs from source to target when `way` is 0."""
        return 1 if self.directed else 2

    @property
    def allowed(self) -> Bools:
        return ~self.forbidden

    @property
    def optional(self) -> Bools:
        """The edges that a design is free to build or leave."""
        return self.assets.decided[: self.num_edges] & ~(self.forbidden | self.required)

    @cached_property
    def assets(self) -> Assets:
        nodes = self.nodes
        assignable = np.r_[self.available & nodes.single_source[self.target], np.zeros(self.num_nodes, bool)]
        decided = ~np.r_[self.available, nodes.available] | assignable
        return Assets(
            ids=self.edge_ids + self.node_ids,
            decided=decided,
            assignable=assignable,
            required=np.r_[self.required, nodes.required],
            forbidden=np.r_[self.forbidden, nodes.forbidden],
            fixed_cost=np.r_[self.fixed_cost, nodes.fixed_cost] * decided,
            closing_cost=np.r_[self.closing_cost, nodes.closing_cost] * decided,
            max_modules=np.r_[self.max_modules, nodes.max_modules],
        )

    @cached_property
    def stream(self) -> Ints:
        """[commodity]: those that start alike and cost alike share a number."""
        start = np.where(self.origin >= 0, self.origin, self.num_nodes + self.product)
        costs_differ = max(self.unit_cost.shape[3], self.nodes.unit_cost.shape[1]) > 1
        key = self.cost_class * costs_differ * (self.num_nodes + len(self.product_ids)) + start
        return np.unique(key, return_inverse=True)[1]

    @cached_property
    def edge_index(self) -> dict[str, int]:
        return {edge_id: edge for edge, edge_id in enumerate(self.edge_ids)}

    @cached_property
    def node_index(self) -> dict[str, int]:
        return {node_id: node for node, node_id in enumerate(self.node_ids)}

    def asset_name(self, asset: int) -> str:
        """Such as "edge AB" or "site north"."""
        kind = "edge" if asset < self.num_edges else "site" if self.assets.decided[asset] else "node"
        return f"{kind} {self.assets.ids[asset]}"

    def capacity_in(self, scenario: int) -> Floats:
        row: Floats = self.capacity[scenario % len(self.capacity)]
        return row

    def design_ids(self, design: Bools) -> tuple[str, ...]:
        """The edges of a mask."""
        return tuple(self.edge_ids[edge] for edge in np.flatnonzero(design))

    def design_from(self, edge_ids: Iterable[str]) -> Bools:
        """A mask over the edges: unknown and forbidden ones are left out, required ones added."""
        design = np.zeros(self.num_edges, bool)
        design[[self.edge_index[edge_id] for edge_id in edge_ids if edge_id in self.edge_index]] = True
        return (design | self.required) & self.allowed

    def with_scenarios(self, scenarios: Ints, weight: Floats) -> "Instance":
        """The same network under some of its scenarios, with probabilities in proportion to `weight`."""

        def chosen(values: Floats) -> Floats:
            return values[scenarios] if len(values) > 1 else values

        survived = np.flatnonzero(np.isin(scenarios, self.survival.scenarios))
        return replace(
            self,
            scenario_ids=tuple(self.scenario_ids[scenario] for scenario in scenarios),
            probability=weight / weight.sum(),
            demand=self.demand[scenarios],
            capacity=chosen(self.capacity),
            unit_cost=chosen(self.unit_cost),
            availability=chosen(self.availability),
            nodes=replace(self.nodes, availability=chosen(self.nodes.availability)),
            supplies=replace(self.supplies, capacity=chosen(self.supplies.capacity)),
            survival=self.survival._replace(scenarios=tuple(survived.tolist())),
        )


_DTYPES: dict[str, type] = {
    **dict.fromkeys(("source", "target", "origin", "destination"), np.int64),
    **dict.fromkeys(("required", "forbidden"), np.bool_),
}
