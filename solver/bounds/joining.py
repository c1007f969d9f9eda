"""A stream of tokens that makes the relaxation join every destination to some origin.

A stream crosses an edge one way only, so it pays for a whole tree. Where each real stream reaches few of the
places, they would share half-built rings. A destination that gets no token gets nothing else, so its token
may bear a part of its penalties.
"""

from dataclasses import replace

import numpy as np

from solver.arrays import Ints
from solver.network.problem import Problem

TOKEN = 1e-9  # of the usual demand
MOST_BORNE = 0.25  # of a destination's penalties
EDGES_WORTH = 3.0  # what a token bears otherwise, in the cheapest edges of its destination
LEAST_SPREAD = 2.5  # destinations, beside those of a mean stream


def gains_by_joining(problem: Problem) -> bool:
    streams = len(problem.streams(problem.origin)[0]) - 1
    return problem.ways == 2 and len(_places(problem)) * streams > LEAST_SPREAD * problem.num_commodities


def joined(problem: Problem) -> Problem:
    """No design costs more on it, where tokens may start at any origin. They seem to, at a new last node."""
    places, nodes, may_drop = _places(problem), problem.num_nodes, np.isfinite(problem.unmet_penalty)
    arrives = problem.destination[:, None] == places
    at_stake = (problem.demand * np.where(may_drop, problem.unmet_penalty, 0)) @ arrives  # [scenario, place]
    is_owed = (problem.demand * ~may_drop) @ arrives > 0
    must, usual_stake = is_owed.any(axis=0), np.maximum(at_stake.mean(axis=0), 1e-300)
    cheapest, arcs = np.full(nodes, np.inf), np.repeat(problem.allowed, problem.ways)
    np.minimum.at(cheapest, problem.head[arcs], np.repeat(problem.fixed_cost, problem.ways)[arcs])
    borne = np.minimum(EDGES_WORTH * cheapest[places], MOST_BORNE * usual_stake) * ~must
    token = TOKEN * problem.demand.mean()
    tokens = token * np.where(must, is_owed, at_stake / usual_stake)
    total, longest = tokens.sum(axis=1), nodes * problem.unit_cost[:, arcs].max(initial=0)
    return replace(
        problem,
        num_nodes=nodes + 1,
        origin=np.r_[problem.origin, np.full(len(places), nodes)],
        destination=np.r_[problem.destination, places],
        cost_class=np.r_[problem.cost_class, 0 * places],
        unmet_penalty=np.r_[
            problem.unmet_penalty * (1 - arrives @ (borne / usual_stake)),
            np.where(must, np.inf, borne / token),
        ],
        demand=np.c_[problem.demand, tokens],
        # Tokens take no room from the rest, and get back what they pay on the way.
        capacity=problem.capacity + total.max() * (problem.capacity > 0),
        base_cost=problem.base_cost - total * longest,
    )


def _places(problem: Problem) -> Ints:
    return np.setdiff1d(problem.destination[problem.demand.any(axis=0)], problem.origin)
