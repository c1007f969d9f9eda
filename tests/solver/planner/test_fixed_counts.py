"""Modules with a `fixed_count`, against brute force on a twin that has them written into its assets."""

from copy import deepcopy
from dataclasses import replace

import numpy as np
import pytest

from solver.formats.document import load_document
from solver.formats.errors import InputError
from solver.formats.to_document import to_document
from solver.methods import exact, feasibility
from solver.model.design import Design, DesignError
from solver.model.options import Options
from solver.solve import solve
from tests.solver.planner.documents import mixed_document
from tests.solver.planner.oracle import Oracle

NEUTRAL = Options(risk_weight=0, time_limit=120, gap=0)


def with_fixed_counts(seed):
    """Every other asset with modules has its size fixed; and the same without that key."""
    fixed, rng = mixed_document(seed, edges=5), np.random.default_rng(seed)
    plain = deepcopy(fixed)
    pairs = zip(fixed["edges"] + fixed["nodes"], plain["edges"] + plain["nodes"], strict=True)
    for asset, twin in [pair for pair in pairs if "modules" in pair[0]][::2]:
        module = asset["modules"][-1]
        most = min(module.get("max_count", 2), asset.get("max_modules", 2))
        module["fixed_count"] = count = int(rng.integers(0, most + 1))
        if asset.get("status", "candidate" if "fixed_cost" in asset else "available") == "available":
            module["cost"] = 0  # what is merely available can have no fixed cost
        else:
            twin["fixed_cost"] += count * module["cost"]
        twin["capacity"] = twin.get("capacity", 0) + count * module["capacity"]
        del twin["modules"]
        twin.pop("max_modules", None)
    return fixed, plain


@pytest.mark.parametrize("seed", [1, 4, 8, 17, 82, 99, 100, 125])
def test_every_method_agrees_with_brute_force(seed, monkeypatch):
    fixed, plain = with_fixed_counts(seed)
    instance, oracle = load_document(fixed).instance, Oracle(plain)
    best = min(oracle.objective(figures, NEUTRAL) for figures in oracle.feasible_designs())
    assert solve(instance, replace(NEUTRAL, method="exact")).objective == pytest.approx(best)
    assert solve(instance, replace(NEUTRAL, method="grasp", iterations=2)).objective >= best - 1e-6
    monkeypatch.setattr(exact, "SMALL", -1)
    monkeypatch.setattr(feasibility, "MOST_VARIABLES", -1)
    solution = solve(instance, NEUTRAL)
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(best))


def link(*counts, **keys):
    modules = [
        {"id": "S", "capacity": 1, "cost": 3, "fixed_count": counts[0]},
        {"id": "L", "capacity": 4, "cost": 8, "max_count": 3, "fixed_count": counts[1]},
    ]
    edge = {"id": "AB", "source": "A", "target": "B", "status": "available", "modules": modules, **keys}
    calls = {"id": "calls", "origin": "A", "destination": "B", "demand": 5, "unmet_penalty": 100}
    return {"nodes": ["A", "B"], "edges": [edge], "commodities": [calls]}


@pytest.mark.parametrize(
    ("counts", "modules", "objective"),
    [
        ((None, None), {"AB": {"S": 1, "L": 1}}, 11),
        ((None, 3), {"AB": {"L": 3}}, 24),
        ((None, 1), {"AB": {"L": 1}}, 108),
        ((0, 0), {}, 500),
    ],
)
def test_an_asset_has_just_the_fixed_modules_and_pays_for_them(counts, modules, objective):
    rewritten = to_document(load_document(link(*counts)).instance)
    solution = solve(load_document(rewritten).instance, NEUTRAL)
    assert (solution.modules["edges"], solution.objective) == (modules, pytest.approx(objective))


def test_counts_that_cannot_hold_are_refused():
    with pytest.raises(InputError, match=r"/edges/0/modules/1/fixed_count.*max_count, 3"):
        load_document(link(None, 4))
    with pytest.raises(InputError, match=r"/edges/0/max_modules.*fixed_count.*3"):
        load_document(link(1, 2, max_modules=2))
    with pytest.raises(DesignError, match=r"1 of module 'L' on edge 'AB', whose fixed_count is 2"):
        Design.named(load_document(link(None, 2)).instance, modules={"edges": {"AB": {"L": 1}}})
