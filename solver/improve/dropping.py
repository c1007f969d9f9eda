"""Which edges to drop, and how.

A dropped edge stays in the graph under a toll that rises until its flow has left. That takes a tenth of the
pivots that closing it would, and shows early when the flow has nowhere cheap to go.
"""

from solver.compiled import inner
from solver.draws import exponential, uniform
from solver.improve.workspace import Edits
from solver.network.arrays import Network
from solver.routing.basis import Basis, crosses
from solver.routing.simplex import SHORT, Simplex

FIRST_TOLL = 2.0  # times the fixed cost per unit of flow
WEIGHT_AFAR = 0.03  # beside 1 for each end at the last change
WEIGHT_OF_LOST_FLOW = 4.0
FOCUS_FADING = 0.3
EMPTIED_DROPPED = 0.8


@inner
def is_used(basis: Basis, edge: int) -> bool:
    return bool(basis.load[edge] > SHORT * basis.capacity[edge])


@inner
def _can_drop(simplex: Simplex, edits: Edits, edge: int) -> bool:
    return bool(simplex.graph.built[edge] and edits.optional[edge] and simplex.toll[edge] == 0)


@inner
def _charge(network: Network, simplex: Simplex, edits: Edits, basis: Basis, edge: int) -> None:
    load = max(basis.load[edge], edits.load_before[edge], 0.05 * basis.capacity[edge], 1e-12)
    toll = FIRST_TOLL * (network.fixed_cost[edge] + 0.1 * edits.usual_cost[0]) / load
    simplex.toll[edge] = min(max(toll, 1e-9 * simplex.prohibitive), simplex.prohibitive)


@inner
def drop_edge(network: Network, simplex: Simplex, edits: Edits, basis: Basis) -> bool:
    """Drop a random edge, most likely one near the last change or one that has lost flow by it."""
    chosen, best = -1, 0.0
    for edge in range(len(basis.load)):
        if not _can_drop(simplex, edits, edge) or edits.changed[edge]:
            continue
        arc, load, before = edge << network.shift, max(basis.load[edge], 0.0), edits.load_before[edge]
        weight = WEIGHT_AFAR + edits.focus[network.tail[arc]] + edits.focus[network.head[arc]]
        if load < before and before > SHORT * basis.capacity[edge]:
            weight += WEIGHT_OF_LOST_FLOW * (1 - load / before) ** 2
        wait = exponential(edits.dice)
        simplex.work[0] += 4
        if weight > best * wait:
            chosen, best = edge, weight / wait
    if chosen < 0:
        return False
    _charge(network, simplex, edits, basis, chosen)
    edits.changed[chosen] = True
    for node in range(network.num_nodes):
        edits.focus[node] *= FOCUS_FADING
    arc = chosen << network.shift
    edits.focus[network.tail[arc]] = edits.focus[network.head[arc]] = 1.0
    return True


@inner
def drop_emptied(network: Network, simplex: Simplex, edits: Edits, basis: Basis) -> None:
    """Drop most edges that the last change left without flow; another scenario may bring them back."""
    for edge in range(len(basis.load)):
        was_used = edits.load_before[edge] > SHORT * basis.capacity[edge]
        emptied = was_used and not is_used(basis, edge)
        if emptied and _can_drop(simplex, edits, edge) and uniform(edits.dice) < EMPTIED_DROPPED:
            _charge(network, simplex, edits, basis, edge)


@inner
def tolls_paid(simplex: Simplex, basis: Basis) -> float:
    paid = 0.0
    for edge in range(len(basis.load)):
        if simplex.toll[edge] > 0 and is_used(basis, edge):
            paid += simplex.toll[edge] * basis.load[edge]
    return paid


@inner
def raise_tolls(simplex: Simplex, basis: Basis, factor: float) -> bool:
    """Raise those that are being paid. False when one is already prohibitive."""
    for edge in range(len(basis.load)):
        if simplex.toll[edge] > 0 and is_used(basis, edge):
            if simplex.toll[edge] >= simplex.prohibitive:
                return False
            simplex.toll[edge] = min(factor * simplex.toll[edge], simplex.prohibitive)
    return True


@inner
def stranded_path(simplex: Simplex, edits: Edits, basis: Basis) -> tuple[int, float]:
    """The slot of a random path that still pays a toll, and all the flow on that edge."""
    chosen, amount, best = 0, 1.0, 0.0
    for edge in range(len(basis.load)):
        if simplex.toll[edge] > 0 and is_used(basis, edge):
            for slot in range(simplex.step.keys + basis.size[0]):
                if crosses(basis, slot, edge, simplex.step.shift):
                    wait = exponential(edits.dice)
                    if basis.flow[slot] > best * wait:
                        chosen, amount, best = slot, basis.load[edge], basis.flow[slot] / wait
            simplex.work[0] += 3 * simplex.step.keys
    return chosen, amount
