import io
import random
import zipfile
from datetime import date

import pytest

from solver.formats.errors import InputError, LimitError
from solver.formats.files import read_upload
from solver.formats.limits import Limits
from tests.solver.formats.support import faults_of, workbook, zipped

SHEETS = {
    "Links ": [
        ["Our network"],
        [],
        ["", "ID", "From", "To", "Capacity", "Fixed cost"],
        ["", 7, 1, 2, 50, "1,200.5"],
        ["", "8", "2", 3.0, None, 20],
    ],
    "Commodities": [["id", "origin", "destination", "demand"], ["salt", 1, 3, 2.125]],
    "Empty": [],
}


def read(touch_up=lambda book, sheets: None, limits=None):
    return read_upload({"plan.xlsx": workbook(SHEETS, touch_up)}, limits or Limits())


def test_a_planners_workbook():
    loaded = read(lambda book, sheets: sheets["Links "].write_formula("F5", "=4*5", None, 20))
    instance = loaded.instance
    assert (instance.node_ids, instance.edge_ids, loaded.warnings) == (("1", "2", "3"), ("7", "8"), ())
    assert (instance.fixed_cost.tolist(), instance.demand.tolist()) == ([1200.5, 20], [[2.125]])


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (lambda book, sheet: sheet.write_formula("E5", "=1/0", None, "#DIV/0!"), "holds the error #DIV/0!"),
        (lambda book, sheet: sheet.write_formula("E5", "=E4", None, ""), "no saved value"),
        (
            lambda book, sheet: sheet.write("E5", date(2030, 1, 2), book.add_format({"num_format": 14})),
            "a date",
        ),
        (lambda book, sheet: sheet.write("E5", True), "not TRUE"),
    ],
)
def test_a_cell_that_is_no_number_is_not_taken_for_unlimited(write, cause):
    (fault,) = faults_of(read, lambda book, sheets: write(book, sheets["Links "]))
    assert fault.detail.startswith('plan.xlsx, sheet "Links ", row 5, column E (Capacity): ')
    assert cause in fault.detail


def test_a_merged_cell_holds_for_all_its_rows():
    loaded = read(lambda book, sheets: sheets["Links "].merge_range("E4:E5", 50))
    assert loaded.instance.capacity.tolist() == [[50, 50]]


@pytest.mark.parametrize(("sheet", "said"), [("Empty", '"Empty" was not read'), ("Links ", 'XFD1048576 "1"')])
def test_a_far_stray_cell_is_just_one_cell(sheet, said):
    loaded = read(lambda book, sheets: sheets[sheet].write("XFD1048576", 1), Limits(max_cells=50))
    assert (loaded.document, said in loaded.warnings[0]) == (read().document, True)


def test_far_formatting_alone_is_harmless():
    loaded = read(
        lambda book, sheets: sheets["Links "].write_blank("XFD1048576", None, book.add_format({"bold": 1}))
    )
    assert loaded.instance.num_edges == 2


def test_a_shared_string_counts_each_time_it_is_used():
    def repeat(book, sheets):
        sheets["Empty"].write_column(0, 0, ["x" * 10_000] * 100)

    assert "bytes of text" in faults_of(read, repeat, Limits(max_bytes=100_000), kind=LimitError)[0].detail


def test_a_damaged_workbook_is_read_or_refused():
    data = workbook(SHEETS)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    rng = random.Random(0)

    def damaged(content):
        at = rng.randrange(len(content))
        return content[:at] + bytes([rng.choice(b'9A<"\0\xff')]) + content[at + 1 :]

    refused = 0
    for name in [*parts] * 15:
        for file in (damaged(data), zipped(parts | {name: damaged(parts[name])})):
            try:
                read_upload({"plan.xlsx": file})
            except InputError:
                refused += 1
    assert refused > 50
