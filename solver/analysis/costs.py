"""A design's exact cost in each scenario, also where it cannot carry some of them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.model.assets import Survival
from solver.model.design import Design
from solver.model.flows import Flows
from solver.model.instance import Instance
from solver.routing.pricing import Pricer, Pricing

DEMANDS_PER_GROUP = 1200  # enough to repay setting up a router, and few enough to show progress


def moved(design: Design, instance: Instance) -> Design:
    """The same design on a variant of its instance that has the same assets."""
    return Design(instance, design.built, design.counts)


def priced_groups(
    design: Design, scenarios: Ints, halt: Ints | None = None
) -> Iterator[tuple[Ints, Pricing | None]]:
    """The scenarios in groups, each with its routing, or with None if the design carries none of them.

    Rules and losses play no part.
    """
    size = max(1, DEMANDS_PER_GROUP // design.instance.num_commodities)
    for start in range(0, len(scenarios), size):
        group = scenarios[start : start + size]
        part = _in_scenarios(design, group)
        pricer = Pricer(part.instance, halt)
        pricing = pricer.route(part)
        if pricing or len(group) == 1:
            yield group, pricing
        elif (short := _shortfall(pricer, part).any(axis=1)).any():
            yield group[short], None
            yield from priced_groups(design, group[~short], halt)
        else:  # short by next to nothing, so only the LP of each can tell
            for half in np.array_split(group, 2):
                yield from priced_groups(design, half, halt)


def routing_costs(design: Design, scenarios: Ints | None = None, halt: Ints | None = None) -> Floats:
    """The cost of each of `scenarios` (by default all); inf where the design cannot carry it."""
    count = design.instance.num_scenarios
    chosen, costs = np.arange(count) if scenarios is None else scenarios, np.full(count, np.inf)
    for group, pricing in priced_groups(design, chosen, halt):
        if pricing:
            costs[group] = pricing.costs
    return costs[chosen]


def route_what_fits(design: Design, scenarios: Ints, halt: Ints | None = None) -> list[tuple[Ints, Flows]]:
    """Flows for scenarios that fail: the cheapest that deliver all but the least shortfall."""
    part = _in_scenarios(design, scenarios)
    demand = np.maximum(part.instance.demand - _shortfall(Pricer(part.instance, halt), part), 0)
    routed, left = [], np.ones(len(scenarios), bool)
    for share in (1, 1 - 1e-8):  # what fits exactly may fail by rounding
        eased = moved(design, replace(part.instance, demand=share * demand))
        for group, pricing in priced_groups(eased, np.flatnonzero(left), halt):
            if pricing:
                routed.append((scenarios[group], pricing.flows))
                left[group] = False
    return routed


def scenario_names(instance: Instance, chosen: Bools) -> list[str]:
    return [instance.scenario_ids[scenario] for scenario in np.flatnonzero(chosen)]


def finite(value: float) -> float | None:
    """A figure for a document, where one that does not exist is null."""
    return float(value) if np.isfinite(value) else None


def _shortfall(pricer: Pricer, design: Design) -> Floats:
    """[scenario, commodity]: the least that is missing of what must be delivered."""
    return pricer.router_for(design).shortfall(pricer.lowering.edges_of(design))[0]


def _in_scenarios(design: Design, scenarios: Ints) -> Design:
    part = design.instance.with_scenarios(scenarios, np.ones(len(scenarios)))
    return moved(design, replace(part, rules=(), survival=Survival()))
