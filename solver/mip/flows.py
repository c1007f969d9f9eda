"""The routing part of the extensive form: equations 2 to 4, for all scenarios at once.

Each variable is a share of the most that it could be, so no coefficient exceeds 1 whatever the units.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.arrays import Bools, Floats, Ints
from solver.mip.program import Program
from solver.network.problem import Problem
from solver.network.room import Room, lane_gates

_SLIGHT = 1e-4  # a share too small to leave to the MIP solver's tolerances


class Shipments(NamedTuple):
    """An order is a commodity's demand in a scenario. A shipment is some orders that travel as one flow."""

    scenario: Ints  # [order]
    commodity: Ints  # [order]
    shipment: Ints  # [order]
    leader: Ints  # [shipment], its first order


class Charges(NamedTuple):
    """Columns that count in a scenario's cost: `price` for each of `amount` units."""

    column: Ints
    scenario: Ints
    price: Floats
    amount: Floats


def shipments_of(problem: Problem, merge: bool) -> Shipments:
    """Orders merge when they share scenario and stream, and neither dwarfs the other."""
    scenario, commodity = np.nonzero(problem.demand)
    if not merge:
        return Shipments(scenario, commodity, np.arange(len(scenario)), np.arange(len(scenario)))
    largest = problem.demand.max(axis=1, initial=0)[scenario]
    magnitude = (np.log(problem.demand[scenario, commodity]) - np.log(largest)) // -np.log(_SLIGHT)
    band = np.maximum(-magnitude.astype(np.int64) - 1, 0)
    key = np.c_[band, scenario, problem.origin[commodity], problem.cost_class[commodity]]
    _, leader, shipment = np.unique(key, axis=0, return_index=True, return_inverse=True)
    return Shipments(scenario, commodity, shipment.ravel(), leader)


def add_flows(program: Program, problem: Problem, room: Room, shipments: Shipments, strong: bool) -> Charges:
    """Route the shipments within the room that the decisions, the program's first columns, make."""
    scenario, commodity = shipments.scenario[shipments.leader], shipments.commodity[shipments.leader]
    demand = problem.demand[shipments.scenario, shipments.commodity]
    origin, sink = problem.origin[commodity], (shipments.shipment, problem.destination[shipments.commodity])
    arriving = np.zeros((len(scenario), problem.num_nodes))
    np.add.at(arriving, sink, demand)
    volume = arriving.sum(axis=1)
    capacity = np.minimum(
        np.where(problem.allowed, problem.capacity, 0), problem.demand.sum(axis=1, keepdims=True)
    )
    most = np.minimum(
        np.repeat(capacity, problem.ways, axis=1)[scenario], _most_beyond(problem, arriving)[:, problem.head]
    )
    sole_destination = np.where(np.bincount(shipments.shipment) == 1, problem.destination[commodity], -1)
    useful = (most > 0) & (problem.head != origin[:, None]) & (problem.tail != sole_destination[:, None])
    shipment, arc = np.nonzero(useful & (problem.head != problem.tail))
    flow, most, edge = program.add_columns(np.ones(len(arc))), most[shipment, arc], arc // problem.ways

    arriving /= volume[:, None]
    arriving[np.arange(len(origin)), origin] = -1
    balance = program.add_rows(arriving, arriving)
    program.put(balance[shipment, problem.head[arc]], flow, most / volume[shipment])
    program.put(balance[shipment, problem.tail[arc]], flow, -most / volume[shipment])

    penalty, share = problem.unmet_penalty[shipments.commodity], demand / volume[shipments.shipment]
    droppable = np.flatnonzero(np.isfinite(penalty))
    unmet = program.add_columns(np.ones(len(droppable)))
    program.put(balance[sink][droppable], unmet, share[droppable])
    program.put(balance[shipments.shipment, origin[shipments.shipment]][droppable], unmet, -share[droppable])

    filled = most / capacity[scenario[shipment], edge]
    program.put(_add_capacities(program, problem, room, capacity)[scenario[shipment], edge], flow, filled)
    gate = lane_gates(problem, room.gate)[arc]
    is_lane = (most < volume[shipment]) & (gate != edge)
    linked = (gate >= 0) & (is_lane | ((gate == edge) & (filled < (1 if strong else _SLIGHT))))
    _link(program, flow[linked], (shipment * problem.num_edges + edge)[linked], room.gate[gate[linked]])
    _link_to_modules(program, room, flow, edge, filled < _SLIGHT)

    by_scenario = problem.unit_cost[
        scenario[shipment] % len(problem.unit_cost), arc, problem.cost_class[commodity[shipment]]
    ]
    return Charges(
        column=np.append(flow, unmet),
        scenario=np.append(scenario[shipment], shipments.scenario[droppable]),
        price=np.append(by_scenario, penalty[droppable]),
        amount=np.append(most, demand[droppable]),
    )


def _most_beyond(problem: Problem, arriving: Floats) -> Floats:
    """[shipment, node]: at most what it delivers there and further on; less than all only near dead ends."""
    arcs = np.flatnonzero(np.repeat(problem.allowed, problem.ways) & (problem.head != problem.tail))
    onward = sparse.csr_array(
        (np.ones(len(arcs)), (problem.head[arcs], problem.tail[arcs])), (problem.num_nodes,) * 2
    )
    volume = arriving.sum(axis=1, keepdims=True)
    most: Floats = np.broadcast_to(volume, arriving.shape)
    for _ in range(2):
        most = np.minimum(arriving + most @ onward, volume)
    return most


def _add_capacities(program: Program, problem: Problem, room: Room, capacity: Floats) -> Ints:
    """[scenario, edge]: rows for loads, as shares of `capacity`, the most that the edge could hold."""
    unit = np.where(capacity > 0, capacity, np.inf)
    own, gated = np.minimum(room.own, capacity) / unit, room.gate >= 0
    is_free = ~gated & (own == 1) & (capacity == problem.demand.sum(axis=1, keepdims=True))
    rows = program.add_rows(-np.inf, np.where(is_free, np.inf, own * ~gated))
    program.put(rows[:, gated], room.gate[gated], -_kept(own[:, gated]))
    steps = room.modules.tocoo()
    program.put(
        rows[:, steps.row], steps.col, -_kept(np.minimum(steps.data * (room.share / unit)[:, steps.row], 1))
    )
    return rows


def _kept(shares: Floats) -> Floats:
    """HiGHS would drop a tiny entry, and so lose room. Rounding it up can only weaken a bound."""
    return np.where(shares > 0, np.maximum(shares, 1e-8), 0)


def _link(program: Program, flow: Ints, key: Ints, decision: Ints) -> None:
    """Tie a shipment's own flow on an edge, both ways together, to a decision that it cannot do without."""
    _, first, row = np.unique(np.c_[key, decision], axis=0, return_index=True, return_inverse=True)
    rows = program.add_rows(-np.inf, np.zeros(len(first)))
    program.put(rows[row.ravel()], flow, 1)
    program.put(rows, decision[first], -1)


def _link_to_modules(program: Program, room: Room, flow: Ints, edge: Ints, is_slight: Bools) -> None:
    """The same for a slight flow on an edge that has no capacity but its modules'."""
    linked = is_slight & (room.own.max(axis=0) == 0)[edge]
    rows = program.add_rows(-np.inf, np.zeros(linked.sum()))
    program.put(rows, flow[linked], 1)
    steps = room.modules[edge[linked]].tocoo()
    program.put(rows[steps.row], steps.col, -1)
