import numpy as np
import pytest

from solver.analysis.frontier import frontier
from solver.formats.document import load_document
from solver.model.options import OptionError
from tests.solver import oracle
from tests.solver.analysis.cases import SEEDS, all_designs, checked, inquiry, near, small


@pytest.mark.parametrize("seed", SEEDS)
def test_the_points_are_best_at_every_weight_between_those_asked_for(seed):
    instance = small(seed)
    designs = all_designs(instance)
    result = checked(frontier(inquiry(instance), [20, 0, 20]).result)
    points = result["points"]
    assert result["complete"]
    assert result["proven"] == bool(points) == np.isfinite(oracle.optimum(instance, designs, 0))
    for row in result["weights"]:
        assert row["objective"] == near(oracle.optimum(instance, designs, row["risk_weight"]))
        assert row["status"] == ("optimal" if points else "infeasible")
    if points:
        assert [0, *(point["to_weight"] for point in points)] == [
            *(point["from_weight"] for point in points),
            20,
        ]
    assert (np.diff([point["expected_cost"] for point in points]) > 0).all()
    assert (np.diff([point["risk"] for point in points]) < 0).all()
    for point in points:
        design = instance.design_from(point["design"])
        costs = oracle.scenario_costs(instance, design)
        for weight in np.linspace(point["from_weight"], point["to_weight"], 3):
            least = near(oracle.optimum(instance, designs, weight))
            assert point["expected_cost"] + weight * point["risk"] == least
            assert oracle.objective(instance, design, costs, weight) == least


def test_a_first_design_is_not_cut_short_by_sharing_the_time(monkeypatch):
    monkeypatch.setattr("solver.analysis.frontier._LISTED_SHARE", 0)
    monkeypatch.setattr("solver.analysis.inquiry.SHORTEST_SOLVE", 0)
    result = checked(frontier(inquiry(small(0)), [1]).result)
    assert (result["complete"], len(result["points"])) == (True, 1)


def test_designs_between_the_weights_are_found():
    # Each road costs nothing to use in calm; its price in the storm is twice its risk.
    roads = {"risky": (100, 80), "fair": (130, 40), "safe": (160, 20), "sure": (220, 0), "poor": (200, 60)}
    document = {
        "nodes": ["a", "b"],
        "edges": [
            {"id": name, "source": "a", "target": "b", "fixed_cost": cost}
            for name, (cost, _) in roads.items()
        ],
        "commodities": [{"id": "k", "origin": "a", "destination": "b", "demand": 1}],
        "scenarios": [{"id": "calm"}, {"id": "storm", "unit_cost": [price for _, price in roads.values()]}],
    }
    points = frontier(inquiry(load_document(document).instance), [0, 10]).result["points"]
    assert [point["design"] for point in points] == [["risky"], ["fair"], ["safe"], ["sure"]]
    assert [point["to_weight"] for point in points] == pytest.approx([0.5, 2, 5, 10])


@pytest.mark.parametrize("weights", [[], [-1], [float("nan")], range(51)])
def test_bad_weights_are_refused(weights):
    with pytest.raises(OptionError, match=r"^risk_weights "):
        frontier(inquiry(small(0)), weights)
