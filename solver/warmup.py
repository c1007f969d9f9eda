"""Compiles every kernel, or loads it from the cache, so that no solve spends its own time on that."""

import threading
from functools import cache

import numpy as np

from solver.bounds.cut_pool import CutFinder
from solver.bounds.relaxation import Relaxation
from solver.generate import generate_instance
from solver.grasp.construction import Constructor
from solver.improve.cover_search import CoverSearch
from solver.improve.local_search import MOST_SCENARIOS, LocalSearch, Region
from solver.model.elite import EliteSet
from solver.model.objective import Objective
from solver.model.options import Options
from solver.network.lowering import Lowering
from solver.routing.router import Router

_lock = threading.Lock()


def warm_up() -> None:
    """Takes a minute or two the first time in an installation, under a second in each later process."""
    with _lock:
        _run_every_kernel()


@cache
def _run_every_kernel() -> None:
    instance = generate_instance("vl", 0, nodes=5, edges=8, commodities=2, scenarios=MOST_SCENARIOS + 1)
    lowering = Lowering(instance)
    problem, rng, halt = lowering.problem, np.random.default_rng(0), np.zeros(1, np.int64)
    Constructor(lowering, Options()).construct(EliteSet(1, 0), rng)
    found = LocalSearch(problem, Objective(1), rng, halt).improve(
        problem.required, Region.everywhere(problem), 1
    )
    assert found, "the instance is feasible"
    Router(problem).route(found.design)
    CoverSearch(problem, 1, rng, halt).ever_cheaper(found.design, 1)
    relaxation = Relaxation(problem, halt)
    relaxation.ascend(found.estimate, 1)
    CutFinder(problem, rng).violated_by(relaxation.usage, 1)


if __name__ == "__main__":
    try:
        warm_up()
    except KeyboardInterrupt:
        raise SystemExit(130) from None
