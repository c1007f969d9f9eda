"""A planner's own data: places in tiers, distances, sizes, rules and past orders."""

import json
from datetime import date, timedelta

import pytest

from solver.formats.errors import LimitError
from solver.formats.files import Hints, read_upload
from tests.solver.formats.sheets.books import by_id, read, read_only, refusal
from tests.solver.formats.support import faults_of

DEGREE = 111.19508  # km, along the equator
PLANTS = "Plant|Lat|Lon|Capacity|Production cost\nP|0|0|900|3"
DEPOTS = "Warehouse|Lat|Lon|Fixed cost|Capacity\nW1|0|1|800|70\nW2|0|2|900|80"
STORES = "Customer|Lat|Lon|Demand\nC1|0|3|40\nC2|0|5|20"
TWO_TIERS = {"Depots": DEPOTS, "Stores": STORES}
RATE = {"cost_per_km": "0.1"}


def read_files(sheets, **settings):
    files = {f"{name}.csv": text.replace("|", ",").encode() for name, text in sheets.items()}
    return read_upload(files, hints=Hints(settings=settings))


def test_two_files_and_a_rate_are_a_whole_instance():
    loaded = read_files({"Stores": STORES, "Depots": DEPOTS}, **RATE)
    document = loaded.document
    assert (document["directed"], loaded.warnings) == (True, ())
    assert by_id(document["nodes"], "group") == {
        "C1": "Stores",
        "C2": "Stores",
        "W1": "Depots",
        "W2": "Depots",
    }
    assert document["commodities"][0] == {"id": "C1", "destination": "C1", "product": "goods", "demand": 40}
    assert by_id(document["supplies"], "capacity") == {"W1": None, "W2": None}
    lengths = {"W1-C1": 2, "W2-C1": 1, "W1-C2": 4, "W2-C2": 3}
    assert by_id(document["edges"], "unit_cost") == pytest.approx(
        {key: n * DEGREE / 10 for key, n in lengths.items()}
    )
    assert "--cost-per-km" in refusal(read_files, TWO_TIERS)


@pytest.mark.parametrize(
    ("reader", "names", "settings"),
    [
        (read_files, ("Factories", "DCs", "Customers"), {}),
        (read_files, ("Central warehouses", "Regional warehouses", "Shops"), {}),
        (read_files, ("b", "a", "c"), {"tiers": "b > a > c"}),
        (
            lambda sheets, **settings: read_only(dict(reversed(sheets.items())), settings=settings),
            ("b", "a", "c"),
            {},
        ),
    ],
)
def test_three_tiers(reader, names, settings):
    sheets = dict(reversed(list(zip(names, (PLANTS, DEPOTS, STORES), strict=True))))
    document = reader(sheets, **RATE, **settings).document
    assert sorted(by_id(document["edges"], "id")) == ["P-W1", "P-W2", "W1-C1", "W1-C2", "W2-C1", "W2-C2"]
    assert [supply["node"] for supply in document["supplies"]] == ["P"]


def test_tiers_in_doubt_are_asked_for():
    sheets = {"a": DEPOTS.replace("Warehouse", "Name"), "b": PLANTS.replace("Plant", "Name"), "c": STORES}
    assert "--setting 'tiers=a > b > c'" in refusal(read_files, sheets, **RATE)
    assert "must name each of" in refusal(read_files, sheets, tiers="a > c", **RATE)


def test_a_table_of_closed_sites_is_not_taken_for_more_sites():
    assert "--ignore 'Closed depots.csv'" in refusal(
        read_files, TWO_TIERS | {"Closed depots": PLANTS}, **RATE
    )


def test_tables_of_one_kind_share_a_tier_and_a_name_may_stand_in_two():
    sheets = {
        "Old town stores": STORES.replace("C", "D").replace("Du", "Cu"),
        "New depots": "Depot|Lat|Lon\nC1|1|1",
    }
    loaded = read_files(TWO_TIERS | sheets, nearest="1", **RATE)
    assert "C1 (New depots)" in loaded.instance.node_ids
    assert (loaded.instance.num_edges, loaded.instance.num_commodities) == (8, 4)


def test_one_table_of_places_with_a_type():
    text = "Name|Type|Lat|Lon|Demand\nC|store|0|2|5\nW|depot|0|1|0\nP|plant|0|0"
    assert read_only(
        {"Locations": text, "Settings": "Parameter|Value\nCost per km (€)|0.1"}
    ).instance.edge_ids == ("P-W", "W-C")


@pytest.mark.parametrize(
    ("sheets", "settings"),
    [
        ({"Costs": "|C1|C2\nW1|2|-\nW2|1|3"}, {}),
        ({"Freight rates": "Customer|W1|W2\nC1|2|1\nC2||3"}, {}),
        ({"Distances": "km|C1|C2\nW1|20\nW2|10|30"}, RATE),
        ({"Distances": "Warehouse|Customer|Distance (km)\nW1|C1|20\nW2|C1|10\nW2|C2|30"}, RATE),
        ({"Lanes": "From|To|Km|Cost per km\nW1|C1|10|0.2\nW2|C1|10\nW2|C2|30"}, RATE),
        ({"Lanes": "From|To|Unit cost\nW1|C1|2\nW2|C1|1\nW2|C2|3"}, {}),
    ],
)
def test_the_planners_own_costs_or_distances(sheets, settings):
    for document in (
        read_only(TWO_TIERS | sheets, settings=settings).document,
        read_files(TWO_TIERS | sheets, **settings).document,
    ):
        assert by_id(document["edges"], "unit_cost") == {"W1-C1": 2, "W2-C1": 1, "W2-C2": 3}
        assert (document["directed"], set(by_id(document["edges"], "status").values())) == (
            True,
            {"available"},
        )
        assert [supply["node"] for supply in document["supplies"]] == ["W1", "W2"]


def test_a_matrix_for_one_step_and_coordinates_for_the_other():
    sheets = {"Plants": PLANTS, **TWO_TIERS, "Distances": "|C1|C2\nW1|20\nW2|10|30"}
    assert sorted(read_only(sheets, settings=RATE).instance.edge_ids) == [
        "P-W1",
        "P-W2",
        "W1-C1",
        "W2-C1",
        "W2-C2",
    ]


def test_lanes_between_groups_and_a_forecast():
    sheets = {
        "Lanes": "From|To|Cost per km|Nearest\ndepot|Stores|0.1|1",
        "Settings": "Setting|Value\nsamples|7\nSpread|20%\nforecast.demand.correlation|0.5\nCurrency|EUR",
        "Outages": "Nodes|Probability\nW1|5%",
    }
    loaded = read_only(TWO_TIERS | sheets)
    assert (loaded.instance.edge_ids, loaded.instance.num_scenarios) == (("W2-C1", "W2-C2"), 7)
    outages = [{"nodes": ["W1"], "probability": 0.05}]
    assert loaded.document["forecast"] == {
        "samples": 7,
        "demand": {"spread": 0.2, "correlation": 0.5},
        "outages": outages,
    }


PLACES = {"Depots": DEPOTS, "Stores": "Customer|Lat|Lon\nC1|0|3\nC2|0|5"}


@pytest.mark.parametrize(
    "sheets",
    [
        {
            "History": "Period|Commodity|Demand\n2030-01-01|C1|4\n2030-01-01|C2|2\n2030-02-01|C1|6\n"
            "2030-02-01|C2|0"
        },
        {
            "Orders": "Order no|Date|Customer|Qty\n1|01.01.2030|C1|3\n2|01.01.2030|C1|1\n"
            "3|1.1.2030|C2|2\n4|01.02.2030|C1|6"
        },
        {"Data": "Customer|2030-01-01|2030-02-01|Total\nC1|4|6|10\nC2|2|0|2"},
        {"History": "Customer|Name|1-Jan-30|1-Feb-30\nC1|North|4|6\nC2|South|2|"},
        {"Sales": "Month|C1|C2\n2030/01/01|4|2\n2030/02/01|6|0"},
        {"Stores": "Customer|Lat|Lon|2030-01-01 00:00:00|2030-02-01 00:00:00\nC1|0|3|4|6\nC2|0|5|2|0"},
    ],
)
def test_history_long_or_wide(sheets):
    loaded = read_files(PLACES | sheets, **RATE)
    assert loaded.instance.scenario_ids == ("2030-01-01", "2030-02-01")
    assert loaded.instance.demand.tolist() == [[4, 2], [6, 0]]
    assert by_id(loaded.document["commodities"], "demand") == {"C1": 5, "C2": 1}


def test_dates_of_a_workbook_and_a_period_to_gather_them_in():
    def dates(book, sheets):
        style = book.add_format({"num_format": "mmm-yy"})
        sheets["History"].write_row("B1", [date(2030, 1, 5), date(2030, 1, 20), date(2030, 2, 1)], style)

    sheets = TWO_TIERS | {"History": "Customer\nC1|1|2|4\nC2|1|1|1"}
    assert read_only(sheets, dates, settings=RATE).instance.scenario_ids[0] == "2030-01-05"
    instance = read_only(sheets, dates, settings=RATE | {"period": "month"}).instance
    assert (instance.scenario_ids, instance.demand.tolist()) == (("2030-01", "2030-02"), [[3, 2], [4, 1]])


def test_a_customers_terms_hold_for_demand_that_stands_elsewhere():
    stores = "Store ID|City|Lat|Lon|Penalty\n1|Ulm|0|3|9\n2|Ulm|0|4|7"
    sheets = {"Depots": DEPOTS, "Stores": stores, "Orders": "Date|Store|Units\n47484|1|4\n47515|2|1"}
    loaded = read_files(sheets, **RATE)
    assert by_id(loaded.document["commodities"], "unmet_penalty") == {"1": 9, "2": 7}
    assert loaded.instance.scenario_ids == ("2030-01-01", "2030-02-01")


def test_daily_orders_are_worth_a_word():
    days = [date(2030, 1, 1) + timedelta(day) for day in range(130)]
    sheets = PLACES | {"Orders": "\n".join(["Date|Customer|Qty", *(f"{day}|C1|1" for day in days)])}
    assert "period=month" in read_files(sheets, **RATE).warnings[0]
    assert read_files(sheets, period="month", **RATE).instance.demand[:, 0].tolist() == [31, 28, 31, 30, 10]


def test_a_place_may_supply_and_demand():
    places = "Site|Supply|Demand\nOslo|50|5\nBonn||0\nRome||30"
    document = read({"Demand": None, "Sites": places}).document
    assert by_id(document["supplies"], "capacity") == {"Oslo": 50}
    assert by_id(document["commodities"], "demand") == {"Oslo": 5, "Bonn": 0, "Rome": 30}


def test_a_date_whose_month_is_in_doubt_stays_a_label():
    sheets = PLACES | {"History": "Date|Customer|Demand\n01/02/2030|C1|1\n01/03/2030|C1|2"}
    assert read_files(sheets, **RATE).instance.scenario_ids == ("01/02/2030", "01/03/2030")
    assert "day or its month first" in refusal(read_files, sheets, period="month", **RATE)
    sheets["History"] += "\n01/13/2030|C1|2"
    assert read_files(sheets, **RATE).instance.scenario_ids[0] == "2030-01-02"


def test_products_sizes_rules_and_outages():
    sheets = {
        "Depots": "Warehouse|Lat|Lon|Fixed cost|Max modules\nW1|0|1|800|1\nW2|0|2|900|1",
        "Stores": "Customer|Lat|Lon|Single source|tea|salt\nC1|0|3|yes|4|1\nC2|0|5|no|2",
        "Supply": "Site|Product|Capacity|Cost\nW1|tea|50|1\nW2|tea|60|2\nW2|salt|9|0",
        "Sizes": "Site|Size|Capacity|Cost\nall|small|10|5\nW2|large|30|12",
        "Rules": "Rule|Sum|Groups|Max\nfew|Count|Depots|1",
        "Scenarios": "Scenario|Probability\ncalm|90\nfire|10",
        "Overrides": "Scenario|Site|Availability %\nfire|W1|25",
    }
    document = read_only(sheets, settings=RATE).document
    assert by_id(document["commodities"], "demand") == {"C1-tea": 4, "C2-tea": 2, "C1-salt": 1}
    assert by_id(document["supplies"], "capacity") == {"W1-tea": 50, "W2-tea": 60, "W2-salt": 9}
    assert [[module["id"] for module in node["modules"]] for node in document["nodes"][:2]] == [
        ["small"],
        ["small", "large"],
    ]
    assert document["rules"] == [{"id": "few", "sum": "count", "nodes": ["W1", "W2"], "max": 1}]
    assert (document["nodes"][2]["single_source"], document["scenarios"][1]["node_availability"]) == (
        True,
        {"W1": 0.25},
    )


@pytest.mark.parametrize(
    ("sheets", "said"),
    [
        (
            {"Modules": "Lane|Capacity|Cost\nOslo-Bonn|-1|5"},
            '"Modules", row 2, column B (Capacity): must not be negative',
        ),
        ({"Modules": "Lane|Capacity|Cost\nOslo-Bon|1|5"}, '"Modules", row 2, column A (Lane): unknown edge'),
        (
            {"Rules": "Rule|Sum|Edges|Max\nr|cost|Oslo-Bonn, Oslo-Bern|5"},
            '"Rules", row 2, column C (Edges): unknown edge',
        ),
        (
            {"Settings": "Setting|Value\nsurvive.edges|all\nsurvive.share|2"},
            '"Settings", row 3, column B (Value): must be at most 1',
        ),
        (
            {"Overrides": "Scenario|Node|Availability\ns|Bonn|50"},
            "column C (Availability): must be at most 1",
        ),
        ({"Supplies": "Product|Node\noil|Bern"}, '"Supplies", row 2, column B (Node): unknown node'),
        ({"History": "Month|Product|Demand\nJan|slat|5"}, "column B (Product): unknown commodity"),
    ],
)
def test_a_bad_value_gets_its_cell_and_cause(sheets, said):
    assert said in refusal(read, sheets)


def test_too_many_lanes_are_refused_before_any_is_made():
    many = {
        name: "\n".join([head, *(f"{name}{n}|0|1|1" for n in range(400))])
        for name, head in (("Depots", "Site|Lat|Lon|Fixed cost"), ("Stores", "Site|Lat|Lon|Demand"))
    }
    assert "160,000 lanes" in faults_of(lambda: read_files(many, **RATE), kind=LimitError)[0].detail


def test_a_rate_gives_lanes_to_json_that_has_none():
    nodes = [{"id": 1, "x": 0, "y": 0, "group": "depot"}, {"id": 2, "x": 1, "y": 0, "group": "store"}]
    document = {"nodes": nodes, "commodities": [{"id": "k", "product": "tea", "destination": 2, "demand": 1}]}
    loaded = read_upload({"net.json": json.dumps(document).encode()}, hints=Hints(settings=RATE))
    assert by_id(loaded.document["edges"], "unit_cost") == {"1-2": pytest.approx(DEGREE / 10)}
