"""Merged scenarios and one-way streams: each keeps the bound valid, and each earns its place."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from solver.bounds import potentials
from solver.bounds.groups import grouped, merged
from solver.bounds.joining import gains_by_joining, joined
from solver.bounds.relaxation import Relaxation
from solver.methods import lagrangian
from solver.model.objective import Objective
from solver.routing.router import Router
from tests.solver.lowered import lowered
from tests.solver.maps import grid
from tests.solver.methods.opened import add_design, prover_after, searcher_on


@cache
def enumerated(seed):
    """Seven edges, an outage and a stress case; and each design with its scenario costs."""
    instance = grid(3, seed, origins=1 + seed % 2, commodities=10, scenarios=6, height=2)
    capacity = np.repeat(instance.capacity, 6, axis=0)
    capacity[1, seed] = 0
    instance = replace(instance, capacity=capacity, probability=np.array([0.3, 0.1, 0, 0.2, 0.2, 0.2]))
    router, designs = Router(lowered(instance)), (np.arange(128)[:, None] >> np.arange(7)) % 2 == 1
    return instance, [(design, router.route(design).costs) for design in designs]


def ascended(problem, target, is_joined=False):
    relaxation = Relaxation(problem, np.zeros(1, np.int64), is_joined=is_joined)
    relaxation.ascend(target, 1000)
    return relaxation


@pytest.mark.parametrize("groups", [1, 2, 5])
@pytest.mark.parametrize("seed", range(3))
def test_the_bound_and_its_reduced_costs_hold_for_every_design(seed, groups):
    instance, designs = enumerated(seed)
    problem = lowered(instance)
    values = [instance.fixed_cost @ design + instance.probability @ costs for design, costs in designs]
    relaxation = ascended(merged(problem, grouped(problem.demand, problem.probability, groups)), min(values))
    assert relaxation.value > 0.6 * min(values)
    for (design, _), value in zip(designs, values, strict=True):
        against = design == (relaxation.reduced_cost > 0)
        assert relaxation.value + np.abs(relaxation.reduced_cost[against]).sum() <= value + 1e-7


@pytest.mark.parametrize("objective", [Objective(), Objective(1), Objective(0.5, "cvar")])
@pytest.mark.parametrize("seed", range(3))
def test_a_bound_that_starts_merged_is_refined_until_it_meets_the_optimum(seed, objective, monkeypatch):
    monkeypatch.setattr(lagrangian, "QUICK_SIZE", 100)
    instance, designs = enumerated(seed)
    best = min(objective.value(instance.fixed_cost @ y, costs, instance.probability) for y, costs in designs)
    searcher = searcher_on(instance, **objective._asdict())
    searcher.submit(searcher.lowering.design_of(instance.allowed))
    bounds = []
    searcher.board.raise_bound = lambda bound, procedure: bounds.append(bound)
    assert lagrangian.LagrangianProver(searcher)._relaxation.problem.num_scenarios == 1
    prover_after(searcher, 75)
    assert bounds[-1] == pytest.approx(best, rel=0.1 * objective.risk_weight + 1e-3)
    assert max(bounds) <= best + 1e-7


def test_more_groups_only_split_fewer():
    rng = np.random.default_rng(0)
    traits, probability = rng.random((40, 5)), rng.dirichlet(np.ones(40))
    few, many = grouped(traits, probability, 3), grouped(traits, probability, 8)
    assert (few.max(), many.max(), len(set(zip(few, many, strict=True)))) == (2, 7, 8)


def test_merged_scenarios_give_a_higher_bound_for_the_same_work(monkeypatch):
    def reached():
        add_design(searcher := searcher_on(grid(7, commodities=80, scenarios=60)))
        prover = lagrangian.LagrangianProver(searcher)
        while prover.work < 30_000_000:
            prover.step()
        return searcher.board.lower_bound

    on_groups = reached()
    monkeypatch.setattr(lagrangian, "QUICK_SIZE", 10**9)
    assert on_groups > 1.02 * reached()


def test_one_way_streams_lift_the_bound(monkeypatch):
    problem = lowered(grid(5, origins=1, commodities=30, scenarios=1))
    one_way = ascended(problem, 4000).value
    monkeypatch.setattr(potentials, "LEAST_STREAM", 1000)
    assert one_way > 1.02 * ascended(problem, 4000).value


@pytest.mark.parametrize("penalty", [8, 100, np.inf])
@pytest.mark.parametrize("seed", range(4))
def test_tokens_never_lift_the_bound_above_a_design(seed, penalty):
    instance = grid(3, seed, origins=2, commodities=8, scenarios=2, height=2)
    demand = instance.demand * (np.random.default_rng(seed).random((2, 8)) < 0.7) * 0.5
    problem = lowered(replace(instance, demand=demand, unmet_penalty=np.full(8, float(penalty))))
    router, designs = Router(problem), (np.arange(128)[:, None] >> np.arange(7)) % 2 == 1
    routed = ((design, router.route(design)) for design in designs)
    best = min(problem.fixed_cost @ y + problem.probability @ each.costs for y, each in routed if each)
    relaxation = ascended(tokened := joined(problem), 1.1 * best, is_joined=True)
    assert 0.5 * best < relaxation.value + tokened.probability @ tokened.base_cost <= best + 1e-7


def test_tokens_lift_the_bound_where_each_stream_reaches_few_places():
    problem = lowered(grid(8, origins=12, commodities=64, scenarios=1))
    assert gains_by_joining(problem)
    assert ascended(joined(problem), 10_000, is_joined=True).value > 1.01 * ascended(problem, 10_000).value
