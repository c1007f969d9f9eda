"""The questions that search, on the whole model, against brute force."""

import numpy as np
import pytest

from solver.analysis.changes import derive
from solver.analysis.compare import compare
from solver.analysis.evaluate import evaluate
from solver.analysis.explain import explain
from solver.analysis.frontier import frontier
from solver.analysis.regret import regret
from solver.analysis.requests import design_in
from solver.analysis.sweep import sweep
from solver.analysis.sweep_request import checked_sweep
from solver.analysis.what_if import what_if
from solver.formats.document import load_document
from solver.model.options import OptionError
from tests.solver.analysis.cases import PLANNER_SEEDS, checked, inquiry, near
from tests.solver.analysis.planner import (
    MEASURES,
    budget_of,
    every_design,
    least,
    planner_document,
    planner_instance,
    price,
    price_all,
    value,
)


@pytest.mark.parametrize("seed", PLANNER_SEEDS)
def test_the_frontier_is_best_at_every_weight(seed):
    designs, budget, measure = every_design(seed), budget_of(planner_document(seed)), MEASURES[seed % 2]
    result = checked(frontier(inquiry(planner_instance(seed), **measure), [0, 1]).result)
    assert result["proven"] == bool(result["points"])
    for weight in np.linspace(0, 1, 6):
        best = min(
            (point["expected_cost"] + weight * point["risk"] for point in result["points"]), default=None
        )
        assert best == near(least(designs, budget, **measure | {"risk_weight": weight}))


def test_one_case_has_no_design_within_its_budget():
    optima = [
        least(every_design(seed), budget_of(planner_document(seed)), risk_weight=0) for seed in range(4)
    ]
    assert np.isinf(optima).tolist() == [False, True, False, False]


@pytest.mark.parametrize("seed", PLANNER_SEEDS)
def test_a_sweep_is_best_at_every_budget_and_number_of_sites(seed):
    designs, budget, measure = every_design(seed), budget_of(planner_document(seed)), MEASURES[seed % 2]
    by_budget, by_count = (
        checked(sweep(inquiry(planner_instance(seed), **measure), *asked).result)
        for asked in (("budget", [200, 0, 45]), ("sites", [0, 1, 2, 3]))
    )
    assert [row["objective"] for row in by_budget["limits"]] == [
        near(least(designs, limit, **measure)) for limit in (0, 45, 200)
    ]
    for row in by_count["limits"]:
        rivals = [each for each in designs if len(each.design.sites) == row["limit"]]
        assert row["objective"] == near(least(rivals, budget, **measure))
        assert row["status"] == ("infeasible" if row["cause"] else "optimal")
        assert row["cause"] or len(row["sites"]) == row["total"] == row["limit"]
    assert by_count["proven"]
    assert ("exactly" in by_count["summary"]) == np.isfinite(least(designs, budget, **measure))


def test_a_sweep_with_no_time_claims_nothing_and_can_be_carried_on_from():
    instance = planner_instance(0)
    result = checked(sweep(inquiry(instance, time_limit=0), "sites").result)
    assert (result["complete"], result["proven"]) == (False, False)
    assert result["summary"].startswith("Nothing is known yet at 1, 2.")
    whole = sweep(inquiry(instance, earlier=result), "sites").result
    assert sweep(inquiry(instance, earlier=whole, time_limit=0), "sites").result["limits"] == whole["limits"]


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        (["budgt"], 'rule names no rule.*did you mean "budget"'),
        (["budget", []], "limits must hold"),
        (["budget", [float("nan")]], "limits each must be"),
        (["budget", [1], "most"], "side must be"),
    ],
)
def test_a_bad_sweep_is_refused(asked, message):
    with pytest.raises(OptionError, match=message):
        checked_sweep(planner_instance(0), *asked)


@pytest.mark.parametrize("seed", PLANNER_SEEDS)
def test_regret_keeps_to_the_rules_and_losses(seed):
    designs, budget, measure = every_design(seed), budget_of(planner_document(seed)), MEASURES[seed % 2]
    totals = np.array([each.valid_costs(budget) for each in designs])
    judged = -1 if seed % 2 else int(np.isfinite(totals).all(axis=1).argmax())
    result = checked(regret(inquiry(planner_instance(seed), **measure), designs[judged].design).result)
    assert [row["best_cost"] for row in result["scenarios"]] == list(map(near, totals.min(axis=0)))
    assert [row["cost"] for row in result["scenarios"]] == list(map(near, totals[judged]))
    information = result["perfect_information"]
    assert information["value"] == near(least(designs, budget, risk_weight=0) - value(totals.min(axis=0), 0))
    assert (information["best_sites"] is None) == (information["value"] is None)
    planning = result["scenario_planning"]
    if mean := design_in(planner_instance(seed), planning, "mean_"):
        costs = next(own for each, own in zip(designs, totals, strict=True) if each.design.key == mean.key)
        assert planning["objective"] == near(value(costs, **measure))


@pytest.mark.parametrize("seed", PLANNER_SEEDS[:3])
def test_what_if_closes_a_site_and_changes_a_cost_a_capacity_and_a_rule(seed):
    document, measure, parent = planner_document(seed), MEASURES[seed % 2], planner_instance(seed)
    old = min(every_design(seed), key=lambda each: value(each.valid_costs(budget_of(document)), **measure))
    changes = {
        "require_sites" if seed else "forbid_sites": ["E"],
        "update_nodes": [{"id": "E", "capacity": 20}],
        "scale_costs": [{"factor": 3, "edges": ["Wb"]}],
        "set_rules": [{"id": "budget", "max": 90}],
    }
    derived = derive(document, changes)

    result = checked(what_if(inquiry(derived.instance, **measure), old.design, parent=parent).result)

    kept = price(derived.document, old.design.on(derived.instance))
    assert result["before"]["objective"] == near(value(old.valid_costs(budget_of(document)), **measure))
    assert result["baseline"]["objective"] == near(value(kept.valid_costs(90), **measure))
    assert result["solution"]["objective"] == near(least(price_all(derived.document), 90, **measure))
    assert ("E" in result["solution"]["sites"]) == bool(seed)


def test_a_comparison_names_sites_modules_and_parts_of_the_cost():
    instance, priced = planner_instance(3), every_design(3)
    small, large = (
        next(
            each
            for each in priced
            if (each.design.sites, each.design.modules["nodes"], each.design.edges) == key
        )
        for key in ((("E", "W"), {"W": {"S": 1}}, ()), (("W",), {"W": {"L": 1}}, ("Pa",)))
    )
    before, after = (
        evaluate(inquiry(instance), each.design).solution.to_document() for each in (small, large)
    )
    found = checked(compare(before, after))["comparison"]
    assert (found["sites_dropped"], found["sites_kept"], found["edges_added"]) == (["E"], ["W"], ["Pa"])
    assert [(row["module"], row["before"], row["after"]) for row in found["module_changes"]] == [
        ("L", 0, 1),
        ("S", 1, 0),
    ]
    change = value(large.fixed_cost + large.costs, 0) - value(small.fixed_cost + small.costs, 0)
    assert sum(part["change"] for part in found["costs"].values()) == near(change)
    assert "measured differently" in compare(before, after | {"risk_measure": "cvar"})["summary"]
    released = {
        key: each for key, each in before.items() if key not in ("sites", "modules", "costs", "risk_measure")
    }
    assert checked(compare(released, after))["comparison"]["sites_added"] == ["W"]


@pytest.mark.parametrize("seed", PLANNER_SEEDS)
def test_the_worth_of_more_budget_agrees_with_brute_force(seed):
    document, designs, measure = planner_document(seed), every_design(seed), MEASURES[seed % 2]
    best = min(designs, key=lambda each: value(each.valid_costs(np.inf), **measure))
    budget = document["rules"][0]["max"] = best.spent - (1 if seed % 2 else 4)
    allowed = [each for each in designs if np.isfinite(each.valid_costs(budget)).all()]
    result = checked(
        explain(inquiry(load_document(document).instance, **measure), (allowed or designs)[0].design).result
    )
    if not allowed:
        assert (result["solution"]["status"], result["rules"]) == ("infeasible", [])
        return
    worth, within = result["rules"][0]["worth"], least(designs, budget, **measure)
    for key in ("value", "at_least", "at_most"):
        assert worth[key] == near(within - least(designs, budget + 1, **measure))
    step = worth["next_step"]
    assert step["saving"] == near(within - least(designs, budget + step["extra"], **measure))
    assert worth["proven"]
    assert "rule budget is worth" in result["summary"]
