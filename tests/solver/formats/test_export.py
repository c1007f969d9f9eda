import csv
import io
import json
import zipfile

import pytest
from python_calamine import CalamineWorkbook

from solver.formats.geojson import to_geojson
from solver.formats.solution_tables import solution_tables
from solver.formats.table import Table, to_csv, to_workbook
from solver.model.solution import Bottleneck, Diagnosis, ScenarioCost, ScenarioDiagnosis, Shortfall, Solution
from tests.solver.formats.support import faults_of

INSTANCE = {
    "nodes": [{"id": 1, "x": 4, "y": 50}, {"id": "b", "x": 6, "y": 52}, "c"],
    "edges": [
        {"id": 7, "source": 1, "target": "b", "fixed_cost": 5, "capacity": 10},
        {"id": "unbuilt", "source": 1, "target": "c", "fixed_cost": 9},
    ],
}
SOLUTION = Solution(
    "feasible", "time_limit", 1, 9.5, design=("7",), scenarios=(ScenarioCost("wet", 1, 4.5, 0),)
).to_document()
FLOWS = [
    {
        "scenario": name,
        "paths": [{"commodity": "salt", "amount": load, "edges": ["7"], "nodes": ["1", "b"]}],
        "edges": [{"id": "7", "load": load, "capacity": 10, "utilisation": load / 10}],
        "unmet": [],
    }
    for name, load in (("wet", 8), ("dry", 2))
]
FORMULAS = ["=SUM(A1)", "+1", "-1", "@a", "\t=1", " =1", "{=1}", "http://localhost/"]


def rows_by_table(*documents):
    return {table.name: table.rows for table in solution_tables(*documents)}


def test_tables_of_a_solution():
    tables = rows_by_table(SOLUTION, FLOWS, INSTANCE)
    assert tables["design"] == [["7", "1", "b", "candidate", 5, 10, 8, 0.8]]
    assert dict(tables["summary"])["objective"] == 9.5
    assert tables["scenarios"] == [["wet", 1, 4.5, 0, *[None] * 4]]
    assert tables["loads"][1] == ["dry", "7", 2, 10, 0.2]
    assert tables["paths"][0] == ["wet", "salt", 8, "1 > b", "7"]


def test_tables_of_a_diagnosis():
    short = ScenarioDiagnosis("wet", 2, (Shortfall("salt", 12, 2),), (Bottleneck("7", 10),), ())
    tables = rows_by_table(
        Solution("infeasible", "infeasible", 1, diagnosis=Diagnosis("Too wet.", (short,))).to_document()
    )
    assert (tables["design"], dict(tables["summary"])["diagnosis"]) == ([], "Too wet.")
    assert (tables["shortfalls"], tables["bottlenecks"]) == ([["wet", "salt", 12, 2]], [["wet", "7", 10]])


def test_text_is_no_formula_in_csv():
    data = to_csv(Table("t", ("id", "x"), [(text, -1.5) for text in FORMULAS]))
    _, *rows = csv.reader(io.StringIO(data.decode("utf-8-sig")))
    assert rows[0] == ["'=SUM(A1)", "-1.5"]
    assert not any(text.strip().startswith(tuple("=+-@")) for text, _ in rows)


def test_text_is_no_formula_or_link_in_a_workbook():
    data = to_workbook([Table("t", ("id", "x"), [(text, 0.1 + 0.2) for text in FORMULAS])])
    assert CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name("t").to_python()[1] == [
        "=SUM(A1)",
        0.1 + 0.2,
    ]
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        sheet = archive.read("xl/worksheets/sheet1.xml")
    assert b"<f" not in sheet
    assert b"hyperlink" not in sheet


def test_text_too_long_for_a_cell_is_refused_not_cut():
    assert "too small" in faults_of(to_workbook, [Table("t", ("id",), [("x" * 40_000,)])])[0].detail


def test_geojson():
    line, *points = json.loads(to_geojson(SOLUTION, FLOWS, INSTANCE))["features"]
    assert line["geometry"] == {"type": "LineString", "coordinates": [[4, 50], [6, 52]]}
    assert (line["properties"]["id"], line["properties"]["peak_load"]) == ("7", 8)
    assert [point["properties"]["id"] for point in points] == ["1", "b"]


def test_a_line_is_cut_at_the_antimeridian():
    pacific = INSTANCE | {"nodes": [{"id": 1, "x": 170, "y": 0}, {"id": "b", "x": -150, "y": 40}]}
    line = json.loads(to_geojson(SOLUTION, (), pacific))["features"][0]["geometry"]
    assert line["coordinates"] == [[[170, 0], [180, 10]], [[-180, 10], [-150, 40]]]


@pytest.mark.parametrize("nodes", [[1, "b"], [{"id": 1, "x": 500, "y": 0}]])
def test_geojson_needs_longitudes_and_latitudes(nodes):
    assert "longitude" in faults_of(to_geojson, SOLUTION, (), INSTANCE | {"nodes": nodes})[0].detail
