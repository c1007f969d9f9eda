"""Simulated annealing over designs, with every scenario routed by the compiled simplex.

A move is a chain of drops and additions, steered by one lead scenario. Only a chain that looks good there is
tried on the others, and only until the forecast of its objective is clearly too high.
"""

import numpy as np

from solver.compiled import inner, kernel
from solver.draws import below, exponential, uniform
from solver.improve.adding import add_path, add_shortcut, repair
from solver.improve.dropping import drop_edge, drop_emptied, measure_loads
from solver.improve.workspace import Edits, Walk
from solver.network import Network
from solver.routing.basis import Basis, add_loads, basis_at, clear, copy_basis
from solver.routing.graph import set_design, set_edge
from solver.routing.objective import expectation, upside_risk
from solver.routing.simplex import Simplex, optimise, routing_cost


@kernel
def settle(
    network: Network, stack: Basis, simplex: Simplex, edits: Edits, walk: Walk, risk_weight: float
) -> float:
    """Start the walk from the design in `simplex.graph`, repaired. Returns its objective; inf on failure."""
    _begin_move(network, edits, walk)
    for scenario in walk.order:
        basis = basis_at(stack, scenario)
        clear(network, basis, scenario, simplex.drop_cost)
        if repair(network, simplex, edits, basis, scenario) < 0:
            return np.inf
    for scenario in walk.order:
        basis = basis_at(stack, scenario)
        if not optimise(network, simplex, basis, scenario):
            return np.inf
        walk.trial_costs[scenario] = routing_cost(network, basis, scenario)[0]
    objective = _accept(network, stack, simplex, edits, walk, risk_weight)
    _copy(walk.design, walk.best_design)
    return objective


@kernel
def anneal(
    network: Network,
    stack: Basis,
    simplex: Simplex,
    edits: Edits,
    walk: Walk,
    risk_weight: float,
    temperatures: tuple[float, float],
    work: int,
) -> float:
    """Walk on from `walk.design`, cooling over `work`. Returns the objective of `walk.best_design`."""
    start, (hot, cold) = simplex.work[0], temperatures
    current = best = _objective(network, simplex, walk, risk_weight)
    _copy(walk.design, walk.best_design)
    while simplex.work[0] < start + work and not simplex.halt[0]:
        temperature = hot * (cold / hot) ** ((simplex.work[0] - start) / work)
        threshold = current + temperature * exponential(edits.dice)
        _begin_move(network, edits, walk)
        walk.stats[0] += 1
        if _try_move(network, stack, simplex, edits, walk, risk_weight, threshold):
            walk.stats[1] += 1
            current = _accept(network, stack, simplex, edits, walk, risk_weight)
            if current < best:
                best = current
                _copy(walk.design, walk.best_design)
        else:
            _undo(stack, simplex, walk)
    return best


@inner
def _try_move(
    network: Network,
    stack: Basis,
    simplex: Simplex,
    edits: Edits,
    walk: Walk,
    risk_weight: float,
    threshold: float,
) -> bool:
    _bring_forward(walk, below(edits.dice, len(walk.order)) if uniform(edits.dice) < edits.tune[5] else 0)
    steps, dropping = 1 + below(edits.dice, int(edits.tune[6])), uniform(edits.dice) < edits.tune[7]
    margin = edits.tune[8] * exponential(edits.dice)
    _lead_with(network, stack, simplex, edits, walk)
    for step in range(steps):
        lead = walk.order[0]
        basis = basis_at(stack, lead)
        if not _edit(network, simplex, edits, basis, lead, dropping, step == 0):
            return False
        added = repair(network, simplex, edits, basis, lead)
        if added < 0:
            return False
        walk.stats[2] += 1
        dropping = added > 0 or not dropping
        measure_loads(network, edits, basis)
        drop_emptied(simplex, edits, edits.tune[12])
        walk.trial_costs[lead] = routing_cost(network, basis, lead)[0]
        excess = _forecast(network, simplex, walk, risk_weight, 1) - threshold
        if excess > (margin * walk.error[0] if step == steps - 1 else 0.5 * margin * walk.error[0]):
            continue
        verdict = _try_others(network, stack, simplex, edits, walk, risk_weight, threshold, margin)
        if verdict >= 0:
            return verdict > 0
        dropping = True
        _lead_with(network, stack, simplex, edits, walk)
    return False


@inner
def _edit(
    network: Network, simplex: Simplex, edits: Edits, basis: Basis, lead: int, dropping: bool, first: bool
) -> bool:
    if dropping:
        while first and uniform(edits.dice) < edits.tune[13] and drop_edge(network, simplex, edits):
            pass
        return drop_edge(network, simplex, edits)
    if uniform(edits.dice) < edits.tune[14]:
        slot = below(edits.dice, len(network.origin) + basis.size[0])
        if basis.flow[slot] > 0 and add_path(network, simplex, edits, basis, lead, slot, np.inf):
            return True
    return add_shortcut(network, simplex, edits, basis, lead)


@inner
def _try_others(
    network: Network,
    stack: Basis,
    simplex: Simplex,
    edits: Edits,
    walk: Walk,
    risk_weight: float,
    threshold: float,
    margin: float,
) -> int:
    """1 to accept the trial, 0 to reject it, -1 when a scenario's repair made it too dear; that one now leads."""
    done, count = 1, len(walk.order)
    walk.stats[3] += 1
    while done < count:
        scenario = walk.order[done]
        _save(stack, simplex, walk, scenario)
        basis = basis_at(stack, scenario)
        added = repair(network, simplex, edits, basis, scenario)
        walk.stats[4] += 1
        if added < 0:
            _bring_forward(walk, done)
            return 0
        walk.trial_costs[scenario] = routing_cost(network, basis, scenario)[0]
        if added:
            _bring_forward(walk, done)
        done = 1 if added else done + 1
        if _forecast(network, simplex, walk, risk_weight, done) > threshold + margin * walk.error[done - 1]:
            if done < count:
                return -1 if added else 0
    final = walk.forecast[count - 1]
    for done in range(count - 1):
        walk.error[done] += 0.03 * (abs(walk.forecast[done] - final) - walk.error[done])
    return 1 if final <= threshold else 0


@inner
def _forecast(network: Network, simplex: Simplex, walk: Walk, risk_weight: float, done: int) -> float:
    """The trial's objective if the scenarios not yet solved change as the first `done` did on average."""
    change = weight = 0.0
    for scenario in walk.order[:done]:
        change += (walk.probability[scenario] + 1e-12) * (walk.trial_costs[scenario] - walk.costs[scenario])
        weight += walk.probability[scenario] + 1e-12
    for scenario in walk.order[done:]:
        walk.trial_costs[scenario] = walk.costs[scenario] + change / weight
    objective = walk.forecast[done - 1] = _objective(network, simplex, walk, risk_weight)
    return objective


@inner
def _objective(network: Network, simplex: Simplex, walk: Walk, risk_weight: float) -> float:
    total = expectation(walk.trial_costs, walk.probability)
    for edge in range(len(walk.design)):
        total += network.fixed_cost[edge] * simplex.graph.built[edge]
    simplex.work[0] += (len(walk.design) + len(walk.costs)) // 3
    return total + risk_weight * upside_risk(walk.trial_costs, walk.probability) if risk_weight else total


@inner
def _accept(
    network: Network, stack: Basis, simplex: Simplex, edits: Edits, walk: Walk, risk_weight: float
) -> float:
    """Make the trial the walk's design, less the edges that no scenario uses."""
    for edge in range(len(edits.load)):
        edits.load[edge] = 0.0
    for scenario in walk.order:
        add_loads(basis_at(stack, scenario), len(network.origin), network.shift, 1.0, edits.load)
        walk.costs[scenario] = walk.trial_costs[scenario]
    for edge in range(len(edits.load)):
        if edits.optional[edge] and edits.load[edge] <= 0:
            set_edge(simplex.graph, edge, False)
    _copy(simplex.graph.built, walk.design)
    return _objective(network, simplex, walk, risk_weight)


@inner
def _undo(stack: Basis, simplex: Simplex, walk: Walk) -> None:
    set_design(simplex.graph, walk.design)
    for scenario in range(len(walk.saved)):
        walk.trial_costs[scenario] = walk.costs[scenario]
        if walk.saved[scenario]:
            copy_basis(stack, len(walk.saved) + scenario, scenario)


@inner
def _begin_move(network: Network, edits: Edits, walk: Walk) -> None:
    for edge in range(len(edits.changed)):
        edits.changed[edge] = False
    for node in range(network.num_nodes):
        edits.focus[node] = 0.0
    for scenario in range(len(walk.saved)):
        walk.saved[scenario] = False


@inner
def _lead_with(network: Network, stack: Basis, simplex: Simplex, edits: Edits, walk: Walk) -> None:
    _save(stack, simplex, walk, walk.order[0])
    measure_loads(network, edits, basis_at(stack, walk.order[0]))
    for edge in range(len(edits.load)):
        edits.load_before[edge] = edits.load[edge]


@inner
def _save(stack: Basis, simplex: Simplex, walk: Walk, scenario: int) -> None:
    if not walk.saved[scenario]:
        walk.saved[scenario] = True
        copy_basis(stack, scenario, len(walk.saved) + scenario)
        simplex.work[0] += (
            20 + 3 * simplex.step.keys + len(walk.design) // 2 + stack.size[scenario, 0] ** 2 // 4
        )


@inner
def _bring_forward(walk: Walk, position: int) -> None:
    scenario = walk.order[position]
    for later in range(position, 0, -1):
        walk.order[later] = walk.order[later - 1]
    walk.order[0] = scenario


@inner
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for index in range(len(source)):
        target[index] = source[index]
