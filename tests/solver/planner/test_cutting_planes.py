"""Each technique and each part of the bound beside the same work without it."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from solver.bounds import lanes, separation
from solver.improve import assigning
from solver.methods import proving, tools
from solver.methods.board import Board
from solver.methods.cutting import CuttingProver
from solver.methods.searcher import Searcher
from solver.methods.techniques import TECHNIQUES
from solver.model.design import Design
from solver.model.options import Options
from solver.routing import congestion, router, shelf
from solver.routing.pricing import Pricer
from solver.solve import solve
from tests.solver.planner.maps import depot_document, depots, roads
from tests.solver.planner.oracle import depot_optimum

COUNTED = Options(risk_weight=0, time_limit=600, iterations=30)


def at_root(instance, options=COUNTED):
    """A searcher and its prover, once the root is done."""
    searcher = Searcher(Board(instance, options))
    prover = CuttingProver(searcher)
    while prover.is_at_root:
        prover.step()
    return searcher, prover


def root_bound(instance, options=COUNTED):
    return at_root(instance, options)[0].board.lower_bound


@cache
def best_of_depots(seed=0):
    return depot_optimum(depot_document(seed))


def test_linking_lanes_to_their_depots_makes_the_bound(monkeypatch):
    linked = root_bound(depots(0))
    monkeypatch.setattr(lanes, "lane_gates", lambda problem, gate: np.full(len(problem.tail), -1))
    assert root_bound(depots(0)) < 0.95 * linked
    assert 0.98 * best_of_depots() < linked <= best_of_depots() + 1e-6


def test_moving_the_tolls_raises_the_bound(monkeypatch):
    moved = root_bound(depots(1))
    monkeypatch.setattr(separation, "TURNS", 1)
    assert moved > 1.02 * root_bound(depots(1))


def test_pricing_each_size_by_itself_raises_the_bound():
    instance = depots(0, sizes=True)
    # A limit of one and a half modules allows the same designs, but is no choice of size.
    blind = replace(instance, nodes=replace(instance.nodes, max_modules=1.5 * instance.nodes.max_modules))
    assert root_bound(instance) > 1.04 * root_bound(blind)


def test_one_source_for_all_scenarios_raises_the_bound(monkeypatch):
    instance = depots(1, single_source=True)
    bound = root_bound(instance)
    assert bound <= solve(instance, replace(COUNTED, iterations=2)).objective
    monkeypatch.setattr(tools, "MOST_SOLE_OFFERS", 0)
    assert bound > 1.02 * root_bound(instance)


@pytest.mark.parametrize("measure", ["cvar", "upside"])
def test_weighing_the_dear_scenarios_bounds_the_risk(measure):
    careful = replace(COUNTED, risk_weight=1, risk_measure=measure)
    assert root_bound(depots(0), careful) > 1.03 * best_of_depots()


def test_branching_closes_the_gap_that_the_root_leaves():
    searcher, prover = at_root(depots(1))
    at_first = searcher.board.lower_bound
    while prover.can_go_on and not searcher.board.stopped():
        prover.step()
    assert searcher.board.stop_reason == "gap"
    assert 1.02 * at_first < searcher.board.lower_bound <= best_of_depots(1) + 1e-6
    assert searcher.board.objective == pytest.approx(best_of_depots(1), rel=COUNTED.gap)


def test_rounding_alone_comes_near_the_optimum():
    found = TECHNIQUES["round"].search(at_root(depots(0))[0], 10**7)
    assert found.estimate < 1.01 * best_of_depots()


def test_the_neighbourhood_of_a_poor_design_holds_a_far_better_one():
    searcher = at_root(instance := roads(0))[0]
    searcher.submit(Design.nearest(instance))
    assert TECHNIQUES["neighbourhood"].search(searcher, 10**7).estimate < 0.9 * searcher.board.objective


def test_reassigning_beats_each_customer_s_main_source(monkeypatch):
    searcher = Searcher(Board(instance := depots(1, single_source=True), COUNTED))
    with monkeypatch.context() as patched:
        patched.setattr(assigning, "LEAST_MOVES", 0)
        searcher.consider(searcher.assigned(Design.nearest(instance, sites=["d0", "d3", "d5", "d8"]), 0))
    assert TECHNIQUES["reassign"].search(searcher, 10**6).estimate < 0.99 * searcher.board.objective


@pytest.mark.parametrize(
    ("instance", "names"),
    [
        (depots(0), {"round", "neighbourhood"}),
        (depots(0, single_source=True), {"round", "neighbourhood", "reassign"}),
    ],
)
def test_hybrid_gives_each_technique_that_applies_its_turn(instance, names, monkeypatch):
    called = set()
    for name, technique in TECHNIQUES.items():
        spy = technique._replace(search=lambda *_, name=name: called.add(name))
        monkeypatch.setitem(TECHNIQUES, name, spy)
    monkeypatch.setattr(Board, "raise_bound", lambda *_: None)
    solve(instance, replace(COUNTED, iterations=8))
    assert called == names


def test_balanced_flows_give_nearly_the_simplex_s_bound(monkeypatch):
    exact = root_bound(roads(1))
    monkeypatch.setattr(separation, "SLOW_SIMPLEX", 0)
    searcher = at_root(roads(1))[0]
    assert searcher.planes.separation.is_jammed
    assert searcher.board.lower_bound == pytest.approx(exact, rel=0.005)


@pytest.mark.parametrize("many", [0, 200])
def test_a_jammed_network_is_priced_exactly_without_the_simplex(many, monkeypatch):
    design = Design.nearest(instance := roads(2))
    expected = Pricer(instance).price(design)
    monkeypatch.setattr(shelf, "JAMMED", 5)
    monkeypatch.setattr(congestion, "MANY_FULL_EDGES", many)
    monkeypatch.setattr(router, "solve_master", None)
    found = Pricer(instance).price(design)
    assert found.costs == pytest.approx(expected.costs, rel=1e-9)
    assert (found.flows.loads(instance) <= instance.capacity * (1 + 1e-9)).all()


def test_a_bound_comes_with_the_first_design():
    seen = []
    solve(depots(0), replace(COUNTED, iterations=1), on_progress=seen.append)
    assert next(each.solution for each in seen if each.improved).lower_bound > 0.4 * best_of_depots()


def test_a_tree_that_closes_in_fast_is_given_all_the_work(monkeypatch):
    options = replace(COUNTED, iterations=2)
    solution = solve(depots(1), options)
    assert (solution.status, solution.objective) == (
        "optimal",
        pytest.approx(best_of_depots(1), rel=options.gap),
    )
    monkeypatch.setattr(proving, "BRISK", np.inf)
    assert solve(depots(1), options).status == "feasible"


def test_sources_are_chosen_for_more_than_the_last_design_s_dear_scenarios():
    searcher = Searcher(Board(depots(0), Options(risk_measure="cvar")))
    for dearest in (0, 1, 0, 1):
        searcher.note_costs(np.eye(4)[dearest])
    assert searcher.weights.sum() == pytest.approx(1)
    assert searcher.weights[:2].min() > 0.35


def test_a_slow_pricing_lets_a_design_wait_but_not_past_the_time_limit(monkeypatch):
    searcher = Searcher(Board(instance := roads(0), Options(time_limit=100)))
    monkeypatch.setattr(Board, "seconds", 10.0)
    searcher.expect_pricing(20)
    searcher.consider(searcher.appraised(Design.nearest(instance)))
    assert searcher.board.best is None
    monkeypatch.setattr(Board, "seconds", 70.0)
    searcher.submit_when_due()
    assert searcher.board.best is not None
