"""The rows of a table as records, each cell read as its column requires."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from solver.formats.cell_text import ROUNDED_ID, SHEET_ERROR, WHOLE_WITH_FRACTION, trim, unescape
from solver.formats.errors import Faults, InputError, shown
from solver.formats.json_text import parse_json
from solver.formats.limits import Limits
from solver.formats.sheets.grid import Unusable
from solver.formats.sheets.headers import Sheet, is_blank
from solver.formats.sheets.layout import ID_COLUMNS, NUMBER_COLUMNS, UNLIMITED
from solver.formats.sheets.numbers import Mark, parse_number

_UNLIMITED_WORDS = {UNLIMITED, "inf", "infinite", "infinity", "∞", "no limit"}
_STATUS_WORDS = {"existing": "required", "optional": "candidate"}


@dataclass(frozen=True)
class Row:
    sheet: Sheet
    line: int
    values: dict[str, Any]  # None where the cell is faulty; no key where it is blank

    def place(self, key: str | None = None) -> str:
        return self.sheet.place(self.line, key)


@dataclass
class CellReader:
    """Faults are noted under their place, in the stead of a pointer."""

    limits: Limits
    faults: Faults
    warnings: list[str]
    dotted: set[str] = field(default_factory=set)  # the tables with ids such as 7.1, where 7.0 is meant

    def rows(self, sheet: Sheet, mark: Mark | None) -> Iterator[Row]:
        header = sheet.grid.rows[sheet.header_row]
        width = max(column for column, cell in enumerate(header) if not is_blank(cell)) + 1
        unnamed = [column for column, cell in enumerate(header) if is_blank(cell)]
        has_unnamed_values = False
        for line, cells in data_rows(sheet):
            if sheet.grid.delimiter and not all(map(is_blank, cells[width:])):
                cause = (
                    f"has more cells than the header; a value with {shown(sheet.grid.delimiter)} needs quotes"
                )
                self.faults.add(sheet.place(line), cause)
            has_unnamed_values |= any(not is_blank(cells[at]) for at in unnamed if at < len(cells))
            values = {}
            for key, column in sheet.columns.items():
                if column < len(cells) and not is_blank(cells[column]):
                    try:
                        values[key] = self._value(cells[column], key, sheet, mark)
                    except ValueError as error:
                        self.faults.add(sheet.place(line, key), str(error))
                        values[key] = None
            if values:
                yield Row(sheet, line, values)
        if has_unnamed_values:
            self.warnings.append(f"{sheet.grid.place}: values in columns with no header were ignored.")

    def metadata(self, text: str) -> Any:
        try:
            # In the document, it will stand up to three levels down.
            limits = replace(self.limits, max_nesting=self.limits.max_nesting - 3)
            return parse_json(text.encode(errors="backslashreplace"), limits)
        except InputError as error:
            raise ValueError(f'must be a JSON object, such as {{"owner": "north"}}: {error}') from None

    def _value(self, cell: Any, key: str, sheet: Sheet, mark: Mark | None) -> Any:
        if isinstance(cell, str):
            cell = trim(cell)
            if SHEET_ERROR.fullmatch(cell):
                raise ValueError(f"holds the error {cell}")
        elif isinstance(cell, Unusable):
            raise ValueError(cell.cause)
        elif isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
            raise ValueError(
                f"holds a date or time ({cell}); format the cell as text or a number and retype it"
            )
        if key in NUMBER_COLUMNS:
            return _number(cell, key, sheet, mark)
        if key in ID_COLUMNS:
            return _id(cell, (ID_COLUMNS[key] or sheet.kind) in self.dotted)
        text = _text(cell)
        if key == "status":
            return _STATUS_WORDS.get(text.casefold(), text.casefold())
        return self.metadata(text) if key == "metadata" else text


def data_rows(sheet: Sheet) -> Iterator[tuple[int, list[Any]]]:
    """The rows below the header, but for repeats of it."""
    rows, header = sheet.grid.rows, sheet.grid.rows[sheet.header_row]
    lines = range(sheet.header_row + 1, len(rows))
    return ((line, rows[line]) for line in lines if len(sheet.columns) < 2 or rows[line] != header)


def _text(cell: Any) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    return unescape(cell) if isinstance(cell, str) else repr(cell).removesuffix(".0")


def _id(cell: Any, dotted: bool) -> str:
    if not isinstance(cell, str):
        if abs(cell) >= 1e15:
            raise ValueError(
                "is a number too long for a spreadsheet to keep; format it as text and retype it"
            )
    elif not dotted and (whole := WHOLE_WITH_FRACTION.fullmatch(cell)):
        return whole[1]
    elif ROUNDED_ID.fullmatch(cell):
        raise ValueError(
            f"{shown(cell)} is an id that a spreadsheet has rounded; format it as text and retype it"
        )
    return _text(cell)


def _number(cell: Any, key: str, sheet: Sheet, mark: Mark | None) -> int | float | str:
    if isinstance(cell, bool):
        raise ValueError(f"must be a number, not {_text(cell)}")
    if not isinstance(cell, str) or (cell.isascii() and cell.isdigit()):
        number = float(cell)
    elif key == "capacity" and cell.casefold() in _UNLIMITED_WORDS:
        return UNLIMITED
    else:
        number = parse_number(cell, mark)
        if "%" in cell and key != "probability":
            raise ValueError(
                f"{shown(cell)} is a percentage, which only a probability may be; give the amount"
            )
        if "%" in cell:
            number = from_percent(number)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def from_percent(number: float) -> float:
    return float(Decimal(repr(number)).scaleb(-2))  # 0.7 / 100 is not 0.007
