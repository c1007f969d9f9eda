"""Workbooks in the .xls and .ods formats, and files that are too large."""

import io
from datetime import date

import pytest
import xlwt

from solver.formats.errors import LimitError, UnreadableError
from solver.formats.files import Hints, read_instance, read_upload
from solver.formats.limits import Limits
from tests.solver.formats.sheets.books import DEMAND, LANES, read, refusal, rows
from tests.solver.formats.support import faults_of, workbook, zipped

SPACES = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text"))


def xls(touch_up=lambda lanes: None):
    book, data = xlwt.Workbook(), io.BytesIO()
    for name, text in (("Lanes", LANES), ("Demand", DEMAND)):
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for line, row in enumerate(rows(text)):
            for column, cell in enumerate(row):
                sheet.write(line, column, cell)
    touch_up(book.get_sheet(0))
    book.save(data)
    return {"plan.xls": data.getvalue()}


def ods_cell(value, kind="float", shown="", more=""):
    if isinstance(value, str):
        return (
            f'<table:table-cell office:value-type="string" {more}><text:p>{value}</text:p></table:table-cell>'
        )
    text = f"<text:p>{shown or f'{value:g}'}</text:p>"
    return f'<table:table-cell office:value-type="{kind}" office:value="{value}">{text}</table:table-cell>'


def ods(*cells, row=""):
    """The usual sheets, with one more row of lanes, and the blank million that a spreadsheet saves."""
    blank = '<table:table-cell table:number-columns-repeated="16384"/>'
    last = f"<table:table-row {row}>{''.join(cells)}</table:table-row>"
    last += f'<table:table-row table:number-rows-repeated="1048000">{blank}</table:table-row>'
    tables = ""
    for name, text, end in (("Lanes", LANES, last), ("Demand", DEMAND, "")):
        body = "".join(
            f"<table:table-row>{''.join(map(ods_cell, each))}</table:table-row>" for each in rows(text)
        )
        tables += f'<table:table table:name="{name}">{body}{end}</table:table>'
    return {"plan.ods": zipped({"content.xml": f"<office:document {SPACES}>{tables}</office:document>"})}


@pytest.mark.parametrize("files", [xls(), ods(), {"plan.xlsx": xls()["plan.xls"]}])
def test_any_format_gives_the_same(files):
    loaded = read_upload(files)
    assert (loaded.document, loaded.warnings) == (read().document, ())


def test_the_formats_and_hidden_rows_of_an_xls_file():
    def postal_code(lanes):
        lanes.write(1, 1, 1067, xlwt.easyxf(num_format_str="00000"))
        lanes.row(1).hidden = True

    loaded = read_upload(xls(postal_code))
    assert (loaded.instance.node_ids[1], "hidden, but read: row 2" in loaded.warnings[0]) == ("01067", True)
    for value, code, said in ((0.5, "0%", "percentage"), (date(2030, 1, 2), "d-mmm", "a date")):
        files = xls(lambda lanes: lanes.write(1, 2, value, xlwt.easyxf(num_format_str=code)))  # noqa: B023
        assert said in refusal(read_upload, files)


def test_the_formats_and_hidden_rows_of_an_ods_file():
    start = ods_cell("Oslo"), ods_cell(1067, shown="01067")
    loaded = read_upload(ods(*start, *[ods_cell(1)] * 3, row='table:visibility="collapse"'))
    assert (loaded.instance.node_ids[-1], "hidden, but read: row 5" in loaded.warnings[0]) == ("01067", True)
    assert "percentage" in refusal(read_upload, ods(*start, ods_cell(0.5, "percentage", "50%"), ods_cell(1)))
    money = ods_cell(1), ods_cell(1, "currency", "1 €"), ods_cell(2, "currency", "£2")
    assert "several currencies" in refusal(read_upload, ods(*start, *money))


def test_repeats_in_an_ods_file_are_counted_before_they_are_made():
    cell = ods_cell("x", more='table:number-columns-repeated="16000"')
    files = ods(cell, row='table:number-rows-repeated="1000000"')
    assert "max_cells" in faults_of(read_upload, files, kind=LimitError)[0].detail


@pytest.mark.parametrize("files", [xls(), ods()])
def test_a_truncated_file_is_refused(files):
    assert faults_of(read_upload, {name: data[:300] for name, data in files.items()}, kind=UnreadableError)


@pytest.mark.parametrize(
    ("header", "row", "limit"),
    [
        ("From,To,Fixed cost", "a,n{},1", "max_edges"),
        ("Scenario,Product,Demand", "s{},salt,1", "max_scenarios"),
    ],
)
def test_a_file_past_a_limit_is_refused_before_its_end(header, row, limit):
    lines = [header, *map(row.format, range(3000)), '"never closed']
    files = {"table.csv": "\n".join(lines).encode()}
    assert limit in faults_of(read_upload, files, Limits(**{limit: 10}), kind=LimitError)[0].detail


def test_a_sheet_far_past_a_limit_is_refused_by_its_count_of_rows():
    files = {"plan.xlsx": workbook({"Lanes": [["From", "To", "Fixed cost"], *[["a", "b", 1]] * 2100]})}
    assert (
        "2,020 rows or more" in faults_of(read_upload, files, Limits(max_edges=10), kind=LimitError)[0].detail
    )


def test_a_folder_of_workbooks_and_csv_files(tmp_path):
    (tmp_path / "lanes.xlsx").write_bytes(workbook({"Sheet1": rows(LANES)}))
    (tmp_path / "book.xlsx").write_bytes(workbook({"Demand": rows(DEMAND)}))
    (tmp_path / "README.txt").write_text("Ask the planning team.")
    assert read_instance(tmp_path).document == read().document

    assert read_instance(tmp_path, hints=Hints(ignore=["Product"])).instance.commodity_ids[0] == "Oslo-Rome"

    (tmp_path / "demand.csv").write_text(DEMAND.replace("|", ","))
    loaded = read_instance(tmp_path)
    assert (loaded.document, '"book.xlsx"' in loaded.warnings[0]) == (read().document, True)
