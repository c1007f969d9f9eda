import math
from dataclasses import replace

import numpy as np
import pytest

from solver.bounds.separation import Separation
from solver.methods import exact, feasibility, setting
from solver.model.options import OptionError, Options
from solver.network.lowering import Lowering
from solver.routing.pricing import Pricer
from solver.solve import solve
from tests.solver.planner.known import CASES, enumerated, two_depots

NEUTRAL = Options(risk_weight=0, time_limit=120, gap=0)
MEASURES = (
    NEUTRAL,
    replace(NEUTRAL, risk_weight=0.7, risk_measure="cvar", cvar_level=0.6),
    replace(NEUTRAL, risk_weight=1.5),
)


def assert_is_true(case, options, must_prove=True):
    instance, oracle, designs = enumerated(case)
    solution = solve(instance, options)
    if not designs:
        assert solution.status == "infeasible"
        assert solution.diagnosis.scenarios or solution.diagnosis.rules
        return
    best = min(oracle.objective(figures, options) for figures in designs)
    figures = oracle.figures(oracle.design_of(solution))
    assert [row.routing_cost for row in solution.scenarios] == pytest.approx(figures[1], abs=1e-6)
    assert solution.objective == pytest.approx(oracle.objective(figures, options), abs=1e-6)
    assert solution.lower_bound <= best + 1e-6
    assert solution.status == "optimal" or not must_prove


@pytest.mark.parametrize("case", CASES)
def test_every_method_agrees_with_brute_force(case, monkeypatch):
    for options in MEASURES:
        assert_is_true(case, options)
    options = MEASURES[case % 3]
    assert_is_true(case, replace(options, method="grasp", iterations=4), must_prove=False)
    if case % 2:
        assert_is_true(case, replace(options, method="exact"))
    monkeypatch.setattr(exact, "SMALL", -1)
    monkeypatch.setattr(feasibility, "MOST_VARIABLES", -1)
    assert_is_true(case, options)
    monkeypatch.setattr(setting, "MOST_ASSIGNABLE", 0)
    assert_is_true(case, replace(options, iterations=4), must_prove=False)


@pytest.mark.parametrize("case", CASES)
def test_cuts_from_any_point_hold_on_every_design_and_are_tight_on_their_own(case):
    lowering, rng = Lowering(enumerated(case)[0]), np.random.default_rng(case)
    separation = Separation(lowering, lowering.problem, np.zeros(1, np.int64), np.zeros(1, np.int64))
    decisions, pricer, likely = lowering.decisions, Pricer(lowering), lowering.problem.probability > 0
    points = rng.random((4, len(decisions))) * decisions.upper
    cuts = [list(separation.cost_cuts(point, is_design=False)) for point in points]
    requirements = [cut for point in points for cut in separation.shortfall_cuts(point / 3, 9)]
    for _ in range(12):
        design = decisions.design_of(rng.integers(0, decisions.upper + 1))
        vector = decisions.vector_of(design)
        pricing = pricer.route(design) if pricer.survives(design) else None
        assert bool(separation.shortfall_cuts(vector, 1)) == (pricing is None)
        if pricing and not design.broken_rules():
            own = [cut.at(vector) for cut in separation.cost_cuts(vector, is_design=True)]
            assert own == pytest.approx(pricing.costs[likely], abs=1e-5)
            assert all(cut.at(vector) <= 0 for cut in requirements)
            assert all(
                ([cut.at(vector) for cut in each] <= pricing.costs[likely] + 1e-7).all() for each in cuts
            )


@pytest.mark.parametrize("method", ["hybrid", "exact"])
def test_two_depots_worked_out_on_paper(method):
    plan = solve(two_depots(), replace(NEUTRAL, method=method))
    assert (plan.sites, plan.design, plan.modules["nodes"]) == (
        ("north", "south"),
        ("SP",),
        {"south": {"large": 1}},
    )
    assert (plan.fixed_cost, plan.objective) == (65, pytest.approx(123.6))
    careful = replace(NEUTRAL, method=method, risk_weight=1, risk_measure="cvar", cvar_level=0.8)
    for plan in (solve(two_depots(60), replace(NEUTRAL, method=method)), solve(two_depots(), careful)):
        assert (plan.sites, plan.fixed_cost, plan.objective) == (("south",), 45, pytest.approx(126))


def test_memory_keeps_sites_and_modules_and_is_mended_for_a_new_budget():
    first, only_memory = solve(two_depots(), NEUTRAL), replace(NEUTRAL, iterations=0)
    again = solve(two_depots(), only_memory, first.elite)
    assert (again.sites, again.modules, again.objective) == (first.sites, first.modules, first.objective)
    tighter = solve(two_depots(60), only_memory, first.elite[:1])
    assert (tighter.resumed, tighter.sites, tighter.modules) == (1, ("south",), first.modules)


def test_a_start_design_holds_sites_and_modules():
    start = replace(
        NEUTRAL, iterations=0, start_sites=["south"], start_modules={"nodes": {"south": {"large": 1}}}
    )
    assert solve(two_depots(), start).objective == pytest.approx(45 + 7 * 8 + 5 * 40)
    with pytest.raises(OptionError, match="start_modules puts module 'large' on node 'south'"):
        solve(two_depots(), replace(start, start_sites=[]))


def test_only_the_rules_that_clash_are_named():
    rules = [
        {"id": "roomy", "sum": "cost", "nodes": "all", "max": 900},
        {"id": "both", "sum": "count", "nodes": "all", "min": 2},
        {"id": "budget", "sum": "cost", "nodes": "all", "max": 45},
    ]
    diagnosis = solve(two_depots(rules=rules), NEUTRAL).diagnosis
    assert diagnosis.rules == ("both", "budget")
    assert diagnosis.summary.startswith("No design keeps the rules both and budget together.")


def test_a_budget_too_small_for_the_demand_is_named():
    diagnosis = solve(two_depots(30), NEUTRAL).diagnosis
    assert diagnosis.rules == ("budget",)
    assert "fire" in [scenario.id for scenario in diagnosis.scenarios]


def test_a_loss_that_cannot_be_survived_and_a_supply_that_runs_out_are_named():
    duct = {"together": [{"id": "bridge", "edges": ["PN", "PS"]}], "edges": ["NH"], "scenarios": ["calm"]}
    assert (
        "The loss of bridge cannot be survived" in solve(two_depots(survive=duct), NEUTRAL).diagnosis.summary
    )
    mill = [{"id": "mill", "product": "flour", "node": "plant", "capacity": 4}]
    assert "Supply mill runs out at 4 units" in solve(two_depots(supplies=mill), NEUTRAL).diagnosis.summary


def test_a_horizon_multiplies_every_scenario_cost():
    design = {
        "start_design": ["SP"],
        "start_sites": ["south"],
        "start_modules": {"nodes": {"south": {"large": 1}}},
    }
    priced = solve(two_depots(horizon=12), replace(NEUTRAL, iterations=0, **design))
    assert math.isclose(priced.objective, 45 + 12 * 81)
