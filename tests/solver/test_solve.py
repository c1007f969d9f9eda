from dataclasses import replace

import numpy as np
import pytest

from solver.formats.errors import InputError
from solver.generate import generate_instance
from solver.methods import plans
from solver.model.options import OptionError, Options
from solver.routing.master import UnstableError
from solver.routing.router import Router
from solver.solve import solve
from tests.solver import oracle
from tests.solver.known import SEEDS, solved_by_brute_force, two_routes

METHODS = ["hybrid", "grasp", "exact"]
PATIENT = Options(time_limit=120, gap=0)


def assert_figures_follow_from_design(instance, solution):
    design = instance.design_from(solution.design)
    assert instance.design_ids(design) == solution.design
    costs = oracle.scenario_costs(instance, design)
    assert [row.routing_cost for row in solution.scenarios] == pytest.approx(costs, abs=1e-6)
    assert solution.objective == pytest.approx(
        oracle.objective(instance, design, costs, solution.risk_weight)
    )


@pytest.mark.parametrize("risk_weight", [0, 1, 10])
@pytest.mark.parametrize("seed", SEEDS)
def test_hybrid_finds_and_proves_the_brute_force_optimum(seed, risk_weight):
    instance, designs = solved_by_brute_force(seed)
    solution = solve(instance, replace(PATIENT, risk_weight=risk_weight))
    if not designs:
        assert (solution.status, solution.objective, solution.lower_bound) == ("infeasible", None, None)
        assert solution.diagnosis.scenarios
        return
    assert (solution.status, solution.stop_reason) == ("optimal", "gap")
    assert solution.objective == pytest.approx(oracle.optimum(instance, designs, risk_weight), abs=1e-6)
    assert_figures_follow_from_design(instance, solution)


@pytest.mark.parametrize("seed", SEEDS[:6])
def test_the_plan_for_large_instances_ends_on_the_same_optimum(seed, monkeypatch):
    instance, designs = solved_by_brute_force(seed)
    monkeypatch.setattr(plans, "SLOW_ROUND", 0)
    solution = solve(instance, PATIENT)
    assert solution.status == ("optimal" if designs else "infeasible")
    assert not designs or solution.objective == pytest.approx(oracle.optimum(instance, designs, 1))


@pytest.mark.parametrize("method", ["grasp", "exact"])
@pytest.mark.parametrize("seed", SEEDS[:8])
def test_the_other_methods_claim_no_more_than_is_true(seed, method):
    instance, designs = solved_by_brute_force(seed)
    risk_weight = [0, 1, 10][seed % 3]
    solution = solve(
        instance, replace(PATIENT, method=method, risk_weight=risk_weight, iterations=6, gap=1e-6)
    )
    best = oracle.optimum(instance, designs, risk_weight)
    assert (solution.status == "infeasible") == (not designs)
    if designs:
        assert solution.lower_bound <= best + 1e-6 <= solution.objective + 2e-6
        assert solution.status == "feasible" or solution.objective == pytest.approx(best)
        assert solution.status == "optimal" or method == "grasp" or risk_weight
        assert_figures_follow_from_design(instance, solution)


@pytest.mark.parametrize("method", ["hybrid", "exact"])
@pytest.mark.parametrize(
    ("risk_weight", "design", "objective"), [(0, ("road",), 40), (0.1, ("road",), 48), (1, ("rail",), 50)]
)
def test_a_case_worked_out_on_paper(method, risk_weight, design, objective):
    solution = solve(two_routes(), replace(PATIENT, method=method, risk_weight=risk_weight))
    assert (solution.status, solution.design) == ("optimal", design)
    assert solution.objective == pytest.approx(objective)


def test_a_high_weight_finds_designs_that_weight_0_passes_over():
    instance = generate_instance("vl", 0, nodes=12, edges=45, commodities=6, scenarios=8)
    careless = solve(instance, replace(PATIENT, risk_weight=0, iterations=15))
    careful = solve(instance, replace(PATIENT, risk_weight=30, iterations=15))
    best_of_careless = solve(instance, replace(PATIENT, risk_weight=30, iterations=0), careless.elite)
    assert careful.objective < best_of_careless.objective
    assert careful.risk < careless.risk


@pytest.mark.parametrize("method", METHODS)
def test_nothing_to_carry_builds_nothing(method):
    instance = replace(two_routes(), demand=np.zeros((2, 1)))
    solution = solve(instance, Options(method=method))
    assert (solution.status, solution.design, solution.objective, solution.gap) == ("optimal", (), 0, 0)


@pytest.mark.parametrize("method", ["hybrid", "grasp"])
def test_a_seed_repeats_exactly(method):
    instance = generate_instance("ft", 1, scenarios=2)

    def outcome(seed):
        solution = solve(instance, replace(PATIENT, method=method, iterations=8, seed=seed))
        assert (solution.iterations, solution.stop_reason) == (8, "iteration_limit")
        return replace(solution, seconds=0, flows=None)

    assert outcome(1) == outcome(1) != outcome(2)


@pytest.mark.parametrize("method", METHODS)
def test_a_cancelled_solve_keeps_its_best_design(method):
    seen = []
    solution = solve(
        generate_instance("ft", 0),
        replace(PATIENT, method=method, threads=2),
        on_progress=seen.append,
        should_stop=lambda: any(progress.improved for progress in seen),
    )
    objectives = [progress.solution.objective for progress in seen if progress.improved]
    assert (solution.status, solution.stop_reason) == ("feasible", "cancelled")
    assert seen[0].solution.status == "unknown"
    assert objectives == sorted(set(objectives), reverse=True)
    assert solution.objective == objectives[-1]


@pytest.mark.parametrize("method", METHODS)
def test_the_time_limit_ends_a_solve(method):
    assert (
        solve(generate_instance("ft", 0), Options(method=method, time_limit=0.05)).stop_reason == "time_limit"
    )


def test_no_iterations_claim_nothing():
    solution = solve(two_routes(), Options(iterations=0))
    assert (solution.status, solution.stop_reason, solution.design) == ("unknown", "iteration_limit", None)


def test_a_failing_callback_ends_the_solve():
    def fail(progress):
        if progress.improved:
            raise KeyError("callback")

    with pytest.raises(KeyError, match="callback"):
        solve(generate_instance("ft", 0), PATIENT, on_progress=fail)


def test_an_unstable_lp_keeps_the_best_design_or_else_names_its_cause(monkeypatch):
    price, answers = Router.route, [True]

    def price_once(router, design):
        if not answers:
            raise UnstableError
        answers.pop()
        return price(router, design)

    monkeypatch.setattr(Router, "route", price_once)
    solution = solve(generate_instance("ft", 0), PATIENT)
    assert (solution.status, solution.stop_reason) == ("feasible", "exhausted")
    with pytest.raises(InputError, match="numerically unstable"):
        solve(two_routes(), PATIENT)


def test_a_start_design_is_priced_and_repaired():
    assert solve(two_routes(), Options(iterations=0, start_design=["rail", "road"])).fixed_cost == 40
    assert solve(two_routes(), Options(iterations=0, start_design=[])).status == "feasible"
    with pytest.raises(OptionError, match="unknown edges: 'canal'"):
        solve(two_routes(), Options(start_design=["canal"]))


@pytest.mark.parametrize(
    "wrong",
    [
        {"risk_weight": -1},
        {"time_limit": float("nan")},
        {"threads": 0},
        {"seed": 1.5},
        {"gap": True},
        {"method": "best"},
    ],
)
def test_bad_options_are_refused_by_name(wrong):
    with pytest.raises(OptionError) as caught:
        Options(**wrong)
    assert caught.value.faults.keys() == wrong.keys()
