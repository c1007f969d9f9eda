import copy

import numpy as np
import pytest

from solver.analysis.changes import derive
from solver.formats.document import load_document
from solver.formats.errors import InputError, LimitError
from solver.formats.examples import example_document
from solver.formats.forecast import fresh_scenarios
from solver.formats.limits import Limits
from solver.formats.to_document import to_document
from tests.solver.analysis.cases import SEEDS, small
from tests.solver.analysis.planner import planner_document

CANAL = {"id": "canal", "source": "mill", "target": "bakery", "fixed_cost": 5}


def costs_in_full(instance):
    costs = instance.unit_cost[..., instance.cost_class % instance.unit_cost.shape[3]]
    return np.broadcast_to(costs, (instance.num_scenarios, *costs.shape[1:]))


@pytest.mark.parametrize("seed", SEEDS)
def test_changes_do_to_the_arrays_what_they_say_and_nothing_else(seed):
    parent = small(seed)
    document = to_document(parent)
    untouched = copy.deepcopy(document)
    changes = {
        "add_nodes": [{"id": 9}],
        "add_edges": [
            {"id": "new", "source": "n0", "target": 9, "fixed_cost": 3, "capacity": 7, "unit_cost": 2}
        ],
        "forbid_edges": ["e0"],
        "require_edges": ["e1"],
        "scale_demand": [{"factor": 2}, {"factor": 1.5, "commodities": ["k1"], "scenarios": ["s2"]}],
        "add_outages": [{"edges": ["e2", "new"], "probability": 0.25, "based_on": "s2"}],
    }

    child = derive(document, changes).instance

    rows = [0, 1, 2, 2]
    demand, capacity = 2 * parent.demand[rows], np.array([[*parent.capacity_in(row), 7] for row in rows])
    demand[2:, 1] *= 1.5
    capacity[3, [2, -1]] = 0
    assert document == untouched
    assert child.scenario_ids == (*parent.scenario_ids, "outage-1")
    assert child.probability == pytest.approx([*(0.75 * parent.probability), 0.25])
    assert (child.demand == demand).all()
    assert (child.capacity == capacity).all()
    assert (costs_in_full(child)[:, :-1] == costs_in_full(parent)[rows]).all()
    assert (costs_in_full(child)[:, -1] == 2).all()
    assert child.forbidden.tolist() == [True, False, *parent.forbidden[2:], False]
    assert child.required.tolist() == [False, True, *parent.required[2:], False]


def test_a_commoditys_own_demand_is_scaled_in_one_scenario_and_labels_stay():
    freight = example_document()
    parent = load_document(freight).instance
    derived = derive(freight, {"scale_demand": [{"factor": 1.1, "scenarios": ["eastern-growth"]}]})
    assert derived.instance.demand[1] == pytest.approx(1.1 * parent.demand[1])
    assert (np.delete(derived.instance.demand, 1, 0) == np.delete(parent.demand, 1, 0)).all()
    assert derived.document["scenarios"][1]["demand"]["coffee"] == 121
    assert all(derived.document[key] == freight[key] for key in ("nodes", "metadata"))


def test_an_outage_on_an_instance_with_no_scenarios_and_again_on_that():
    document = example_document("bakery")
    del document["scenarios"]
    for _ in range(2):
        document = derive(document, {"add_outages": [{"edges": ["ferry"], "probability": 0.2}]}).document
    shares = {scenario["id"]: scenario["probability"] for scenario in document["scenarios"]}
    assert (shares, document["name"]) == (
        {"base": 0.64, "outage-1": 0.16, "outage-2": 0.2},
        "bakery (what if)",
    )


@pytest.mark.parametrize(
    ("changes", "pointer", "cause"),
    [
        ({"name": "same"}, "", "at least one change"),
        ([], "", "Invalid input"),
        ({"forbid_edge": ["ferry"]}, "/forbid_edge", 'did you mean "forbid_edges"'),
        ({"add_edges": [CANAL | {"capacty": 1}]}, "/add_edges/0/capacty", 'did you mean "capacity"'),
        ({"add_nodes": [{"id": "sea", "metdata": {}}]}, "/add_nodes/0/metdata", 'did you mean "metadata"'),
        ({"forbid_edges": ["road", "fery"]}, "/forbid_edges/1", 'did you mean "ferry"'),
        ({"forbid_edges": ["road"], "require_edges": ["road"]}, "/require_edges", "also to be forbidden"),
        ({"scale_demand": [{"factor": -1}]}, "/scale_demand/0/factor", "negative"),
        ({"scale_demand": [{"factor": 1e6}] * 2}, "", "must be at most"),
        ({"scale_demand": [{"factor": 2, "scenarios": ["x"]}]}, "/scale_demand/0/scenarios/0", "no scenario"),
        ({"add_edges": [CANAL | {"target": "sea"}]}, "/add_edges/0/target", "unknown node"),
        ({"add_edges": [CANAL | {"id": "road"}]}, "/add_edges/0/id", "road"),
        ({"add_edges": [CANAL | {"unit_cost": {"oil": 1}}]}, "/add_edges/0/unit_cost/oil", "oil"),
        ({"add_outages": [{"edges": ["road"], "probability": 0.6}] * 2}, "/add_outages", "more than 1"),
        (
            {"add_outages": [{"edges": ["road"], "probability": 0, "id": "storm"}]},
            "/add_outages/0/id",
            "storm",
        ),
        (
            {"add_outages": [{"edges": ["road"], "probability": 0, "based_on": "x"}]},
            "/add_outages/0/based_on",
            "x",
        ),
    ],
)
def test_a_fault_points_at_its_change(changes, pointer, cause):
    with pytest.raises(InputError) as refusal:
        derive(example_document("bakery"), changes)
    assert refusal.value.faults[0].pointer == f"/changes{pointer}"
    assert cause in refusal.value.faults[0].detail


def test_sites_costs_capacities_and_rules_change_in_records_and_scenarios_alike():
    document = planner_document(1)
    document["scenarios"][0] |= {"unit_cost": {"PE": {"salt": 7}}, "node_availability": [1] * 5}
    document["scenarios"][1] |= {"capacity": {"Wa": 1, "PE": None}, "supply": [9, 0]}
    untouched, parent = copy.deepcopy(document), load_document(document).instance
    changes = {
        "add_nodes": ["Z"],
        "add_supplies": [{"id": "new", "product": "salt", "node": "Z", "capacity": 3}],
        "update_nodes": [{"id": "E", "closing_cost": None}, {"id": "P", "capacity": 50}],
        "update_edges": [{"id": "Wa", "capacity": 10}],
        "remove_rules": ["budget"],
        "set_rules": [{"id": "few", "sum": "count", "nodes": "all", "max": 2}, {"id": "few", "max": 1}],
        "forbid_sites": ["a"],
        "require_sites": ["W"],
        "scale_costs": [{"factor": 2, "edges": "all"}, {"factor": 3, "cost": "fixed_cost", "nodes": ["W"]}],
        "scale_capacity": [{"factor": 2, "edges": ["Wa", "Pa", "PE"], "supplies": "all"}],
        "add_outages": [{"edges": ["Pa"], "nodes": ["W"], "probability": 0}],
    }

    derived = derive(document, changes)

    child, rows = derived.instance, [0, 1, 2, 0]
    assert document == untouched
    assert (costs_in_full(child) == 2 * costs_in_full(parent)[rows]).all()
    assert child.capacity[:2, [0, 5, 6]].tolist() == [[np.inf, 20, 4], [np.inf, 2, 4]]
    assert child.supplies.capacity[1].tolist() == [18, 0, 6]
    assert child.modules.capacity.tolist() == [6, 5, 12]
    assert (child.modules.cost == parent.modules.cost * [1, 3, 3]).all()
    assert (child.nodes.fixed_cost[2], child.nodes.capacity[0]) == (3 * parent.nodes.fixed_cost[2], 50)
    assert not child.nodes.closing_cost.any()
    assert (child.nodes.required[2], child.nodes.forbidden[3]) == (True, True)
    assert (child.availability[3, 6], child.nodes.availability[3].tolist()) == (0, [1, 1, 0, 1, 1, 1])
    assert [(rule.id, rule.high) for rule in child.rules] == [("few", 1)]
    assert "The new capacity of Wa does not hold in 1 scenario" in derived.warnings[0]


def test_scaled_demand_reaches_the_history_that_a_stress_test_draws_from():
    document = {key: value for key, value in example_document("bakery").items() if key != "scenarios"}
    document["forecast"] = {"history": [{"period": "May", "commodity": "flour", "demand": 30}]}
    derived = derive(load_document(document).document, {"scale_demand": [{"factor": 2}]})
    assert derived.instance.demand.tolist() == [fresh_scenarios(derived.document, 1)[0]["demand"]] == [[60]]


@pytest.mark.parametrize(
    ("changes", "pointer", "cause"),
    [
        ({"forbid_sites": ["East"]}, "/forbid_sites/0", "no node"),
        ({"forbid_sites": ["E"], "require_sites": ["E"]}, "/require_sites", "also to be forbidden"),
        ({"update_nodes": [{"id": "E", "capacty": None}]}, "/update_nodes/0/capacty", 'mean "capacity"'),
        ({"update_supplies": [{"id": "mil"}]}, "/update_supplies/0/id", 'mean "mill"'),
        ({"set_rules": [{"id": "budgt", "max": 1}]}, "/set_rules/0/id", 'mean "budget"'),
        ({"set_rules": [{"id": "budget", "max": "ten"}]}, "/set_rules/0/max", "number"),
        ({"scale_costs": [{"factor": 2}]}, "/scale_costs/0", "needs edges"),
        ({"scale_costs": [{"factor": 2, "edges": [{}]}]}, "/scale_costs/0/edges/0", "must be"),
        ({"add_outages": [{"probability": 0}]}, "/add_outages/0", "needs edges or nodes"),
        (
            {
                "update_edges": [{"id": "PE", "capacity": "x"}],
                "scale_capacity": [{"factor": 2, "edges": "all"}],
            },
            "/update_edges/0/capacity",
            "number",
        ),
    ],
)
def test_a_fault_in_the_planners_model_points_at_its_change(changes, pointer, cause):
    with pytest.raises(InputError) as refusal:
        derive(planner_document(0), changes)
    assert refusal.value.faults[0].pointer == f"/changes{pointer}"
    assert cause in refusal.value.faults[0].detail


def test_a_new_node_may_be_just_its_id():
    changes = {"add_nodes": ["sea", 7, {"id": "dock"}], "add_edges": [CANAL | {"target": "sea"}]}
    assert derive(example_document("bakery"), changes).instance.node_ids[-3:] == ("sea", "7", "dock")


def test_the_size_limits_hold_for_the_changed_instance():
    with pytest.raises(LimitError, match="max_edges"):
        derive(example_document("bakery"), {"add_edges": [CANAL]}, Limits(max_edges=3))
