import zipfile

import pytest

from solver.formats.errors import LimitError, UnreadableError
from solver.formats.files import read_upload
from solver.formats.limits import Limits
from solver.formats.sheets.numbers import parse_number
from tests.solver.formats.support import faults_of, zipped

HEADER = "id,source,target,capacity,fixed_cost,unit_cost\n"
CLEAN = {
    "edges.csv": HEADER + "7,Köln,Genève,1200,25000.5,1.25\n8,Genève,Lyon,,300,2\n",
    "commodities.csv": "id,origin,destination,demand\nsalt,Köln,Lyon,10\ntea,Lyon,Köln,3\n",
    "scenarios.csv": "id,probability\nlow,0.993\nhigh,0.007\n",
    "overrides.csv": "scenario,edge,commodity,demand,capacity\nhigh,,salt,20,\nhigh,7,,,0\n",
}


def encoded(changes=(), encoding="utf-8"):
    return {name: text.encode(encoding) for name, text in (CLEAN | dict(changes)).items() if text is not None}


def read(changes=(), encoding="utf-8"):
    return read_upload(encoded(changes, encoding))


def edges(*replacements):
    text = CLEAN["edges.csv"]
    for old, new in zip(replacements[::2], replacements[1::2], strict=True):
        text = text.replace(old, new)
    return {"edges.csv": text}


def test_clean_files():
    loaded = read()
    assert loaded.warnings == ()
    assert loaded.document["nodes"] == ["Köln", "Genève", "Lyon"]
    assert loaded.instance.fixed_cost.tolist() == [25000.5, 300]
    assert loaded.instance.capacity.tolist() == [[1200, float("inf")], [0, float("inf")]]
    assert loaded.instance.demand.tolist() == [[10, 3], [20, 3]]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(encoding):
    assert read(encoding=encoding).document == read().document


@pytest.mark.parametrize(
    "changes",
    [
        edges("\n", "\r\n"),
        edges("\n", "\r"),
        edges(",", "\t"),
        edges(",", " , "),
        edges(",", ";", ".", ","),
        edges(",", ";", ".", ",", "1200", "1.200", "25000", "25.000"),
        edges(",", ";", "id;", "sep=;\nid;"),
        edges("1200", '"1,200" ', "25000.5", '"$25,000.50"'),
        edges("1200", "1\xa0200", "25000", "25'000", ",,", ",Unlimited,"),
        edges(HEADER, "Link ID, From ,TO,Capacity (t),Fixed Cost,cost per unit\n"),
        edges(HEADER, f"Edges\nPlan for 2030; draft,,\n\n{HEADER},,,,,\n", "\n8", f"\n\n{HEADER}8"),
        edges("7,", "7.0,", "8,", "8.00,"),
        edges("\n", ",,\n"),
        edges("8,Genève", "8,Gene\u0300ve", "300", "３００"),
        {"edges.csv": None, "Sheet1.CSV": CLEAN["edges.csv"]},
        {"commodities.csv": None, "demands.csv": "qty,to,from,id\n10,Lyon,Köln,salt\n3,Köln,Lyon,tea"},
        {"scenarios.csv": "Scenario;Prob\nlow;99,3 %\nhigh;0,7%\n"},
        {"scenarios.csv": "id,probability (%)\nlow,99.3\nhigh,0.7\n"},
        {
            "overrides.csv": None,
            "scenario demand.csv": "scenario,commodity,demand\nhigh,salt,20",
            "outages.csv": "scenario,edge,capacity\nhigh,7.0,0",
        },
    ],
)
def test_as_people_save_them(changes):
    assert read(changes).document == read().document


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        (edges("unit_cost\n", "unit_cost,Owner,name\n"), 'columns were ignored: "Owner", "name"'),
        ({"notes.csv": "see,me\n"}, "notes.csv was not read"),
        ({"backup.csv": CLEAN["edges.csv"]}, "backup.csv was not read"),
        ({"settings.csv": ""}, "settings.csv is empty"),
        ({"costs.csv": "edge,unit_cost\n8,"}, "the first at costs.csv, row 2"),
        ({"map.png": ""}, '"map.png"'),
        ({"scenarios.csv": None, "overrides.csv": "scenario,commodity,demand\na,tea,1"}, "equally likely"),
        (edges("8,Genève", "8,GENÈVE"), "differ only in case"),
    ],
)
def test_what_is_passed_over_or_assumed_is_said(changes, warning):
    (found,) = read(changes).warnings
    assert warning in found


def override(*rows):
    return {"overrides.csv": "\n".join(["scenario,edge,commodity,demand,capacity,unit_cost", *rows])}


@pytest.mark.parametrize(
    ("changes", "place", "cause"),
    [
        (
            edges(",", ";", "1.25", "1.250", ".5", ""),
            "edges.csv, row 2, column F (unit_cost)",
            "1.25 or 1250",
        ),
        (edges("1200", "n/a"), "edges.csv, row 2, column D (capacity)", "not a number"),
        (edges("1200", "#DIV/0!"), "edges.csv, row 2, column D (capacity)", "holds the error"),
        (edges("1200", "80%"), "edges.csv, row 2, column D (capacity)", "percentage"),
        (edges("1200", "-5"), "edges.csv, row 2, column D (capacity)", "negative"),
        (edges("300", ""), "edges.csv, row 3, column E (fixed_cost)", "is required"),
        (edges("1.25", "1,25"), "edges.csv, row 2", "more cells than the header"),
        (edges("8,", "7,"), "edges.csv, row 3, column A (id)", "earlier edge"),
        (edges("8,", "1.23457E+11,"), "edges.csv, row 3, column A (id)", "rounded"),
        (edges("8,", '"8,'), "edges.csv, row 3", "quotation mark"),
        (edges("capacity", "capacty"), "edges.csv, row 1, column D", 'did you mean "capacity"'),
        (edges("capacity", "Capacity 2030"), "edges.csv, row 1, column D", 'did you mean "capacity"'),
        (edges("unit_cost", "capacity"), "edges.csv, row 1, column F", "both mean capacity"),
        (edges("unit_cost", "directed"), "edges.csv, row 1, column F", "--directed"),
        (edges("fixed_cost", "price"), "edges.csv, row 1, column E", "price=MEANING"),
        ({"old edges.csv": CLEAN["edges.csv"]}, "old edges.csv", "--ignore"),
        ({"scenarios.csv": "id,probability\nlow,0.5\nhigh,0.2"}, "scenarios.csv", "sum to 1"),
        (
            {"settings.csv": "setting,value\ndirected,maybe"},
            "settings.csv, row 2, column B (value)",
            "true or",
        ),
        (override("hihg,,salt,1"), "overrides.csv, row 2, column A (scenario)", 'did you mean "high"'),
        (override(",,salt,1"), "overrides.csv, row 2, column A (scenario)", "is required"),
        (override("high,,,1"), "overrides.csv, row 2, column C (commodity)", "is required"),
        (override("high,7,salt,,1"), "overrides.csv, row 2, column E (capacity)", "not by commodity"),
        (override("high,,salt,1", "high,,salt,2"), "overrides.csv, row 3, column D (demand)", "earlier row"),
        (
            {"costs.csv": "edge,unit_cost\n8,3"},
            "costs.csv, row 2, column B (unit_cost)",
            "edges table gives 2",
        ),
    ],
)
def test_faults_name_file_row_and_column(changes, place, cause):
    (fault,) = faults_of(read, changes)
    assert fault.detail.startswith(f"{place}: ")
    assert cause in fault.detail


def test_faults_in_cells_and_in_the_model_come_together():
    faults = faults_of(read, edges("1200", "lots", "300", "-1") | override("high,9,,,1"))
    assert len(faults) == 3


def test_a_missing_table_and_mixed_currencies_are_refused():
    assert "no table of commodities" in faults_of(read, {"commodities.csv": None})[0].detail
    assert "several currencies" in faults_of(read, edges("300", "€300", "25000", "$25000"))[0].detail


@pytest.mark.parametrize(("decimal", "cost"), [("point", 1.25), ("comma", 1250)])
def test_a_setting_decides_an_ambiguous_number(decimal, cost):
    changes = edges(",", ";", "1.25", "1.250", ".5", "") | {
        "settings.csv": f"setting;value\ndecimal;{decimal}"
    }
    assert read(changes).document["edges"][0]["unit_cost"] == cost


def test_a_commoditys_own_cost_wins_over_the_one_for_all():
    changes = override("high,7,tea,,,9", "high,7,,,,5") | {"costs.csv": "edge,commodity,unit_cost\n8,salt,4"}
    assert read(changes).instance.unit_cost[:, :, 0].tolist() == [[[1.25, 1.25], [4, 2]], [[5, 9], [4, 2]]]


def test_ids_come_from_the_ends_when_there_is_no_column_for_them():
    changes = edges("id,", "", "7,", "", "8,", "") | {"overrides.csv": None}
    assert read(changes).instance.edge_ids == ("Köln-Genève", "Genève-Lyon")


def test_a_zero_fraction_is_meant_among_other_fractions():
    assert read(edges("7,", "7.0,", "8,", "7.1,") | {"overrides.csv": None}).instance.edge_ids == (
        "7.0",
        "7.1",
    )


@pytest.mark.parametrize(
    ("text", "value"),
    [("0,125", 0.125), ("1.234.567", 1234567), ("12,34,567", 1234567), ("1,5E+3", 1500), ("−3", -3)],
)
def test_numbers_with_one_reading(text, value):
    assert parse_number(text, None) == value


@pytest.mark.parametrize("text", ["1,2,3", "1 2", "1_000", "nan", "5k", "(5)", "1.2.2030"])
def test_texts_that_are_no_numbers(text):
    with pytest.raises(ValueError, match="not a number"):
        parse_number(text, "point")


def test_a_zip_may_hold_a_folder_and_litter():
    files = {f"plan/{name}": data for name, data in encoded().items()} | {"__MACOSX/plan/._edges.csv": b"\0"}
    loaded = read_upload({"plan.zip": zipped(files)})
    assert (loaded.document, loaded.warnings) == (read().document, ())


def test_limits_hold_after_unpacking():
    packed = {"plan.zip": zipped(encoded(edges("\n8", "\n" * 50_000 + "8")))}
    for limits, name in ((Limits(max_bytes=10_000), "max_bytes"), (Limits(max_cells=10_000), "max_cells")):
        assert name in faults_of(read_upload, packed, limits, kind=LimitError)[0].detail
    assert "max_edges" in faults_of(read_upload, packed, Limits(max_edges=1), kind=LimitError)[0].detail


@pytest.mark.parametrize(
    "files",
    [
        {},
        {"a.pdf": b"%PDF"},
        {"a.zip": b"text"},
        {"a.zip": zipped({})},
        {"a.zip": zipped({"b.zip": zipped(encoded())})},
        {"a.zip": zipped(encoded(), zipfile.ZIP_BZIP2)},
        {"a.xlsx": zipped(encoded())},
        {"edges.csv": b"\0\1\2\3\4"},
    ],
)
def test_unreadable_uploads(files):
    assert faults_of(read_upload, files, kind=UnreadableError)
