"""An unfinished or unproven answer claims only what it reached."""

from dataclasses import replace

import pytest

from solver.analysis import inquiry as inquiry_module
from solver.analysis.changes import derive
from solver.analysis.evaluate import evaluate
from solver.analysis.explain import explain
from solver.analysis.frontier import frontier
from solver.analysis.inquiry import seed
from solver.analysis.regret import regret
from solver.analysis.requests import checked_design
from solver.analysis.results import proven_gap
from solver.analysis.sweep import sweep
from solver.analysis.what_if import what_if
from solver.formats.document import load_document
from solver.formats.examples import example_document
from solver.generate import generate_instance
from solver.wording import amount
from tests.solver.analysis.cases import checked, inquiry

BAKERY = load_document(example_document("bakery")).instance


@pytest.fixture
def drafts(monkeypatch):
    """Asks a question, and gives every answer on the way to its last."""
    monkeypatch.setattr(inquiry_module, "REPORT_SECONDS", -1)
    monkeypatch.setattr(inquiry_module, "_REPORTING_RATIO", 0)

    def ask(question, *arguments):
        found = []
        question(inquiry(BAKERY, on_result=lambda _, result: result and found.append(result)), *arguments)
        return found

    return ask


def weaken_bounds(monkeypatch):
    solve = inquiry_module.solve

    def unproven(*arguments, **named):
        found = solve(*arguments, **named)
        return replace(found, status="feasible", lower_bound=found.lower_bound / 2)

    monkeypatch.setattr(inquiry_module, "solve", unproven)


def test_explain_speaks_only_of_the_edges_examined(drafts):
    *_, half, whole = drafts(explain, ["ferry"])
    assert "1 of 2 edges examined" in half["summary"]
    assert "No single removal" not in half["summary"]
    assert "No single removal would pay" in whole["summary"]


def test_the_frontier_calls_no_design_best_before_every_weight_is_searched(drafts):
    *early, whole = drafts(frontier, [2, 3, 4])
    assert whole["summary"].startswith("One design is best for risk weights 2 to 4")
    unfinished = [result for result in early if result["points"] and not result["complete"]]
    assert {result["steps"]["done"] for result in unfinished} >= {1, 2}
    for result in unfinished:
        assert "not yet searched" in result["summary"]
        assert "is best" not in result["summary"]
        assert not result["points"][-1]["proven"]


def test_a_frontier_that_is_complete_but_unproven_says_so(monkeypatch):
    weaken_bounds(monkeypatch)
    result = checked(frontier(inquiry(BAKERY), [2, 4]).result)
    assert (result["complete"], result["proven"]) == (True, False)
    assert "not proven" in result["summary"]


def test_the_frontier_is_no_worse_than_any_stored_design():
    instance = generate_instance("vl", 1, nodes=10, edges=40, commodities=5, scenarios=3)
    stored = [inquiry(instance, risk_weight=weight, iterations=3).solve_whole() for weight in (0, 9)]
    asked = inquiry(instance, method="grasp", iterations=0)
    rows = frontier(asked, [0, 9], [seed(each.design) for each in stored]).result["weights"]
    assert rows[0]["objective"] <= stored[0].objective * (1 + 1e-9)
    assert rows[-1]["objective"] <= stored[1].objective * (1 + 1e-9)


def test_a_sweep_is_no_worse_than_any_stored_design_that_keeps_a_limit():
    document = example_document("distribution")
    instance = load_document(document | {"scenarios": [{"id": "usual"}]}).instance
    sizes = {"Metz": "medium", "Mâcon": "medium", "Agen": "small", "Poitiers": "medium"}
    good = checked_design(instance, [], sizes, {"nodes": {site: {size: 1} for site, size in sizes.items()}})
    cost = evaluate(inquiry(instance), good).solution.objective
    asked = inquiry(instance, method="grasp", iterations=0)
    rows = checked(sweep(asked, "sites", [4, 5], stored=[seed(good)]).result)["limits"]
    assert [row["total"] for row in rows] == [4, 5]
    assert rows[0]["objective"] <= cost * (1 + 1e-9)


def test_unproven_regret_and_values_are_ranges_around_the_truth(monkeypatch):
    true = regret(inquiry(BAKERY), ["bridge"]).result
    weaken_bounds(monkeypatch)
    rough = checked(regret(inquiry(BAKERY), ["bridge"]).result)
    assert rough["scenario_planning"]["mean_design"] == true["scenario_planning"]["mean_design"]
    for key in ("expected_regret", "perfect_information", "scenario_planning"):
        low, high = rough[key].get("at_least", rough[key]["value"]), rough[key]["at_most"]
        assert low - 1e-9 <= true[key]["value"] < high
        assert f"between {amount(low)} and {amount(high)}" in rough["summary"]
    assert "between" not in true["summary"]


def test_a_what_if_gives_the_cost_before_with_the_design_kept_and_planned_anew():
    grown = derive(example_document("bakery"), {"scale_demand": [{"factor": 1.1}]}).instance
    result = checked(what_if(inquiry(grown, risk_weight=0), ["ferry"], parent=BAKERY).result)
    objectives = [result[key]["objective"] for key in ("before", "baseline", "solution")]
    changes = [result[key]["objective"]["change"] for key in ("effect", "comparison")]
    assert objectives + changes == pytest.approx([216, 227.6, 227.6, 11.6, 0])
    assert "11.60 more than before the change" in result["summary"]


def test_a_what_if_with_no_old_design_solves_the_parent_for_one():
    grown = derive(example_document("bakery"), {"scale_demand": [{"factor": 2}]}).instance
    result = checked(what_if(inquiry(grown, risk_weight=0), parent=BAKERY).result)
    assert (result["complete"], result["before"]["objective"]) == (True, pytest.approx(216))
    assert not what_if(inquiry(grown, time_limit=0), parent=BAKERY).result["complete"]


def test_a_design_that_leaves_demand_unmet_is_not_said_to_carry_it():
    assert "unmet, at its penalty, in 1 of 3" in evaluate(inquiry(BAKERY), ["ferry"]).result["summary"]


def test_a_gap_is_rounded_up():
    assert list(map(proven_gap, (0, 1e-12, 4e-5, 1e-4, 0.12341))) == [
        "0%",
        "0%",
        "0.01%",
        "0.01%",
        "12.35%",
    ]
