from dataclasses import replace

import numpy as np
import pytest

from solver.generate import generate_instance
from solver.improve.local_search import MOST_SCENARIOS, LocalSearch, Region
from solver.improve.representatives import representatives
from solver.model.objective import Objective
from tests.solver import oracle
from tests.solver.known import SEEDS, solved_by_brute_force, two_routes
from tests.solver.lowered import lowered


def search(instance, risk_weight, start=None, work=300_000, region=None):
    local_search = LocalSearch(
        lowered(instance), Objective(risk_weight), np.random.default_rng(0), np.zeros(1, np.int64)
    )
    start = instance.required if start is None else start
    return local_search.improve(start, region or Region.everywhere(lowered(instance)), work)


@pytest.mark.parametrize("risk_weight", [0, 1])
@pytest.mark.parametrize("seed", SEEDS)
def test_alone_it_finds_the_brute_force_optimum(seed, risk_weight):
    instance, designs = solved_by_brute_force(seed)
    found = search(instance, risk_weight, work=1_000_000)
    best = oracle.optimum(instance, designs, risk_weight)
    assert (found.estimate if found else np.inf) == pytest.approx(best, rel=1e-6)


def test_it_leaves_demand_unmet_in_a_scenario_too_rare_to_build_for():
    # The road is out once in 1,000: a penalty of 0.001 · 10 · 500 = 5, against 30 for the railway.
    instance = two_routes(
        commodities=[
            {"id": "ore", "origin": "mine", "destination": "port", "demand": 10, "unmet_penalty": 500}
        ],
        scenarios=[
            {"id": "fair", "probability": 0.999},
            {"id": "out", "probability": 0.001, "capacity": {"road": 0}},
        ],
    )
    assert search(instance, 0, start=np.ones(2, bool)).design.tolist() == [True, False]


def test_it_stays_in_its_region():
    instance = generate_instance("fl", 0, nodes=10, edges=40, commodities=4, scenarios=2)
    barred, kept = np.arange(40) % 5 == 0, np.arange(40) % 5 == 1
    found = search(instance, 0, kept, region=Region(~kept, np.where(barred, np.inf, instance.fixed_cost)))
    assert found.design[kept].all()
    assert not found.design[barred].any()


def test_a_design_from_representatives_carries_the_scenario_that_they_missed():
    count = 3 * MOST_SCENARIOS
    scenarios = [{"id": f"s{at}", "probability": 1 / count} for at in range(count)]
    scenarios += [{"id": "out", "probability": 0, "capacity": {"road": 3}}]
    found = search(two_routes(scenarios=scenarios), 0)
    assert found.design[1]
    assert found.estimate == pytest.approx(50)


def test_representatives_keep_the_mean_and_the_binding_scenarios():
    instance = generate_instance("vl", 0, nodes=5, edges=8, commodities=3, scenarios=500)
    instance = replace(instance, probability=np.random.default_rng(0).dirichlet(np.ones(500)))
    total = instance.demand.sum(axis=1)
    few = representatives(lowered(instance), total, np.arange(500) == 7, 20, np.random.default_rng(0))
    assert few.num_scenarios <= 21
    assert instance.demand[7].tolist() in few.demand.tolist()
    assert few.probability @ few.demand.sum(axis=1) == pytest.approx(instance.probability @ total, rel=0.005)
