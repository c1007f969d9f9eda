"""Requirements that every feasible design meets, learnt from designs that fall short.

Give each edge a length and each commodity a distance no longer than its shortest path. Then the built
capacity times length must be at least demand times distance. The duals of a failed scenario are such lengths.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Bools, Floats, Ints
from solver.compiled import inner, vector_kernel
from solver.network.arrays import Network, arc_costs
from solver.network.graph import Graph, set_design
from solver.network.paths import grow_tree
from solver.routing.basis import Basis, priced_cost
from solver.routing.simplex import Simplex

Singles = NDArray[np.float32]


class Requirements(NamedTuple):
    """Each row is scaled so that its most useful edge gives 1."""

    size: Ints  # [1], the number of rows
    by_row: Singles  # [row, edge], what building the edge gives
    by_edge: Singles  # the same, transposed
    surplus: Singles  # [row], on the current design; below 0 the row is unmet
    weight: Singles  # [row]
    last_unmet: Ints  # [row], a step number
    length: Floats  # [edge], scratch
    backward: Graph
    part: Ints  # [node], scratch
    inside: Bools  # [node], scratch
    pinned: Ints  # [node], for one with no optional edge: 1 if it is an origin, -1 if a destination; else 0


@inner
def learn(
    network: Network,
    simplex: Simplex,
    basis: Basis,
    scenario: int,
    rows: Requirements,
    optional: Bools,
    step: int,
) -> bool:
    """Add what a failed scenario teaches: the cuts around its parts or else, being weaker, its duals."""
    _find_parts(network, simplex, basis, rows)
    learnt = False
    for part in range(network.num_nodes):
        if rows.part[part] == part and not rows.pinned[part]:
            for side in range(2 - network.shift):
                needed = _measure_cut(network, scenario, rows, part, side == 1)
                learnt |= _add_row(rows, simplex, basis, optional, needed, step)
    if not learnt:
        set_design(rows.backward, simplex.graph.built)
        for side in range(2):
            needed = _measure(network, simplex, basis, scenario, rows, side == 1)
            learnt |= _add_row(rows, simplex, basis, optional, needed, step)
    return learnt


@inner
def _find_parts(network: Network, simplex: Simplex, basis: Basis, rows: Requirements) -> None:
    """Name each node's part by its lowest node, where parts are joined by built edges without a price."""
    part, changed = rows.part, True
    for node in range(len(part)):
        part[node] = node
    while changed:
        changed = False
        for edge in range(len(basis.price)):
            if simplex.graph.built[edge] and basis.price[edge] < 1e-6:
                tail, head = network.tail[edge << network.shift], network.head[edge << network.shift]
                if part[tail] != part[head] and not rows.pinned[tail] and not rows.pinned[head]:
                    part[tail] = part[head] = min(part[tail], part[head])
                    changed = True
        simplex.work[0] += len(basis.price) // 4


@inner
def _measure_cut(network: Network, scenario: int, rows: Requirements, part: int, inward: bool) -> float:
    """Give length 1 to the edges out of a part, or into it. Returns the demand that must cross them."""
    inside, needed = rows.inside, 0.0
    for node in range(len(inside)):
        inside[node] = rows.pinned[node] > 0 if rows.pinned[node] else (rows.part[node] == part) != inward
    for commodity in range(len(network.origin)):
        start, end = inside[network.origin[commodity]], inside[network.destination[commodity]]
        needed += network.demand[scenario, commodity] * (start != end if network.shift else start > end)
    for edge in range(len(rows.length) if needed else 0):
        start, end = inside[network.tail[edge << network.shift]], inside[network.head[edge << network.shift]]
        rows.length[edge] = start != end if network.shift else start > end
    return needed


@inner
def _measure(
    network: Network, simplex: Simplex, basis: Basis, scenario: int, rows: Requirements, backward: bool
) -> float:
    """Give every edge the least length that opens no shortcut. Returns demand times distance."""
    graph, distance, needed = rows.backward if backward else simplex.graph, simplex.tree.distance, 0.0
    for edge in range(len(rows.length)):
        rows.length[edge] = 0.0
    for commodity in range(len(network.origin)):
        dual = priced_cost(basis, commodity, network.shift)
        if dual < 1e-6 or network.demand[scenario, commodity] == 0:
            continue
        ends = network.origin[commodity], network.destination[commodity]
        no_cost = arc_costs(network, scenario, commodity)
        simplex.work[0] += grow_tree(graph, simplex.tree, ends[int(backward)], no_cost, basis.price, dual)
        needed += network.demand[scenario, commodity] * distance[ends[1 - int(backward)]]
        for arc in range(len(graph.far)):
            rise = distance[graph.far[arc]] - distance[graph.near[arc]]
            rows.length[arc >> network.shift] = max(rows.length[arc >> network.shift], rise)
        simplex.work[0] += len(graph.far) // 2
    return needed


@vector_kernel
def _add_row(
    rows: Requirements, simplex: Simplex, basis: Basis, optional: Bools, needed: float, step: int
) -> bool:
    """Add the requirement in hand unless the design meets it; when full, replace the row met for longest."""
    built, given, fixed, most = simplex.graph.built, 0.0, 0.0, 0.0
    for edge in range(len(built) if needed else 0):
        offered = rows.length[edge] * basis.capacity[edge]
        given += offered if built[edge] and optional[edge] else 0.0
        fixed += offered if built[edge] and not optional[edge] else 0.0
        rows.length[edge] = offered if optional[edge] else 0.0
    simplex.work[0] += 10 + len(built) // 2
    if given + fixed >= needed:
        return False
    needed -= fixed
    for edge in range(len(built)):
        most = max(most, min(rows.length[edge], needed))
    if most == 0:
        return False
    simplex.work[0] += 2 * len(built) + len(rows.weight) // 4
    row = rows.size[0]
    if row < len(rows.weight):
        rows.size[0] += 1
    else:
        row = 0
        for other in range(len(rows.weight)):
            row = other if rows.last_unmet[other] < rows.last_unmet[row] else row
    for edge in range(len(built)):
        rows.by_row[row, edge] = rows.by_edge[edge, row] = min(rows.length[edge], needed) / most
    # A hair keeps an exact fit met, and a near miss unmet, in single precision.
    rows.surplus[row] = min((given - needed) / most + 1e-3, -1e-3)
    rows.weight[row], rows.last_unmet[row] = 1.0, step
    return True
