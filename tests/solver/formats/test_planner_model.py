import json
from itertools import product

import numpy as np
import pytest

from solver.formats.document import load_document, load_json
from solver.formats.dow_writer import write_dow
from solver.formats.errors import InputError, LimitError
from solver.formats.identity import network_id
from solver.formats.limits import Limits
from solver.formats.schema import InstanceSchema
from solver.formats.to_document import to_document
from solver.model.assets import Loss, Survival, Units
from tests.solver.formats.planner_documents import mixed_document, two_sites
from tests.solver.formats.support import assert_same_instance, by_commodity, faults_of
from tests.solver.formats.test_document import ABSENT, changed, look_up, pointers

MODULE = {"id": "m", "capacity": 1, "cost": 1}


def test_every_key_reaches_its_array():
    loaded = load_document(two_sites())
    instance, nodes, inf = loaded.instance, loaded.instance.nodes, np.inf
    assert (loaded.document, loaded.warnings) == (two_sites(), ())
    assert (instance.horizon, instance.units, instance.product_ids) == (2, Units("EUR", "t"), ("salt",))
    assert nodes.available.tolist() == [True, False, False, True, True]
    assert nodes.capacity.tolist() == [inf, 20, 0, inf, inf]
    assert nodes.availability.tolist() == [[1] * 5, [1, 0.5, 1, 1, 1]]
    assert instance.assets.decided.tolist() == [0, 0, 0, 1, 1, 0, 1, 1, 0, 0]
    assert (instance.assets.fixed_cost[6:8].tolist(), instance.assets.closing_cost[6]) == ([40, 9], 5)
    assert (instance.modules.asset.tolist(), instance.modules.max_count.tolist()) == ([7, 7], [inf, 1])
    assert instance.supplies.capacity.tolist() == [[30], [8]]
    assert (instance.origin.tolist(), instance.stream.tolist()) == ([-1, -1], [0, 0])
    (rule,) = instance.rules
    assert (rule.by_cost, rule.assets.tolist(), rule.low, rule.high) == (True, [6, 7], -inf, 60)
    assert instance.survival == Survival((Loss("west", (7,)), Loss("duct", (1, 4))), (0, 1), 0.25)


@pytest.mark.parametrize(
    ("pointer", "value", "at", "cause"),
    [
        ("/horizon", 0, "", "at least"),
        ("/units", "EUR", "", "must be an object"),
        ("/units/currency", "EUR", "", 'did you mean "money"'),
        ("/directed", False, "/nodes/4/single_source", "needs a directed network"),
        ("/edges/0/status", ABSENT, "/edges/0/fixed_cost", "unless the edge has a status"),
        ("/edges/0/status", "availble", "", 'did you mean "available"'),
        ("/edges/0/unit_cost", {"slat": 1}, "/edges/0/unit_cost/slat", 'did you mean "salt"'),
        ("/nodes/1/unit_cost", [1], "", "one value per commodity (2)"),
        ("/nodes/1/closing_cost", -1, "", "not be negative"),
        ("/nodes/2/max_modules", 1.5, "", "whole number"),
        ("/nodes/2/modules", {}, "", "must be a list"),
        ("/nodes/2/modules/0", 3, "", "must be an object"),
        ("/nodes/2/modules/1/id", "S", "", "earlier module"),
        ("/nodes/2/modules/1/cost", ABSENT, "", "is required"),
        ("/supplies", {}, "", "must be a list"),
        ("/supplies/0/node", "plnt", "", 'did you mean "plant"'),
        ("/supplies/0/product", ABSENT, "", "is required"),
        ("/commodities/0/product", "slat", "", 'no supply of "slat"; did you mean "salt"'),
        ("/commodities/0/product", True, "", "string or an integer"),
        ("/commodities/0/product", ABSENT, "/commodities/0/origin", "unless the commodity has a product"),
        ("/commodities/0/origin", "plant", "/commodities/0/product", "give one of them"),
        ("/scenarios/1/node_availability/east", 50, "", "at most 1"),
        ("/scenarios/1/node_availability/east", None, "", "must be a number"),
        ("/scenarios/1/availability", {"east": 0}, "/scenarios/1/availability/east", "unknown edge"),
        ("/scenarios/1/supply", [1, 2], "", "one value per supply (1)"),
        ("/rules/0/sum", "costs", "", 'did you mean "cost"'),
        ("/rules/0/max", ABSENT, "", "unless the rule has a min"),
        ("/rules/0/min", 61, "", "must not be above max"),
        ("/rules/0/nodes", "east", "", 'list of ids or "all"'),
        ("/rules/0/nodes", ABSENT, "/rules/0", "needs edges, nodes or groups"),
        ("/rules/0/nodes", ["east", "PE"], "/rules/0/nodes/1", "unknown node"),
        ("/rules/0/groups", ["depots"], "/rules/0/groups/0", 'did you mean "depot"'),
        ("/survive/share", 1.5, "", "at most 1"),
        ("/survive/scenarios", ["base"], "/survive/scenarios/0", "unknown scenario"),
        ("/survive/together/0/edges/1", [], "", "string or an integer"),
    ],
)
def test_a_fault_is_told_once_with_its_pointer(pointer, value, at, cause):
    (fault,) = faults_of(load_document, changed({pointer: value}, two_sites()))
    assert fault.pointer == (at or pointer)
    assert cause in fault.detail


def test_a_scenario_cannot_set_the_capacity_of_an_edge_with_modules():
    changes = {"/edges/1/modules": [MODULE], "/scenarios/0/capacity": {"PE": 1, "PW": 2}}
    (fault,) = faults_of(load_document, changed(changes, two_sites()))
    assert (fault.pointer, "use availability" in fault.detail) == ("/scenarios/0/capacity/PW", True)


def test_any_value_anywhere_is_loaded_or_refused():
    odd, outcomes = [ABSENT, None, True, 0, 10**400, "all", [], [[]], {"salt": {}}], set()
    for pointer, value in product(pointers(two_sites()), odd):
        try:
            outcomes.add(
                np.isfinite(load_document(changed({pointer: value}, two_sites())).instance.demand).all()
            )
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"/duplex": True}, "duplex has no effect"),
        ({"/survive": {"share": 1}}, "survive has no effect"),
        ({"/nodes/3/closing_cost": 1}, 'is ever paid: "a"'),
        ({"/edges/3/fixed_cost": 1}, 'single sourcing decides them: "EB"'),
        ({"/nodes/1/max_modules": 1}, 'without modules: "east"'),
        ({"/rules/0/nodes": ["a"]}, 'in every design: "cap"'),
        ({"/commodities/1/product": "sand"}, 'no supply: "sand"'),
    ],
)
def test_warnings(changes, warning):
    (found,) = load_document(changed(changes, two_sites())).warnings
    assert warning in found


def priced(value, position, good, otherwise):
    by_product = value.get(good.get("product"), otherwise) if isinstance(value, dict) else otherwise
    return look_up(value, position, good["id"], by_product)


@pytest.mark.parametrize("seed", range(40))
def test_a_mixed_document_keeps_its_costs_and_survives_the_way_back(seed):
    document = mixed_document(seed)
    instance = load_document(document).instance
    assert InstanceSchema().validate(document) == {}
    assert_same_instance(load_json(json.dumps(to_document(instance)).encode()).instance, instance)
    wide = by_commodity(instance)
    for k, good in enumerate(document["commodities"]):
        for v, node in enumerate(document["nodes"]):
            assert np.broadcast_to(wide.nodes.unit_cost, (4, 4))[v, k] == priced(
                node.get("unit_cost"), k, good, 0
            )
        for (s, scenario), (e, edge) in product(*map(enumerate, (document["scenarios"], document["edges"]))):
            own = priced(edge.get("unit_cost"), k, good, 0)
            cost = priced(look_up(scenario.get("unit_cost"), e, edge["id"], None), k, good, own)
            assert np.broadcast_to(wide.unit_cost[:, :, 0], (3, 4, 4))[s, e, k] == cost


def test_limits_count_streams_and_not_commodities():
    document = two_sites()
    load_document(document, Limits(max_product=10))
    document["edges"][0]["unit_cost"] = {"salt": 3}
    assert load_document(document, Limits(max_product=10)).instance.unit_cost.shape == (1, 5, 1, 1)
    document["edges"][0]["unit_cost"] = {"for-a": 3}
    (fault,) = faults_of(load_document, document, Limits(max_product=19), kind=LimitError)
    assert fault.detail.startswith("20 edges × streams × scenarios")


def test_a_word_for_many_assets_cannot_fill_the_memory():
    rules = [{"id": at, "sum": "count", "edges": "all", "max": 1} for at in range(30)]
    (fault,) = faults_of(
        load_document, two_sites() | {"rules": rules}, Limits(max_cells=100), kind=LimitError
    )
    assert fault.pointer == "/rules/20"


def test_groups_are_stored_as_their_nodes():
    changes = {"/rules/0/nodes": ["a"], "/rules/0/groups": ["depot"], "/survive/together/0/groups": ["shop"]}
    given = changed(changes, two_sites())
    loaded = load_document(given)
    assert given == changed(changes, two_sites())
    assert loaded.document["rules"] == [
        {"id": "cap", "sum": "cost", "nodes": ["east", "west", "a"], "max": 60}
    ]
    assert loaded.document["survive"]["together"] == [
        {"id": "duct", "edges": ["PW", "WB"], "nodes": ["a", "b"]}
    ]
    assert_same_instance(load_document(loaded.document).instance, loaded.instance)


def test_only_ids_and_ends_make_the_network():
    def network(changes):
        return network_id(load_document(changed(changes, two_sites())).instance)

    same = {"/rules": [], "/survive": None, "/scenarios": None, "/horizon": 9, "/nodes/1/fixed_cost": None}
    same |= {"/nodes/2/modules": [MODULE], "/supplies/0/capacity": 1, "/edges/0/unit_cost": {"for-a": 2}}
    assert network(same) == network({})
    assert network({"/commodities/1/product": "sand"}) != network({})


def test_a_dow_file_refuses_what_it_cannot_hold_by_name(tmp_path):
    faults = faults_of(write_dow, load_document(two_sites()), tmp_path / "a.dow", tmp_path / "b", True)
    told = " ".join(fault.detail for fault in faults)
    keys = "horizon supplies rules survive closing_cost modules single_source product available"
    assert [key for key in keys.split() if key not in told] == []
    assert list(tmp_path.iterdir()) == []
