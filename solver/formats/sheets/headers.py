"""Which table a grid is, where its header stands, and what each column means."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from solver.formats.cell_text import trim
from solver.formats.errors import Faults, listed, shown, suggestion
from solver.formats.sheets.grid import Grid
from solver.formats.sheets.layout import COLUMNS, HEADER_NAMES, REQUIRED, VALUE_COLUMNS, kind_named, squashed

HEADER_SEARCH_ROWS = 30
CHANGES = ("overrides", "costs")  # may be spread over several tables

_UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]$")
_MAX_HEADER_LENGTH = 100
# Columns that would change the model, and so must not be passed over where they have no meaning.
_MISPLACED = {
    **dict.fromkeys(("directed", "oneway", "bidirectional"), "set directed in the settings table"),
    **dict.fromkeys(("required", "forbidden", "existing"), "use the edges' status column"),
    "probability": "it belongs in the scenarios table",
    "fixedcost": "it belongs in the edges table, and is the same in all scenarios",
    "status": "it belongs in the edges table; an outage is a capacity of 0",
    "unmetpenalty": "it belongs in the commodities table",
    **dict.fromkeys(
        map(squashed, ("scenario", *VALUE_COLUMNS)),
        "capacities and costs belong to edges, demands to commodities, and changes by scenario to overrides",
    ),
}


@dataclass(frozen=True)
class Sheet:
    grid: Grid
    kind: str
    header_row: int
    columns: dict[str, int]

    def header(self, key: str) -> str:
        return trim(self.grid.rows[self.header_row][self.columns[key]])

    def place(self, row: int, key: str | None = None) -> str:
        if key in self.columns:
            return f"{self.grid.cell_place(row, self.columns[key])} ({self.header(key)})"
        return self.grid.row_place(row) + (f", {key}" if key else "")


def is_blank(cell: Any) -> bool:
    return cell == "" or (isinstance(cell, str) and not trim(cell))


def known_headers(row: Sequence[Any]) -> int:
    return max(len(_columns(row, kind)) for kind in COLUMNS)


def find_sheets(grids: Sequence[Grid], faults: Faults, warnings: list[str]) -> list[Sheet]:
    """The grids that hold tables. A name decides which table; without a telling name, the columns do."""
    grids = [grid for grid in grids if grid.name != "guide" and next(_filled_rows(grid), None) is not None]
    named = {kind_named(grid.name) for grid in grids}
    sheets: list[Sheet] = []
    for grid in grids:
        kind = kind_named(grid.name)
        sheet = _with_header(grid, kind) if kind else _by_columns(grid)
        if sheet is None or (not kind and sheet.kind in named and sheet.kind not in CHANGES):
            warnings.append(f"{grid.place} was ignored: its name is none of {', '.join(COLUMNS)}.")
            continue
        if sheet.kind == "overrides" and "scenario" not in sheet.columns:
            sheet = _by_columns(grid) or sheet
        for other in sheets:
            if other.kind == sheet.kind and sheet.kind not in CHANGES:
                faults.add(grid.place, f"holds {sheet.kind}, but so does {other.grid.place}; keep one")
        _check_columns(sheet, faults, warnings)
        sheets.append(sheet)
    return sheets


def _filled_rows(grid: Grid) -> Iterator[int]:
    return (at for at, row in enumerate(grid.rows) if not all(map(is_blank, row)))


def _meaning(cell: Any, kind: str) -> tuple[str, int] | None:
    if not isinstance(cell, str) or len(cell) > _MAX_HEADER_LENGTH:
        return None
    names = HEADER_NAMES[kind]
    return names.get(squashed(cell)) or names.get(squashed(_UNIT.sub("", trim(cell))))


def _columns(row: Sequence[Any], kind: str) -> dict[str, int]:
    found = [(meaning, at) for at, cell in enumerate(row) if cell != "" and (meaning := _meaning(cell, kind))]
    return {key: at for (key, _), at in sorted(found, key=lambda each: (-each[0][1], -each[1]))}


def _with_header(grid: Grid, kind: str) -> Sheet:
    rows = islice(_filled_rows(grid), HEADER_SEARCH_ROWS)
    sheets = (Sheet(grid, kind, row, _columns(grid.rows[row], kind)) for row in rows)
    return max(sheets, key=lambda sheet: len(sheet.columns))


def _by_columns(grid: Grid) -> Sheet | None:
    sheets = [_with_header(grid, kind) for kind in COLUMNS]
    fitting = [sheet for sheet in sheets if len(sheet.columns) > 1 and _is_complete(sheet)]
    return max(fitting, key=lambda sheet: len(sheet.columns), default=None)


def _is_complete(sheet: Sheet) -> bool:
    # Overrides that lack their edge or commodity still count, so that they are refused and not ignored.
    has_value = sheet.kind not in CHANGES or any(key in sheet.columns for key in VALUE_COLUMNS)
    return has_value and all(key in sheet.columns for key in REQUIRED[sheet.kind])


def _check_columns(sheet: Sheet, faults: Faults, warnings: list[str]) -> None:
    grid, row = sheet.grid, sheet.header_row
    missing = [key for key in REQUIRED[sheet.kind] if key not in sheet.columns]
    if sheet.kind in CHANGES and not missing and not _is_complete(sheet):
        missing = [" or ".join(key for key in VALUE_COLUMNS if key in COLUMNS[sheet.kind])]
    if missing:
        known = ", ".join(COLUMNS[sheet.kind])
        faults.add(grid.row_place(row), f"the header lacks {', '.join(missing)}; {sheet.kind} has {known}")
    extra = []
    for column, cell in enumerate(grid.rows[row]):
        if is_blank(cell):
            continue
        header = trim(str(cell))
        if column not in sheet.columns.values():
            extra.append(header)
            if fault := _extra_column_fault(sheet, header):
                faults.add(grid.cell_place(row, column), fault)
        elif (unit := _UNIT.search(header)) and squashed(header) not in HEADER_NAMES[sheet.kind]:
            warnings.append(f"{grid.place}: the unit {shown(unit[1])} of {shown(header)} is not converted.")
    if extra:
        warnings.append(f"{grid.place}: these columns were ignored: {listed(extra, 10)}.")


def _extra_column_fault(sheet: Sheet, header: str) -> str | None:
    if meaning := _meaning(header, sheet.kind):
        key, rank = meaning
        if key == "id" and (key, rank) != _meaning(sheet.header(key), sheet.kind):
            return None  # a name beside an id
        if squashed(sheet.header(key)) == squashed(key) and rank > 0:
            return None  # a mere synonym beside the column's own name
        return f"{shown(header)} and {shown(sheet.header(key))} both mean {key}; keep one"
    name = squashed(header[:_MAX_HEADER_LENGTH])
    if name in _MISPLACED and not (name == "status" and sheet.kind not in CHANGES):
        return f"{sheet.kind} can have no column {shown(header)}: {_MISPLACED[name]}"
    absent = [key for key in COLUMNS[sheet.kind] if key not in sheet.columns and len(key) > 2]
    hint = suggestion(header, absent, 0.8)
    for key in absent:  # such as "capacity 2030" or "max. capacity"
        if not hint and key in (*VALUE_COLUMNS, "probability", "unmet_penalty") and squashed(key) in name:
            hint = f"; did you mean {shown(key)}?"
    return f"unknown column {shown(header)}{hint}" if hint else None
