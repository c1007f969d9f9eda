"""Parcels of demand, each on one path in all scenarios, and what that costs.

An edge may be overloaded at a price, which stands for the detours that the scenario LPs would find.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Floats, Indices, Ints
from solver.compiled import inner, vector_kernel


class Parcels(NamedTuple):
    origin: Ints  # [parcel]
    destination: Ints  # [parcel]
    cost_class: Ints  # [parcel]
    demand: Floats  # [parcel, scenario]
    mean: Floats  # [parcel]
    peak: Floats  # [parcel]
    penalty: Floats  # [parcel], for all of it


class Traffic(NamedTuple):
    shift: int
    fixed_cost: Floats  # [edge], 0 where required
    unit_cost: Floats  # [cost class, arc]
    fine: Floats  # [scenario], for a unit of overload
    arcs: Indices  # [parcel, step], from its origin
    length: Ints  # [parcel], 0 where it goes unmet
    crossings: NDArray[np.int8]  # [edge, parcel]
    users: Ints  # [edge]
    room: Floats  # [edge, scenario], below 0 where overloaded
    least_room: Floats  # [edge]
    work: Ints  # [1], as in `Simplex`


@vector_kernel
def fine_for(traffic: Traffic, edge: int, demand: Floats) -> float:
    """What that much more flow adds to an edge's fines."""
    room, fine = traffic.room[edge], 0.0
    for scenario in range(len(demand)):
        fine += traffic.fine[scenario] * min(max(demand[scenario] - room[scenario], 0.0), demand[scenario])
    return fine


@vector_kernel
def _take_room(traffic: Traffic, edge: int, demand: Floats, sign: float) -> float:
    """Returns the change in the edge's fines."""
    room, change = traffic.room[edge], 0.0
    for scenario in range(len(demand)):
        before = room[scenario]
        after = room[scenario] = before - sign * demand[scenario]
        change += traffic.fine[scenario] * (min(before, 0.0) - min(after, 0.0))
    least = room[0]
    for scenario in range(len(demand)):
        least = min(least, room[scenario])
    traffic.least_room[edge] = least
    return change


@inner
def carry(parcels: Parcels, traffic: Traffic, parcel: int, arcs: Indices, sign: int) -> float:
    """Put a parcel on some arcs, or at a `sign` of -1 take it off. Returns the change in all costs."""
    change, unit_cost = 0.0, traffic.unit_cost[parcels.cost_class[parcel]]
    for arc in arcs:
        edge = arc >> traffic.shift
        was_open = traffic.users[edge] > 0
        traffic.users[edge] += sign
        traffic.crossings[edge, parcel] += sign
        change += traffic.fixed_cost[edge] * (int(traffic.users[edge] > 0) - int(was_open))
        change += sign * parcels.mean[parcel] * unit_cost[arc]
        change += _take_room(traffic, edge, parcels.demand[parcel], float(sign))
    traffic.work[0] += len(arcs) * (8 + len(traffic.fine) // 2)
    return change
