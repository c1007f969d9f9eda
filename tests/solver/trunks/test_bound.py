import itertools
from dataclasses import replace

import numpy as np
import pytest

from solver.bounds.trunks import cuts
from solver.bounds.trunks.branching import LevelBranching
from solver.bounds.trunks.cuts import LevelCutFinder
from solver.bounds.trunks.loading import first_potentials, loading_of
from solver.bounds.trunks.relaxation import LevelRelaxation
from solver.methods.board import Board
from solver.methods.searcher import Searcher
from solver.methods.techniques.trunks import lay_roughly, refine
from solver.methods.trunk_proving import TrunkProver
from solver.network import levels as levels_module
from solver.network.levels import Levels
from solver.solve import solve
from tests.solver.planner.known import CASES, enumerated
from tests.solver.trunks.cases import NEUTRAL, SURVIVE, searcher_of, trunk_document

CAREFUL = replace(NEUTRAL, risk_weight=0.7, risk_measure="cvar", cvar_level=0.6)


def bound_of(searcher, target, steps):
    """Aimed at any target, and read as the prover gives it."""
    board, bounds = searcher.board, []
    board.objective, board.raise_bound = target, lambda bound, procedure: bounds.append(bound)
    prover = TrunkProver(searcher)
    while prover.can_go_on and len(bounds) < steps:
        prover.step()
    return max(bounds)


def test_the_bound_holds_against_brute_force_on_any_mix_of_fields():
    known = [each for each in map(enumerated, CASES) if each[2] and not each[0].nodes.single_source.any()]
    assert len(known) > 10
    for (instance, oracle, designs), options in zip(known, itertools.cycle((NEUTRAL, CAREFUL))):
        best, searcher = (
            min(oracle.objective(each, options) for each in designs),
            Searcher(Board(instance, options)),
        )
        searcher.board.trunks = Levels(searcher.lowering)
        searcher.submit(searcher.lowering.decisions.design_of(searcher.lowering.largest))
        assert bound_of(searcher, 1.3 * best + 1, 30) <= best + 1e-6


VARIANTS = {
    "shared": {},
    "duplex": {"duplex": True},
    "survivable": SURVIVE,
    "half": {"survive": {"edges": ["0-1", "1-2"], "nodes": ["t3"], "share": 0.7}},
    "costs": {"link": {"unit_cost": 1.5, "max_modules": 3}, "traffic": {"unmet_penalty": 25}},
    "budget": {
        "traffic": {"unmet_penalty": 60},
        "rules": [{"id": "b", "sum": "cost", "edges": "all", "max": 600}],
    },
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_bound_comes_near_the_optimum_and_never_passes_it(variant, monkeypatch):
    document = trunk_document(len(variant), 5, neighbours=2, **VARIANTS[variant])
    best = solve(searcher_of(document).board.instance, replace(NEUTRAL, method="exact"))
    assert best.status == "optimal"
    assert (
        0.85 * best.objective
        <= bound_of(searcher_of(document), 1.1 * best.objective, 60)
        <= best.objective + 1e-6
    )
    monkeypatch.setattr(levels_module, "MOST_LEVELS", 4)
    assert bound_of(searcher_of(document), 1.1 * best.objective, 25) <= best.objective + 1e-6


@pytest.mark.parametrize("more", [{}, SURVIVE, {"survive": {"edges": ["0-1", "2-3", "3-4"]}}])
def test_every_cut_holds_on_designs_that_are_barely_feasible(more, monkeypatch):
    monkeypatch.setattr(cuts, "VIOLATION", -9)
    searcher = searcher_of(trunk_document(3, 6, **more))
    levels, rng = searcher.board.trunks, searcher.rng
    finder = LevelCutFinder(levels, rng)
    for _ in range(4):
        chosen = searcher.sizer.sized(levels.closable, rng.integers(levels.count), np.inf, 50_000)
        assert searcher.pricer.price(levels.design_of(chosen))
        found = finder.violated_by(np.eye(levels.cost.shape[1])[chosen])
        assert (
            1 - 1e-9
            <= min(cut.worth[np.arange(len(cut.units)), chosen[cut.units]].sum() for cut in found)
            < 1.2
        )


def root_bound(document, groups, rounds=0, joins=True):
    """The relaxation after so many rounds of cuts, and what branching needs beside it."""
    searcher = searcher_of(document)
    searcher.submit(searcher.board.trunks.design_of(searcher.board.trunks.idle))
    searcher.consider(lay_roughly(searcher))
    refine(searcher)
    levels, problem, target = searcher.board.trunks, searcher.problem, searcher.board.objective
    loading = loading_of(levels.lowering.room, problem, problem.probability, groups)
    relaxation = LevelRelaxation(
        levels, loading, first_potentials(levels, loading), searcher.board.halt_search
    )
    if not joins:
        relaxation._menu = relaxation._menu._replace(most_parts=problem.num_nodes)
    finder = LevelCutFinder(levels, searcher.rng)
    for done in range(10):
        relaxation.ascend(target, 100, 0.005, 0.05)
        relaxation.add_cuts(finder.violated_by(relaxation.usage) if done < rounds else [])
    return relaxation, finder, levels, target


def test_flows_and_the_spanning_forest_each_raise_the_bound():
    document, busiest = trunk_document(1, 12, dig=10), [np.zeros(1, np.int64)]
    whole = root_bound(document, busiest, rounds=9)[0].value
    assert whole > 1.02 * root_bound(document, [], rounds=9)[0].value
    assert whole > 1.02 * root_bound(document, busiest, rounds=9, joins=False)[0].value


def test_cuts_on_losses_and_then_branching_each_raise_the_bound():
    relaxation, finder, levels, target = root_bound(trunk_document(2, 10, **SURVIVE), [], rounds=9)
    root = relaxation.value
    assert root > 1.2 * root_bound(trunk_document(2, 10, duplex=True), [], rounds=9)[0].value
    branching = LevelBranching(relaxation, finder, levels.cost)
    for _ in range(15):
        branching.branch(target)
    assert 1.02 * root < branching.bound <= target


def test_a_budget_is_priced_into_the_bound():
    budget = [{"id": "budget", "sum": "cost", "edges": "all", "max": 900}]
    document, each = (
        trunk_document(3, 8, traffic={"unmet_penalty": 80}, rules=budget),
        list(np.arange(3)[:, None]),
    )
    assert root_bound(document, each, rounds=9)[0].value > 1.1 * root_bound(document, each)[0].value
