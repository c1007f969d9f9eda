"""One move: a chain of drops and additions, steered by one lead scenario.

Only a chain that looks good there is tried on the other scenarios, and only until the forecast of its
objective is clearly too high.
"""

import numpy as np

from solver.compiled import inner
from solver.draws import below, exponential, uniform
from solver.improve.adding import add_path, add_shortcut
from solver.improve.dropping import drop_edge, drop_emptied, raise_tolls, stranded_path, tolls_paid
from solver.improve.trial import bring_forward, forecast, save
from solver.improve.workspace import Edits, Walk
from solver.network.arrays import Network
from solver.routing.basis import Basis, basis_at, copy_into
from solver.routing.simplex import Simplex, optimise, routing_cost

REJECTED, ACCEPTED, GOES_ON = range(3)

MOST_STEPS = 6
# Chances:
NEW_LEAD = 0.3
DROP_FIRST = 0.8
DROP_MORE = 0.3
ADD_BY_PATH = 0.2
RELIEVE_BY_PATH = 0.4
THOROUGH = 0.1  # divided by the number of scenarios
# In mean fixed costs:
HOPE = 0.5  # what a later step may yet save
PATIENCE = 0.7  # tolls paid before an edge is added for their flow

TOLL_RISE = 4.0


@inner
def try_move(
    network: Network, stack: Basis, simplex: Simplex, edits: Edits, walk: Walk, threshold: float
) -> bool:
    """Whether it found a trial design that carries every scenario for at most `threshold`."""
    dice = edits.dice
    bring_forward(walk, below(dice, len(walk.order)) if uniform(dice) < NEW_LEAD else 0)
    steps, dropping = 1 + below(dice, MOST_STEPS), uniform(dice) < DROP_FIRST
    doubt = exponential(dice)
    if len(walk.order) > 1 and uniform(dice) * len(walk.order) < THOROUGH:
        # Now and then a short move is judged on all scenarios, so that no forecast can hide it for good.
        steps, doubt = 1 + below(dice, 2), np.inf
    _take_lead(stack, simplex, edits, walk)
    for step in range(steps):
        lead = walk.order[0]
        basis = basis_at(stack, lead)
        while step == 0 and dropping and uniform(dice) < DROP_MORE:
            drop_edge(network, simplex, edits, basis)
        if not (
            drop_edge(network, simplex, edits, basis)
            if dropping
            else _add(network, simplex, edits, basis, lead)
        ):
            return False
        copy_into(basis.load, edits.load_before)
        margin = _margin(walk, doubt, 1)
        hope = HOPE * edits.usual_cost[0] * min(steps - 1 - step, 2)
        added = _clear_tolls(network, simplex, edits, walk, basis, 1, threshold + margin + hope)
        if added < 0:
            return False
        dropping = added > 0 or not dropping
        drop_emptied(network, simplex, edits, basis)
        if forecast(network, simplex, walk, 1) > threshold + (0.5 * margin if hope else margin):
            continue
        verdict = _try_others(network, stack, simplex, edits, walk, threshold, doubt, hope)
        if verdict != GOES_ON:
            return verdict == ACCEPTED
        dropping = True
        _take_lead(stack, simplex, edits, walk)
    return False


@inner
def _margin(walk: Walk, doubt: float, done: int) -> float:
    """How far above the threshold a forecast from `done` scenarios may be."""
    if done == len(walk.order):
        return 0.0
    return float(doubt * walk.error[done - 1]) if doubt < np.inf else np.inf


@inner
def _take_lead(stack: Basis, simplex: Simplex, edits: Edits, walk: Walk) -> None:
    save(stack, simplex, walk, walk.order[0])
    copy_into(stack.load[walk.order[0]], edits.load_before)


@inner
def _add(network: Network, simplex: Simplex, edits: Edits, basis: Basis, scenario: int) -> bool:
    slot = below(edits.dice, len(network.origin) + basis.size[0])
    amount = basis.flow[slot] * (1 + 3 * uniform(edits.dice))
    by_path = amount > 0 and uniform(edits.dice) < ADD_BY_PATH
    if by_path and add_path(network, simplex, edits, basis, scenario, slot, amount, np.inf):
        return True
    return add_shortcut(network, simplex, edits, basis, scenario)


@inner
def _clear_tolls(
    network: Network, simplex: Simplex, edits: Edits, walk: Walk, basis: Basis, done: int, limit: float
) -> int:
    """Solve the `done`th scenario until no flow is left on dropped edges, adding edges where it is stuck.

    Returns how many times it added some, or -1 once the forecast is past `limit`.
    """
    scenario, added = walk.order[done - 1], 0
    patience = PATIENCE * edits.usual_cost[0] * len(walk.order) ** (0.5 * uniform(edits.dice))
    patience /= min(max(walk.probability[scenario] * len(walk.order), 1e-3), 1.0)
    while optimise(network, simplex, basis, scenario):
        cost, short = routing_cost(network, basis, scenario)
        walk.trial_costs[scenario] = walk.base_cost[scenario] + cost
        paid = tolls_paid(simplex, basis)
        if short > 0 or paid == 0:
            return -1 if short > 0 else added
        if forecast(network, simplex, walk, done) > limit:
            break
        if paid > patience and added < 10 and _relieve(network, simplex, edits, basis, scenario):
            added += 1
        elif not raise_tolls(simplex, basis, min(max(1.2 * patience / paid, TOLL_RISE), 3 * TOLL_RISE)):
            break
    return -1


@inner
def _relieve(network: Network, simplex: Simplex, edits: Edits, basis: Basis, scenario: int) -> bool:
    if uniform(edits.dice) < RELIEVE_BY_PATH:
        slot, amount = stranded_path(simplex, edits, basis)
        if add_path(network, simplex, edits, basis, scenario, slot, amount, np.inf):
            return True
    return add_shortcut(network, simplex, edits, basis, scenario)


@inner
def _try_others(
    network: Network,
    stack: Basis,
    simplex: Simplex,
    edits: Edits,
    walk: Walk,
    threshold: float,
    doubt: float,
    hope: float,
) -> int:
    """GOES_ON means that a scenario needed edges that make the trial too dear; that scenario now leads."""
    done, count = 1, len(walk.order)
    while done < count:
        save(stack, simplex, walk, walk.order[done])
        limit = threshold + _margin(walk, doubt, done + 1) + hope
        added = _clear_tolls(
            network, simplex, edits, walk, basis_at(stack, walk.order[done]), done + 1, limit
        )
        if added:
            bring_forward(walk, done)
        if added < 0:
            return REJECTED
        done = 1 if added else done + 1
        if forecast(network, simplex, walk, done) > threshold + _margin(walk, doubt, done) and done < count:
            return GOES_ON if added else REJECTED
    final = walk.forecast[count - 1]
    for done in range(count - 1):
        miss = min(abs(walk.forecast[done] - final), 3 * walk.error[done] + 0.3 * edits.usual_cost[0])
        walk.error[done] += 0.03 * (miss - walk.error[done])
    return ACCEPTED if final <= threshold else REJECTED
