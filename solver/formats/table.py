"""Tables, and the workbooks and CSV files that hold them."""

import codecs
import csv
import io
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from solver.formats.cell_text import escape
from solver.formats.errors import InputError, listed, shown
from solver.formats.saving import save, save_all
from solver.formats.workbook_charts import add_chart

Cell = str | int | float | bool | None

MEDIA_TYPES = {
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".zip": "application/zip",
    ".csv": "text/csv; charset=utf-8",
    ".html": "text/html; charset=utf-8",
    ".geojson": "application/geo+json",
}
SHEET_ROWS = 2**20 - 1  # below the header
_CELL_LENGTH = 2**15 - 1
_NO_DATE = datetime(2000, 1, 1)  # so that equal tables give equal bytes
_OF_EVERY_ANSWER = dict.fromkeys(("summary", "answer"), ("figure", "value"))  # it has one of them, or both


@dataclass(frozen=True)
class Table:
    """`name` is ours, not a user's: it becomes the name of a sheet or a file."""

    name: str
    columns: tuple[str, ...]
    rows: Sequence[Sequence[Cell]]

    @classmethod
    def of(cls, name: str, columns: Sequence[str], records: Iterable[Mapping[str, Any]]) -> "Table":
        return cls(name, tuple(columns), [[record.get(key) for key in columns] for record in records])


def to_csv(table: Table) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel takes it for a code page."""
    text = io.StringIO()
    rows = (table.columns, *table.rows)
    csv.writer(text).writerows(
        [escape(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    return text.getvalue().encode("utf-8-sig")


def to_csv_zip(tables: Iterable[Table]) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for table in tables:
            member = zipfile.ZipInfo(f"{table.name}.csv")
            member.external_attr = 0o644 << 16
            archive.writestr(member, to_csv(table), zipfile.ZIP_DEFLATED)
    return data.getvalue()


def to_workbook(tables: Iterable[Table]) -> bytes:
    """A sheet for each table. One too long for a sheet goes on in `name 2` and so on."""
    import xlsxwriter

    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        book.set_properties({"created": _NO_DATE})
        bold = book.add_format({"bold": True, "bottom": 1})
        for table in tables:
            for page, start in enumerate(range(0, max(len(table.rows), 1), SHEET_ROWS), 1):
                sheet = book.add_worksheet(table.name if page == 1 else f"{table.name} {page}")
                _fill(sheet, table.columns, table.rows[start : start + SHEET_ROWS], bold)
                add_chart(book, sheet, table.columns, table.rows)
    return data.getvalue()


def write_tables(tables: Sequence[Table], path: Path) -> None:
    """By extension: a workbook, a zip of CSV files, the first table as CSV, or (none) a folder of them."""
    suffix = table_suffix(path)
    if suffix == ".csv":
        save(path, to_csv(tables[0]))
    elif suffix:
        save(path, to_workbook(tables) if suffix == ".xlsx" else to_csv_zip(tables))
    else:
        check_folder(tables, path)
        path.mkdir(exist_ok=True)
        save_all({path / f"{table.name}.csv": to_csv(table) for table in tables})


def check_folder(tables: Sequence[Table], folder: Path) -> None:
    """Nobody has named the files in a folder, so only those that we wrote are replaced.

    Columns differ between questions and releases. So one table with just our header vouches for the others.
    """
    headers = {table.name: table.columns for table in tables}
    if headers.keys() & _OF_EVERY_ANSWER.keys():
        headers |= _OF_EVERY_ANSWER
    is_earlier_export = any(
        _starts_with(folder / f"{name}.csv", to_csv(Table(name, columns, ())))
        for name, columns in headers.items()
    )
    files = [file for table in tables if (file := folder / f"{table.name}.csv").is_file()]
    if others := [
        file.name for file in files if not (is_earlier_export and _starts_with(file, codecs.BOM_UTF8))
    ]:
        raise InputError(
            f"{folder}: writing there would replace {listed(others)}, which no export of this kind has left; "
            "name another folder, or move them away"
        )


def _starts_with(file: Path, start: bytes) -> bool:
    if not file.is_file():
        return False
    with file.open("rb") as stream:
        return stream.read(len(start)) == start


def table_suffix(path: Path) -> str:
    """The format that a path asks for: empty for a folder."""
    suffix = "" if path.is_dir() else path.suffix.lower()
    if suffix not in ("", ".xlsx", ".zip", ".csv"):
        raise InputError(f"{path}: cannot write a {suffix} file")
    return suffix


class _AllDigits(float):
    """XlsxWriter formats a number to 16 digits, one short of what a double can need."""

    def __format__(self, spec: str) -> str:
        return repr(float(self)).removesuffix(".0")


def _fill(sheet: Any, columns: Sequence[str], rows: Sequence[Sequence[Cell]], bold: Any) -> None:
    sheet.freeze_panes(1, 0)
    for column, header in enumerate(columns):
        sheet.write_string(0, column, header, bold)
        widest = max(len(str(row[column])) for row in (columns, *rows[:100]))
        sheet.set_column(column, column, min(max(widest, 8) + 2, 100))
    for line, row in enumerate(rows, 1):
        for column, cell in enumerate(row):
            if isinstance(cell, str):
                text = escape(cell, formulas=False)
                if len(text) > _CELL_LENGTH:
                    raise InputError(f"a workbook's cell is too small for {shown(cell)}; use CSV or JSON")
                sheet.write_string(line, column, text)
            elif isinstance(cell, bool):
                sheet.write_boolean(line, column, cell)
            elif cell is not None:
                sheet.write_number(line, column, _AllDigits(cell))
