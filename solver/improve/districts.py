"""A part of a large network as a problem of its own, with all flow outside it held as it is.

What crosses the district becomes a commodity from where it enters to where it leaves. So whatever a design of
the district saves, the whole design saves too, and districts that share no edge can change at once.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from solver.arrays import Bools, Floats, Ints
from solver.network.problem import Problem
from solver.routing.columns import Columns


class Traffic(NamedTuple):
    """Every scenario's routing; its blocks are the scenarios."""

    costs: Floats  # [scenario], with the base cost
    paths: Columns
    amount: Floats  # [path]


def districts(problem: Problem, design: Bools, size: int, rng: np.random.Generator) -> Iterator[Ints]:
    """The edges within random, disjoint sets of about `size` nodes, which stretch along the built edges."""
    tail, head = problem.tail[:: problem.ways], problem.head[:: problem.ways]
    length = rng.uniform(0.2, 1, problem.num_edges) * np.where(design, 1, 2)
    is_free = np.ones(problem.num_nodes, bool)
    for centre in rng.permutation(problem.num_nodes):
        if not is_free[centre]:
            continue
        edges = np.flatnonzero(problem.allowed & is_free[tail] & is_free[head])
        graph = sparse.csr_matrix((length[edges], (tail[edges], head[edges])), (problem.num_nodes,) * 2)
        distance = dijkstra(graph, directed=False, indices=centre)
        inside = np.isfinite(distance) & (distance <= np.sort(distance)[:size][-1])
        is_free &= ~inside
        if 2 * inside.sum() >= size:
            yield edges[inside[tail[edges]] & inside[head[edges]]]


def district_problem(problem: Problem, traffic: Traffic, edges: Ints) -> Problem | None:
    """None when nothing crosses these edges."""
    arcs = (edges[:, None] * problem.ways + np.arange(problem.ways)).ravel()
    paths = traffic.paths
    steps = np.flatnonzero(np.isin(paths.arcs, arcs, kind="table"))
    if not len(steps):
        return None
    path, arc = np.searchsorted(np.cumsum(paths.length), steps, side="right"), paths.arcs[steps]
    breaks = (np.diff(steps) > 1) | (np.diff(path) > 0)
    enters, leaves = np.r_[True, breaks], np.r_[breaks, True]
    nodes, ends = np.unique([problem.tail[arcs], problem.head[arcs]], return_inverse=True)
    crossing = path[enters]
    commodity = paths.commodity[crossing]
    origin = np.searchsorted(nodes, problem.tail[arc[enters]])
    destination = np.searchsorted(nodes, problem.head[arc[leaves]])
    penalty_rank = np.unique(problem.unmet_penalty, return_inverse=True)[1]
    kind = (penalty_rank * problem.unit_cost.shape[2] + problem.cost_class)[commodity]
    key = (kind * len(nodes) + origin) * len(nodes) + destination
    _, first, merged = np.unique(key, return_index=True, return_inverse=True)
    demand = np.zeros((problem.num_scenarios, len(first)))
    np.add.at(demand, (paths.block[crossing], merged), traffic.amount[crossing])

    scenario, cost_class = paths.block[path], problem.cost_class[paths.commodity[path]]
    paid = traffic.amount[path] * problem.unit_cost[scenario % len(problem.unit_cost), arc, cost_class]
    tail, head = ends.reshape(2, -1)
    return replace(
        problem,
        num_nodes=len(nodes),
        tail=tail,
        head=head,
        fixed_cost=problem.fixed_cost[edges],
        required=problem.required[edges],
        forbidden=problem.forbidden[edges],
        origin=origin[first],
        destination=destination[first],
        cost_class=problem.cost_class[commodity[first]],
        unmet_penalty=problem.unmet_penalty[commodity[first]],
        demand=demand,
        capacity=problem.capacity.take(edges, axis=1),
        unit_cost=problem.unit_cost.take(arcs, axis=1),
        base_cost=traffic.costs - np.bincount(scenario, paid, problem.num_scenarios),
    )
