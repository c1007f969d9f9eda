"""A CSV file as a grid, whichever delimiter it uses."""

import csv
import io
import re
from itertools import islice
from pathlib import PurePath

from solver.formats.errors import UnreadableError
from solver.formats.sheets.grid import Grid
from solver.formats.sheets.headers import HEADER_SEARCH_ROWS, known_headers

_DELIMITERS = ",;\t|"
_DECLARED = re.compile(r'"?sep=([,;\t|])"?[ \t]*(?=[\r\n])', re.IGNORECASE)
_BLANKS_AT_END = re.compile(r'" {1,100}(?=[,;\t|\r\n]|$)')


def count_cells(text: str) -> int:
    """About how many cells there are, without making them."""
    return max(map(text.count, _DELIMITERS)) + max(text.count("\n"), text.count("\r"))


def read_csv(name: str, text: str) -> Grid:
    text = text.rstrip("\x1a")
    if "\0" in text:
        raise UnreadableError(f"{name}: is not a text file")
    # The limit is the process's, and metadata can be longer than its default.
    csv.field_size_limit(max(csv.field_size_limit(), 2**28))
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda each: _header_score(text[: 2**16], each))
    rows, fault = _parse(text, delimiter, strict=True)
    if fault and not _parse(_BLANKS_AT_END.sub('"', text), delimiter, strict=True)[1]:
        rows, fault = _parse(text, delimiter, strict=False)  # only spaces follow the closing quotes
    if fault:
        raise UnreadableError(f"{name}, row {len(rows) + 1}: a quotation mark is misplaced or never closed")
    return Grid(PurePath(name).stem, name, rows, delimiter)


def _parse(text: str, delimiter: str, strict: bool) -> tuple[list[list[str]], bool]:
    """The rows up to the first fault, and whether there is one."""
    rows: list[list[str]] = []
    lines = io.StringIO(text, newline="")
    try:
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict):
            rows.append(row)
    except csv.Error:
        return rows, True
    return rows, False


def _header_score(text: str, delimiter: str) -> int:
    rows = filter(any, _parse(text, delimiter, strict=False)[0])
    return max(map(known_headers, islice(rows, HEADER_SEARCH_ROWS)), default=0)
