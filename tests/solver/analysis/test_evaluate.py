import numpy as np
import pytest

from solver.analysis import costs as costs_module
from solver.analysis.evaluate import evaluate
from solver.model.options import OptionError
from tests.solver import oracle
from tests.solver.analysis.cases import SEEDS, all_designs, checked, inquiry, names, near, small
from tests.solver.random_instances import random_instance


@pytest.mark.parametrize("seed", SEEDS)
def test_costs_flows_and_shortfalls_agree_with_the_oracle(seed, monkeypatch):
    monkeypatch.setattr(costs_module, "DEMANDS_PER_GROUP", 6 if seed % 2 else 1200)
    instance = small(seed)
    for design, costs in all_designs(instance)[::3]:
        answer = evaluate(inquiry(instance, risk_weight=2), instance.design_ids(design & instance.optional))
        result, failing = checked(answer.result), names(instance.scenario_ids, np.isinf(costs))
        solution = result["solution"]
        assert (result["complete"], result["failing_scenarios"]) == (True, failing)
        assert solution["status"] == ("infeasible" if failing else "feasible")
        assert solution["design"] == list(instance.design_ids(design))
        assert solution["objective"] == near(oracle.objective(instance, design, costs, 2))
        assert [row["routing_cost"] for row in solution["scenarios"]] == list(map(near, costs))
        shortfalls = {
            row["id"]: row["shortfall"] for row in (solution["diagnosis"] or {}).get("scenarios", ())
        }
        assert list(shortfalls) == failing
        strict = names(instance.commodity_ids, np.isinf(instance.unmet_penalty))
        flows = answer.solution.flow_documents(instance)
        for flow in flows:
            missing = sum(row["amount"] for row in flow["unmet"] if row["commodity"] in strict)
            assert missing == pytest.approx(shortfalls.get(flow["scenario"], 0), abs=1e-6)
            assert all(
                edge["capacity"] is None or edge["load"] <= edge["capacity"] + 1e-6 for edge in flow["edges"]
            )
            for path in flow["paths"]:
                destination = instance.destination[instance.commodity_ids.index(path["commodity"])]
                assert path["nodes"][-1] == instance.node_ids[destination]
        for position, use in enumerate(result["edges"]):
            loads = [flow["edges"][position] for flow in flows]
            assert use["peak_load"] == near(max(row["load"] for row in loads))
            assert use["full_in"] == names(
                instance.scenario_ids, [(r["utilisation"] or 0) > 0.999999 for r in loads]
            )


def test_the_cases_include_designs_that_fail_in_only_some_scenarios():
    assert any(0 < np.isinf(costs).sum() < 3 for seed in SEEDS for _, costs in all_designs(small(seed))[::3])


def test_unknown_and_forbidden_edges_are_refused():
    instance = next(each for each in map(random_instance, range(50)) if each.forbidden.any())
    for edges, cause in ((["nowhere"], "unknown"), (instance.design_ids(instance.forbidden), "forbidden")):
        with pytest.raises(OptionError, match=f"^design names {cause} edges"):
            evaluate(inquiry(instance), edges)
