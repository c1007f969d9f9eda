"""The arcs of a design, cheap to change."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Indices, Ints
from solver.compiled import inner, kernel
from solver.network.arrays import Network


class Graph(NamedTuple):
    """The built arcs at node `v` are `arcs[first[v] : first[v] + degree[v]]`; the others follow them."""

    shift: int
    near: Ints  # [arc], the node that lists the arc
    far: Indices  # [arc]
    first: Ints  # [node]
    degree: Ints  # [node]
    arcs: Indices
    position: Ints  # [arc], within `arcs`
    built: Bools  # [edge]


def empty_graph(network: Network, backward: bool = False) -> Graph:
    near, far = (network.head, network.tail) if backward else (network.tail, network.head)
    arcs = np.argsort(near, kind="stable")
    return Graph(
        shift=network.shift,
        near=near,
        far=far.astype(np.uint32),
        first=np.searchsorted(near[arcs], np.arange(network.num_nodes)),
        degree=np.zeros(network.num_nodes, np.int64),
        arcs=arcs.astype(np.uint32),
        position=np.argsort(arcs),
        built=np.zeros(len(network.fixed_cost), bool),
    )


def graph_of(network: Network, design: Bools, backward: bool = False) -> Graph:
    graph = empty_graph(network, backward)
    set_design(graph, design.copy())
    return graph


@inner
def set_edge(graph: Graph, edge: int, built: bool) -> None:
    if graph.built[edge] == built:
        return
    graph.built[edge] = built
    for arc in range(edge << graph.shift, (edge + 1) << graph.shift):
        node = graph.near[arc]
        boundary = graph.first[node] + graph.degree[node] - (0 if built else 1)
        other = graph.arcs[boundary]
        graph.arcs[graph.position[arc]] = other
        graph.position[other] = graph.position[arc]
        graph.arcs[boundary] = arc
        graph.position[arc] = boundary
        graph.degree[node] += 1 if built else -1


@kernel
def set_design(graph: Graph, design: Bools) -> None:
    for edge in range(len(design)):
        if graph.built[edge] != design[edge]:
            set_edge(graph, edge, design[edge])
