from dataclasses import replace

import numpy as np
import pytest

from solver.analysis.optima import scenario_optima
from solver.analysis.regret import regret, regret_against
from solver.formats.document import load_document
from solver.generate import generate_instance
from solver.model.options import Options
from tests.solver import oracle
from tests.solver.analysis.cases import SEEDS, all_designs, checked, inquiry, names, near, small


def expected(instance, values):
    return sum(weight * value for weight, value in zip(instance.probability, values, strict=True) if weight)


@pytest.mark.parametrize("seed", SEEDS)
def test_regret_and_both_values_agree_with_brute_force(seed):
    instance = small(seed)
    designs = all_designs(instance)
    totals = np.array([instance.fixed_cost[design].sum() + costs for design, costs in designs])
    own_best, neutral = totals.min(axis=0), oracle.optimum(instance, designs, 0)
    judged = seed % 3

    result = checked(regret(inquiry(instance), instance.design_ids(designs[judged][0])).result)

    assert result["complete"]
    assert [row["best_cost"] for row in result["scenarios"]] == list(map(near, own_best))
    assert [row["cost"] for row in result["scenarios"]] == list(map(near, totals[judged]))
    assert [row["status"] == "optimal" for row in result["scenarios"]] == list(np.isfinite(own_best))
    with np.errstate(invalid="ignore", divide="ignore"):
        excess = totals[judged] - own_best
        relative = np.where(excess == 0, 0, excess / own_best)
        information = neutral - expected(instance, own_best)
    assert result["expected_regret"]["value"] == near(expected(instance, excess))
    assert result["expected_regret"]["at_most"] == near(expected(instance, excess))
    assert result["expected_regret"]["relative"] == near(expected(instance, relative))
    for key in ("value", "at_least", "at_most"):
        assert result["perfect_information"][key] == near(information)
    assert result["perfect_information"]["proven"] == np.isfinite(neutral)
    check_planning(instance, result["scenario_planning"], neutral)


def check_planning(instance, planning, neutral):
    varying = {key: getattr(instance, key) for key in ("demand", "capacity", "unit_cost")}
    means = {key: expected(instance, rows)[None] for key, rows in varying.items() if len(rows) > 1}
    mean = replace(instance, scenario_ids=("mean",), probability=np.ones(1), **means)
    least = oracle.optimum(mean, oracle.feasible_designs(mean), 0)
    assert (planning["mean_design"] is None) == np.isinf(least)
    if planning["mean_design"] is not None:
        design = instance.design_from(planning["mean_design"])
        assert oracle.objective(mean, design, oracle.scenario_costs(mean, design), 0) == near(least)
        costs = oracle.scenario_costs(instance, design)
        assert planning["failing_scenarios"] == names(instance.scenario_ids, np.isinf(costs))
        assert planning["objective"] == near(oracle.objective(instance, design, costs, 1))
        assert planning["value"] == near(float(oracle.objective(instance, design, costs, 0)) - float(neutral))


@pytest.mark.parametrize("seed", SEEDS[:5])
def test_with_no_design_the_best_one_is_judged(seed):
    instance = small(seed)
    result = checked(regret(inquiry(instance, risk_weight=3)).result)
    assert result["complete"]
    assert result["solution"]["objective"] == near(oracle.optimum(instance, all_designs(instance), 3))


def two_roads(*scenarios):
    road = {"source": "a", "target": "b"}
    edges = [{"id": "lane", "capacity": 6, "fixed_cost": 10}, {"id": "highway", "fixed_cost": 30}]
    document = {
        "nodes": ["a", "b"],
        "edges": [road | edge for edge in edges],
        "commodities": [{"id": "k", "origin": "a", "destination": "b"}],
        "scenarios": [{"id": name, "probability": p, "demand": [demand]} for name, p, demand in scenarios],
    }
    return load_document(document).instance


def test_the_means_design_fails_and_a_best_cost_of_zero_has_no_relative_regret():
    result = checked(regret(inquiry(two_roads(("idle", 0.5, 0), ("rush", 0.5, 10)))).result)
    assert [(row["regret"], row["relative_regret"]) for row in result["scenarios"]] == [(30, None), (0, 0)]
    assert result["expected_regret"] == {"value": 15, "relative": None, "at_most": near(15), "proven": True}
    planning = result["scenario_planning"]
    assert (planning["mean_design"], planning["failing_scenarios"], planning["value"]) == (
        ["lane"],
        ["rush"],
        None,
    )
    assert "fails in rush" in result["summary"]


def test_a_scenario_of_probability_zero_has_a_row_and_no_weight():
    instance = two_roads(("usual", 1, 5), ("idle", 0, 0), ("stress", 0, 10))
    result = checked(regret(inquiry(instance)).result)
    assert [row["regret"] for row in result["scenarios"]] == [20, 30, 0]
    assert (result["expected_regret"]["relative"], result["perfect_information"]["value"]) == (2, 20)


def test_with_one_scenario_neither_information_nor_scenarios_are_worth_anything():
    instance = generate_instance("ft", 1, scenarios=1)
    result = checked(regret(inquiry(instance, iterations=1, method="grasp"), instance.edge_ids).result)
    assert result["complete"]
    assert result["expected_regret"]["value"] > 0
    assert (result["perfect_information"]["value"], result["scenario_planning"]["value"]) == (0, 0)


def test_a_search_that_finds_nothing_is_still_no_worse_than_the_designs_given():
    instance = generate_instance("vl", 1, nodes=10, edges=40, commodities=5, scenarios=3)
    good = regret(inquiry(instance, iterations=1, method="grasp")).solution.design
    optima = scenario_optima(
        instance, [instance.edge_ids, good], Options(iterations=0, method="grasp", time_limit=120)
    )
    everything, better = (regret_against(instance, design, optima) for design in (instance.edge_ids, good))
    assert all(row["status"] == "feasible" and row["regret"] >= 0 for row in better["scenarios"])
    assert not better["expected_regret"]["proven"]
    assert better["expected_regret"]["value"] < better["expected_regret"]["at_most"]
    assert better["expected_regret"]["relative"] < everything["expected_regret"]["relative"]
