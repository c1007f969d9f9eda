"""Each technique for whole links does something that the local search after it does not."""

import numpy as np
import pytest

from solver.generate import generate_instance
from solver.improve import local_search
from solver.improve.local_search import LocalSearch
from solver.methods import hybrid
from solver.methods.shares import Shares
from solver.model.options import Options
from solver.solve import solve
from tests.solver.methods.opened import add_design, prover_after, searcher_on


@pytest.fixture
def no_annealing(monkeypatch):
    """The local search only repairs."""
    improve = LocalSearch.improve
    monkeypatch.setattr(
        LocalSearch, "improve", lambda self, design, region, *_, **__: improve(self, design, region)
    )


def run(name, searcher, work):
    technique = hybrid.TECHNIQUES[name]
    assert technique.promise(searcher) is not None
    return technique.search(searcher, work)


def test_a_solve_gives_each_technique_a_turn(monkeypatch):
    turns, record = set(), Shares.record
    monkeypatch.setattr(
        Shares, "record", lambda self, name, *rest: (turns.add(name), record(self, name, *rest))
    )
    instance = generate_instance("ft", 0, nodes=12, edges=50, commodities=6, scenarios=3)
    solve(instance, Options(risk_weight=0, iterations=12, gap=0, time_limit=120))
    assert turns >= {"dive", "cover", "relink", "construct"}


def test_a_dive_lands_near_the_bound(no_annealing):
    searcher = searcher_on(generate_instance("fl", 0, nodes=15, edges=80, commodities=60, scenarios=1))
    add_design(searcher)
    prover_after(searcher, 12)
    dived = min(run("dive", searcher, 0).estimate for _ in range(3))
    usage = searcher.board.guide.point.usage
    rounded = min(
        searcher.local_search.improve(usage > level, searcher.everywhere).estimate for level in (0.2, 0.5)
    )
    assert dived < 0.98 * min(rounded, searcher.board.objective)


def test_covering_finds_a_design_that_is_cheaper_to_build(no_annealing):
    searcher = searcher_on(generate_instance("ft", 0, scenarios=3))
    add_design(searcher)
    found = run("cover", searcher, 3_000_000)
    assert found.design.fixed_cost < 0.96 * searcher.board.best.design.fixed_cost


def test_relinking_beats_its_parents_with_their_own_edges(monkeypatch):
    searcher = searcher_on(generate_instance("vl", 0, scenarios=3))
    parents = np.array([add_design(searcher).design for _ in range(2)])
    improve = LocalSearch.improve

    def within_parents(self, design, region, *rest, **named):
        is_free = np.isfinite(region.asking_price[~parents.any(axis=0)]).any()
        return improve(self, design, region) if is_free else improve(self, design, region, *rest, **named)

    monkeypatch.setattr(LocalSearch, "improve", within_parents)
    found = run("relink", searcher, 3_000_000)
    edges = searcher.lowering.edges_of(found.design)
    assert found.estimate < 0.98 * searcher.board.objective
    assert not edges[~parents.any(axis=0)].any()


def test_a_search_starts_from_each_new_construction(no_annealing):
    instance = generate_instance("fl", 0, scenarios=3)
    searcher, twin, seen = searcher_on(instance), searcher_on(instance), set()
    for seed in range(4):
        searcher.rng, rng = np.random.default_rng(seed), np.random.default_rng(seed)
        edges = searcher.lowering.edges_of(run("construct", searcher, 0).design)
        assert (edges <= twin.constructor.construct(twin.board.elite, rng).design).all()
        seen.add(edges.tobytes())
    assert len(seen) == 4


def test_the_opening_anneals_its_first_design():
    instance, found = generate_instance("fl", 0), []
    options = Options(risk_weight=0, iterations=1, time_limit=120)
    solution = solve(instance, options, on_progress=lambda progress: found.append(progress.solution))
    first = next(each.objective for each in found if each.objective)
    assert solution.objective < 0.92 * first


def test_a_remembered_design_is_adapted_before_the_first_iteration(monkeypatch):
    instance = generate_instance("fl", 0)
    stale, searcher = searcher_on(instance), searcher_on(instance)
    add_design(stale)
    monkeypatch.setattr(searcher.board, "begin_iteration", lambda: False)
    hybrid.solve_by_hybrid(searcher, stale.board.elite.members)
    assert searcher.board.objective < 0.95 * stale.board.objective


def test_representatives_get_further_than_all_scenarios_for_the_same_work(monkeypatch):
    instance = generate_instance("fl", 0, nodes=12, edges=50, commodities=6, scenarios=1000)

    def reached():
        return np.mean([add_quietly(searcher_on(instance, seed=seed)) for seed in range(3)])

    def add_quietly(searcher):
        return searcher.local_search.improve(instance.required, searcher.everywhere, 2_000_000).estimate

    on_few = reached()
    monkeypatch.setattr(local_search, "MOST_SCENARIOS", 10**9)
    assert on_few < 0.97 * reached()
