"""What could change the answer is refused or pointed out, and a hint settles it."""

import re
import shlex

import pytest

from solver.formats.files import Hints, read_upload
from tests.solver.formats.sheets.books import DEMAND, LANES, SCENARIOS, read, refusal


def with_column(header, *cells, gap=""):
    return {
        "Lanes": "\n".join(
            f"{line}|{gap}{cell}" for line, cell in zip(LANES.split("\n"), (header, *cells), strict=True)
        )
    }


def formatted(sheet, **cells):
    def touch_up(book, sheets):
        for reference, (value, code) in cells.items():
            sheets[sheet].write(reference, value, book.add_format({"num_format": code}))

    return touch_up


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        (with_column("Toll", 5, 0, 2), 'row 1, column F: "Toll" holds numbers'),
        (with_column("Toll", 5, "tbd", "tbd"), '"Toll" holds numbers'),
        (with_column("", 5, 0, 2), "column F: a column with no header"),
        (with_column("Toll", 5, 0, 2, gap="|"), "G2:G4"),
        (with_column("Cost", 5, 0, 2), "both mean unit_cost"),
        (with_column("Approved", "yes", "no", "yes"), "yes or no"),
        (with_column("Direction", "one-way", "both", "both"), "--directed"),
        (with_column("Low", 5, 0, 2) | {"Scenarios": None}, '"Low" holds numbers'),
        ({"Lanes": f"{LANES}\n\nDe|Vers|Prix\nOslo|Bern|7\nBern|Rome|8"}, "A7:C8"),
        ({"Lanes": f"{LANES}\n\nExtra\n|A|B\nA|1|2\nB|3|4"}, "names no nodes"),
        ({"Tolls": "From|To|Toll\nOslo|Bonn|3"}, "looks like edges"),
        ({"Lanes 2029": LANES.replace("100", "90")}, "another version"),
        ({"Demand 2029": DEMAND}, "another version"),
        ({"Table": "|Oslo|Bonn\nOslo|0|2\nBonn|2|0"}, "nothing says what its numbers are"),
        ({"More demand": "Client|Cible|Besoin\nOslo|Rome|3"}, "names nothing"),
        ({"Lanes": LANES + "\nOslo|Rome|20|500|4"}, "the same as row 4"),
        ({"More lanes": "De|Vers|Prix\nOslo|Rome|3"}, "the header lacks source and target"),
        (with_column("State", "open", "closed", "open"), "what may be used"),
        (with_column("Currency", "EUR", "usd", "EUR"), "several currencies"),
        (with_column("Unit", "t", "kg", "t"), "several units"),
        ({"Lanes": f"{LANES}\n\nLast year\nFrom|To|Fixed cost\nOslo|Bern|1"}, 'under "Last year"'),
        ({"Lanes": f"{LANES}\nDo not use\nOslo|Bern|1|1|1"}, "may rule out"),
        ({"Extra": "Lane|Toll\nOslo-Bonn|5"}, '"Toll" holds numbers'),
        ({"Settings": "Growth|0.05"}, "a tenth more is 1.1"),
        ({"Settings": "Setting|Value\nFuel surcharge|0.08"}, "unknown setting"),
    ],
)
def test_a_refusal_names_the_place_and_the_flag_that_settles_it(changes, said):
    message = refusal(read, changes)
    assert said in message
    ignored = [shlex.split(name)[0] for name in re.findall(r"--ignore ('[^']+')", message)]
    assert read(changes, ignore=ignored).document == read().document


@pytest.mark.parametrize(
    ("changes", "hints"),
    [
        ({"Lanes": LANES.replace("Unit cost", "Tariff")}, ["tariff=unit_cost"]),
        ({"Lanes": LANES.replace("Unit cost", "")}, ["Lanes!E=unit cost"]),
        ({"Lanes": LANES.replace("From|To", "De|Vers")}, ["De=source", "Lanes!Vers=target"]),
        (
            {
                "Lanes": LANES.replace("Capacity", "Capacity (kg)"),
                "Demand": DEMAND.replace("Demand", "Demand (t)"),
            },
            ["Capacity (kg)=capacity*1"],
        ),
        (
            {"Lanes": re.sub(r"(\d)00", r"0.\1", LANES).replace("Fixed cost", "Fixed cost (k€)")},
            ["Fixed cost (k€)=fixed_cost*1000"],
        ),
        (
            {
                "Lanes": re.sub(r"\|[^|\n]+$", "", LANES, flags=re.MULTILINE),
                "T": "|Bonn|Rome\nOslo|1.5|4\nBonn||2",
            },
            ["T=unit_cost"],
        ),
        ({"Lanes": LANES.rpartition("\n")[0], "Other": "\n".join(LANES.split("\n")[::3])}, ["Other=edges"]),
    ],
)
def test_mapping_a_column_or_a_sheet(changes, hints):
    assert "--map" in refusal(read, changes)
    assert read(changes, map=hints).document == read().document


def test_mapping_columns_to_scenarios():
    changes = {"Demand": "From|To|Dry|Wet\nOslo|Rome|1|2"}
    assert read(changes, map=["Dry=demand:scenario", "Wet=demand:scenario"]).instance.scenario_ids == (
        "Dry",
        "Wet",
    )


@pytest.mark.parametrize(
    ("hints", "said"),
    [
        ({"ignore": ["Lane"]}, '--ignore "Lane" matches no'),
        ({"ignore": ["Lanes!Z9"]}, "matches no"),
        ({"map": ["Toll=unit_cost"]}, "matches no"),
        ({"map": ["Capacity=size"]}, 'no column "size"'),
        ({"map": ["Capacity"]}, "NAME=MEANING"),
        ({"settings": {"directd": "yes"}}, 'did you mean "directed"'),
        ({"settings": {"decimal": "dot"}}, "point or comma"),
    ],
)
def test_a_mistyped_hint_is_refused(hints, said):
    assert said in refusal(read, **hints)


@pytest.mark.parametrize(
    ("changes", "touch_up", "said"),
    [
        ({}, formatted("Demand", D2=(1.2, "0%")), "column D (Demand): is a percentage"),
        ({"Lanes": LANES.replace("Capacity", "Capacity %")}, formatted("Lanes"), "is a percentage"),
        ({"Overrides": "Scenario|Product|Demand\nHigh|salt|+20%"}, formatted("Lanes"), "is a percentage"),
        ({"Overrides": "Scenario|Lane|Capacity %\nHigh|Oslo-Bonn|0.5"}, formatted("Lanes"), "0.5% or 50%"),
        ({"Overrides": "Scenario|Product|Demand growth\nHigh|salt|20%"}, formatted("Lanes"), "not known"),
        ({}, formatted("Lanes", D2=(1, "[$€-407] #,##0"), E3=(2, '0.00 "CHF"')), "several currencies"),
        ({}, formatted("Lanes", D2=(1, '"$"#,##0'), D3=(2, "[$£-809]0")), "several currencies"),
        (
            {"Lanes": LANES.replace("d cost", "d cost (USD)").replace("t cost", "t cost (€)")},
            formatted("Lanes"),
            "currencies",
        ),
        (
            {
                "Lanes": LANES.replace("Fixed", "Annual fixed"),
                "Demand": DEMAND.replace("Demand", "Demand per month"),
            },
            formatted("Lanes"),
            "horizon=12",
        ),
        (
            {"Demand": DEMAND + "\nsalt|Bonn|Rome|5", "Overrides": "Scenario|Product|Demand\nHigh|salt|9"},
            formatted("Lanes"),
            "fits 2 commodities",
        ),
    ],
)
def test_percentages_currencies_and_units(changes, touch_up, said):
    assert said in refusal(read, changes, touch_up)


def test_a_percentage_in_a_scenario_is_a_share_of_the_usual_value():
    sheets = {
        "Scenarios": SCENARIOS,
        "Overrides": "Scenario|Product|Lane|Demand|Capacity %\nHigh|salt\nLow||Oslo-Bonn||50",
    }
    instance = read(sheets, formatted("Overrides", D2=(1.1, "0%"))).instance
    assert (instance.demand[:, 0].tolist(), instance.capacity[:, 0].tolist()) == ([30, 33], [20, 40])


def test_thousands_are_multiplied_out_beside_plain_money():
    text = LANES.replace("Fixed cost|Unit cost", "Fixed cost (kEUR)|Unit cost (€/t)")
    assert read({"Lanes": text}).instance.fixed_cost.tolist() == [100_000, 200_000, 500_000]


def test_an_id_is_what_its_format_shows():
    def touch_up(book, sheets):
        formatted("Lanes", A2=(1067, "00000"), B2=(7, '"DC-"000'))(book, sheets)
        sheets["Demand"].write("A2", "01067")

    sheets = {"Lanes": "From|To|Fixed cost\n||1", "Demand": "From|To|Demand\n|DC-007|1"}
    assert read(sheets, touch_up).instance.node_ids == ("01067", "DC-007")


@pytest.mark.parametrize(
    ("changes", "touch_up", "said"),
    [
        (
            {"Lanes": LANES.replace("|1.5", "")},
            None,
            "row 2, column E (Unit cost) is blank, and was taken for 0",
        ),
        (
            {"Lanes": LANES.replace("|60|", "||")},
            None,
            "row 3, column C (Capacity) is blank, and was taken for unlimited",
        ),
        ({"Lanes": LANES + "\nRome|Oslo|1|1|1"}, None, "--directed"),
        ({"Lanes": LANES + "\nOslo|Bönn|1|1|1"}, None, '"Bonn" and "Bönn"'),
        ({"Lanes": LANES + "\nDC 01|dc-1|1|1|1"}, None, '"DC 01" and "dc-1"'),
        ({"Lanes": LANES + "\nOslo|Rome|1|1|1"}, None, 'the first is "Oslo-Rome-2"'),
        ({"Lanes": "From|To|Cost\nOslo|Rome|1\nBonn|Rome|1"}, None, "per unit of flow"),
        ({"Lanes": "All costs in thousands\n" + LANES}, None, "thousands"),
        ({"Sheet3": "Lane|Product|Unit cost\nOslo-Bonn|tea|1"}, None, '"Sheet3" was read as costs'),
        (
            {},
            lambda book, sheets: sheets["Lanes"].set_row(2, options={"hidden": 1}),
            "hidden, but read: row 3",
        ),
        ({}, lambda book, sheets: sheets["Lanes"].set_column("C:C", options={"hidden": 1}), "read: column C"),
        (
            {},
            lambda book, sheets: sheets["Lanes"].write("A2", "Oslo", book.add_format({"font_strikeout": 1})),
            "struck",
        ),
        ({}, lambda book, sheets: sheets["Demand"].merge_range("D2:D3", 40), "D2:D3"),
        ({}, lambda book, sheets: sheets["Demand"].hide(), '"Demand" is hidden'),
        ({"Demand 2": DEMAND}, lambda book, sheets: sheets["Demand 2"].hide(), "was not read: it is hidden"),
    ],
)
def test_what_is_assumed_is_said(changes, touch_up, said):
    (warning,) = read(changes, touch_up or formatted("Lanes")).warnings
    assert said in warning


def read_csv(lanes, nodes="", **settings):
    files = {"lanes.csv": f"From,To,Fixed cost\n{lanes}", "demand.csv": "From,To,Demand\na,b,5"}
    files |= {"nodes.csv": f"Node,Lat,Lon\n{nodes}"} if nodes else {}
    return read_upload({name: text.encode() for name, text in files.items()}, hints=Hints(settings=settings))


@pytest.mark.parametrize(("cell", "point", "comma"), [("1.500", 1.5, 1500), ('"1,500"', 1500, 1.5)])
def test_neither_a_delimiter_nor_coordinates_settle_the_decimal_mark(cell, point, comma):
    assert "--decimal" in refusal(read_csv, f"a,b,{cell}", "a,50.11,8.68\nb,48.1,11.5")
    for mark, cost in (("point", point), ("comma", comma)):
        loaded = read_csv(f"a,b,{cell}", "a,50.110,8.682\nb,48.1,11.5", decimal=mark)
        assert (loaded.instance.fixed_cost[0], loaded.document["nodes"][0]["y"]) == (cost, 50.11)


def test_another_amount_settles_it():
    assert read_csv("a,b,1.500\nb,c,2.25").instance.fixed_cost.tolist() == [1.5, 2.25]
