"""What was changed between two instances, in words."""

import pytest

from solver.analysis.changes import derive
from solver.analysis.differences import differences
from solver.formats.document import load_document
from solver.formats.examples import example_document

AMIENS = next(node for node in example_document("distribution")["nodes"] if node["id"] == "Amiens")
ONE_LARGE = [module | {"fixed_count": int(module["id"] == "large")} for module in AMIENS["modules"]]


def told(changes, name="distribution"):
    parent = load_document(example_document(name))
    return differences(parent.instance, derive(parent.document, changes).instance)


@pytest.mark.parametrize(
    ("changes", "sentences"),
    [
        ({"forbid_sites": ["Amiens", "Metz"]}, ["Closed: Amiens and Metz."]),
        ({"require_sites": ["Agen"]}, ["Forced open: Agen."]),
        ({"update_nodes": [{"id": "Metz", "capacity": 900}]}, ["The capacity of Metz goes from 700 to 900."]),
        (
            {"update_nodes": [{"id": "Amiens", "modules": ONE_LARGE}]},
            ["The size of Amiens is fixed at 1 × large."],
        ),
        ({"scale_demand": [{"factor": 1.2}]}, ["The demand of all 24 commodities is multiplied by 1.2."]),
        (
            {"scale_demand": [{"factor": 0.5, "commodities": ["Reims"], "scenarios": ["s1", "s2"]}]},
            ["The demand of commodity Reims is multiplied by 0.5 in some scenarios."],
        ),
        (
            {"set_rules": [{"id": "budget", "max": 690_000}]},
            ["The rule budget goes from a cost of at most 700,000 to a cost of at most 690,000."],
        ),
        (
            {"scale_demand": [{"factor": 0.9}, {"factor": 1.5, "commodities": ["Reims"]}]},
            [
                "The demand of commodities Paris, Marseille, Lyon, Toulouse, Nice and 18 more "
                "is multiplied by 0.9.",
                "The demand of commodity Reims is multiplied by 1.35.",
            ],
        ),
        ({"remove_rules": ["budget"]}, ["The rule budget is dropped."]),
        (
            {"add_outages": [{"nodes": ["Metz"], "probability": 0.1, "id": "fire"}]},
            [
                "Added: scenario fire.",
                "The probability of scenarios s1, s2, s3, s4, s5 and 15 more goes from 0.05 to 0.045.",
                "Scenario fire has a probability of 0.1, and does without Metz.",
            ],
        ),
        ({"update_nodes": [{"id": "Metz", "capacity": 700}]}, []),
    ],
)
def test_each_change_is_told_and_nothing_else(changes, sentences):
    assert told(changes) == sentences


def test_many_unlike_changes_share_a_sentence_that_gives_their_range():
    names = [each["id"] for each in example_document("distribution")["commodities"]][:8]
    scalings = [{"factor": factor, "commodities": [name]} for factor, name in enumerate(names, 2)]
    *single, rest = told({"scale_demand": scalings})
    assert single[0] == f"The demand of commodity {names[0]} is multiplied by 2."
    assert rest.endswith(f"{names[5]}, {names[6]} and {names[7]} rises, by factors from 7 to 9.")


def test_an_outage_of_a_link_is_named():
    outage = {"edges": ["BSL-MIL"], "probability": 0.1, "id": "flood"}
    assert told({"add_outages": [outage]}, "freight")[-1].endswith("0.1, and does without BSL-MIL.")


def test_links_both_ways_and_new_ones():
    edge = {"id": "new", "source": "Lyon", "target": "Milan", "fixed_cost": 9000}
    added, costs = told({"add_edges": [edge], "scale_costs": [{"factor": 1.1, "edges": "all"}]}, "freight")
    assert added == "Added: link new."
    assert costs.startswith("The unit cost of links ")
    assert costs.endswith(" more is multiplied by 1.1.")


def test_instances_that_share_nothing():
    first, second = (load_document(example_document(name)).instance for name in ("bakery", "distribution"))
    assert {"Added: all 24 commodities.", "The horizon goes from 1 to 12."} <= set(differences(first, second))


def test_a_guarantee_that_is_gone_and_another_currency_are_told():
    before = example_document("freight") | {"survive": {"edges": ["BSL-MIL"]}, "units": {"money": "EUR"}}
    after = derive(before, {"forbid_edges": ["BSL-MIL"]}).document | {"units": {"money": "USD"}}
    _, unit, loss = differences(*(load_document(each).instance for each in (before, after)))
    assert unit == "The unit of money goes from EUR to USD, and nothing is converted."
    assert loss.startswith("The loss of BSL-MIL need no longer be survived. No loss is left")
