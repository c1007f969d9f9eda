"""The ordinary ways to lay tables out, each of which must give the right instance."""

import pytest

from tests.solver.formats.sheets.books import DEMAND, LANES, SCENARIOS, by_id, read

HEAD, *BODY = LANES.split("\n")


def lanes(*lines):
    return {"Lanes": "\n".join(lines)}


def beside(left, right, width):
    pairs = zip(left.split("\n"), [*right.split("\n"), *[""] * 9], strict=False)
    return "\n".join(one + "|" * (width + 1 - one.count("|")) + other for one, other in pairs)


@pytest.mark.parametrize(
    ("changes", "accounted"),
    [
        (lanes(LANES, "Total||120|800"), "totals, and not read: row 5"),
        (lanes(LANES, "", "|Grand total:||800", "Average||40|266.7"), "rows 6, 7"),
        (lanes(LANES, "||120|800"), "row 5"),
        (lanes(HEAD, *BODY[:2], "Bonn|Total|100|300", BODY[2]), "row 4"),
        (lanes(HEAD, "Total||120|800", *BODY), "row 2"),
        (lanes(LANES, "Rates from the tender in March"), 'A5 "Rates from'),
        (lanes(LANES, "", "Prepared by|Planning", "Note:|draft"), 'A6 "Prepared by Planning"'),
        (lanes(LANES, "", "Diesel price|1.72"), 'A6 "Diesel price 1.72"'),
        (lanes(HEAD, "North", *BODY[:2], "South", BODY[2]), 'A5 "South"'),
        ({"Lanes": beside(LANES, "Summary\nTotal fixed|800\nLanes|3", 5)}, 'G3 "Lanes 3"'),
        ({"Lanes": beside(LANES, "\nask the carrier", 4)}, "column F"),
        (lanes("Network plan", "Version|3", "", LANES), 'A2 "Version 3"'),
        (lanes(HEAD, "||t|EUR|EUR/t", *BODY), None),
        (lanes(HEAD, "-|-|(t/year)|[€]|€ per t", *BODY), None),
        (lanes("Route||Limit|Costs", HEAD, *BODY), None),
        (lanes("From|To|Capacity|Fixed|Unit", "|||cost|cost", *BODY), None),
        (lanes("Lane||Capacity|Cost", "From|To||Fixed|Variable", *BODY), None),
        (
            lanes("Origin city|Destination city|Annual capacity (t)|Fixed cost EUR|Cost per tonne", *BODY),
            None,
        ),
        (lanes(*(line.replace("|", "||", 2) for line in (HEAD, *BODY))), None),
        (lanes(*(f"{at or ''}|{line}" for at, line in enumerate((HEAD, *BODY)))), "column A"),
        (
            lanes(
                HEAD,
                BODY[0],
                "",
                "Planned",
                "To|From|Unit cost|Capacity|Fixed cost",
                "Rome|Bonn|2|60|200",
                "Rome|Oslo|4|20|500",
            ),
            None,
        ),
        ({"Lanes": f"{LANES}\n\nDemand\n{DEMAND}", "Demand": None}, None),
        ({"Lanes": None, "Demand": None, "Model": f"{LANES}\n{DEMAND}"}, "columns alone"),
        ({"Lanes": beside(LANES, DEMAND, 5), "Demand": None}, "columns alone"),
        ({"Lanes": beside(LANES, "\n" + DEMAND, 5), "Demand": None}, "columns alone"),
        ({"Lanes": None, "Inbound": f"{HEAD}\n{BODY[0]}", "Outbound": "\n".join([HEAD, *BODY[1:]])}, None),
        ({"Lanes": None, "Lane costs": LANES}, None),
        ({"Demand": DEMAND + "\nTotal|||40"}, "row 4"),
        ({"Products": "Product|Weight|Volume per pallet\nsalt|5|1\ntea|2|3"}, '"Products" was not read'),
        ({"Demand": DEMAND.replace("Demand", "Demand|Year").replace("0", "0|2030")}, '"Year"'),
        ({"Results": "Lane|Capacity\nOslo-Bonn|3"}, "holds results"),
        ({"FY29": "Scenario|Lane|Cost\nbase|Oslo-Bonn|3000"}, '"FY29" was not read'),
        ({"Read me": "How to use this workbook\nFill in the yellow cells"}, '"Read me" was not read'),
    ],
)
def test_the_same_instance_in_any_layout(changes, accounted):
    loaded = read(changes)
    assert loaded.document == read().document
    assert accounted in " ".join(loaded.warnings) if accounted else loaded.warnings == ()


@pytest.mark.parametrize(
    "changes",
    [
        {"Demand": "Product|Origin|Destination|Low|High\nsalt|Oslo|Rome|20|50\ntea|Bonn|Rome|10|15"},
        {"Demand": "Product|Origin|Destination|Demand|high\nsalt|Oslo|Rome|20|50\ntea|Bonn|Rome|10|15"},
        {"Demand": "From|To|Demand (Low)|Demand (High)\nOslo|Rome|20|50\nBonn|Rome|10|15"},
        {"Demand": "From|To|Low demand|High demand|Total\nOslo|Rome|20|50|70\nBonn|Rome|10|15|25"},
        {"Demand": "From|To|Demand\n||Low|High\nOslo|Rome|20|50\nBonn|Rome|10|15"},
        {"Demand": "||Demand (t)\nFrom|To|Low|High\nOslo|Rome|20|50\nBonn|Rome|10|15"},
        {
            "Demand": "Scenario|From|To|Demand\nLow|Oslo|Rome|20\nLow|Bonn|Rome|10\nHigh|Oslo|Rome|50\n"
            "High|Bonn|Rome|15"
        },
        {"Scenarios": None, "Demand": "From|To|Wet|Dry\n||25%|75%\nOslo|Rome|20|50\nBonn|Rome|10|15"},
        {"Scenarios": None, "Demand": "From|To|A|B\nOslo|Rome|20|50\nBonn|Rome|10|15\nProbability||25|75"},
        {"Demand by scenario": "Product|Low|High\nsalt|20|50\ntea||15"},
        {"Scenarios": "Scenario|Probability|salt|tea\nLow|25|20|10\nHigh|75|50|15\nTotal|100"},
        {
            "Scenarios": "Scenario|Probability|Product|Demand\nLow|25%|salt|20\nHigh|75%|salt|50\n"
            "High|75%|tea|150%"
        },
        {
            "Scenarios": "Scenario|Weight\nLow|1\nHigh|3",
            "Overrides": "Scenario|Origin|Destination|Demand\nLow|Oslo|Rome|20\nHigh|Oslo|Rome|50\n"
            "High|Bonn|Rome|15",
        },
        {
            "Demand": None,
            "Demand low": "From|To|Qty\nOslo|Rome|20\nBonn|Rome|10",
            "Demand high": "From|To|Qty\nOslo|Rome|50\nBonn|Rome|15",
        },
        {
            "Demand": "Low demand\n|Bonn|Rome\nOslo|0|20\nBonn|-|10\n\nHigh demand\n|Bonn|Rome\n"
            "Oslo|0|50\nBonn|-|15"
        },
    ],
)
def test_demand_by_scenario(changes):
    instance = read({"Scenarios": SCENARIOS} | changes).instance
    assert (instance.demand.tolist(), instance.probability.tolist()) == ([[20, 10], [50, 15]], [0.25, 0.75])


def test_scenarios_that_only_columns_name_are_equally_likely():
    loaded = read({"Demand": "From|To|Demand|Low|High\nOslo|Rome|30|20|50"})
    assert (loaded.instance.scenario_ids, loaded.instance.demand.tolist()) == (
        ("base", "Low", "High"),
        [[30], [20], [50]],
    )
    assert "equally likely" in loaded.warnings[0]


def test_a_scenario_may_scale_all_demand():
    instance = read({"Scenarios": "Scenario|Probability|Demand %\nLow|0.5|90\nHigh|0.5|110"}).instance
    assert instance.demand.tolist() == [[27, 9], [33, 11]]


def test_capacities_by_scenario_and_costs_by_product_in_columns():
    text = (
        "From|To|Fixed cost|Capacity|Capacity High|Cost salt|Cost tea\nOslo|Bonn|1|40|0|1|2\n"
        "Bonn|Rome|1|60||3|4"
    )
    instance = read({"Lanes": text, "Scenarios": SCENARIOS}).instance
    assert instance.capacity.tolist() == [[40, 60], [0, 60]]
    assert instance.unit_cost[0, :, 0].tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    "matrix",
    [
        "|Oslo|Bonn|Rome\nOslo|0|0|30\nBonn|0|0|10\nRome|0|0|0",
        "Tonnes a year\nFrom \\ To|Bonn|Rome|Total\nOslo|-|30|30\nBonn||10|10\nTotal||40|40",
        "|To\nFrom|Bonn|Rome\nOslo||30\nBonn||10",
        "Destination|Oslo|Bonn\nRome|30|10",
    ],
)
def test_a_matrix_of_demand(matrix):
    assert by_id(read({"Demand": matrix}).document["commodities"], "demand") == {
        "Oslo-Rome": 30,
        "Bonn-Rome": 10,
    }


def test_a_matrix_among_numbered_nodes():
    loaded = read({"Lanes": "From|To|Fixed cost\n1|2|5\n2|3|5", "Demand": "|1|2|3\n1||4|6\n2|||7"})
    assert by_id(loaded.document["commodities"], "demand") == {"1-2": 4, "1-3": 6, "2-3": 7}


def test_matrices_give_values_to_the_lanes_each_way():
    sheets = {
        "Lanes": "From|To|Fixed cost\nOslo|Bonn|1\nRome|Bonn|2",
        "Rates": "|Oslo|Bonn|Rome\nOslo||1|9\nBonn|1||3\nRome|9|4|",
        "Capacity": "|Bonn|Rome\nOslo|40\nBonn||60",
    }
    loaded = read(sheets)
    assert loaded.instance.unit_cost[0, :, :, 0].tolist() == [[1, 1], [4, 3]]
    assert loaded.instance.capacity.tolist() == [[40, 60]]
    assert "pairs that no edge joins were not read: 2" in loaded.warnings[0]


def test_one_product_on_many_rows():
    sheets = {
        "Demand": DEMAND + "\nsalt|Bonn|Rome|5",
        "Overrides": "Scenario|Product|From|Demand\nHigh|salt|Bonn|8\nLow|salt||50%",
        "Costs": "Lane|Product|Unit cost\nBonn-Rome|salt|7",
        "Products": "Product|Penalty\nsalt|90",
        "Scenarios": SCENARIOS,
    }
    instance = read(sheets).instance
    assert instance.commodity_ids == ("salt-Oslo-Rome", "tea", "salt-Bonn-Rome")
    assert instance.demand.tolist() == [[15, 10, 2.5], [30, 10, 8]]
    assert instance.unit_cost[0, 1, 0].tolist() == [7, 2, 7]
    assert instance.unmet_penalty.tolist() == [90, float("inf"), 90]


@pytest.mark.parametrize(
    "changes",
    [
        lanes("From|To|Mode|Fixed cost", "Oslo|Rome|road|1", "Oslo|Rome|rail|2", "Bonn|Rome|road|3"),
        lanes("From|To|Carrier|Fixed cost", "Oslo|Rome|road|1", "Oslo|Rome|rail|2", "Bonn|Rome|road|3"),
        {
            "Lanes": None,
            "Road lanes": "From|To|Fixed cost\nOslo|Rome|1\nBonn|Rome|3",
            "Rail lanes": "From|To|Fixed cost\nOslo|Rome|2",
        },
    ],
)
def test_parallel_lanes(changes):
    edges = read(changes).document["edges"]
    assert by_id(edges, "fixed_cost") == {"Oslo-Rome-road": 1, "Oslo-Rome-rail": 2, "Bonn-Rome": 3}


@pytest.mark.parametrize(
    ("header", "cells", "statuses"),
    [
        ("Status", "Yes|No|Existing", [None, "forbidden", "required"]),
        ("Status", "Active|Inactive|", [None, "forbidden", None]),
        ("In use?", "1|0|Y", [None, "forbidden", None]),
        ("Existing", "x||no", ["required", None, None]),
    ],
)
def test_yes_and_no(header, cells, statuses):
    text = "\n".join(
        f"{line}|{cell}" for line, cell in zip((HEAD, *BODY), (header, *cells.split("|")), strict=True)
    )
    assert [edge.get("status") for edge in read({"Lanes": text}).document["edges"]] == statuses


@pytest.mark.parametrize(
    "note", ["\n\nSource: sales forecast", "\n* before the merger", "\n\nAgreed with the sales team"]
)
def test_a_note_is_no_scenario(note):
    assert read({"Scenarios": f"Scenario\nusual\n\nAverage{note}"}).instance.scenario_ids == (
        "usual",
        "Average",
    )


def test_a_place_may_be_called_total():
    assert read(lanes(LANES, "Total|Rome|5|7|1", "Total Wine|Rome|125|807|1")).instance.num_edges == 5


@pytest.mark.parametrize("text", ["Scenario|Lane\nLow|Oslo-Bonn", "Scenario|From|To|Open\nLow|Bonn|Oslo|No"])
def test_a_list_of_outages(text):
    assert read({"Scenarios": SCENARIOS, "Closures": text}).document["scenarios"][0]["availability"] == {
        "Oslo-Bonn": 0
    }


def test_settings_need_no_header():
    assert read({"Settings": "Directed|yes\nHorizon|12"}).document == read().document | {
        "directed": True,
        "horizon": 12,
    }


def test_the_summary_says_what_became_what():
    assert read(
        {"Lanes": LANES.replace("Capacity", "Bandwidth")}, settings={"directed": "yes"}
    ).understood == (
        'Lanes: edges, 3 rows, "Bandwidth" as capacity.',
        "Demand: commodities, 2 rows.",
        "3 nodes, 3 edges, 2 commodities, 1 scenario. Total demand 40. Edges run one-way.",
    )
