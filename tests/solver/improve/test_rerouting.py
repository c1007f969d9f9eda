from dataclasses import replace

import numpy as np
import pytest

from solver.improve.rerouting.search import Rerouter
from solver.methods import hybrid, setting
from solver.model.options import Options
from solver.routing.router import Router
from solver.solve import solve
from tests.solver import oracle
from tests.solver.lowered import lowered
from tests.solver.maps import grid
from tests.solver.methods.opened import add_design, searcher_on
from tests.solver.random_instances import random_instance


def annealed(problem, work, halt=0, **others):
    rerouter = Rerouter(problem, np.random.default_rng(0), np.array([halt]), np.zeros(1, np.int64))
    return rerouter.annealed(problem.probability, work, **others)


def cost_of(problem, design):
    return problem.fixed_cost @ design + problem.probability @ Router(problem).route(design).costs


def test_annealing_beats_the_first_paths():
    problems = [lowered(grid(10, seed, commodities=90, origins=6)) for seed in range(3)]
    first, last = (sum(cost_of(each, annealed(each, work)) for each in problems) for work in (0, 10**7))
    assert last < 0.95 * first


def test_the_same_work_gives_the_same_design():
    problem = lowered(grid(8, commodities=70))
    assert np.array_equal(annealed(problem, 500_000), annealed(problem, 500_000))


@pytest.mark.parametrize("seed", range(3))
def test_a_strict_design_carries_what_must_be_delivered(seed):
    problem = lowered(grid(8, seed, commodities=70, origins=6, unmet_penalty=np.full(70, np.inf)))
    assert Router(problem).carries(annealed(problem, 3_000_000, is_strict=True))


def test_it_keeps_to_required_and_forbidden_edges():
    instance = grid(8, commodities=70)
    used = annealed(lowered(instance), 500_000)
    required, forbidden = (mask & (np.arange(len(used)) % 5 == 0) for mask in (~used, used))
    design = annealed(lowered(replace(instance, required=required, forbidden=forbidden)), 500_000)
    assert design[required].all()
    assert not design[forbidden].any()


def test_it_stops_when_told_and_when_time_is_up():
    problem = lowered(grid(8, commodities=70))
    assert not annealed(problem, 10**15, halt=1).any()
    assert annealed(problem, 10**15, haste=lambda: 1.0).any()


def test_it_beats_the_local_search_on_a_map_for_the_same_work():
    searcher = searcher_on(grid(12, commodities=120, origins=6))
    found = hybrid.TECHNIQUES["reroute"].search(searcher, 0)
    assert found.estimate < add_design(searcher_on(searcher.board.instance), searcher.work).estimate


def test_a_vast_map_is_solved_by_rerouting_alone(monkeypatch):
    monkeypatch.setattr(setting, "VAST", 0)
    found, options = [], Options(iterations=2, time_limit=120)
    solution = solve(grid(12, commodities=120, origins=6), options, on_progress=found.append)
    first = next(each.solution for each in found if each.improved)
    assert 0 < solution.lower_bound < solution.objective < first.objective


@pytest.mark.parametrize("vast", [0, 10**9])
@pytest.mark.parametrize("seed", range(5))
def test_any_instance_taken_for_a_map_is_bracketed_by_brute_force(seed, vast, monkeypatch):
    for name, value in {"MANY_COMMODITIES": 0, "LARGE_MAP": 0, "VAST": vast}.items():
        monkeypatch.setattr(setting, name, value)
    instance, weight = random_instance(seed), seed % 2
    best = oracle.optimum(instance, oracle.feasible_designs(instance), weight)
    solution = solve(instance, Options(weight, iterations=2, time_limit=120))
    assert (solution.status == "infeasible") == (best == np.inf)
    if best < np.inf:
        assert solution.lower_bound - 1e-6 <= best <= solution.objective + 1e-6
