"""The exact figures of a design, on the whole model. Every reported cost comes from here."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.model.design import Design
from solver.model.flows import CostSplit, Flows
from solver.model.instance import Instance
from solver.model.objective import Objective
from solver.network.lifting import lifted_flows
from solver.network.lowering import Cases, Lowering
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

    def value(self, objective: Objective) -> float:
        return objective.value(self.design.fixed_cost, self.costs, self.design.instance.probability)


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

    def carries(self, design: Design) -> bool:
        """Whether it delivers all that it must in every scenario and after every loss, rules aside."""
        return self.router_for(design).carries(self.lowering.edges_of(design)) and self.survives(design)

    def shortfalls(self, design: Design) -> Floats:
        """What it cannot deliver in each scenario, and then in each of the lowering's cases that matters."""
        lowering, every = self.lowering, self.lowering.cases
        after = np.zeros((self.instance.num_scenarios, len(self.instance.survival.losses)))
        for cases, router, edges in self.after_losses(design):
            after[cases] = router.shortfall(edges)[0].sum(axis=1)
        missing = self.router_for(design).shortfall(lowering.edges_of(design))[0]
        return np.append(missing.sum(axis=1), after[every])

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
        return Router(self.lowering.costless, self.halt)
