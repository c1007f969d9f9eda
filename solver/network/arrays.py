"""A problem as compiled code sees it."""

from typing import NamedTuple

from solver.arrays import Floats, Ints
from solver.compiled import kernel, view


class Network(NamedTuple):
    """Arc `a` draws on edge `a >> shift`. An axis marked `|1` has length 1 when nothing varies along it."""

    num_nodes: int
    shift: int  # 0 with one arc for each edge, else 1
    tail: Ints  # [arc]
    head: Ints  # [arc]
    origin: Ints  # [commodity]
    destination: Ints  # [commodity]
    cost_class: Ints  # [commodity]
    fixed_cost: Floats  # [edge]
    unmet_penalty: Floats  # [commodity], inf where all must be delivered
    demand: Floats  # [scenario, commodity]
    capacity: Floats  # [scenario|1, edge], inf where unlimited
    unit_cost: Floats  # [scenario|1, arc, cost class]


@kernel
def along(length: int, position: int) -> int:
    """The index of `position` on an axis that may have been stored once for all."""
    return position if length > 1 else 0


@view
def arc_costs(network: Network, scenario: int, commodity: int) -> Floats:
    return network.unit_cost[along(len(network.unit_cost), scenario), :, network.cost_class[commodity]]
