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
from solver.network import Network
from solver.routing.basis import Basis, basis_at, copy_into
from solver.routing.simplex import Simplex, optimise, routing_cost

REJECTED, ACCEPTED, GOES_ON = range(3)


@inner
def try_move(network: Network, stack: Basis, simplex: Simplex, edits: Edits, walk: Walk, threshold: float) -> bool:
    """Whether it found a trial design that carries every scenario for at most `threshold`."""
    dice = edits.dice
    bring_forward(walk, below(dice, len(walk.order)) if uniform(dice) < edits.tune[5] else 0)
    steps, dropping = 1 + below(dice, int(edits.tune[6])), uniform(dice) < edits.tune[7]
    doubt = edits.tune[8] * exponential(dice)
    _take_lead(stack, simplex, edits, walk)
    for step in range(steps):
        lead = walk.order[0]
        basis = basis_at(stack, lead)
        while step == 0 and dropping and uniform(dice) < edits.tune[13] and drop_edge(network, simplex, edits, basis):
            pass
        if not (drop_edge(network, simplex, edits, basis) if dropping else _add(network, simplex, edits, basis, lead)):
            return False
        copy_into(basis.load, edits.load_before)
        margin = doubt * walk.error[0]
        hope = edits.tune[18] * edits.usual_cost[0] * min(steps - 1 - step, 2)
        added = _clear_tolls(network, simplex, edits, walk, basis, 1, threshold + margin + hope + edits.tune[22] * edits.usual_cost[0])
        if added < 0:
            return False
        walk.stats[2] += 1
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
def _take_lead(stack: Basis, simplex: Simplex, edits: Edits, walk: Walk) -> None:
    save(stack, simplex, walk, walk.order[0])
    copy_into(stack.load[walk.order[0]], edits.load_before)


@inner
def _add(network: Network, simplex: Simplex, edits: Edits, basis: Basis, scenario: int) -> bool:
    slot = below(edits.dice, len(network.origin) + basis.size[0])
    amount = basis.flow[slot] * (1 + edits.tune[9] * uniform(edits.dice))
    by_path = amount > 0 and uniform(edits.dice) < edits.tune[14]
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
    patience = edits.tune[16] * edits.usual_cost[0] * len(walk.order) ** (edits.tune[17] * uniform(edits.dice))
    while optimise(network, simplex, basis, scenario):
        walk.stats[5] += 1
        walk.trial_costs[scenario], short = routing_cost(network, basis, scenario)
        paid = tolls_paid(simplex, basis)
        if short > 0 or paid == 0:
            return -1 if short > 0 else added
        if forecast(network, simplex, walk, done) > limit:
            break
        if paid > patience and _relieve(network, simplex, edits, basis, scenario):
            added += 1
        elif not raise_tolls(simplex, basis, min(max(1.2 * patience / paid, edits.tune[20]), 3 * edits.tune[20])):
            break
    return -1


@inner
def _relieve(network: Network, simplex: Simplex, edits: Edits, basis: Basis, scenario: int) -> bool:
    if uniform(edits.dice) < edits.tune[19]:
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
    walk.stats[3] += 1
    while done < count:
        save(stack, simplex, walk, walk.order[done])
        limit = threshold + doubt * walk.error[done] + hope
        added = _clear_tolls(network, simplex, edits, walk, basis_at(stack, walk.order[done]), done + 1, limit)
        walk.stats[4] += 1
        if added:
            bring_forward(walk, done)
        if added < 0:
            return REJECTED
        done = 1 if added else done + 1
        if forecast(network, simplex, walk, done) > threshold + doubt * walk.error[done - 1] and done < count:
            return GOES_ON if added else REJECTED
    final = walk.forecast[count - 1]
    for done in range(count - 1):
        walk.error[done] += 0.03 * (abs(walk.forecast[done] - final) - walk.error[done])
    return ACCEPTED if final <= threshold else REJECTED
