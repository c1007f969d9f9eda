"""A sheet or a CSV file as rows of cells, before anything is known of their meaning."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Unusable:
    """A cell that looks empty to a reader, but is not."""

    cause: str


@dataclass(frozen=True)
class Grid:
    name: str  # of the sheet or file, which may tell what table it is
    place: str  # the file and sheet, for messages
    rows: list[list[Any]]  # an empty cell is ""
    delimiter: str | None = None  # of a CSV file

    def row_place(self, row: int) -> str:
        return f"{self.place}, row {row + 1}"

    def cell_place(self, row: int, column: int) -> str:
        return f"{self.row_place(row)}, column {column_letters(column)}"


def column_letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)
