"""Paths for the LPs of a batch of scenarios: first guesses, and those that the duals ask for."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import allocating_kernel
from solver.network.arrays import Network, arc_costs
from solver.network.paths import grow_tree, trace
from solver.routing.basis import Basis, basis_at, clear
from solver.routing.sharpening import sharpen
from solver.routing.simplex import Simplex, optimise, routing_cost


class Columns(NamedTuple):
    block: Ints  # [path], the scenario's position in the batch
    commodity: Ints  # [path]
    cost: Floats  # [path], per unit
    length: Ints  # [path]
    arcs: Ints  # path after path, each from its origin

    def joined(self, other: "Columns") -> "Columns":
        return Columns(*(np.concatenate(pair) for pair in zip(self, other, strict=True)))

    def picked(self, paths: Ints) -> "Columns":
        length = self.length[paths]
        old_start, new_start = np.cumsum(self.length) - self.length, np.cumsum(length) - length
        steps = np.repeat(old_start[paths] - new_start, length) + np.arange(length.sum())
        return Columns(self.block[paths], self.commodity[paths], self.cost[paths], length, self.arcs[steps])


class Seed(NamedTuple):
    columns: Columns
    amount: Floats  # [path]
    price: Floats  # [block, edge]
    delivered: Bools  # [block], whether the paths seem to carry all that must be carried


@allocating_kernel
def _empty_columns(paths: int, steps: int) -> Columns:
    return Columns(
        np.empty(paths, np.int64),
        np.empty(paths, np.int64),
        np.empty(paths),
        np.empty(paths, np.int64),
        np.empty(paths * steps, np.int64),
    )


@allocating_kernel
def _first_columns(found: Columns, paths: int, steps: int) -> Columns:
    return Columns(
        found.block[:paths],
        found.commodity[:paths],
        found.cost[:paths],
        found.length[:paths],
        found.arcs[:steps],
    )


@allocating_kernel
def seed_columns(network: Network, simplex: Simplex, stack: Basis, scenarios: Ints, is_warm: bool) -> Seed:
    """The compiled simplex's answer for the design in `simplex.graph`. A warm stack holds a start."""
    basis, keys = basis_at(stack, 0), len(network.origin)
    found = _empty_columns(len(scenarios) * len(basis.flow), basis.arcs.shape[1])
    amount, price = np.empty(len(found.cost)), np.empty((len(scenarios), len(basis.price)))
    delivered = np.empty(len(scenarios), np.bool_)
    paths = steps = 0
    for block in range(len(scenarios)):
        if not is_warm:
            clear(network, basis, scenarios[block], simplex.drop_cost)
        if not simplex.cramped[0]:  # the caller starts again with more room
            optimise(network, simplex, basis, scenarios[block])
        if is_warm:
            sharpen(basis, simplex.step)
        delivered[block] = routing_cost(network, basis, scenarios[block])[1] == 0
        for edge in range(len(basis.price)):
            price[block, edge] = max(basis.price[edge], 0.0)
        for slot in range(keys + basis.size[0]):
            length = basis.length[slot]
            if length and basis.cost[slot] < simplex.prohibitive:
                found.block[paths], found.commodity[paths] = block, basis.commodity[slot]
                found.cost[paths], found.length[paths] = basis.cost[slot], length
                amount[paths] = basis.flow[slot]
                for step in range(length):
                    found.arcs[steps + step] = basis.arcs[slot, length - 1 - step]
                paths += 1
                steps += length
    return Seed(_first_columns(found, paths, steps), amount[:paths], price, delivered)


@allocating_kernel
def cheaper_columns(
    network: Network, simplex: Simplex, scenarios: Ints, price: Floats, limit: Floats, with_costs: bool
) -> tuple[Columns, Floats]:
    """Shortest paths under `price[block, edge]` that beat `limit[block, commodity]`, and all distances."""
    found = _empty_columns(limit.size, network.num_nodes)
    distance, no_cost = np.empty(limit.shape), np.zeros(len(network.tail))
    paths = steps = 0
    for block in range(len(scenarios)):
        for stream in range(len(simplex.stream_start) - 1):
            members = simplex.stream_members[simplex.stream_start[stream] : simplex.stream_start[stream + 1]]
            cost, origin = arc_costs(network, scenarios[block], members[0]), network.origin[members[0]]
            grow_tree(
                simplex.graph, simplex.tree, origin, cost if with_costs else no_cost, price[block], np.inf
            )
            for commodity in members:
                destination = network.destination[commodity]
                distance[block, commodity] = simplex.tree.distance[destination]
                if distance[block, commodity] < limit[block, commodity]:
                    arcs, total = found.arcs[steps:], 0.0
                    length = trace(simplex.graph, simplex.tree, origin, destination, arcs)
                    for step in range(length):
                        total += cost[arcs[step]]
                    found.block[paths], found.commodity[paths] = block, commodity
                    found.cost[paths], found.length[paths] = total, length
                    paths += 1
                    steps += length
    return _first_columns(found, paths, steps), distance
