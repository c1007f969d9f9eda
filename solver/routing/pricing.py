"""The exact figures of a design, on the whole model. Every reported cost comes from here."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.model.design import Design
from solver.model.flows import CostSplit, Flows
from solver.model.instance import Instance
from solver.model.objective import Objective
from solver.network.lifting import by_asset, lifted_flows
from solver.network.lowering import Cases, Lowering
from solver.network.problem import Problem
from solver.routing.router import Router, Routing

CELLS_PER_GROUP = 2_000_000  # of cases × edges or commodities, in memory at a time


@dataclass(frozen=True, eq=False)
class Pricing:
    """A design that carries every scenario, with the optimal routing of each."""

    lowering: Lowering
    design: Design
    routing: Routing  # on the lowered network

    @property
    def costs(self) -> Floats:
        """[scenario], over the whole horizon."""
        return self.routing.costs

    @property
    def unmet(self) -> Floats:
        """[scenario, commodity]"""
        return self.routing.unmet

    @cached_property
    def flows(self) -> Flows:
        return lifted_flows(self.lowering.layout, self.routing.flows)

    @cached_property
    def cost_split(self) -> CostSplit:
        return self.flows.cost_split(self.design.instance, self.design.fixed_cost)

    @property
    def capacity_worth(self) -> Floats:
        """[scenario, asset]: at most what one more unit of capacity would save; 0 where it has none."""
        price = self.routing.price
        return by_asset(self.lowering.layout, np.where(np.isfinite(price), price, 0), np.add)

    def value(self, objective: Objective) -> float:
        return objective.value(self.design.fixed_cost, self.costs, self.design.instance.probability)


class WorstLoads(NamedTuple):
    """Over all losses, in routings that deliver what must survive; other routings may do so too."""

    load: Floats  # [asset]; of a duplex link, in its busier direction
    loss: Ints  # [asset], in `instance.survival.losses`; -1 where it carries nothing
    scenario: Ints  # [asset]


class Pricer:
    """Prices designs of one instance, on one thread. Setting `halt[0]` makes it raise `HaltedError`."""

    def __init__(self, subject: Instance | Lowering, halt: Ints | None = None) -> None:
        self.lowering = subject if isinstance(subject, Lowering) else Lowering(subject)
        self.instance = self.lowering.instance
        self.halt = halt

    @cached_property
    def router(self) -> Router:
        return Router(self.lowering.problem, self.halt)

    def price(self, design: Design) -> Pricing | None:
        """None when it provably breaks a rule, or cannot carry a scenario or survive a loss."""
        if design.broken_rules() or not self.survives(design):
            return None
        return self.route(design)

    def route(self, design: Design) -> Pricing | None:
        """The scenarios alone, whatever the rules and losses. None when one cannot be carried."""
        routing = self.router_for(design).route(self.lowering.edges_of(design))
        return Pricing(self.lowering, design, routing) if routing else None

    def router_for(self, design: Design) -> Router:
        return self.router.on(self.lowering.problem.with_capacity(self.lowering.capacity_of(design)))

    def survives(self, design: Design) -> bool:
        return all(router.carries(edges) for _, router, edges in self.after_losses(design))

    def worst_loads(self, design: Design) -> WorstLoads | None:
        """None when the design does not survive every loss."""
        assets = len(design.built)
        worst = WorstLoads(np.zeros(assets), np.full(assets, -1), np.full(assets, -1))
        for cases, router, edges in self.after_losses(design):
            # A unit for each link crossed keeps flows from wandering.
            problem: Problem = replace(router.problem, unit_cost=np.ones_like(router.problem.unit_cost))
            if (routing := Router(problem, self.halt).route(edges)) is None:
                return None
            loads = self._asset_loads(problem, routing)
            case, higher = loads.argmax(axis=0), loads.max(axis=0) > worst.load
            for kept, found in zip(
                worst, (loads.max(axis=0), cases.loss[case], cases.scenario[case]), strict=True
            ):
                kept[higher] = found[higher]
        return worst

    def after_losses(self, design: Design) -> Iterator[tuple[Cases, Router, Bools]]:
        """The cases that matter, in groups: each with a router that has them as scenarios, and its edges."""
        lowering = self.lowering
        if not lowering.cases.loss.size:
            return
        cases, capacity = lowering.cases_that_matter(design), lowering.capacity_of(design)
        size = max(1, CELLS_PER_GROUP // (len(design.built) + self.instance.num_commodities))
        for start in range(0, len(cases.loss), size):
            group = cases.picked(slice(start, start + size))
            router = self._costless_router.on(lowering.after(group, capacity))
            yield group, router, lowering.edges_of(design) | lowering.assignable

    @cached_property
    def _costless_router(self) -> Router:
        return Router(self.lowering.problem.without_costs(), self.halt)

    def _asset_loads(self, problem: Problem, routing: Routing) -> Floats:
        return by_asset(self.lowering.layout, routing.loads(problem), np.maximum)
