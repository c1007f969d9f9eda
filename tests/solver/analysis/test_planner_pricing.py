"""Evaluate and explain on the whole model, against brute force."""

import copy

import numpy as np
import pytest

from service.api.schemas.solutions import FlowsSchema
from solver.analysis.evaluate import evaluate
from solver.analysis.explain import explain
from solver.formats.document import load_document
from solver.model.design import Design
from tests.solver.analysis.cases import PLANNER_SEEDS, checked, inquiry, names, near
from tests.solver.analysis.planner import (
    MEASURES,
    budget_of,
    every_design,
    planner_document,
    planner_instance,
    price,
    value,
)


@pytest.mark.parametrize("seed", PLANNER_SEEDS)
def test_costs_rules_and_losses_agree_with_brute_force(seed):
    instance, budget, measure = planner_instance(seed), budget_of(planner_document(seed)), MEASURES[seed % 2]
    for priced in every_design(seed)[::-5]:
        answer = evaluate(inquiry(instance, **measure), priced.design)
        result, objective = checked(answer.result), value(priced.valid_costs(budget), **measure)
        solution = result["solution"]
        assert (result["complete"], solution["objective"]) == (True, near(objective))
        assert (solution["status"] == "infeasible") == bool(solution["diagnosis"]) == np.isinf(objective)
        assert solution["fixed_cost"] == near(priced.fixed_cost)
        assert [row["routing_cost"] for row in solution["scenarios"]] == list(map(near, priced.costs))
        assert (bool(result["broken_rules"]), result["rules"][0]["total"]) == (
            priced.spent > budget,
            priced.spent,
        )
        unsurvived = {(row["loss"], row["scenario"]) for row in result["unsurvived"]}
        assert {each for each in unsurvived if each[0]} <= priced.unsurvived
        assert {scenario for _, scenario in unsurvived} == {scenario for _, scenario in priced.unsurvived}
        for flow, cost in zip(answer.solution.flow_documents(instance), priced.costs, strict=True):
            assert FlowsSchema().validate(flow) == {}
            assert np.isinf(cost) or sum(flow["costs"].values()) == near(cost)
            for use in (*flow["edges"], *flow["nodes"], *flow["supplies"]):
                assert use["capacity"] is None or use["load"] <= use["capacity"] + 1e-6
        if np.isfinite(priced.costs).all():
            assert sum(solution["costs"].values()) == near(value(priced.fixed_cost + priced.costs, 0))


def test_the_cases_fail_in_every_way():
    found = [
        (each, budget_of(planner_document(seed)))
        for seed in PLANNER_SEEDS
        for each in every_design(seed)[::-5]
    ]
    assert any(each.spent > budget for each, budget in found)
    assert any(np.isinf(each.costs).any() for each, _ in found)
    assert any(each.unsurvived and np.isfinite(each.costs).all() for each, _ in found)
    assert any(np.isfinite(each.valid_costs(budget)).all() for each, budget in found)


@pytest.mark.parametrize("seed", PLANNER_SEEDS)
def test_removals_modules_and_capacity_agree_with_brute_force(seed):
    document, measure = planner_document(seed), MEASURES[seed % 2]
    del document["rules"]
    instance = load_document(document).instance
    base = [each for each in every_design(seed) if np.isfinite(each.valid_costs(np.inf)).all()][-2]
    design, objective = base.design, value(base.valid_costs(np.inf), **measure)

    result = checked(explain(inquiry(instance, **measure), design).result)

    def check(variation, edges=design.edges, sites=design.sites, modules=design.modules):
        other = price(document, Design.nearest(instance, edges, sites, modules))
        assert variation["failing_scenarios"] == names(instance.scenario_ids, np.isinf(other.costs))
        assert variation["objective_change"] == near(
            value(other.fixed_cost + other.costs, **measure) - objective
        )
        assert variation["failing_scenarios"] or bool(variation["unsurvived"]) == bool(other.unsurvived)

    assert result["complete"]
    built = [row for row in result["edges"] + result["nodes"] if row["built"]]
    assert [row["id"] for row in built] == [*design.edges, *design.sites]
    for row in built:
        check(row["removal"], set(design.edges) - {row["id"]}, set(design.sites) - {row["id"]})
    assert result["modules"]
    for row in result["modules"]:
        count = 1 - row["count"]  # no asset has room for two
        modules = design.modules | {row["kind"]: {row["asset"]: {row["id"]: count}}}
        check(row["addition" if count else "removal"], modules=modules)
        assert row["removal" if count else "addition"] is None
    for part in ("edges", "nodes", "supplies"):
        for row in (row for row in result[part] if row["peak_utilisation"] is not None):
            wider = copy.deepcopy(document)
            record = next(each for each in wider[part] if isinstance(each, dict) and each["id"] == row["id"])
            record["capacity"] = record.get("capacity", 0) + 1
            saving = objective - value(base.fixed_cost + price(wider, design, False).costs, **measure)
            assert (row["extra_capacity"] or {}).get("objective_saving", 0) == near(saving)


def test_each_link_has_its_worst_load_and_the_loss_that_causes_it():
    links = {"AB": 1, "BC": 1, "AC": 1, "CD": 1, "AD": 5}
    document = {
        "duplex": True,
        "nodes": list("ABCD"),
        "edges": [
            {
                "id": name,
                "source": name[0],
                "target": name[1],
                "fixed_cost": 1,
                "capacity": 20,
                "unit_cost": cost,
            }
            for name, cost in links.items()
        ],
        "commodities": [
            {"id": name, "origin": name[0], "destination": name[1], "demand": demand}
            for name, demand in {"AB": 4, "BA": 3, "AC": 6, "CD": 1}.items()
        ],
        "scenarios": [{"id": "day"}, {"id": "night", "demand": {"AC": 8}}],
        "survive": {"edges": "all"},
    }
    instance = load_document(document).instance
    result = checked(evaluate(inquiry(instance), links).result)
    worst = {row["id"]: tuple(row["survival"][key] for key in ("load", "loss")) for row in result["edges"]}
    assert worst == {"AB": (12, "AC"), "BC": (8, "AC"), "AC": (12, "AB"), "CD": (1, "AB"), "AD": (1, "CD")}
    assert result["edges"][0]["survival"].items() >= {("scenario", "night"), ("utilisation", 0.6)}
    assert "survives every listed loss" in result["summary"]
    assert "does not survive the loss of CD" in evaluate(inquiry(instance), list(links)[:4]).result["summary"]
