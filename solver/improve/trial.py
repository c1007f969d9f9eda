"""The bookkeeping of a trial design: its forecast objective, and accepting or undoing it."""

from solver.compiled import inner
from solver.improve.dropping import is_used
from solver.improve.workspace import Edits, Walk
from solver.network.arrays import Network
from solver.network.graph import set_design, set_edge
from solver.routing.basis import Basis, basis_at, copy_basis, copy_into
from solver.routing.objective import expectation, risk
from solver.routing.simplex import Simplex, optimise


@inner
def begin(edits: Edits, walk: Walk) -> None:
    for edge in range(len(edits.changed)):
        edits.changed[edge] = False
    for node in range(len(edits.focus)):
        edits.focus[node] = 0.0
    for scenario in range(len(walk.saved)):
        walk.saved[scenario] = False


@inner
def save(stack: Basis, simplex: Simplex, walk: Walk, scenario: int) -> None:
    """Keep a copy of a scenario's basis before the trial first changes it."""
    if not walk.saved[scenario]:
        walk.saved[scenario] = True
        copy_basis(stack, scenario, len(walk.saved) + scenario)
        size = stack.size[scenario, 0]
        simplex.work[0] += 20 + 3 * simplex.step.keys + len(walk.design) // 3 + size * size // 6


@inner
def bring_forward(walk: Walk, position: int) -> None:
    scenario = walk.order[position]
    for later in range(position, 0, -1):
        walk.order[later] = walk.order[later - 1]
    walk.order[0] = scenario


@inner
def forecast(network: Network, simplex: Simplex, walk: Walk, done: int) -> float:
    """The trial's objective if the scenarios not yet solved change as the first `done` did on average."""
    change = weight = 0.0
    for scenario in walk.order[:done]:
        change += walk.probability[scenario] * (walk.trial_costs[scenario] - walk.costs[scenario])
        weight += walk.probability[scenario]
    # Rare scenarios say little about the others.
    weight = max(weight, done / len(walk.order))
    for scenario in walk.order[done:]:
        walk.trial_costs[scenario] = walk.costs[scenario] + change / weight
    total = expectation(walk.trial_costs, walk.probability)
    if walk.risk_weight:
        total += walk.risk_weight * risk(walk.trial_costs, walk.probability, walk.tail)
    for edge in range(len(walk.design)):
        if simplex.graph.built[edge] and simplex.toll[edge] == 0:
            total += network.fixed_cost[edge]
    simplex.work[0] += (len(walk.design) + len(walk.costs)) // 2
    walk.forecast[done - 1] = total
    return total


@inner
def accept(network: Network, stack: Basis, simplex: Simplex, edits: Edits, walk: Walk) -> float:
    """Make the trial the walk's design, less the edges that no scenario uses. Returns its objective."""
    spent, count = 0.0, 0
    for edge in range(len(walk.design)):
        if simplex.graph.built[edge] and edits.optional[edge]:
            used = False
            for scenario in range(0 if simplex.toll[edge] else len(walk.costs)):
                used |= is_used(basis_at(stack, scenario), edge)
            set_edge(simplex.graph, edge, used)
            simplex.toll[edge] = 0.0
            spent += used * min(network.fixed_cost[edge], walk.dear)
            count += used
    copy_into(simplex.graph.built, walk.design)
    copy_into(walk.trial_costs, walk.costs)
    for scenario in range(len(walk.costs)):
        optimise(network, simplex, basis_at(stack, scenario), scenario)
    objective = forecast(network, simplex, walk, len(walk.costs))
    edits.usual_cost[0] = spent / count if spent > 0 else 0.01 * objective + 1e-300
    return objective


@inner
def undo(stack: Basis, simplex: Simplex, walk: Walk) -> None:
    set_design(simplex.graph, walk.design)
    for edge in range(len(walk.design)):
        simplex.toll[edge] = 0.0
    for scenario in range(len(walk.saved)):
        if walk.saved[scenario]:
            copy_basis(stack, len(walk.saved) + scenario, scenario)
