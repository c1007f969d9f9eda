from dataclasses import replace

import numpy as np
import pytest

from solver.formats.document import load_document
from solver.network.graph import set_design
from solver.routing import shelf
from solver.routing.basis import clear, copy_basis, stack_of_bases
from solver.routing.simplex import new_simplex, optimise, routing_cost
from solver.routing.sketch import Sketcher
from tests.solver import oracle
from tests.solver.lowered import lowered
from tests.solver.random_instances import random_instance


@pytest.mark.parametrize("seed", range(12))
def test_follows_a_changing_design(seed):
    instance = random_instance(seed, nodes=8, edges=26, commodities=8, scenarios=1)
    instance = replace(instance, capacity=np.ceil(instance.capacity / 5))
    network, rng = lowered(instance).network, np.random.default_rng(seed)
    stack = stack_of_bases(network, 2, 28, 8)
    simplex = new_simplex(lowered(instance), np.zeros(1, np.int64))
    bases = [type(stack)(*(array[at] for array in stack)) for at in range(2)]
    for basis in bases:
        clear(network, basis, 0, simplex.drop_cost)
    for move in range(15):
        design = rng.random(26) < 0.8
        set_design(simplex.graph, design)
        copy_basis(stack, move % 2, 1 - move % 2)
        basis = bases[1 - move % 2]
        assert optimise(network, simplex, basis, 0)
        cost, short = routing_cost(network, basis, 0)
        assert (np.inf if short else cost) == pytest.approx(
            oracle.scenario_cost(instance, design, 0), abs=1e-6
        )


def sketched(edges, demand):
    commodity = {"id": "k", "origin": "n0", "destination": edges[-1]["target"], "demand": demand}
    nodes = [f"n{at}" for at in range(201)]
    problem = lowered(load_document({"nodes": nodes, "edges": edges, "commodities": [commodity]}).instance)
    sketcher = Sketcher(problem, np.zeros(1, np.int64), np.zeros(1, np.int64))
    sketch = sketcher.sketch(problem, problem.allowed)
    return sketch.costs[0], sketch.short[0]


def test_it_grows_to_hold_many_full_edges(monkeypatch):
    monkeypatch.setattr(shelf, "FIRST_ENTRIES", 0)
    ends = {"source": "n0", "target": "n1", "capacity": 1, "fixed_cost": 1}
    edges = [{"id": f"e{cost}", "unit_cost": cost, **ends} for cost in range(300)]
    assert sketched(edges, 290) == pytest.approx((sum(range(290)), 0))


def test_it_grows_to_hold_a_long_path():
    edges = [
        {"id": f"e{at}", "source": f"n{at}", "target": f"n{at + 1}", "fixed_cost": 1, "unit_cost": 1}
        for at in range(200)
    ]
    assert sketched(edges, 2) == pytest.approx((400, 0))
