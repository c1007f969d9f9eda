import pytest

from solver.formats.document import load_document
from solver.formats.examples import example_document
from solver.formats.identity import content_hash, network_id


def network(document):
    return network_id(load_document(document).instance)


def swap(record, first, second):
    record[first], record[second] = record[second], record[first]


def test_order_and_forecasts_leave_the_network_the_same():
    document = example_document()
    del document["scenarios"]
    document["nodes"].append("Oslo")
    document["edges"][0].update(capacity=1, fixed_cost=2, status="forbidden")
    swap(document["edges"][1], "source", "target")
    for kind in ("nodes", "edges", "commodities"):
        document[kind].reverse()
    assert network(document) == network(example_document())


@pytest.mark.parametrize(
    "change",
    [
        lambda document: document.update(directed=False),
        lambda document: document["edges"][0].update(id="lane"),
        lambda document: swap(document["edges"][0], "source", "target"),
        lambda document: swap(document["commodities"][0], "origin", "destination"),
    ],
)
def test_ids_and_ends_make_another_network(change):
    document = example_document("bakery") | {"directed": True}
    before = network(document)
    change(document)
    assert network(document) != before


def test_the_hash_ignores_spelling_but_not_content():
    assert content_hash({"a": 7, "b": [1.0, 2]}) == content_hash({"b": [1, 2.0], "a": 7.0})
    different = [["1.0,"], ["1,"], ['"', "1.0,"], ['"', "1,"], ["\\", "1,"], [10], [1.0], ["1"], [1.05]]
    assert len(set(map(content_hash, different))) == len(different)


def test_stored_names_never_change():
    goods = [{"id": "k", "origin": "b", "destination": "a", "demand": 1}]
    edges = [{"id": "e", "source": "b", "target": "a", "fixed_cost": 1.0}]
    document = {"nodes": ["a", "b"], "edges": edges, "commodities": goods}
    assert network(document) == "6089ed421d72c799d5e73e82a5f7bec5"
    assert content_hash(document) == "d4f6920b9a02742a85993dc16f21807814ec2603aadd13d990ab2d4ddce1f23e"


@pytest.mark.parametrize(
    ("name", "network_name", "content"),
    [
        ("bakery", "1afef4b230d55d49f3963ae000edfcaa", "77e3e3f084a5ade8c7a5f186ad625620"),
        ("freight", "f51dbf8d2b7f0ca5ae10aca5584d1fe6", "43471fb1d1125be5fe2474a6d8f2473f"),
    ],
)
def test_the_examples_keep_the_names_that_the_first_release_gave_them(name, network_name, content):
    loaded = load_document(example_document(name))
    assert network_id(loaded.instance) == network_name
    assert content_hash(loaded.document)[-32:] == content
