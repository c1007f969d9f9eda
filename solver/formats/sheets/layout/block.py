"""A table as it stands on a sheet."""

from bisect import bisect_left
from dataclasses import dataclass, field
from typing import Any

from solver.formats.errors import shown
from solver.formats.sheets.grids.grid import Cells, Grid, column_letters
from solver.formats.sheets.language.measures import Measure
from solver.formats.sheets.language.naming import Naming
from solver.formats.sheets.language.vocabulary import COLUMNS
from solver.formats.sheets.layout.headers import Header, meaning_of
from solver.formats.sheets.numbers import Mark

MATRIX = "matrix"  # labels down its first column and along its header; their meaning is found later


@dataclass(eq=False)
class Block:
    grid: Grid
    kind: str
    line: int  # of the header's last row
    span: range
    headers: dict[int, Header]
    columns: dict[str, int]
    naming: Naming
    title: str = ""
    mode: str = ""  # of all its rows, where each mode has columns of its own
    is_alone: bool = True  # on its sheet
    rows: list[tuple[int, Cells]] = field(default_factory=list)
    totals: list[int] = field(default_factory=list)  # their lines
    weights: tuple[int, Cells] | None = None  # a row with the probability of each column's scenario
    spare: list[int] = field(default_factory=list)  # columns of numbers that have no key
    mark: Mark | None = None
    factors: dict[int, float] = field(default_factory=dict)  # by column
    scales: dict[int, float] = field(default_factory=dict)  # the part of those that a header's k€ stands for
    remarks: list[str] = field(default_factory=list)  # for the summary

    @property
    def name(self) -> str:
        """Its title where it shares a sheet; else that of its sheet, or of its file."""
        return self.title if self.title and not self.is_alone else self.grid.own_name

    @property
    def place(self) -> str:
        return self.grid.place if self.is_alone else self.grid.row_place(self.line)

    @property
    def selector(self) -> str:
        """What --ignore knows it by."""
        if self.is_alone:
            return self.grid.name
        first, last = column_letters(self.span[0]), column_letters(self.span[-1])
        top = self.line + 1 - any(header.upper for header in self.headers.values())
        bottom = (self.rows[-1][0] if self.rows else self.line) + 1
        return f"{self.grid.name}!{first}{top}:{last}{bottom}"

    @property
    def has_own_headers(self) -> bool:
        """Whether its headers are the names of fields to the letter, as a program would write them."""
        known = COLUMNS.get(self.kind, ())
        return bool(self.headers) and all(header.full in known for header in self.headers.values())

    @property
    def is_tidy(self) -> bool:
        """Whether its headers are exactly those that we write."""
        return "metadata" in self.columns and self.has_own_headers

    def header(self, column: int) -> str:
        return self.headers[column].full if column in self.headers else ""

    def column_selector(self, column: int) -> str:
        header = self.header(column)
        is_unique = sum(other.full == header for other in self.headers.values()) == 1
        return f"{self.grid.name}!{header if is_unique and len(header) < 40 else column_letters(column)}"

    def measure(self, column: int) -> Measure:
        header = self.headers.get(column)
        meaning = meaning_of(header, self.kind) if header and self.kind != MATRIX else None
        return meaning.measure if meaning else Measure(is_percent="%" in self.header(column))

    def is_name(self, column: int) -> bool:
        """Whether a column says what its rows are about, rather than giving a value."""
        if self.kind == MATRIX:
            return column == self.span.start
        kinds = (COLUMNS[self.kind][key].kind for key, at in self.columns.items() if at == column)
        return next(kinds, "") in ("id", "period", "ids")

    def cells_at(self, line: int) -> Cells:
        return self.rows[bisect_left(self.rows, line, key=lambda row: row[0])][1]

    def cells(self, column: int) -> list[Any]:
        return [cells[column] for _, cells in self.rows if column in cells]

    def cell_place(self, line: int, column: int) -> str:
        header = self.header(column) if line != self.line else ""
        return self.grid.cell_place(line, column) + (f" ({shown(header)[1:-1]})" if header else "")


@dataclass(slots=True)
class Row:
    """A record, and where it came from."""

    block: Block
    line: int
    values: dict[str, Any]  # None where the cell is faulty; no key where it is blank
    columns: dict[str, int]

    def place(self, key: str | None = None) -> str:
        if key in self.columns:
            return self.block.cell_place(self.line, self.columns[key])
        return self.block.grid.row_place(self.line) + (f", {key}" if key else "")
