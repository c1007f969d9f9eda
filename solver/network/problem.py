"""The network that the algorithms see: directed arcs that draw on resources."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.model.assets import freeze_arrays
from solver.network.arrays import Network


@dataclass(frozen=True, eq=False)
class Problem:
    """The paper's problem, where an edge is any resource: a link, one way of one, a node or a supply.

    Arc `edge * ways + way` draws on its edge's capacity. An edge that needs one arc of two has a loop as its
    second. An axis marked `|1` has length 1 when nothing varies along it.
    """

    num_nodes: int
    ways: int
    tail: Ints  # [arc]
    head: Ints  # [arc]
    fixed_cost: Floats  # [edge]
    required: Bools  # [edge]
    forbidden: Bools  # [edge]
    origin: Ints  # [commodity]
    destination: Ints  # [commodity]
    cost_class: Ints  # [commodity]
    unmet_penalty: Floats  # [commodity], inf where all must be delivered
    probability: Floats  # [scenario]
    demand: Floats  # [scenario, commodity]
    capacity: Floats  # [scenario|1, edge], inf where unlimited
    unit_cost: Floats  # [scenario|1, arc, cost class]
    base_cost: Floats  # [scenario], paid on top of any routing; searches add it, and routers do not

    def __post_init__(self) -> None:
        indices = dict.fromkeys(("tail", "head", "origin", "destination", "cost_class"), np.int64)
        freeze_arrays(self, {**indices, "required": np.bool_, "forbidden": np.bool_})

    @property
    def num_edges(self) -> int:
        return len(self.fixed_cost)

    @property
    def num_commodities(self) -> int:
        return len(self.origin)

    @property
    def num_scenarios(self) -> int:
        return len(self.demand)

    @property
    def allowed(self) -> Bools:
        return ~self.forbidden

    @property
    def optional(self) -> Bools:
        """The edges that a design is free to build or leave."""
        return ~(self.forbidden | self.required)

    @cached_property
    def network(self) -> Network:
        shared = {name: getattr(self, name) for name in Network._fields if name != "shift"}
        return Network(shift=self.ways - 1, **shared)

    def streams(self, root: Ints) -> tuple[Ints, Ints]:
        """Commodities that share their `root` and their costs, as `members[start[t] : start[t + 1]]`."""
        key = self.cost_class * self.num_nodes + root
        members = np.argsort(key, kind="stable")
        return np.append(np.unique(key[members], return_index=True)[1], len(members)), members

    def capacity_in(self, scenario: int) -> Floats:
        row: Floats = self.capacity[scenario % len(self.capacity)]
        return row

    def with_scenarios(self, scenarios: Ints, weight: Floats) -> "Problem":
        """The same network under some of its scenarios, with probabilities in proportion to `weight`."""
        return replace(
            self,
            probability=weight / weight.sum(),
            demand=self.demand[scenarios],
            base_cost=self.base_cost[scenarios],
            capacity=self.capacity[scenarios] if len(self.capacity) > 1 else self.capacity,
            unit_cost=self.unit_cost[scenarios] if len(self.unit_cost) > 1 else self.unit_cost,
        )

    def with_capacity(self, capacity: Floats) -> "Problem":
        return replace(self, capacity=capacity)

    def without_costs(self) -> "Problem":
        """Only whether all that must be delivered can be."""
        return replace(
            self,
            cost_class=np.zeros(self.num_commodities, np.int64),
            unit_cost=np.zeros((1, len(self.tail), 1)),
            demand=self.demand * np.isinf(self.unmet_penalty),
            unmet_penalty=np.full(self.num_commodities, np.inf),
        )
