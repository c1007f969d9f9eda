"""The rows of a table as records, each cell read as its column requires."""

import csv
import datetime
import re
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from solver.formats.cell_text import ROUNDED_ID, WHOLE_WITH_FRACTION, unescape
from solver.formats.errors import InputError, shown
from solver.formats.json_text import parse_json
from solver.formats.limits import Limits
from solver.formats.sheets.building.amounts import Spelling, amount_of, is_large
from solver.formats.sheets.grids.grid import flaw_of
from solver.formats.sheets.grids.styles import as_shown
from solver.formats.sheets.language.degrees import pair_in
from solver.formats.sheets.language.periods import date_text
from solver.formats.sheets.language.vocabulary import COLUMNS, Column
from solver.formats.sheets.language.words import FLAGS, STATUS_WORDS
from solver.formats.sheets.layout.block import Block, Row
from solver.formats.sheets.layout.conventions import COORDINATES
from solver.formats.sheets.layout.multiples import own_factor
from solver.formats.sheets.numbers import (
    DoubtfulMarkError,
)
from solver.formats.sheets.report import Report

_DEGREES = re.compile("lat|lon|lng", re.IGNORECASE)
_LONGITUDE_FIRST = re.compile("(lon|lng).*lat", re.IGNORECASE)
_CHANGE = re.compile("change|growth|increase|decrease|reduction|uplift|loss|cut|delta", re.IGNORECASE)


@dataclass
class CellReader:
    limits: Limits
    report: Report
    dotted: set[str] = field(default_factory=set)  # the tables with ids such as 7.1, where 7.0 is meant

    def rows(self, block: Block) -> list[Row]:
        rows = [
            Row(block, line, {"mode": block.mode} if block.mode else {}, block.columns)
            for line, _ in block.rows
        ]
        for key, at in block.columns.items():
            values = self.column(block, at, COLUMNS[block.kind][key], block.kind == "overrides")
            for position, value in values.items():
                rows[position].values[key] = value
        return [row for row in rows if row.values or block.spare]

    def column(self, block: Block, at: int, column: Column, may_be_share: bool = False) -> dict[int, Any]:
        """The value of each filled cell, by its row's position; None where it is faulty."""
        in_percent = block.measure(at).is_percent and column.kind == "number"
        is_weight = column.key == "probability" and block.kind != "outages"  # their sum tells their scale
        is_pair = column.key in COORDINATES and block.columns.get("x") == block.columns.get("y")
        is_degrees = is_pair or (column.key in COORDINATES and bool(_DEGREES.match(block.header(at))))
        spelling = Spelling(
            None if is_degrees else block.mark,
            block.factors.get(at, 1),
            in_percent and not is_weight,
            may_be_share and not _CHANGE.search(f"{block.header(at)} {block.title}"),
            not in_percent or any(map(is_large, block.cells(at))),
            block.scales.get(at, 1),
            at in block.headers and (target := block.headers[at].target) is not None and target.factor != 1,
        )
        is_dotted = (column.refers_to or block.kind) in self.dotted
        is_turned = is_pair and bool(_LONGITUDE_FIRST.search(block.header(at)))
        values: dict[int, Any] = {}
        known: dict[str, Any] = {}
        for position, (line, cells) in enumerate(block.rows):
            if (cell := cells.get(at)) is None:
                continue
            try:
                if is_pair and not flaw_of(cell):
                    cell = pair_in(text_of(cell), is_turned)[column.key]
                if type(cell) is not str or column.kind in ("metadata", "ids"):
                    values[position] = self.value(cell, column, spelling, is_dotted)
                elif cell in known:
                    values[position] = known[cell]
                else:
                    values[position] = known[cell] = self.value(cell, column, spelling, is_dotted)
            except ValueError as error:
                values[position] = None
                if isinstance(error, DoubtfulMarkError):
                    self.report.ask_for("decimal", "point", "comma")
                self.report.refuse(block.cell_place(line, at), str(error))
        if column.kind == "number":
            self._warn_of_multiples(block, at, column.key, spelling)
        return values

    def _warn_of_multiples(self, block: Block, at: int, key: str, spelling: Spelling) -> None:
        verb = "were left to the factor of --map" if spelling.is_converted else "were multiplied out"
        for line, cells in block.rows:
            if type(cell := cells.get(at)) is not float and own_factor(cell, key) not in (None, 1):
                what = f"Thousands and millions that a cell's format or text names {verb}"
                self.report.tally(what, partial(block.cell_place, line, at))

    def value(self, cell: Any, column: Column, spelling: Spelling, is_dotted: bool = False) -> Any:
        """Raises ValueError with the cause."""
        if flaw := flaw_of(cell):
            raise ValueError(flaw)
        if isinstance(cell, datetime.date):
            if column.kind == "period" or column.key == "name":
                return date_text(cell)
            raise ValueError(
                f"holds a date or time ({cell}); format the cell as text or a number and retype it"
            )
        match column.kind:
            case "number":
                return amount_of(cell, column, spelling)
            case "id" | "period":
                return id_of(cell, is_dotted)
            case "ids":
                return self._ids(cell, column)
            case "metadata":
                return self._json(text_of(cell), 'a JSON object, such as {"owner": "north"}')
            case "flag":
                if (answer := FLAGS.get(text_of(cell).casefold().removesuffix(".0"))) is None:
                    raise ValueError(f"must be true or false, or yes or no, not {shown(text_of(cell))}")
                return answer
            case "choice":
                return _choice(text_of(cell).casefold(), column)
        return text_of(cell)

    def _ids(self, cell: Any, column: Column) -> Any:
        text = text_of(cell)
        if text.startswith("["):
            return self._json(text, 'ids with commas between them, or a JSON list such as ["a", "b"]')
        if text.casefold() == "all" and column.field.takes_all:
            return "all"
        delimiter = ";" if ";" in text else ","
        try:
            lines = csv.reader(text.splitlines(), delimiter=delimiter, skipinitialspace=True)
            return [name.strip() for line in lines for name in line if name.strip()]
        except csv.Error:
            raise ValueError("must be ids with commas between them") from None

    def _json(self, text: str, wanted: str) -> Any:
        try:
            # In the document, it will stand some levels down.
            limits = replace(self.limits, max_nesting=self.limits.max_nesting - 3)
            return parse_json(text.encode(errors="backslashreplace"), limits)
        except InputError as error:
            raise ValueError(f"must be {wanted}: {error}") from None


def text_of(cell: Any) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    return unescape(cell) if isinstance(cell, str) else as_shown(cell)


def id_of(cell: Any, is_dotted: bool) -> str:
    if not isinstance(cell, str):
        if abs(cell) >= 1e15:
            raise ValueError(
                "is a number too long for a spreadsheet to keep; format it as text and retype it"
            )
    elif not is_dotted and (whole := WHOLE_WITH_FRACTION.fullmatch(cell)):
        return whole[1]
    elif ROUNDED_ID.fullmatch(cell):
        raise ValueError(
            f"{shown(cell)} is an id that a spreadsheet has rounded; format it as text and retype it"
        )
    return text_of(cell)


def _choice(text: str, column: Column) -> Any:
    """For a status, yes and no say whether it may be used at all."""
    if column.key != "status":
        return text
    return True if text == "active" else STATUS_WORDS.get(text, FLAGS.get(text, text))
