"""A rule sums what it names, or is refused, or says what it leaves out."""

import json

import pytest

import hedgenet
from solver.analysis.changes import derive
from solver.formats.document import load_document, load_input, load_json
from solver.formats.files import Hints, read_upload
from solver.model.options import Options
from solver.solve import solve
from tests.solver.formats.support import faults_of

DEPOTS = ["W1", "W2", "W3"]
SIZES = [{"id": "S", "capacity": 5, "cost": 3}]


def depots(rule=None, **values):
    """Each shop is cheapest to serve from its own depot."""
    return {
        "directed": True,
        "nodes": [{"id": name, "group": "depot", **values.get(name, {})} for name in DEPOTS]
        + ["a", "b", "c"],
        "edges": [
            {
                "id": depot + shop,
                "source": depot,
                "target": shop,
                "status": "available",
                "unit_cost": abs(i - j),
            }
            for i, depot in enumerate(DEPOTS)
            for j, shop in enumerate("abc")
        ],
        "supplies": [{"id": name, "product": "tea", "node": name} for name in DEPOTS],
        "commodities": [{"id": name, "product": "tea", "destination": name, "demand": 1} for name in "abc"],
        "rules": [{"id": "few", "sum": "count", "max": 1} | rule] if rule else [],
    }


def sites(instance):
    return [name for at, name in enumerate(instance.node_ids) if not instance.nodes.available[at]]


def test_at_most_one_warehouse_in_tables_is_one():
    files = {
        "Warehouses.csv": b"Warehouse,Lat,Lon\nW1,0,10\nW2,0,20\nW3,0,30",
        "Customers.csv": b"Customer,Lat,Lon,Demand\nA,1,10,5\nB,1,20,5\nC,1,30,5",
        "Rules.csv": b"Rule,Sum,Groups,Max\nat most one,count,Warehouses,1",
    }
    loaded = read_upload(files, hints=Hints(settings={"cost_per_km": "0.1"}))
    assert solve(loaded.instance, Options(risk_weight=0)).sites == ("W2",)
    assert "so they are sites" in loaded.warnings[0]


@pytest.mark.parametrize("named", [{"nodes": DEPOTS}, {"groups": ["depot"]}, {"nodes": [*DEPOTS, "a"]}])
@pytest.mark.parametrize("values", [{}, {"W1": {"fixed_cost": 4}}])
def test_the_nodes_that_a_count_names_are_stored_as_sites(named, values):
    loaded = load_json(json.dumps(depots(named, **values)).encode())
    assert sites(loaded.instance) == sites(load_document(loaded.document).instance) == DEPOTS
    assert load_input(loaded.document).document == loaded.document


def test_a_notebook_counts_them_too():
    with pytest.warns(hedgenet.InputWarning, match="so they are sites"):
        assert sites(hedgenet.Network(depots({"nodes": DEPOTS})).instance) == DEPOTS


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        (depots({"nodes": DEPOTS}, W2={"status": "available"}), 'cannot count the available nodes "W2"'),
        (depots({"nodes": "all"}), "counts nothing"),
        (depots({"nodes": ["a", "b"]}), "counts nothing"),
        (depots({"edges": "all"}), "counts nothing"),
        (depots({"edges": ["W1a"], "min": 1}), "counts nothing"),
        (depots({"sum": "cost", "nodes": "all"}, W1={"modules": SIZES}), 'for their modules, name "W1"'),
    ],
)
def test_a_rule_that_cannot_sum_what_it_names_is_refused_but_loads_if_stored(document, cause):
    (fault,) = faults_of(load_input, document)
    assert (fault.pointer, cause in fault.detail) == ("/rules/0", True)
    assert 'sum is 0 in every design: "few"' in " ".join(load_document(document).warnings)


@pytest.mark.parametrize(
    ("rule", "said"),
    [
        ({"nodes": ["W1", "a"]}, 'The rule "few" leaves out "a"'),
        ({"nodes": ["W1"], "edges": ["W1a"]}, 'The rule "few" leaves out "W1a"'),
        ({"nodes": DEPOTS, "max": 3}, 'The rule "few" leaves out "W2", "W3"'),
        ({"sum": "cost", "nodes": "all"}, 'The rule "few" leaves out "W2"'),
        ({"sum": "cost", "edges": "all"}, "sum is 0 in every design"),
        ({"nodes": "all", "edges": "all"}, ""),
    ],
)
def test_any_other_rule_stays_and_says_what_it_leaves_out(rule, said):
    document = depots(rule, W1={"fixed_cost": 4}, W2={"modules": SIZES})
    loaded = load_input(document)
    assert (loaded.document, said in " ".join(loaded.warnings)) == (document, True)
    assert len(loaded.warnings) == bool(said)


def test_a_what_if_counts_what_its_rules_name():
    rule = {"id": "few", "sum": "count", "groups": ["depot"], "max": 1}
    assert sites(derive(depots(), {"set_rules": [rule]}).instance) == DEPOTS

    parent = depots({"nodes": DEPOTS}, **{name: {"fixed_cost": 1} for name in DEPOTS})
    assert sites(derive(parent, {"update_nodes": [{"id": "W1", "fixed_cost": None}]}).instance) == DEPOTS
    (fault,) = faults_of(derive, parent, {"update_nodes": [{"id": "W1", "status": "available"}]})
    assert 'cannot count the available nodes "W1"' in fault.detail
    (fault,) = faults_of(
        derive, parent, {"set_rules": [{"id": "new", "sum": "count", "edges": "all", "max": 2}]}
    )
    assert (fault.pointer, "counts nothing" in fault.detail) == ("/changes/set_rules/0", True)


def test_a_what_if_leaves_a_stored_rule_alone_until_it_changes_it():
    stored = depots({"nodes": DEPOTS})
    assert sites(derive(stored, {"scale_demand": [{"factor": 2}]}).instance) == []
    assert sites(derive(stored, {"set_rules": [{"id": "few", "max": 2}]}).instance) == DEPOTS


def test_a_what_if_says_that_a_stored_rule_misses_a_new_member_of_its_group():
    stored = load_input(depots({"groups": ["depot"]})).document
    changes = {"add_nodes": [{"id": "W4", "group": "depot"}]}
    assert 'the group "depot", but not "W4"' in derive(stored, changes).warnings[0]
    again = derive(stored, changes | {"set_rules": [{"id": "few", "groups": ["depot"]}]})
    assert (again.document["rules"][0]["nodes"], sites(again.instance)) == ([*DEPOTS, "W4"],) * 2
