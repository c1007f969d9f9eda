"""A sheet or a CSV file as its filled cells, before anything is known of their meaning."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any

from solver.formats.cell_text import SHEET_ERROR
from solver.formats.errors import shown

Cells = dict[int, Any]  # by column, in order; text is trimmed, and a blank cell has no entry
Area = tuple[range, range]  # lines and columns

_FIRST_SHEETS = ("Sheet", "Sheet1", "Tabelle1", "Feuil1", "Hoja1", "Foglio1", "Blad1")


@dataclass(frozen=True)
class Unusable:
    """A cell that holds no value, though it is not empty."""

    cause: str


class Placeholder(float):
    """The number beside a formula that was never calculated. It shows where numbers stand, and no more."""


UNSAVED = Unusable(
    "holds a formula that was not calculated: it has no saved value, or what seems a placeholder; "
    "open the workbook, recalculate it (in LibreOffice with Ctrl+Shift+F9) and save it again"
)


class Flaw(str):
    """The cause that stands in for the text of a cell with no value, as in a header."""


def error_cell(text: str) -> Unusable:
    return Unusable(f"holds the error {text[:20]}".strip())


def flaw_of(cell: Any) -> str | None:
    """Why a cell has no value, though it is filled."""
    if isinstance(cell, Flaw):
        return cell
    if isinstance(cell, str):
        return error_cell(cell).cause if SHEET_ERROR.fullmatch(cell) else None
    return UNSAVED.cause if isinstance(cell, Placeholder) else getattr(cell, "cause", None)


@dataclass(frozen=True)
class Style:
    """What a cell's number format adds to its number."""

    is_date: bool = False
    is_percent: bool = False
    currency: str | None = None
    digits: str | None = None  # a pattern such as DC-000, in which each \0 stands for a digit
    unit: str = ""  # the text beside the number, such as k€
    divisor: float = 1  # it is shown divided by this: 1000 for #,##0,


class Styled(float):
    __slots__ = ("style",)
    style: Style


@dataclass(eq=False)
class Grid:
    """`unread` yields the rows one by one, so that a sheet can be refused or skipped before its end.

    As it goes, it fills in the fields after it.
    """

    file: str
    sheet: str | None = None
    is_hidden: bool = False
    unread: Iterator[tuple[int, Cells]] = field(default_factory=lambda: iter(()))
    has_rows: Callable[[int], bool] | None = None  # whether it surely has so many, found without parsing
    delimiter: str | None = None  # of a CSV file
    widths: list[int] = field(default_factory=list)  # of a CSV file's lines, blank cells included
    merged: list[Area] = field(default_factory=list)
    marked_rows: dict[int, str] = field(default_factory=dict)  # "hidden" or "struck through"
    hidden_columns: list[range] = field(default_factory=list)
    rows: dict[int, Cells] = field(default_factory=dict)

    @property
    def place(self) -> str:
        return self.file if self.sheet is None else f"{self.file}, sheet {shown(self.sheet)}"

    @property
    def name(self) -> str:
        """What its author calls it, and what flags know it by."""
        return self.file.rpartition("/")[2] if self.sheet is None else self.sheet

    @property
    def own_name(self) -> str:
        """That of its file, where a sheet has only the name that a spreadsheet gave it."""
        is_unnamed = self.sheet is None or self.sheet.replace(" ", "") in _FIRST_SHEETS
        return PurePosixPath(self.file).stem if is_unnamed else self.name.strip()

    def row_place(self, line: int) -> str:
        return f"{self.place}, row {line + 1}"

    def cell_place(self, line: int, column: int) -> str:
        return f"{self.row_place(line)}, column {column_letters(column)}"


def column_letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def address(line: int, column: int) -> str:
    return f"{column_letters(column)}{line + 1}"


def within(row: Cells, span: range) -> Cells:
    """The row itself, if all of it is."""
    if not row or (next(iter(row)) >= span.start and next(reversed(row)) < span.stop):
        return row
    return {column: cell for column, cell in row.items() if column in span}


def runs_of(columns: list[int]) -> list[range]:
    """The stretches of neighbouring columns."""
    runs: list[range] = []
    for column in columns:
        start = runs.pop().start if runs and runs[-1].stop == column else column
        runs.append(range(start, column + 1))
    return runs
