"""Compiles every kernel, or loads it from the cache, so that no solve spends its own time on that."""

import threading
from dataclasses import replace
from functools import cache

import numpy as np

from solver.arrays import Ints
from solver.bounds.cut_pool import CutFinder
from solver.bounds.relaxation import Relaxation
from solver.bounds.separation import Separation
from solver.formats.document import load_document
from solver.generate import generate_instance
from solver.grasp.construction import Constructor
from solver.improve.assigning import Assigner
from solver.improve.cover_search import CoverSearch
from solver.improve.local_search import MOST_SCENARIOS, LocalSearch, Region
from solver.model.elite import EliteSet
from solver.model.objective import Objective
from solver.model.options import Options
from solver.network.lowering import Lowering
from solver.network.scale import scale_of
from solver.routing.balancing import Balancer
from solver.routing.router import Router

_lock = threading.Lock()
_ONE_DEPOT = {
    "directed": True,
    "nodes": [{"id": "depot", "fixed_cost": 1}, {"id": "shop", "single_source": True}],
    "edges": [{"id": "lane", "source": "depot", "target": "shop", "status": "available"}],
    "commodities": [{"id": "goods", "origin": "depot", "destination": "shop", "demand": 1}],
}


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
    _run_the_planners_kernels(rng, halt)


def _run_the_planners_kernels(rng: np.random.Generator, halt: Ints) -> None:
    lowering, clock = Lowering(load_document(_ONE_DEPOT).instance), np.zeros(1, np.int64)
    split = Lowering(
        replace(lowering.instance, nodes=replace(lowering.instance.nodes, single_source=np.zeros(2, bool)))
    )
    separation = Separation(split, split.problem, halt, clock)
    for is_design in (True, False):
        list(separation.cost_cuts(split.largest, is_design))
    balancer = Balancer(split.problem, np.arange(2), np.ones(1), halt, clock)
    balancer.balance(split.problem, 0, np.ones(2), np.zeros(2), 1.0, 1)
    design = lowering.decisions.design_of(lowering.largest)
    Assigner(lowering, lowering.problem, rng, halt, clock).assigned(design, lowering.problem.probability, 0)
    scale_of(lowering.problem)


if __name__ == "__main__":
    try:
        warm_up()
    except KeyboardInterrupt:
        raise SystemExit(130) from None
