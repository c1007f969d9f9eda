"""An instance as compiled code sees it."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiled import kernel
from solver.model.instance import Instance


class Network(NamedTuple):
    """Arc `a` belongs to edge `a >> shift`. An axis marked `|1` has length 1 when nothing varies along it."""

    num_nodes: int
    shift: int  # 0 when directed, else 1
    tail: Ints  # [arc]
    head: Ints  # [arc]
    origin: Ints  # [commodity]
    destination: Ints  # [commodity]
    fixed_cost: Floats  # [edge]
    unmet_penalty: Floats  # [commodity], inf where all must be delivered
    demand: Floats  # [scenario, commodity]
    capacity: Floats  # [scenario|1, edge], inf where unlimited
    unit_cost: Floats  # [scenario|1, arc, commodity|1]


def network_of(instance: Instance) -> Network:
    ends = np.stack([instance.source, instance.target], axis=1)
    scenarios, edges, ways, commodities = instance.unit_cost.shape
    return Network(
        num_nodes=instance.num_nodes,
        shift=instance.ways - 1,
        tail=ends[:, :ways].flatten(),
        head=ends[:, ::-1][:, :ways].flatten(),
        origin=instance.origin,
        destination=instance.destination,
        fixed_cost=instance.fixed_cost,
        unmet_penalty=instance.unmet_penalty,
        demand=instance.demand,
        capacity=instance.capacity,
        unit_cost=instance.unit_cost.reshape(scenarios, edges * ways, commodities),
    )


@kernel
def along(length: int, position: int) -> int:
    """The index of `position` on an axis that may have been stored once for all."""
    return position if length > 1 else 0
