"""A sheet or a CSV file as its filled cells, before anything is known of their meaning."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from solver.formats.errors import shown

Cells = dict[int, Any]  # by column, in order; text is trimmed, and a blank cell has no entry
Area = tuple[range, range]  # lines and columns


@dataclass(frozen=True)
class Unusable:
    """A cell that holds no value, though it is not empty."""

    cause: str


@dataclass(frozen=True)
class Style:
    """What a cell's number format adds to its number."""

    is_date: bool = False
    is_percent: bool = False
    currency: str | None = None
    digits: str | None = None  # a pattern such as DC-000, in which each \0 stands for a digit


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
