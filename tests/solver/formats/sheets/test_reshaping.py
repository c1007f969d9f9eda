"""Columns that are not one field each, and rows that must not simply add up."""

import pytest

from solver.formats.files import read_upload
from solver.formats.instance_tables import instance_tables
from solver.formats.table import to_csv_zip
from tests.solver.formats.sheets.books import by_id, read, read_only, refusal

DEPOTS = "Warehouse|Lat|Lon|Fixed cost|Capacity\nLeipzig|51.34|12.37|820|700\nKassel|51.31|9.48|600|500"
STORES = "Customer|Lat|Lon\nA|52.5|13.4\nB|48.1|11.6"
CUSTOMERS = "Customer|Lat|Lon|Demand\nA|52.5|13.4|6\nB|48.1|11.6|3"


def placed(customers, **sheets):
    return read_only({"Warehouses": DEPOTS, "Customers": customers, **sheets}, settings={"cost_per_km": "1"})


@pytest.mark.parametrize(
    "header",
    [
        "||Road||Rail|\nFrom|To|Cost|Capacity|Cost|Capacity",
        "From|To|Road cost|Road capacity|Rail cost|Rail capacity",
        "From|To|Unit cost (Road)|Capacity (Road)|Unit cost by Rail|Capacity by Rail",
    ],
)
def test_a_row_is_a_lane_for_each_mode_that_it_prices(header):
    edges = read({"Lanes": f"{header}\nOslo|Bonn|2|10|1|40\nBonn|Rome|3|20|-|-"}).document["edges"]
    assert by_id(edges, "unit_cost") == {"Oslo-Bonn-Road": 2, "Oslo-Bonn-Rail": 1, "Bonn-Rome": 3}
    assert by_id(edges, "capacity") == {"Oslo-Bonn-Road": 10, "Oslo-Bonn-Rail": 40, "Bonn-Rome": 20}


def test_a_capacity_that_modes_share_is_not_given_to_each():
    lanes = "From|To|Capacity|Road cost|Rail cost\nOslo|Bonn|9|2|1\nBonn|Rome|9|3|1"
    assert '"Rail cost" holds numbers' in refusal(read, {"Lanes": lanes})


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Coordinates", "52.5, -13.25"),
        ("Lat/Lon", "52,5; -13,25"),
        ("Lon, Lat", "(-13.25,52.5)"),
        ("WKT", "POINT (-13.25 52.5)"),
        ("GPS", "52°30'N 13°15'00\"W"),
        ("Coordinates", "13.25W, 52.5N"),
        ("Latitude|Longitude", "52°30'N|W 13.25"),
    ],
)
def test_coordinates_as_maps_give_them(header, cells):
    node = placed(f"Customer|{header}|Demand\nA|{cells}|5").document["nodes"][-1]
    assert (node["y"], node["x"]) == (52.5, -13.25)


@pytest.mark.parametrize(
    ("header", "cells", "cause"),
    [("Coordinates", "52,5", "a latitude and a longitude"), ("Lat|Lon", "13 E|52 N", "is no latitude")],
)
def test_coordinates_in_doubt_are_refused(header, cells, cause):
    assert cause in refusal(placed, f"Customer|{header}|Demand\nA|{cells}|5")


@pytest.mark.parametrize(
    ("cells", "warning"), [("0|0", "latitude 0"), ("11.6|48.1", "swapped"), ("41|-74", "")]
)
def test_a_place_that_is_likely_wrong_gets_a_warning(cells, warning):
    warnings = placed(f"Customer|Lat|Lon|Demand\nA|52.5|13.4|5\nB|{cells}|5").warnings
    assert [warning in each and '"B"' in each for each in warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Mean demand|Std dev", 4, 15),
        ("Mean|SD", 4, 15),
        ("Demand|SD %", 10, 25),
        ("Demand|Spread", 0.1, 0.25),
    ],
)
def test_a_mean_and_a_deviation_are_a_forecast(header, first, second):
    loaded = placed(f"Customer|Lat|Lon|{header}\nA|52.5|13.4|40|{first}\nB|48.1|11.6|60|{second}")
    assert by_id(loaded.document["commodities"], "demand") == {"A": 40, "B": 60}
    assert by_id(loaded.document["commodities"], "spread") == {"A": 0.1, "B": 0.25}
    assert loaded.instance.num_scenarios == 50


@pytest.mark.parametrize(
    ("header", "first", "second", "periods"),
    [
        ("Year|Month", "2029|1", "2030|1", ("2029-01", "2030-01")),
        ("Week|Year", "7|2029", "7|2030", ("2029-W07", "2030-W07")),
        ("Date|Year|Month", "2029-01-13|2029|1", "2029-01-20|2029|1", ("2029-01-13", "2029-01-20")),
    ],
)
def test_a_period_may_stand_in_several_columns(header, first, second, periods):
    history = f"{header}|Customer|Qty\n{first}|A|5\n{first}|B|7\n{second}|A|2\n{second}|B|3"
    instance = placed(STORES, History=history).instance
    assert (instance.scenario_ids, instance.demand.tolist()) == (periods, [[5, 7], [2, 3]])


def test_a_ditto_mark_is_the_name_above_it():
    lanes = 'From|To|Fixed cost\nOslo|Bonn|1\n"|Rome|5'
    assert read({"Lanes": lanes}).instance.edge_ids == ("Oslo-Bonn", "Oslo-Rome")


def test_zeros_that_fill_the_rows_of_customers_limit_nothing():
    places = "Name|Type|Lat|Lon|Fixed cost|Capacity|Demand\nL|DC|51|12|820|700|0\nA|Store|52|13|0|0|64"
    nodes = read_only({"Locations": places}, settings={"cost_per_km": "1"}).document["nodes"]
    assert (by_id(nodes, "capacity"), by_id(nodes, "fixed_cost")) == (
        {"L": 700, "A": None},
        {"L": 820, "A": None},
    )


@pytest.mark.parametrize(
    ("sheet", "text", "cause"),
    [
        ("Lanes", "From|To|Year|Unit cost\nOslo|Rome|2029|1\nOslo|Rome|2030|2\nBonn|Rome|2030|2", "versions"),
        ("Demand", "Origin|Destination|Demand|Season\nOslo|Rome|10|Summer\nOslo|Rome|20|Winter", "versions"),
        ("Demand", "Origin|Destination|Demand|Outlook\nOslo|Rome|10|Low\nOslo|Rome|20|High", "=scenario"),
        ("Demand", "Origin|Destination|Demand|State\nOslo|Rome|10|Sent\nBonn|Rome|20|Cancelled", "cancelled"),
        (
            "Lanes",
            "From|To|Fixed cost|Active\nOslo|Rome|1|x\nBonn|Rome|2|",
            "row 3, column D (Active): is blank",
        ),
        ("Lanes", "From|To|Product|Rate\nOslo|Rome|salt|5\nBonn|Rome|tea|3", "names products"),
        ("Lanes", "From|To|Rate|Per\nOslo|Rome|500|truck\nBonn|Rome|700|truck", "per truck"),
        ("Lanes", "From|To|Capex|Opex per year\nOslo|Rome|9|5\nBonn|Rome|9|7", '"Opex per year" holds'),
        ("Demand", "Origin|Destination|Sales (EUR)\nOslo|Rome|9000", "is money"),
        ("Scenarios", "Scenario|Probability|Demand index\nLow|0.5|80\nHigh|0.5|130", "80 times or 80%"),
        ("Scenarios", "Scenario|Probability|Site down\nCalm|0.9|\nFire|0.1|Bonn", "what fails"),
        ("Settings", "Setting|Value|Unit\nCost per km|1.2|EUR per truck", "truck"),
        ("Cost per trip", "|Bonn|Rome\nOslo|100|200\nBonn||400", "per trip"),
        ("Assumptions", "Parameter|Value\nFuel price|1.7\nBudget|500", "table of rules"),
        ("Demand", "Origin|Destination|Demand tea|Demand salt\nOslo|Rome|1|2", "demand:product"),
    ],
)
def test_what_could_change_the_answer_is_not_passed_over(sheet, text, cause):
    assert cause in refusal(read, {sheet: text})


def test_a_programs_csv_file_has_decimal_points():
    files = {
        "edges.csv": b"source,target,fixed_cost,unit_cost\na,b,100,1.125",
        "commodities.csv": b"origin,destination,demand\na,b,5",
    }
    assert read_upload(files).document["edges"][0]["unit_cost"] == 1.125


@pytest.mark.parametrize("name", ["?", '"', "name"])
def test_a_first_record_with_no_number_is_no_row_of_units(name):
    scenarios = [{"id": name, "metadata": {}, "demand": [1, 2]}, {"id": "other"}]
    files = {"plan.zip": to_csv_zip(instance_tables(read().document | {"scenarios": scenarios}))}
    assert read_upload(files).instance.scenario_ids == (name, "other")


@pytest.mark.parametrize(("header", "word"), [("Existing?", "Yes"), ("Status", "Existing")])
def test_an_existing_site_with_a_closing_cost_may_close(header, word):
    depots = f"Warehouse|Lat|Lon|Fixed cost|{header}|Closing cost\nL|51|12|82|{word}|5\nK|51|9|60|{word}|"
    nodes = placed(CUSTOMERS, Warehouses=depots).document["nodes"]
    assert [node["status"] for node in nodes[:2]] == ["candidate", "required"]


def test_customers_keep_their_names_beside_those_of_their_warehouses():
    customers = "Customer|Lat|Lon|Demand|Warehouse\nA|52|13|6|Leipzig\nB|48|11|3|Kassel"
    assert placed(customers).instance.node_ids == ("Leipzig", "Kassel", "A", "B")


def test_a_matrix_in_miles_becomes_kilometres():
    edges = placed(CUSTOMERS, **{"Distances (miles)": "|A|B\nLeipzig|100|200\nKassel|300|400"}).document[
        "edges"
    ]
    assert by_id(edges, "unit_cost")["Leipzig-A"] == pytest.approx(160.9344)


@pytest.mark.parametrize(
    ("reading", "warning"),
    [
        (lambda: read({"Lanes": "From|To|Unit cost\nOslo|Bonn|5\nAll|Rome|7"}), 'each edge: "All"'),
        (
            lambda: read({"Lanes": None, "Rates": "From|To|Product|Rate\nOslo|Bonn|salt|5\nBonn|Rome|tea|1"}),
            '"tea" has no unit cost on "Oslo-Bonn"',
        ),
        (lambda: placed(STORES, Demand="Customer|Demand\nA|5"), 'no demand is given for "B"'),
        (lambda: placed(CUSTOMERS, Warehouses=f"{DEPOTS}\nHof|50|11||5\nUlm|48|10||5"), "always open"),
    ],
)
def test_a_likely_slip_gets_a_warning(reading, warning):
    assert any(warning in each for each in reading().warnings)
