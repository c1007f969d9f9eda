from dataclasses import replace

import numpy as np
import pytest

from solver.analysis.explain import explain
from solver.formats.document import load_document
from tests.solver import oracle
from tests.solver.analysis.cases import SEEDS, all_designs, checked, inquiry, names, near, small


@pytest.mark.parametrize("seed", SEEDS)
def test_removals_and_extra_capacity_agree_with_the_oracle(seed):
    instance = small(seed)
    feasible = [priced for priced in all_designs(instance) if np.isfinite(priced[1]).all()]
    for design, costs in feasible[:1] + feasible[-1:]:
        result = checked(explain(inquiry(instance, risk_weight=2), instance.design_ids(design)).result)
        objective = oracle.objective(instance, design, costs, 2)
        assert result["complete"]
        for edge, row in zip(np.flatnonzero(design), result["edges"], strict=True):
            smaller = design & (np.arange(instance.num_edges) != edge)
            without = oracle.scenario_costs(instance, smaller)
            change = oracle.objective(instance, smaller, without, 2) - objective
            assert row["removal"]["failing_scenarios"] == names(instance.scenario_ids, np.isinf(without))
            assert row["removal"]["objective_change"] == near(change)
            capacity = instance.capacity.copy()
            capacity[:, edge] += capacity[:, edge] > 0
            eased = oracle.scenario_costs(replace(instance, capacity=capacity), design)
            worth = row["extra_capacity"] or {"expected_saving": 0, "objective_saving": 0}
            assert worth["expected_saving"] == near(instance.probability @ (costs - eased))
            assert worth["objective_saving"] == near(objective - oracle.objective(instance, design, eased, 2))


def chain(second_capacity, penalty=10):
    ends = [("ab", "a", "b", 5), ("bc", "b", "c", second_capacity)]
    edges = [
        dict(zip(("id", "source", "target", "capacity"), edge, strict=True), fixed_cost=1) for edge in ends
    ]
    goods = [{"id": "k", "origin": "a", "destination": "c", "demand": 8, "unmet_penalty": penalty}]
    return load_document({"nodes": ["a", "b", "c"], "edges": edges, "commodities": goods}).instance


@pytest.mark.parametrize(("second_capacity", "saving"), [(5, 0), (5.25, 2.5), (9, 10)])
def test_a_unit_is_worth_only_what_the_next_bottleneck_lets_through(second_capacity, saving):
    edges = explain(inquiry(chain(second_capacity)), ["ab", "bc"]).result["edges"]
    assert edges[0]["extra_capacity"]["expected_saving"] == near(saving)
    assert not (edges[1]["extra_capacity"] or {}).get("expected_saving")


def test_a_design_that_fails_gets_its_diagnosis_instead():
    result = checked(explain(inquiry(chain(9, penalty=None)), ["ab", "bc"]).result)
    assert (result["complete"], result["edges"]) == (True, [])
    assert result["solution"]["diagnosis"]["scenarios"][0]["bottlenecks"] == [{"edge": "ab", "capacity": 5}]
