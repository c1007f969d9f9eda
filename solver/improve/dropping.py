"""Which edges to drop."""

from solver.compiled import inner
from solver.draws import exponential, uniform
from solver.improve.workspace import Edits
from solver.network import Network
from solver.routing.basis import Basis, add_loads
from solver.routing.graph import set_edge
from solver.routing.simplex import Simplex


@inner
def measure_loads(network: Network, edits: Edits, basis: Basis) -> None:
    """Take the scenario's loads, keeping the last ones in `load_before`."""
    for edge in range(len(edits.load)):
        edits.load_before[edge], edits.load[edge] = edits.load[edge], 0.0
    add_loads(basis, len(network.origin), network.shift, 1.0, edits.load)


@inner
def drop_edge(network: Network, simplex: Simplex, edits: Edits) -> bool:
    """Drop a random edge, most likely one near the last change or one that has lost flow by it."""
    chosen, best = -1, 0.0
    for edge in range(len(edits.load)):
        if not simplex.graph.built[edge] or not edits.optional[edge] or edits.changed[edge]:
            continue
        arc = edge << network.shift
        weight = edits.tune[3] + edits.focus[network.tail[arc]] + edits.focus[network.head[arc]]
        if edits.load[edge] < edits.load_before[edge]:
            weight += edits.tune[4] * (1 - edits.load[edge] / edits.load_before[edge]) ** 2
        if edits.tune[10]:
            weight *= (
                network.fixed_cost[edge] / (edits.load[edge] + 0.3 * edits.load_before[edge] + 1)
            ) ** edits.tune[10]
        wait = exponential(edits.dice)
        if weight > best * wait:
            chosen, best = edge, weight / wait
    simplex.work[0] += len(edits.load)
    if chosen < 0:
        return False
    set_edge(simplex.graph, chosen, False)
    edits.changed[chosen] = True
    for node in range(network.num_nodes):
        edits.focus[node] *= edits.tune[11]
    edits.focus[network.tail[chosen << network.shift]] = edits.focus[
        network.head[chosen << network.shift]
    ] = 1.0
    return True


@inner
def drop_emptied(simplex: Simplex, edits: Edits, chance: float) -> None:
    """Drop edges that the last step left without flow; another scenario's repair may bring them back."""
    for edge in range(len(edits.load)):
        emptied = edits.load[edge] < 1e-9 * edits.load_before[edge]
        if emptied and edits.optional[edge] and simplex.graph.built[edge] and uniform(edits.dice) < chance:
            set_edge(simplex.graph, edge, False)
