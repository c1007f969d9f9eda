"""Tiny problems that between them call every kernel."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.arrays import Ints
from solver.bounds.cut_pool import CutFinder
from solver.bounds.relaxation import Relaxation
from solver.bounds.separation import Separation
from solver.bounds.trunks.loading import first_potentials, loading_of
from solver.bounds.trunks.relaxation import LevelRelaxation
from solver.formats.document import load_document
from solver.generate import generate_instance
from solver.grasp.construction import Constructor
from solver.improve.assigning import Assigner
from solver.improve.cover_search import CoverSearch
from solver.improve.local_search import MOST_SCENARIOS, LocalSearch, Region
from solver.improve.rerouting.search import Rerouter
from solver.improve.trunks.laying import Layer
from solver.improve.trunks.sizing import Sizer
from solver.model.elite import EliteSet
from solver.model.objective import Objective
from solver.model.options import Options
from solver.network.graph import set_design
from solver.network.levels import Levels
from solver.network.lowering import Lowering
from solver.network.scale import scale_of
from solver.routing.congestion import CongestedSeeds
from solver.routing.normal_matrix import Paths, normal_matrix
from solver.routing.router import Router
from solver.routing.simplex import new_simplex
from solver.routing.sketch import Sketcher


class Part(NamedTuple):
    run: Callable[[], object]
    after: str | None = None  # the part whose kernels it calls, so that those are compiled once


def _links() -> Lowering:
    return Lowering(generate_instance("vl", 0, nodes=5, edges=8, commodities=2, scenarios=MOST_SCENARIOS + 1))


def _depot(single_source: bool) -> Lowering:
    document = {
        "directed": True,
        "nodes": [{"id": "depot", "fixed_cost": 1}, {"id": "shop", "single_source": single_source}],
        "edges": [{"id": "lane", "source": "depot", "target": "shop", "status": "available"}],
        "commodities": [{"id": "goods", "origin": "depot", "destination": "shop", "demand": 1}],
    }
    return Lowering(load_document(document).instance)


def _trunk() -> Levels:
    duct = {"id": "duct", "source": "here", "target": "there", "fixed_cost": 1}
    document = {
        "nodes": ["here", "there"],
        "edges": [duct | {"modules": [{"id": "fibre", "capacity": 1, "cost": 1}]}],
        "commodities": [{"id": "calls", "origin": "here", "destination": "there", "demand": 1}],
    }
    return Levels(Lowering(load_document(document).instance))


def _rng() -> np.random.Generator:
    return np.random.default_rng(0)


def _counter() -> Ints:
    return np.zeros(1, np.int64)


def _simplex() -> None:
    problem = _links().problem
    Sketcher(problem, _counter(), _counter()).sketch(problem, problem.allowed)


def _local_search() -> None:
    problem = _links().problem
    LocalSearch(problem, Objective(1), _rng(), _counter()).improve(
        problem.required, Region.everywhere(problem), 1
    )


def _rerouting() -> None:
    problem = _links().problem
    Rerouter(problem, _rng(), _counter(), _counter()).annealed(problem.probability, 1)


def _construction() -> None:
    Constructor(lowering := _links(), Options()).construct(EliteSet(1, 0), _rng())
    scale_of(lowering.problem)


def _relaxation() -> None:
    relaxation = Relaxation(problem := _links().problem, _counter())
    relaxation.ascend(1e6, 1)
    CutFinder(problem, _rng()).violated_by(relaxation.usage, 1)


def _covering() -> None:
    CoverSearch(problem := _links().problem, 1, _rng(), _counter()).ever_cheaper(problem.allowed, 1)


def _pricing() -> None:
    Router(problem := _depot(single_source=False).problem).route(problem.allowed)
    set_design((simplex := new_simplex(problem, _counter())).graph, problem.allowed)
    CongestedSeeds(problem, simplex).seed(problem, _counter())
    normal_matrix(Paths(np.arange(2), np.arange(2), _counter()), np.ones(1), np.ones(1), 0.0)


def _cuts() -> None:
    lowering = _depot(single_source=False)
    separation = Separation(lowering, lowering.problem, _counter(), _counter())
    for is_design in (True, False):
        list(separation.cost_cuts(lowering.largest, is_design))
    list(separation.cost_cuts(np.zeros_like(lowering.largest), is_design=True))  # the depot is closed


def _assignment() -> None:
    lowering = _depot(single_source=True)
    assigner = Assigner(lowering, lowering.problem, _rng(), _counter(), _counter())
    assigner.assigned(lowering.decisions.design_of(lowering.largest), lowering.problem.probability, 0)


def _trunk_search() -> None:
    problem = (levels := _trunk()).lowering.problem
    Layer(levels, problem, _rng(), _counter(), _counter()).annealed(levels.closable, 0, 1.0)
    sizer = Sizer(levels, problem, np.ones(1, bool), _rng(), _counter(), _counter())
    sizer.sized(levels.closable, levels.idle, 0, 1)


def _trunk_bound() -> None:
    lowering = (levels := _trunk()).lowering
    loading = loading_of(lowering.room, lowering.problem, np.ones(1), [np.zeros(1, np.int64)])
    LevelRelaxation(levels, loading, first_potentials(levels, loading), _counter()).ascend(9.0, 1, 0.1, 0.1)


# The longest chain comes first, and then the longer parts, so that the cores finish together.
PARTS = {
    "simplex": Part(_simplex),
    "local search": Part(_local_search, after="simplex"),
    "construction": Part(_construction),
    "rerouting": Part(_rerouting),
    "relaxation": Part(_relaxation),
    "trunk search": Part(_trunk_search, after="simplex"),
    "trunk bound": Part(_trunk_bound, after="construction"),
    "covering": Part(_covering, after="simplex"),
    "pricing": Part(_pricing, after="simplex"),
    "cuts": Part(_cuts, after="simplex"),
    "assignment": Part(_assignment, after="simplex"),
}
