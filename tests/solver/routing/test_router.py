from dataclasses import replace

import numpy as np
import pytest

from solver.routing import router
from solver.routing.columns import seed_columns
from solver.routing.router import HaltedError, Router
from tests.solver import oracle
from tests.solver.lowered import lowered
from tests.solver.random_instances import random_instance


def medium(seed):
    return random_instance(seed, nodes=8, edges=24, commodities=6, scenarios=3)


def designs_of(instance, seed):
    rng = np.random.default_rng(seed)
    return [instance.allowed & (rng.random(instance.num_edges) < share) for share in (1, 0.8, 0.6)]


def assert_agrees_with_arc_lps(instance, design, pricing):
    expected = oracle.scenario_costs(instance, design)
    if np.isinf(expected).any():
        assert pricing is None
    else:
        assert pricing.costs == pytest.approx(expected, rel=1e-8, abs=1e-8)


@pytest.mark.parametrize("seed", range(25))
def test_costs_and_feasibility_agree_with_arc_lps(seed):
    instance = medium(seed)
    pricer = Router(lowered(instance))
    for design in designs_of(instance, seed):
        assert_agrees_with_arc_lps(instance, design, pricer.route(design))


@pytest.mark.parametrize("seed", range(15))
def test_column_generation_is_exact_without_its_seed(seed, monkeypatch):
    def no_seed(*arguments):
        found = seed_columns(*arguments)
        columns = found.columns.picked(np.arange(0))
        return found._replace(columns=columns, price=np.where(np.isinf(found.price), np.inf, 0))

    monkeypatch.setattr(router, "seed_columns", no_seed)
    instance = medium(seed)
    for design in designs_of(instance, seed):
        assert_agrees_with_arc_lps(instance, design, Router(lowered(instance)).route(design))


@pytest.mark.parametrize("seed", range(10))
def test_flows_fit_and_add_up_to_the_costs(seed):
    instance = replace(medium(seed), unmet_penalty=np.full(6, 12.0))
    pricing = Router(lowered(instance)).route(instance.allowed)
    flows = pricing.flows
    assert (flows.loads(instance) <= np.where(instance.allowed, instance.capacity, 0) + 1e-7).all()
    unit_cost = np.broadcast_to(instance.unit_cost, (3, 24, instance.ways, 6)).reshape(3, -1, 6)
    for scenario, document in enumerate(flows.to_documents(instance, instance.allowed)):
        cost = 12 * sum(row["amount"] for row in document["unmet"])
        for path, row in zip(flows.paths_in(scenario), document["paths"], strict=True):
            cost += row["amount"] * unit_cost[scenario, flows.arcs_of(path), flows.commodity[path]].sum()
            assert row["nodes"][-1] == instance.node_ids[instance.destination[flows.commodity[path]]]
        assert cost == pytest.approx(pricing.costs[scenario])


@pytest.mark.parametrize(("flow_unit", "cost_unit"), [(1e-6, 1), (1e9, 1e-6), (1e-4, 1e9), (1e8, 1e6)])
def test_units_change_nothing(flow_unit, cost_unit):
    for seed in range(10):
        instance = medium(seed)
        scaled = replace(
            instance,
            demand=instance.demand * flow_unit,
            capacity=instance.capacity * flow_unit,
            unit_cost=instance.unit_cost * cost_unit,
            unmet_penalty=instance.unmet_penalty * cost_unit,
        )
        for design in designs_of(instance, seed):
            plain, found = Router(lowered(instance)).route(design), Router(lowered(scaled)).route(design)
            assert (plain is None) == (found is None)
            if plain:
                assert found.costs / flow_unit / cost_unit == pytest.approx(plain.costs, rel=1e-7)


def test_a_small_commodity_is_not_lost_beside_a_huge_one():
    instance = replace(
        random_instance(0, nodes=3, edges=2, commodities=2, scenarios=1),
        origin=np.array([0, 1]),
        destination=np.array([1, 2]),
        unmet_penalty=np.full(2, np.inf),
        demand=np.array([[1e12, 1.0]]),
        capacity=np.array([[1e12, 0.9999]]),
    )
    missing, _ = Router(lowered(instance)).shortfall(np.ones(2, bool))
    assert Router(lowered(instance)).route(np.ones(2, bool)) is None
    assert missing[0] == pytest.approx([0, 1e-4])


def test_halts_when_told():
    instance = medium(0)
    with pytest.raises(HaltedError):
        Router(lowered(instance), np.ones(1, np.int64)).route(instance.allowed)
