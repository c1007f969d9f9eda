"""A basis from nearly optimal flows. From nothing, a congested scenario takes far more pivots."""

import numpy as np

from solver.arrays import Floats
from solver.compiled import kernel
from solver.network.arrays import Network
from solver.routing.basis import Basis, basis_at, clear, priced_cost
from solver.routing.columns import Columns
from solver.routing.pivot import pivot
from solver.routing.simplex import Simplex


@kernel
def crash(
    network: Network, simplex: Simplex, stack: Basis, scenario: int, paths: Columns, amount: Floats
) -> None:
    """Load each path with as much of its `amount` as fits. Then each enters the basis or empties, in turn."""
    basis = basis_at(stack, 0)
    clear(network, basis, scenario, simplex.drop_cost)
    entering, end = len(basis.flow) - 1, 0
    for path in range(len(amount)):
        end += paths.length[path]
        arcs = paths.arcs[end - paths.length[path] : end]
        taken = min(amount[path], basis.flow[paths.commodity[path]]) * (len(arcs) <= basis.arcs.shape[1])
        for arc in arcs:
            taken = min(taken, basis.capacity[arc >> network.shift] - basis.load[arc >> network.shift])
        amount[path] = taken = max(taken, 0.0)
        basis.flow[paths.commodity[path]] -= taken
        for arc in arcs:
            basis.load[arc >> network.shift] += taken
    end, no_row = 0, int(np.int64(-1))  # a literal would make numba compile `pivot` twice
    for path in range(len(amount)):
        end += paths.length[path]
        if amount[path] == 0:
            continue
        if basis.size[0] + 1 >= len(basis.edge_of) or simplex.halt[0]:
            simplex.cramped[0] |= not simplex.halt[0]
            clear(network, basis, scenario, simplex.drop_cost)
            return
        for step in range(paths.length[path]):
            basis.arcs[entering, step] = paths.arcs[end - 1 - step]
        basis.length[entering], basis.cost[entering] = paths.length[path], paths.cost[path]
        basis.commodity[entering] = paths.commodity[path]
        reduced_cost = priced_cost(basis, entering, network.shift) - priced_cost(
            basis, paths.commodity[path], network.shift
        )
        simplex.work[0] += pivot(basis, simplex.step, no_row, reduced_cost, amount[path])
