from dataclasses import replace

import numpy as np
import pytest

from solver.improve.districts import Traffic, district_problem, districts
from solver.methods import hybrid, setting
from solver.model.options import Options
from solver.routing.router import Router
from solver.routing.standing import Standing
from solver.solve import solve
from tests.solver.lowered import lowered
from tests.solver.maps import grid
from tests.solver.methods.opened import searcher_on


def standing_on(problem):
    return Standing(problem, np.zeros(1, np.int64), np.zeros(1, np.int64))


def test_standing_bases_follow_the_design_and_seed_the_router():
    problem, rng = lowered(grid(5)), np.random.default_rng(0)
    cold, warm = Router(problem), Router(problem)
    warm.standing = standing_on(problem)
    for _ in range(8):
        design = rng.random(problem.num_edges) < 0.8
        costs = cold.route(design).costs
        assert warm.route(design).costs == pytest.approx(costs, rel=1e-9)
        assert warm.standing.costs(design) == pytest.approx(costs, rel=1e-7)


@pytest.mark.parametrize("seed", range(4))
def test_a_district_costs_what_the_whole_does_and_promises_no_false_saving(seed):
    problem, rng = lowered(grid(6, seed)), np.random.default_rng(seed)
    problem = replace(problem, unit_cost=problem.unit_cost * rng.uniform(1, 2, (4, len(problem.tail), 1)))
    design, standing = rng.random(problem.num_edges) < 0.85, standing_on(problem)
    traffic = Traffic(standing.costs(design), *standing.seed(design, np.arange(4))[:2])
    parts = list(districts(problem, design, 12, rng))
    assert np.bincount(np.concatenate(parts)).max() == 1
    edges = parts[0]
    district = district_problem(problem, traffic, edges)
    assert district.base_cost + Router(district).route(design[edges]).costs == pytest.approx(traffic.costs)
    design[edges] = rng.random(len(edges)) < 0.8
    promised = district.base_cost + Router(district).route(design[edges]).costs
    assert (Router(problem).route(design).costs <= promised + 1e-6).all()


def test_districts_improve_an_elite_design():
    searcher, technique = searcher_on(grid(8, commodities=70)), hybrid.TECHNIQUES["district"]
    searcher.submit(searcher.lowering.design_of(searcher.problem.allowed))
    pruned = searcher.local_search.improve(searcher.problem.allowed, searcher.everywhere)
    assert technique.promise(searcher)
    assert technique.search(searcher, 20_000_000).estimate < 0.97 * pruned.estimate


def test_a_vast_map_is_solved_by_districts_alone(monkeypatch):
    monkeypatch.setattr(setting, "VAST", 0)
    found, options = [], Options(iterations=2, time_limit=120)
    solution = solve(grid(8, commodities=70), options, on_progress=lambda each: found.append(each.solution))
    first = next(each for each in found if each.objective)
    assert 0 < first.lower_bound < solution.lower_bound < solution.objective < 0.95 * first.objective
