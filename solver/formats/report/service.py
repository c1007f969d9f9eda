"""How customers are served: how fully, from where, how far and at what cost. All are means over scenarios."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import numpy as np

from solver.formats.design_records import Record
from solver.formats.lanes import great_circle_km
from solver.formats.report.plan import Plan
from solver.formats.report.ticks import round_step

_MOST_BANDS = 7


@dataclass
class Customer:
    """A node that demand is bound for. Amounts are those of one scenario, and `cost` is over the horizon."""

    name: str
    demand: float = 0.0
    delivered: float = 0.0
    cost: float = 0.0  # transport, handling and supply
    unit_km: float = 0.0  # NaN where a length is unknown
    sources: dict[str, float] = field(default_factory=lambda: defaultdict(float))

    @property
    def source(self) -> str | None:
        return max(self.sources, key=self.sources.__getitem__, default=None)

    @property
    def service_level(self) -> float | None:
        return min(self.delivered / self.demand, 1) if self.demand else None

    @property
    def km(self) -> float | None:
        return self.unit_km / self.delivered if self.delivered and not math.isnan(self.unit_km) else None


class Service(NamedTuple):
    customers: list[Customer]  # by falling demand
    total: Customer
    within: list[tuple[float, float]]  # kilometres, and the share of deliveries that go no further
    carried: dict[str, float]  # by edge
    throughput: dict[str, float]  # by node


def service_of(plan: Plan) -> Service | None:
    if not plan.flows:
        return None
    instance, routes = plan.instance, _Routes(plan)
    customers = {node: Customer(instance.node_ids[node]) for node in instance.destination.tolist()}
    total, legs = Customer("All"), []
    for node, demand in zip(
        instance.destination, (instance.probability @ instance.demand).tolist(), strict=True
    ):
        customers[node].demand += demand
        total.demand += demand
    carried: dict[str, float] = defaultdict(float)
    throughput: dict[str, float] = defaultdict(float)
    for flow in plan.flows:
        scenario = instance.scenario_ids.index(flow["scenario"])
        for path in flow["paths"]:
            if not (amount := path["amount"] * plan.probability[flow["scenario"]]):
                continue
            (source, km), price = routes.last_leg(path), routes.price(path, scenario)
            for customer in (customers[routes.node[path["nodes"][-1]]], total):
                customer.delivered += amount
                customer.cost += amount * price * instance.horizon
                customer.unit_km += amount * km
                customer.sources[source] += amount
            legs.append((km, amount))
            for sums, names in ((carried, path["edges"]), (throughput, path["nodes"])):
                for name in names:
                    sums[name] += amount
    ranked = sorted((each for each in customers.values() if each.demand), key=lambda each: -each.demand)
    return Service(ranked, total, _within(legs) if total.km else [], dict(carried), dict(throughput))


def _within(legs: list[tuple[float, float]]) -> list[tuple[float, float]]:
    km, amount = np.array(legs).T
    step = round_step(km.max(), _MOST_BANDS)
    limits = [step * band for band in range(1, math.ceil(km.max() / step) + 1)]
    return [(limit, float(amount[km <= limit].sum() / amount.sum())) for limit in limits]


class _Routes:
    def __init__(self, plan: Plan) -> None:
        self._plan, instance = plan, plan.instance
        self.node, self._edge, self._commodity, self._supply = (
            {name: at for at, name in enumerate(ids)}
            for ids in (instance.node_ids, instance.edge_ids, instance.commodity_ids, instance.supplies.ids)
        )
        self._km = cache(self._length)

    def last_leg(self, path: Record) -> tuple[str, float]:
        """The last site before the customer, or else where the path starts; and the way from there."""
        start = max((at for at, node in enumerate(path["nodes"][:-1]) if node in self._plan.sites), default=0)
        return path["nodes"][start], sum(map(self._km, path["edges"][start:]))

    def price(self, path: Record, scenario: int) -> float:
        instance = self._plan.instance
        kind = instance.cost_class[self._commodity[path["commodity"]]]
        on_edges, on_nodes = instance.unit_cost[scenario % len(instance.unit_cost)], instance.nodes.unit_cost
        nodes = [self.node[name] for name in path["nodes"]]
        price = sum(on_nodes[node, kind % on_nodes.shape[1]] for node in nodes)
        for name, tail in zip(path["edges"], nodes, strict=False):
            edge = self._edge[name]
            price += on_edges[edge, int(instance.source[edge] != tail), kind % on_edges.shape[2]]
        if path.get("supply") is not None:
            price += instance.supplies.unit_cost[self._supply[path["supply"]]]
        return float(price)

    def _length(self, edge: str) -> float:
        plan = self._plan
        if (given := plan.edges[edge].get("distance")) is not None:
            return float(given)
        ends = np.array([[plan.nodes[end].get(axis) for axis in "xy"] for end in plan.ends(edge)], float)
        return math.nan if plan.land is None else float(great_circle_km(ends[0], ends[1]))
