"""The rows of a table as records, each cell read as its column requires."""

import csv
import datetime
import re
from dataclasses import dataclass, field, replace
from typing import Any

from solver.formats.cell_text import ROUNDED_ID, SHEET_ERROR, WHOLE_WITH_FRACTION, unescape
from solver.formats.errors import InputError, shown
from solver.formats.json_text import parse_json
from solver.formats.limits import Limits
from solver.formats.sheets.grids.grid import Styled, Unusable
from solver.formats.sheets.grids.styles import as_shown
from solver.formats.sheets.language.degrees import degrees_in, pair_in
from solver.formats.sheets.language.periods import date_text
from solver.formats.sheets.language.vocabulary import COLUMNS, Column
from solver.formats.sheets.language.words import FLAGS, NONE, STATUS_WORDS, UNLIMITED, UNLIMITED_WORDS
from solver.formats.sheets.layout.block import Block, Row
from solver.formats.sheets.layout.conventions import COORDINATES
from solver.formats.sheets.numbers import (
    DoubtfulMarkError,
    Mark,
    is_numeric,
    parse_number,
    plain,
    readings,
    scaled,
)
from solver.formats.sheets.report import Report

_LIMITED = ("capacity", "supply", "max_count", "max_modules", "max_km")
_DEGREES = re.compile("lat|lon|lng", re.IGNORECASE)
_LONGITUDE_FIRST = re.compile("(lon|lng).*lat", re.IGNORECASE)
_SIGNED = re.compile(r"[+−-]")
_CHANGE = re.compile("change|growth|increase|decrease|reduction|uplift|loss|cut|delta", re.IGNORECASE)


class Share(float):
    """A percentage of the value that a scenario changes."""


@dataclass(frozen=True)
class Spelling:
    """How the numbers of one column are written."""

    mark: Mark | None = None
    factor: float = 1
    in_percent: bool = False  # by its header
    may_be_share: bool = False
    has_large: bool = True  # a number above 1, which shows that 0.5 under "%" is no half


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
            not in_percent or any(map(_is_large, block.cells(at))),
        )
        is_dotted = (column.refers_to or block.kind) in self.dotted
        is_turned = is_pair and bool(_LONGITUDE_FIRST.search(block.header(at)))
        values: dict[int, Any] = {}
        known: dict[str, Any] = {}
        for position, (line, cells) in enumerate(block.rows):
            if (cell := cells.get(at)) is None:
                continue
            try:
                if is_pair:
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
        return values

    def value(self, cell: Any, column: Column, spelling: Spelling, is_dotted: bool = False) -> Any:
        """Raises ValueError with the cause."""
        if isinstance(cell, Unusable):
            raise ValueError(cell.cause)
        if isinstance(cell, str) and SHEET_ERROR.fullmatch(cell):
            raise ValueError(f"holds the error {cell}")
        if isinstance(cell, datetime.date):
            if column.kind == "period" or column.key == "name":
                return date_text(cell)
            raise ValueError(
                f"holds a date or time ({cell}); format the cell as text or a number and retype it"
            )
        match column.kind:
            case "number":
                return _number(cell, column, spelling)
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


def _is_large(cell: Any) -> bool:
    if isinstance(cell, str):
        return any(value > 1 for value in readings(cell).values())
    return isinstance(cell, float) and cell > 1


def _number(cell: Any, column: Column, spelling: Spelling) -> Any:
    is_fraction = isinstance(cell, Styled) and cell.style.is_percent
    has_sign = isinstance(cell, str) and "%" in cell
    if column.key == "availability" and not is_numeric(cell) and text_of(cell).casefold() in FLAGS:
        return int(FLAGS[text_of(cell).casefold()])
    if isinstance(cell, bool):
        raise ValueError(f"must be a number, not {text_of(cell)}")
    if not isinstance(cell, str) or (cell.isascii() and cell.isdigit()):
        number = float(cell)
    elif column.key in _LIMITED and cell.casefold() in UNLIMITED_WORDS:
        return UNLIMITED
    elif cell.casefold() == NONE and column.key not in _LIMITED:
        return NONE
    elif (
        column.key in COORDINATES
        and not is_numeric(cell)
        and (angle := degrees_in(cell, column.key)) is not None
    ):
        number = angle
    else:
        is_small = column.is_share or has_sign or (column.key in COORDINATES and not spelling.mark)
        number = parse_number(cell, ("point" if "." in cell else "comma") if is_small else spelling.mark)
    if spelling.factor != 1:
        number = scaled(number, spelling.factor)
    if not (is_fraction or has_sign or spelling.in_percent):
        return Share(number) if column.key == "demand_factor" else plain(float(number))
    if not (is_fraction or has_sign or spelling.has_large) and number:
        raise ValueError(f"could be {number:g}% or {100 * number:g}%; write it with a percent sign")
    number = number if is_fraction else scaled(number, 0.01)
    if column.is_share and column.key != "demand_factor":
        return plain(float(number))
    if not spelling.may_be_share or number < 0 or (has_sign and _SIGNED.match(cell)):
        way = (
            "the share of the usual value, such as 120% for a fifth more"
            if spelling.may_be_share
            else "the amount"
        )
        raise ValueError(f"is a percentage ({100 * number:g}%); give {way}")
    return Share(number)
