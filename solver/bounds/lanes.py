"""The last step of every commodity's way, where linking it to the design is both cheap and strong."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Indices, Ints
from solver.network.graph import Graph, graph_of
from solver.network.paths import Tree, empty_tree
from solver.network.problem import Problem
from solver.network.room import lane_gates


class Lanes(NamedTuple):
    """A lane is an arc into a commodity's hub, and carries at most the demand times its gate's opening.

    The hub is the destination, or the entry of its split node. A depot is a gated edge that leads nowhere but
    down lanes to dead ends, so that its price changes nothing else.
    """

    hub: Ints  # [commodity]
    trunk: Ints  # [commodity], the arc from the hub to the destination; -1 where they are one
    start: Ints  # [node + 1], where its lanes begin
    arc: Indices  # [lane]
    tail: Indices  # [lane]
    gate: Indices  # [lane], an edge; the number of edges where there is none
    list_start: Ints  # [commodity + 1], where its own list of them begins
    is_depot: Bools  # [edge + 1]
    is_last: Bools  # [edge], a lane to a dead end
    bucket: Ints  # [edge + 1], where a depot's offers begin
    stream_start: Ints
    stream_members: Ints
    limited: Ints  # the edges that may have a price
    inland: Graph  # without the lanes to dead ends
    whole: Graph


class Scratch(NamedTuple):
    tree: Tree
    passing: Floats  # [node], what leaves it by lanes
    offer: Floats  # [lane of one hub], its price
    listed: Indices  # lanes, by commodity
    list_size: Ints  # [commodity]
    worth: Floats  # [commodity], the price of its last unit at the hub
    load: Floats  # [edge]
    gain: Floats  # [offer of a depot], per unit
    amount: Floats  # [offer of a depot]
    offers: Ints  # [edge], how many a depot has
    work: Ints  # [1]


def lanes_of(problem: Problem, gate: Ints, limited: Bools, first_inner_arc: int) -> Lanes:
    """Arcs from `first_inner_arc` on are those of split nodes and supplies."""
    nodes, edges = problem.num_nodes, problem.num_edges
    arcs = np.flatnonzero(np.repeat(problem.allowed, problem.ways) & (problem.head != problem.tail))
    arriving, leaving = (np.bincount(ends[arcs], minlength=nodes) for ends in (problem.head, problem.tail))
    inner = arcs[(arcs >= first_inner_arc) & ~np.isin(problem.tail[arcs], problem.origin)]
    entered_by = np.full(nodes, -1)
    entered_by[problem.head[inner]] = np.where(arriving[problem.head[inner]] == 1, inner, -1)
    trunk = entered_by[problem.destination]
    hub = np.where(trunk >= 0, problem.tail[trunk], problem.destination)
    is_hub, is_dead_end = np.isin(np.arange(nodes), hub), np.zeros(nodes, bool)
    is_dead_end[hub] = (leaving[problem.destination] == 0) & (problem.ways == 1)

    lanes = arcs[is_hub[problem.head[arcs]]]
    lanes = lanes[np.argsort(problem.head[lanes], kind="stable")]
    lane_gate = lane_gates(problem, gate)[lanes]
    is_last = np.zeros(edges, bool)
    is_last[lanes[is_dead_end[problem.head[lanes]]] // problem.ways] = True
    feeds = is_last[lanes // problem.ways] & (lane_gate >= 0) & (lane_gate != lanes // problem.ways)
    exits = problem.head[:: problem.ways]
    is_depot = np.bincount(lane_gate[feeds], minlength=edges) == np.where(leaving > 0, leaving, -1)[exits]
    is_depot &= ~np.isin(exits, problem.destination)
    served = np.bincount(hub, minlength=nodes)[problem.head[lanes]]
    offers = np.bincount(lane_gate[feeds], served[feeds], edges).astype(np.int64) * is_depot
    return Lanes(
        hub,
        trunk,
        start=np.searchsorted(problem.head[lanes], np.arange(nodes + 1)),
        arc=lanes.astype(np.uint32),
        tail=problem.tail[lanes].astype(np.uint32),
        gate=np.where(lane_gate >= 0, lane_gate, edges).astype(np.uint32),
        list_start=np.r_[0, np.cumsum(arriving[hub])],
        is_depot=np.append(is_depot, False),
        is_last=is_last,
        bucket=np.r_[0, np.cumsum(offers)],
        stream_start=problem.streams(problem.origin)[0],
        stream_members=problem.streams(problem.origin)[1],
        limited=np.flatnonzero(limited & problem.allowed),
        inland=graph_of(problem.network, problem.allowed & ~is_last),
        whole=graph_of(problem.network, problem.allowed),
    )


def new_scratch(problem: Problem, lanes: Lanes, clock: Ints) -> Scratch:
    widest = np.diff(lanes.start).max()
    return Scratch(
        tree=empty_tree(problem.num_nodes),
        passing=np.zeros(problem.num_nodes),
        offer=np.zeros(widest),
        listed=np.zeros(lanes.list_start[-1] + 1, np.uint32),
        list_size=np.zeros(problem.num_commodities, np.int64),
        worth=np.zeros(problem.num_commodities),
        load=np.zeros(problem.num_edges),
        gain=np.zeros(lanes.bucket[-1]),
        amount=np.zeros(lanes.bucket[-1]),
        offers=np.zeros(problem.num_edges, np.int64),
        work=clock,
    )
