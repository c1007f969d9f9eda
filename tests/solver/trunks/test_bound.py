import itertools
from dataclasses import replace

import numpy as np
import pytest

from solver.bounds.trunks import cuts
from solver.bounds.trunks.cuts import LevelCutFinder
from solver.methods.board import Board
from solver.methods.searcher import Searcher
from solver.methods.trunk_proving import TrunkProver
from solver.network import levels as levels_module
from solver.network.levels import Levels
from solver.solve import solve
from tests.solver.planner.known import CASES, enumerated
from tests.solver.trunks.cases import NEUTRAL, SURVIVE, searcher_of, trunk_document

CAREFUL = replace(NEUTRAL, risk_weight=0.7, risk_measure="cvar", cvar_level=0.6)


def bound_of(searcher, target, steps):
    """Aimed at any target, and read before the board would cut it down to the best design's cost."""
    board, bounds = searcher.board, []
    board.objective, board.raise_bound = target, bounds.append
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
