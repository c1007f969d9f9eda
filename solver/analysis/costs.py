"""A design's exact cost in each scenario, also where it cannot carry some of them."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.model.instance import Instance
from solver.model.objective import Objective
from solver.routing.pricing import Pricer, Pricing

DEMANDS_PER_GROUP = 1200  # enough to repay setting up a router, and few enough to show progress


def priced_groups(
    instance: Instance, design: Bools, scenarios: Ints, halt: Ints | None = None
) -> Iterator[tuple[Ints, Pricing | None]]:
    """The scenarios in groups, each with its pricing, or with None if the design carries none of them."""
    size = max(1, DEMANDS_PER_GROUP // instance.num_commodities)
    for start in range(0, len(scenarios), size):
        group = scenarios[start : start + size]
        pricer = Pricer(instance.with_scenarios(group, np.ones(len(group))), halt)
        pricing = pricer.route(pricer.lowering.design_of(design))
        if pricing or len(group) == 1:
            yield group, pricing
        elif (short := pricer.router.shortfall(design)[0].any(axis=1)).any():
            yield group[short], None
            yield from priced_groups(instance, design, group[~short], halt)
        else:  # short by next to nothing, so only the LP of each can tell
            for half in np.array_split(group, 2):
                yield from priced_groups(instance, design, half, halt)


def routing_costs(
    instance: Instance, design: Bools, scenarios: Ints | None = None, halt: Ints | None = None
) -> Floats:
    """The cost of each of `scenarios` (by default all); inf where the design cannot carry it."""
    chosen = np.arange(instance.num_scenarios) if scenarios is None else scenarios
    costs = np.full(instance.num_scenarios, np.inf)
    for group, pricing in priced_groups(instance, design, chosen, halt):
        if pricing:
            costs[group] = pricing.costs
    return costs[chosen]


def mean_and_risk(instance: Instance, costs: Floats) -> tuple[float, float]:
    return float(instance.probability @ costs), Objective().risk(costs, instance.probability)


def scenario_names(instance: Instance, chosen: Bools) -> list[str]:
    return [instance.scenario_ids[scenario] for scenario in np.flatnonzero(chosen)]


def finite(value: float) -> float | None:
    """A figure for a document, where one that does not exist is null."""
    return float(value) if np.isfinite(value) else None
