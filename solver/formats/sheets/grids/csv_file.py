"""A CSV file as a grid, whichever delimiter it uses."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from solver.formats.cell_text import trim
from solver.formats.errors import UnreadableError
from solver.formats.sheets.grids.grid import Cells, Grid
from solver.formats.sheets.language.vocabulary import is_known_header

_DELIMITERS = ",;\t|"
_DECLARED = re.compile(r'"?sep=([,;\t|])"?[ \t]*(?=[\r\n])', re.IGNORECASE)
_BLANKS_AT_END = re.compile(r'" {1,100}(?=[,;\t|\r\n]|$)')
_LINE = re.compile(r"[^\r\n]+(?:\r\n?|\n)?|\r\n?|\n")
_SAMPLE_ROWS = 30


def read_csv(name: str, text: str) -> Grid:
    text = text.rstrip("\x1a")
    if "\0" in text:
        raise UnreadableError(f"{name}: is not a text file")
    # The limit is the process's, and metadata can be longer than its default.
    csv.field_size_limit(max(csv.field_size_limit(), 2**28))
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda each: _fit(text[: 2**16], each))
    grid = Grid(name, delimiter=delimiter)
    grid.unread = _rows(grid, text, delimiter)
    return grid


def _parse(text: str, delimiter: str, strict: bool) -> Iterator[list[str]]:
    lines = (line[0] for line in _LINE.finditer(text))
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _rows(grid: Grid, text: str, delimiter: str) -> Iterator[tuple[int, Cells]]:
    for line, row in enumerate(_records(grid, text, delimiter)):
        grid.widths.append(len(row))
        if cells := {column: value for column, cell in enumerate(row) if cell and (value := trim(cell))}:
            yield line, cells


def _records(grid: Grid, text: str, delimiter: str) -> Iterator[list[str]]:
    with suppress(csv.Error):
        yield from _parse(text, delimiter, strict=True)
        return
    # Spaces after a closing quote are the one slip that leaves no doubt.
    lenient = _parse(text, delimiter, strict=False)
    checked = zip(_parse(_BLANKS_AT_END.sub('"', text), delimiter, strict=True), lenient, strict=False)
    try:
        yield from (row for _, row in islice(checked, len(grid.widths), None))
    except csv.Error:
        place = grid.row_place(len(grid.widths))
        raise UnreadableError(f"{place}: a quotation mark is misplaced or never closed") from None


def _fit(text: str, delimiter: str) -> tuple[int, int]:
    """How many headers a delimiter reveals; for a matrix, how many rows it cuts like the widest header."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows += islice(filter(any, _parse(text, delimiter, strict=False)), _SAMPLE_ROWS)
    known = max((sum(is_known_header(trim(cell)) for cell in row) for row in rows if len(row) > 1), default=0)
    alike = sum(len(row) == len(rows[-1]) > 1 for row in rows)
    return known if known > 1 else 0, alike
