"""Today's network: the baseline that a plan's saving is measured against."""

from dataclasses import replace

import numpy as np

from solver.model.design import Design
from solver.model.instance import Instance


def as_it_stands(instance: Instance) -> Instance:
    """The instance to price today's network on. That closes nothing, not even what a plan may not keep."""
    nodes = replace(
        instance.nodes,
        closing_cost=np.zeros(instance.num_nodes),
        forbidden=np.zeros(instance.num_nodes, bool),
    )
    edges = instance.num_edges
    return replace(instance, nodes=nodes, closing_cost=np.zeros(edges), forbidden=np.zeros(edges, bool))


def existing_network(instance: Instance) -> Design | None:
    """Whatever has a closing cost or is required, without modules.

    None where nothing has a closing cost, or where single sourcing leaves open who serves whom.
    """
    exists = instance.assets.closing_cost > 0
    if not exists.any() or instance.nodes.single_source.any():
        return None
    return Design(as_it_stands(instance), exists, np.zeros(len(instance.modules), np.int64))
