"""The routing part of the extensive form: equations 2 to 4, for all scenarios at once.

Each variable is a share of the most that it could be, so no coefficient exceeds 1 whatever the units.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.mip.program import Program
from solver.network.problem import Problem

_SLIGHT = 1e-4  # a share too small to leave to the MIP solver's tolerances


class Shipments(NamedTuple):
    """An order is a commodity's demand in a scenario. A shipment is some orders that travel as one flow."""

    scenario: Ints  # [order]
    commodity: Ints  # [order]
    shipment: Ints  # [order]
    leader: Ints  # [shipment], its first order


class Charges(NamedTuple):
    """Columns that count in a scenario's cost."""

    column: Ints
    scenario: Ints
    cost: Floats


def shipments_of(problem: Problem, merge: bool) -> Shipments:
    """Orders merge when they share scenario, origin and unit costs, and neither dwarfs the other."""
    scenario, commodity = np.nonzero(problem.demand)
    if not merge or problem.unit_cost.shape[2] > 1:
        return Shipments(scenario, commodity, np.arange(len(scenario)), np.arange(len(scenario)))
    largest = problem.demand.max(axis=1, initial=0)[scenario]
    magnitude = (np.log(problem.demand[scenario, commodity]) - np.log(largest)) // -np.log(_SLIGHT)
    band = np.maximum(-magnitude.astype(np.int64) - 1, 0)
    key = (band * problem.num_scenarios + scenario) * problem.num_nodes + problem.origin[commodity]
    _, leader, shipment = np.unique(key, return_index=True, return_inverse=True)
    return Shipments(scenario, commodity, shipment, leader)


def add_flows(
    program: Program, problem: Problem, shipments: Shipments, edges: Ints, switch: Ints, strong: bool
) -> Charges:
    """Route the shipments over `edges`. `switch` has the column that builds each, or -1 if it is built."""
    scenario, commodity = shipments.scenario[shipments.leader], shipments.commodity[shipments.leader]
    demand = problem.demand[shipments.scenario, shipments.commodity]
    volume = np.bincount(shipments.shipment, demand, len(scenario))
    capacity = np.minimum(problem.capacity[:, edges], problem.demand.sum(axis=1, keepdims=True))
    most = np.minimum(capacity[scenario], volume[:, None])  # [shipment, edge]
    tail, head = (ends.reshape(-1, problem.ways)[edges] for ends in (problem.tail, problem.head))
    origin, destination = problem.origin[commodity], problem.destination[commodity]
    sole_destination = np.where(np.bincount(shipments.shipment) == 1, destination, -1)
    useful = (
        (most[..., None] > 0) & (head != origin[:, None, None]) & (tail != sole_destination[:, None, None])
    )
    flow = program.add_columns(useful)  # [shipment, edge, way]

    share = demand / volume[shipments.shipment]
    sink = shipments.shipment, problem.destination[shipments.commodity]
    arriving = np.zeros((len(scenario), problem.num_nodes))
    np.add.at(arriving, sink, share)
    arriving[np.arange(len(origin)), origin] = -1
    balance = program.add_rows(arriving, arriving)
    carried = useful * (most / volume[:, None])[..., None]
    program.put(balance[:, head], flow, carried)
    program.put(balance[:, tail], flow, -carried)

    penalty = problem.unmet_penalty[shipments.commodity]
    droppable = np.flatnonzero(np.isfinite(penalty))
    unmet = program.add_columns(np.ones(len(droppable)))
    program.put(balance[sink][droppable], unmet, share[droppable])
    program.put(balance[shipments.shipment, origin[shipments.shipment]][droppable], unmet, -share[droppable])

    filled = np.divide(most, capacity[scenario], out=np.zeros_like(most), where=most > 0)
    load = program.add_rows(-np.inf, np.broadcast_to(switch < 0, capacity.shape))
    program.put(load[scenario][..., None], flow, useful * filled[..., None])
    program.put(load[:, switch >= 0], switch[switch >= 0], -1)
    _link(program, flow, switch, (filled > 0) & (filled < (1 if strong else _SLIGHT)) & (switch >= 0))

    by_edge = problem.unit_cost.reshape(len(problem.unit_cost), problem.num_edges, problem.ways, -1)
    unit_cost = by_edge[(scenario % len(by_edge))[:, None], edges, :, problem.cost_class[commodity][:, None]]
    return Charges(
        column=np.append(flow[useful], unmet),
        scenario=np.append(
            np.broadcast_to(scenario[:, None, None], flow.shape)[useful], shipments.scenario[droppable]
        ),
        cost=np.append((unit_cost * most[..., None])[useful], penalty[droppable] * demand[droppable]),
    )


def _link(program: Program, flow: Ints, switch: Ints, linked: Bools) -> None:
    """Tie a shipment's own flow on an edge to the building of that edge."""
    shipment, edge = np.nonzero(linked)
    rows = program.add_rows(-np.inf, np.zeros(len(edge)))
    program.put(rows[:, None], flow[shipment, edge], 1)
    program.put(rows, switch[edge], -1)
