from dataclasses import replace

import numpy as np
import pytest

from solver.formats.document import load_document
from solver.improve.trunks import level_search, topology
from solver.methods.techniques.trunks import LAY, RETUNE, REWIRE, lay_roughly, refine
from solver.network.levels import Levels
from solver.network.lowering import Lowering
from solver.solve import solve
from tests.solver.trunks.cases import NEUTRAL, SURVIVE, searcher_of, trunk_document


def test_levels_are_the_cheapest_mixes_within_the_limits_on_modules():
    modules = [{"id": "a", "capacity": 2, "cost": 3}, {"id": "b", "capacity": 5, "cost": 8, "max_count": 2}]
    document = trunk_document(0, 6, link={"modules": modules, "max_modules": 3, "fixed_cost": 10})
    levels = Levels(Lowering(load_document(document).instance))
    assert levels.capacity[0].tolist() == [0, 2, 4, 5, 6, 7, 9, 10, 12]
    assert levels.cost[0].tolist() == [0, 13, 16, 18, 19, 21, 24, 26, 29]
    chosen = np.arange(len(levels)) % 9
    assert levels.of_design(levels.design_of(chosen)).tolist() == chosen.tolist()


@pytest.mark.parametrize(
    "more", [{}, SURVIVE, {"survive": {"edges": "all", "nodes": "all", "scenarios": ["s0"]}}]
)
def test_the_loads_of_shortest_paths_and_their_detours_make_a_feasible_design(more):
    searcher = searcher_of(trunk_document(1, 9, **more))
    levels = searcher.board.trunks
    everything, annealed = (searcher.layer.annealed(levels.closable, sweeps, 0.3) for sweeps in (0, 20))
    designs = [levels.design_of(levels.holding(each.loads)) for each in (everything, annealed)]
    assert all(map(searcher.pricer.price, designs))
    assert designs[1].fixed_cost < 0.85 * designs[0].fixed_cost


def test_sizing_finds_the_cheapest_modules_for_a_ring_that_must_survive():
    document = trunk_document(2, 5, neighbours=0, **SURVIVE)
    searcher = searcher_of(document)
    levels = searcher.board.trunks
    sized = levels.design_of(searcher.sizer.sized(levels.closable, levels.count - 1, np.inf, 200_000))
    assert searcher.pricer.price(sized)
    assert sized.fixed_cost == solve(searcher.board.instance, replace(NEUTRAL, method="exact")).objective


def test_sizing_learns_from_the_scenario_lps_what_no_cut_of_links_says():
    document = trunk_document(3, 8, survive={"nodes": "all", "scenarios": ["s0"]})
    document["scenarios"][1]["availability"] = {edge["id"]: 0.3 for edge in document["edges"][::2]}
    searcher = searcher_of(document)
    levels = searcher.board.trunks
    assert searcher.pricer.price(
        levels.design_of(searcher.sizer.sized(levels.closable, levels.idle, np.inf, 200_000))
    )


@pytest.mark.parametrize("technique", [LAY, REWIRE])
def test_each_technique_improves_on_the_first_design(technique):
    searcher = searcher_of(trunk_document(4, 14, **SURVIVE))
    searcher.consider(lay_roughly(searcher))
    refine(searcher)
    first = searcher.board.objective
    searcher.consider(technique.search(searcher, 100_000_000))
    assert searcher.board.objective < 0.99 * first


def test_retuning_spends_a_budget_where_it_saves_most():
    budget = [{"id": "budget", "sum": "cost", "edges": "all", "max": 1200}]
    searcher = searcher_of(trunk_document(5, 8, 0, dig=1, traffic={"unmet_penalty": 60}, rules=budget))
    levels = searcher.board.trunks
    assert searcher.submit(levels.design_of(levels.closable.astype(int)))
    first = searcher.board.objective
    searcher.consider(RETUNE.search(searcher, 20_000_000))
    assert searcher.board.objective < 0.95 * first


def test_a_remembered_design_is_sized_again_for_less_demand():
    document, once = trunk_document(6, 12), replace(NEUTRAL, iterations=1)
    before = solve(load_document(document).instance, once)
    for scenario in document["scenarios"]:
        scenario["demand"] = [0.8 * demand for demand in scenario["demand"]]
    after = solve(load_document(document).instance, once, before.elite)
    assert after.objective < 0.97 * before.objective


def test_a_solve_proves_a_small_gap_and_needs_no_kernel_beyond_the_warm_up():
    plan = solve(load_document(trunk_document(7, 14)).instance, replace(NEUTRAL, iterations=8))
    assert plan.gap < 0.15
    assert len(topology.anneal.signatures) == len(level_search.cheapen.signatures) == 1


def test_a_halt_ends_the_search_at_once():
    searcher = searcher_of(trunk_document(8, 10, **SURVIVE))
    levels = searcher.board.trunks
    searcher.board.stop("cancelled")
    assert searcher.layer.annealed(levels.closable, 10**9, 1.0) is None
    assert searcher.sizer.sized(levels.closable, levels.idle, np.inf, 10**15) is None


def test_a_design_that_falls_short_is_mended_by_sizing_it_again():
    searcher = searcher_of(trunk_document(9, 10, **SURVIVE))
    levels = searcher.board.trunks
    chosen = searcher.sizer.sized(levels.closable, levels.idle, np.inf, 500_000)
    mended = searcher.submit_repaired(levels.design_of(np.minimum(chosen, 1)))
    assert mended.fixed_cost <= levels.design_of(chosen).fixed_cost
