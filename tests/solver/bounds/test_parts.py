"""Each part of the Lagrangian bound lifts it above what is within reach without that part."""

from dataclasses import replace

import numpy as np

from solver.bounds import branching
from solver.bounds.branching import Branching
from solver.bounds.cut_pool import CutFinder
from solver.bounds.relaxation import Relaxation
from solver.formats.document import load_document
from solver.formats.examples import example_document
from solver.generate import generate_instance
from solver.model.objective import Objective
from tests.solver.lowered import lowered
from tests.solver.methods.opened import add_design, prover_after, searcher_on


def small(kind):
    return generate_instance(kind, 0, nodes=10, edges=35, commodities=6, scenarios=4)


def plain_relaxation(instance, target, steps=2000):
    relaxation = Relaxation(lowered(instance), np.zeros(1, np.int64))
    relaxation.ascend(target, steps)
    return relaxation


def annealed(instance, **options):
    searcher = searcher_on(instance, **options)
    add_design(searcher, 2_000_000)
    return searcher


def test_the_ascent_closes_most_of_the_gap_that_shortest_paths_leave():
    instance = generate_instance("fl", 0, nodes=15, edges=80, commodities=60, scenarios=1)
    board = (searcher := annealed(instance)).board
    at_first = plain_relaxation(instance, board.objective, steps=0).value
    prover_after(searcher, 2)
    assert board.objective - board.lower_bound < 0.6 * (board.objective - at_first)


def test_cuts_lift_the_root_above_the_relaxation():
    board = (searcher := annealed(small("fl"))).board
    prover_after(searcher, 10)
    assert board.lower_bound > 1.08 * plain_relaxation(board.instance, board.objective).value


def test_the_tilt_lifts_the_bound_above_the_best_design_without_risk():
    instance = small("vl")
    instance = replace(instance, unit_cost=instance.unit_cost * np.array([1, 1, 1, 3])[:, None, None, None])
    neutral = annealed(instance).board.objective
    board = (searcher := annealed(instance, risk_weight=1)).board
    prover_after(searcher, 30)
    assert board.lower_bound > neutral + 0.15 * (board.objective - neutral)


def test_branching_proves_what_the_root_cannot(monkeypatch):
    instance = generate_instance("fl", 0, nodes=8, edges=22, commodities=6, scenarios=3)

    def gap_left():
        board = (searcher := annealed(instance, gap=0.001)).board
        prover_after(searcher, 1000)
        return 1 - board.lower_bound / board.objective

    assert gap_left() <= 0.001001
    monkeypatch.setattr(Branching, "can_go_on", False)
    assert gap_left() > 0.005


def test_reduced_costs_settle_edges_that_were_never_branched_on():
    instance = generate_instance("vl", 0, nodes=12, edges=60, commodities=3, scenarios=2)
    instance = replace(instance, capacity=10 * instance.capacity)
    best, problem = annealed(instance).board.objective, lowered(instance)
    finder = CutFinder(problem, np.random.default_rng(0))
    tree = Branching(
        plain_relaxation(instance, best), finder, problem.allowed, problem.required, id, Objective()
    )
    tree.branch(best * 1.02, best)
    undecided = [(node.allowed & ~node.forced).sum() for node in tree._open]
    assert 0 < min(undecided) < instance.num_edges - 4


def test_tilting_at_each_node_bounds_more_of_the_risk(monkeypatch):
    instance = load_document(example_document("freight")).instance

    def reached():
        add_design(searcher := searcher_on(instance, risk_weight=1), 3_000_000)
        prover_after(searcher, 70)
        return searcher.board.lower_bound

    tilted = reached()
    monkeypatch.setattr(branching, "TILTS", ())
    assert tilted > 1.02 * reached()
