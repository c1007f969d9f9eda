"""A basis of one scenario's path LP, kept between designs.

Each commodity has one key path. Every other basic path is paired with a full edge, so the only matrix to
invert has a row per full edge, however many commodities there are. A path of no arcs is unmet demand.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Bools, Floats, Indices, Ints
from solver.compiled import inner, kernel, view
from solver.network.arrays import Network, along


class Basis(NamedTuple):
    """Slot `k` holds commodity `k`'s key path, the other paths follow, and the last slot is the entering one.

    A stack of bases has one more, leading axis on every array.
    """

    size: Ints  # [1], the number of full edges, and of paths beside the keys
    arcs: Indices  # [slot, step], from the destination backwards
    length: Ints  # [slot]
    commodity: Indices  # [slot]
    cost: Floats  # [slot], per unit
    flow: Floats  # [slot]
    inverse: Floats  # [slot after the keys, row]
    edge_of: Indices  # [row]
    row_of: Ints  # [edge], -1 unless full
    toll: Floats  # [edge], an extra cost per unit
    price: Floats  # [edge], its toll plus the dual of its capacity; inf where the capacity is 0
    capacity: Floats  # [edge]; it never changes, so copies leave it out
    load: Floats  # [edge]
    built: Bools  # [edge], the design that the basis is optimal for


def stack_of_bases(network: Network, count: int, rows: int, steps: int) -> Basis:
    """With room for almost `rows` full edges, and for paths of `steps` arcs."""
    edges = len(network.fixed_cost)
    slots = len(network.origin) + rows + 1
    return Basis(
        size=np.zeros((count, 1), np.int64),
        arcs=np.zeros((count, slots, steps), np.uint32),
        length=np.zeros((count, slots), np.int64),
        commodity=np.zeros((count, slots), np.uint32),
        cost=np.zeros((count, slots)),
        flow=np.zeros((count, slots)),
        inverse=np.zeros((count, rows, rows)),
        edge_of=np.zeros((count, rows), np.uint32),
        row_of=np.zeros((count, edges), np.int64),
        toll=np.zeros((count, edges)),
        price=np.zeros((count, edges)),
        capacity=np.zeros((count, edges)),
        load=np.zeros((count, edges)),
        built=np.zeros((count, edges), bool),
    )


@view
def basis_at(stack: Basis, at: int) -> Basis:
    return Basis(
        stack.size[at],
        stack.arcs[at],
        stack.length[at],
        stack.commodity[at],
        stack.cost[at],
        stack.flow[at],
        stack.inverse[at],
        stack.edge_of[at],
        stack.row_of[at],
        stack.toll[at],
        stack.price[at],
        stack.capacity[at],
        stack.load[at],
        stack.built[at],
    )


@kernel
def clear(network: Network, basis: Basis, scenario: int, drop_cost: Floats) -> None:
    """The basis of the empty design: nothing is delivered."""
    basis.size[0] = 0
    total = 0.0
    for commodity in range(len(drop_cost)):
        basis.length[commodity] = 0
        basis.commodity[commodity] = commodity
        basis.cost[commodity] = drop_cost[commodity]
        basis.flow[commodity] = network.demand[scenario, commodity]
        total += basis.flow[commodity]
    capacity = network.capacity[along(len(network.capacity), scenario)]
    for edge in range(len(capacity)):
        basis.row_of[edge] = -1
        basis.toll[edge] = 0.0
        basis.price[edge] = 0.0 if capacity[edge] > 0 else np.inf
        # A different hair of extra room on each edge keeps the simplex from cycling on ties.
        basis.capacity[edge] = min(capacity[edge], 2 * total) * (1 + 1e-13 * (200 + edge * 389 % 701))
        basis.load[edge] = 0.0
        basis.built[edge] = False


@inner
def copy_slot(basis: Basis, source: int, target: int) -> None:
    for step in range(basis.length[source]):
        basis.arcs[target, step] = basis.arcs[source, step]
    basis.length[target] = basis.length[source]
    basis.commodity[target] = basis.commodity[source]
    basis.cost[target] = basis.cost[source]
    basis.flow[target] = basis.flow[source]


@kernel
def copy_basis(stack: Basis, source: int, target: int) -> None:
    old, new = basis_at(stack, source), basis_at(stack, target)
    size = new.size[0] = old.size[0]
    slots = len(old.flow) - len(old.edge_of) - 1 + size
    for slot in range(slots):
        for step in range(old.length[slot]):
            new.arcs[slot, step] = old.arcs[slot, step]
        new.length[slot] = old.length[slot]
        new.commodity[slot] = old.commodity[slot]
        new.cost[slot] = old.cost[slot]
        new.flow[slot] = old.flow[slot]
    for row in range(size):
        new.edge_of[row] = old.edge_of[row]
        for column in range(size):
            new.inverse[row, column] = old.inverse[row, column]
    copy_into(old.row_of, new.row_of)
    copy_into(old.toll, new.toll)
    copy_into(old.price, new.price)
    copy_into(old.load, new.load)
    copy_into(old.built, new.built)


@inner
def copy_into(source: NDArray[Any], target: NDArray[Any]) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inner
def priced_cost(basis: Basis, slot: int, shift: int) -> float:
    """A path's cost with the prices of its edges; for a key path, the dual of its commodity's demand."""
    total: float = basis.cost[slot]
    for step in range(basis.length[slot]):
        total += basis.price[basis.arcs[slot, step] >> shift]
    return total


@inner
def crosses(basis: Basis, slot: int, edge: int, shift: int) -> int:
    count = 0
    for step in range(basis.length[slot]):
        count += basis.arcs[slot, step] >> shift == edge
    return count
