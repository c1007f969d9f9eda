"""Today's network: the baseline that a plan's saving is measured against."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from solver.arrays import Bools
from solver.model.design import Design
from solver.model.instance import Instance


def as_it_stands(instance: Instance, held: Bools | None = None) -> Instance:
    """The instance to price today's network on. That closes nothing, not even what a plan may not keep.

    Given the assets that it has `held`, these keep their closing costs, and the others stay forbidden.
    """
    nothing = np.zeros(len(instance.assets.ids), bool)
    forbidden = nothing if held is None else instance.assets.forbidden & ~held
    edges, nodes = np.split(forbidden, [instance.num_edges])
    allowed = replace(instance, forbidden=edges, nodes=replace(instance.nodes, forbidden=nodes))
    return closing_only(allowed, nothing if held is None else held)


def as_saved(instance: Instance, saved: Mapping[str, Any]) -> Design:
    """Today's network from an earlier solution, without what has been required or resized since."""
    edges, sites, counts = map(saved.get, ("design", "sites", "modules"))
    free = replace(
        as_it_stands(instance),
        required=instance.required & (edges is None),
        modules=replace(instance.modules, fixed_count=np.zeros(0)),
    )
    free = replace(free, nodes=replace(free.nodes, required=instance.nodes.required & (sites is None)))
    chosen, modules = Design.nearest(free, edges, sites, counts), instance.modules
    is_resized = np.isin(modules.asset, modules.asset[chosen.counts != modules.fixed_count])
    fixed_count = np.where(is_resized, np.inf, modules.fixed_count)
    return Design(
        replace(free, modules=replace(modules, fixed_count=fixed_count)), chosen.built, chosen.counts
    )


def to_show_on(instance: Instance) -> Instance:
    """The instance to show any solution's flows on, since today's network may hold what is forbidden."""
    return as_it_stands(instance) if instance.assets.forbidden.any() else instance


def closing_only(instance: Instance, held: Bools) -> Instance:
    """With closing costs only for these assets, since what is not there need not be closed."""
    edges, nodes = np.split(instance.assets.closing_cost * held, [instance.num_edges])
    return replace(instance, closing_cost=edges, nodes=replace(instance.nodes, closing_cost=nodes))


def existing_network(instance: Instance) -> Design | None:
    """Whatever has a closing cost or is required, without modules.

    None where nothing has a closing cost, or where single sourcing leaves open who serves whom.
    """
    exists = instance.assets.closing_cost > 0
    if not exists.any() or instance.nodes.single_source.any():
        return None
    return Design(as_it_stands(instance), exists, np.zeros(len(instance.modules), np.int64))
