"""The problem to solve, as immutable arrays."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from solver.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Instance:
    """A network, its commodities and its scenarios, with every default filled in.

    An axis marked `|1` has length 1 when nothing varies along it. A design is a mask over the edges.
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
    origin: Ints  # [commodity]
    destination: Ints  # [commodity]
    unmet_penalty: Floats  # [commodity], inf where all must be delivered
    probability: Floats  # [scenario], sums to 1
    demand: Floats  # [scenario, commodity]
    capacity: Floats  # [scenario|1, edge], inf where unlimited
    unit_cost: Floats  # [scenario|1, edge, way, commodity|1]; way 1, the reverse, only when undirected

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if isinstance(value, np.ndarray):
                frozen: np.ndarray = np.ascontiguousarray(value, _DTYPES.get(field.name, np.float64)).view()
                frozen.flags.writeable = False
                object.__setattr__(self, field.name, frozen)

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
        return ~(self.forbidden | self.required)

    @cached_property
    def edge_index(self) -> dict[str, int]:
        return {edge_id: edge for edge, edge_id in enumerate(self.edge_ids)}

    def capacity_in(self, scenario: int) -> Floats:
        row: Floats = self.capacity[scenario % len(self.capacity)]
        return row

    def design_ids(self, design: Bools) -> tuple[str, ...]:
        return tuple(self.edge_ids[edge] for edge in np.flatnonzero(design))

    def design_from(self, edge_ids: Iterable[str]) -> Bools:
        """The nearest valid design: unknown and forbidden edges are left out, required ones added."""
        design = np.zeros(self.num_edges, bool)
        design[[self.edge_index[edge_id] for edge_id in edge_ids if edge_id in self.edge_index]] = True
        return (design | self.required) & self.allowed

    def with_scenarios(self, scenarios: Ints, weight: Floats) -> "Instance":
        """The same network under some of its scenarios, with probabilities in proportion to `weight`."""
        return replace(
            self,
            scenario_ids=tuple(self.scenario_ids[scenario] for scenario in scenarios),
            probability=weight / weight.sum(),
            demand=self.demand[scenarios],
            capacity=self.capacity[scenarios] if len(self.capacity) > 1 else self.capacity,
            unit_cost=self.unit_cost[scenarios] if len(self.unit_cost) > 1 else self.unit_cost,
        )


_DTYPES = {
    **dict.fromkeys(("source", "target", "origin", "destination"), np.int64),
    **dict.fromkeys(("required", "forbidden"), np.bool_),
}
