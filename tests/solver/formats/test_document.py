import copy
import json
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings

from solver.formats.document import load_document, load_json
from solver.formats.errors import MAX_FAULTS, InputError, LimitError
from solver.formats.examples import example_document
from solver.formats.limits import Limits
from solver.formats.schema import InstanceSchema
from solver.formats.to_document import to_document
from tests.solver.formats.support import assert_same_instance, documents, faults_of
from tests.solver.random_instances import random_instance

ABSENT = object()


def changed(changes, document=None):
    document = copy.deepcopy(document) or example_document("bakery")
    for pointer, value in changes.items():
        *steps, last = (int(step) if step.isdigit() else step for step in pointer.split("/")[1:])
        part = document
        for step in steps:
            part = part[step]
        if value is ABSENT:
            del part[last]
        else:
            part[last] = copy.deepcopy(value)
    return document


def look_up(value, position, name, default):
    if isinstance(value, dict):
        return value.get(name, default)
    return default if value is None else value[position] if isinstance(value, list) else value


@settings(max_examples=60, derandomize=True, deadline=None)
@given(documents())
def test_every_cell_is_the_most_specific_value_given(document):
    instance = load_document(document).instance
    lists = (document["scenarios"] or [{}], document["edges"], document["commodities"])
    shape = (len(lists[0]), len(lists[1]), instance.ways, len(lists[2]))
    for (s, scenario), (e, edge), (k, good) in product(*map(enumerate, lists)):
        assert instance.demand[s, k] == look_up(scenario.get("demand"), k, good["id"], good["demand"])
        capacity = look_up(scenario.get("capacity"), e, edge["id"], edge.get("capacity"))
        assert instance.capacity_in(s)[e] == (np.inf if capacity is None else capacity)
        cost = 0
        for way, key in enumerate(("unit_cost", "reverse_unit_cost")[: instance.ways]):
            for value in (edge.get(key), look_up(scenario.get(key), e, edge["id"], None)):
                cost = look_up(value, k, good["id"], cost)
            assert np.broadcast_to(instance.unit_cost, shape)[s, e, way, k] == cost
    assert InstanceSchema().validate(document) == {}


@pytest.mark.parametrize(
    ("pointer", "value", "below", "cause"),
    [
        ("/directed", "yes", "", "true or false"),
        ("/name", 5, "", "must be a string"),
        ("/metadata", [], "", "must be an object"),
        ("/scenario", [], "", 'did you mean "scenarios"'),
        ("/nodes", ABSENT, "", "is required"),
        ("/scenarios", [], "", "at least one scenario"),
        ("/edges", [], "", "at least one edge"),
        ("/edges", {}, "", "must be a list"),
        ("/commodities", [], "", "at least one commodity"),
        ("/nodes/0", {"id": "mill", "x": 1}, "/y", "since x is given"),
        ("/edges/0", 3, "", "must be an object"),
        ("/edges/2/id", "road", "", 'earlier edge has the id "road"'),
        ("/edges/0/id", True, "", "string or an integer"),
        ("/edges/0/id", 1.5, "", "string or an integer"),
        ("/edges/0/id", "", "", "1 to 200 characters"),
        ("/edges/0/id", "a\0", "", "NUL"),
        ("/edges/0/capacty", 5, "", 'did you mean "capacity"'),
        ("/edges/0/from", "mill", "", 'did you mean "source"'),
        ("/edges/0/source", "mil", "", 'unknown node "mil"; did you mean "mill"'),
        ("/edges/0/target", "mill", "", "must differ from the source"),
        ("/edges/1/fixed_cost", ABSENT, "", "is required"),
        ("/edges/1/fixed_cost", None, "", "must not be null"),
        ("/edges/0/fixed_cost", True, "", "must be a number"),
        ("/edges/0/fixed_cost", "5", "", 'not the text "5"'),
        pytest.param("/edges/0/fixed_cost", 10**400, "", "at most 1e+15", id="huge"),
        ("/edges/0/capacity", -1, "", "must not be negative"),
        ("/edges/0/status", "requird", "", 'did you mean "required"'),
        ("/edges/0/unit_cost", [1, 2], "", "one value per commodity (1), not 2"),
        ("/edges/0/unit_cost", [None], "/0", "must be a number"),
        ("/edges/0/unit_cost", {"a/b~": 1}, "/a~1b~0", "unknown commodity"),
        ("/edges/0/unit_cost", 1e300, "", "at most 1e+12"),
        ("/commodities/0/destination", "mill", "", "must differ from the origin"),
        ("/commodities/0/demand", ABSENT, "", 'missing from "usual", "storm"'),
        ("/scenarios/0/probability", ABSENT, "", "other scenarios give one"),
        ("/scenarios/0/demand", 5, "", "a list or an object"),
        ("/scenarios/0/demand", [float("nan")], "/0", "finite"),
        ("/scenarios/0/capacity", [1, False, None], "/1", "must be a number"),
        ("/scenarios/0/capacity", {"tunnel": 1}, "/tunnel", "unknown edge"),
        ("/scenarios/0/unit_cost", [1, [1], [10**400]], "/2/0", "at most"),
        ("/scenarios/0/reverse_unit_cost", {"road": {"flour": "1"}}, "/road/flour", "must be a number"),
        ("/scenarios/0/metadata", {"a": [float("inf")]}, "/a/0", "finite"),
    ],
)
def test_a_fault_is_told_once_with_its_pointer(pointer, value, below, cause):
    (fault,) = faults_of(load_document, changed({pointer: value}))
    assert fault.pointer == pointer + below
    assert cause in fault.detail


def test_faults_of_syntax_shape_and_reference_come_together():
    changes = {"/edges/0/capacity": float("nan"), "/edges/1/source": "moon", "/scenarios/0/demand": [1, 2]}
    text = json.dumps(changed(changes)).replace('"name":', '"name": "a", "name":')
    assert {fault.pointer for fault in faults_of(load_json, text.encode())} == {"/name", *changes}


def test_the_list_of_faults_is_capped():
    faults = faults_of(load_document, changed({"/edges": [7] * 1000}))
    assert len(faults) == MAX_FAULTS + 1
    assert "more faults" in faults[-1].detail


def pointers(value, pointer=""):
    items = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, item in items:
        yield f"{pointer}/{key}"
        yield from pointers(item, f"{pointer}/{key}")


def test_any_value_anywhere_is_loaded_or_refused():
    odd = [
        ABSENT,
        None,
        True,
        -1,
        0,
        1e308,
        10**400,
        "",
        "x",
        [],
        [[]],
        [[[1]]] * 3,
        {},
        {"road": {"flour": {}}},
    ]
    extra = ["/scenarios/0/unit_cost", "/edges/0/reverse_unit_cost", "/directed"]
    outcomes = set()
    for pointer, value in [*product(pointers(example_document("bakery")), odd), *product(extra, odd[1:])]:
        try:
            outcomes.add(np.isfinite(load_document(changed({pointer: value})).instance.unit_cost).all())
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


def test_probabilities_within_one_percent_are_rescaled():
    loaded = load_document(changed({f"/scenarios/{at}/probability": 0.33 for at in range(3)}))
    assert loaded.instance.probability == pytest.approx([1 / 3] * 3)
    assert loaded.warnings == ("The probabilities sum to 0.99 and were rescaled to 1.",)
    (fault,) = faults_of(load_document, changed({"/scenarios/0/probability": 0.72}))
    assert (fault.pointer, fault.detail[-4:]) == ("/scenarios", "1.02")


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"/nodes": ["mill", "depot", "bakery", "moon"]}, 'no edge touches: "moon"'),
        ({"/directed": True, "/edges/0/reverse_unit_cost": 1}, "no effect"),
        ({"/scenarios": None, "/commodities/0/demand": 0}, "no demand"),
        ({"/commodities/0/unmet_penalty": 0}, "at no cost"),
        ({"/edges/0/fixed_cost": ABSENT}, "free to build"),
        ({"/edges/0/capacity": 0}, "capacity 0"),
        ({"/edges/0/unit_cost": 1e-12}, "lost in rounding"),
    ],
)
def test_warnings(changes, warning):
    (found,) = load_document(changed(changes)).warnings
    assert warning in found


def test_integer_ids_are_their_strings():
    edges = [{"id": 7.0, "source": "1", "target": 2.0, "fixed_cost": 1}]
    goods = [{"id": 1, "origin": 1, "destination": 2, "demand": 1}]
    instance = load_document({"nodes": [1, "2"], "edges": edges, "commodities": goods}).instance
    assert (instance.node_ids, instance.edge_ids, instance.scenario_ids) == (("1", "2"), ("7",), ("base",))


def test_numpy_values_are_stored_as_plain_ones():
    plain = {
        "/edges/0/capacity": 2.5,
        "/edges/1/fixed_cost": 3,
        "/directed": True,
        "/scenarios/0/demand": [4],
    }
    given = changed({pointer: np.array(value)[()] for pointer, value in plain.items()})
    assert json.dumps(load_document(given).document) == json.dumps(changed(plain))


def test_what_does_not_vary_is_stored_once():
    document = example_document()
    for scenario in document["scenarios"]:
        scenario.update(capacity={}, unit_cost=[[3] * len(document["commodities"])] * len(document["edges"]))
    instance = load_document(document).instance
    assert instance.unit_cost.shape == (1, instance.num_edges, 2, 1)
    assert instance.capacity.shape == (1, instance.num_edges)


@pytest.mark.parametrize(
    ("limit", "size"), [("nodes", 3), ("edges", 3), ("commodities", 1), ("scenarios", 3), ("product", 9)]
)
def test_limits_are_named(limit, size):
    document = example_document("bakery")
    load_document(document, Limits(**{f"max_{limit}": size}))
    (fault,) = faults_of(load_document, document, Limits(**{f"max_{limit}": size - 1}), kind=LimitError)
    assert f"max_{limit} is {size - 1}" in fault.detail


@pytest.mark.parametrize("seed", range(20))
def test_an_instance_survives_its_document(seed):
    instance = random_instance(seed)
    assert_same_instance(load_json(json.dumps(to_document(instance)).encode()).instance, instance)
