"""What the tables show, taken together, about how their numbers and ids are written."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from solver.formats.cell_text import trim
from solver.formats.errors import Faults, listed, shown
from solver.formats.sheets.cells import data_rows
from solver.formats.sheets.headers import Sheet
from solver.formats.sheets.layout import ID_COLUMNS, NUMBER_COLUMNS
from solver.formats.sheets.numbers import CURRENCY, Mark, marks_shown_by, readings

_DOTTED = re.compile(r"\d+[.,]0*[1-9]\d*")


def decimal_marks(sheets: Sequence[Sheet], faults: Faults, warnings: list[str]) -> list[Mark | None]:
    """For each sheet, the mark that its own numbers show, or else those of the files saved like it."""
    texts = [_texts(sheet, NUMBER_COLUMNS) for sheet in sheets]
    if len(currencies := {sign for each in texts for sign in CURRENCY.findall("".join(each))}) > 1:
        faults.add("", f"the amounts are in several currencies ({listed(sorted(currencies))}); use one")
    own = [marks_shown_by(each) for each in texts]
    marks: list[Mark | None] = []
    for sheet, seen, numbers in zip(sheets, own, texts, strict=True):
        alike = (
            each
            for other, each in zip(sheets, own, strict=True)
            if other.grid.delimiter == sheet.grid.delimiter
        )
        seen = seen or set().union(*alike)
        if (
            not seen and sheet.grid.delimiter == ","
        ):  # where the comma is the decimal mark, it is no delimiter
            seen = {"point"}
            if grouped := min((text for text in numbers if "," in text and readings(text)), default=None):
                warnings.append(
                    f"{sheet.grid.place}: the comma in {shown(grouped)} was read as grouping thousands."
                )
        marks.append(next(iter(seen)) if len(seen) == 1 else None)
    return marks


def tables_with_dotted_ids(sheets: Sequence[Sheet]) -> set[str]:
    """Among ids such as 7.1 and 7.2, the id 7.0 is no spreadsheet's doing."""
    return {
        ID_COLUMNS[key] or sheet.kind
        for sheet in sheets
        for key in ID_COLUMNS.keys() & sheet.columns.keys()
        if any(map(_DOTTED.fullmatch, _texts(sheet, [key])))
    }


def _texts(sheet: Sheet, keys: Iterable[str]) -> set[str]:
    return {trim(cell) for cell in set(_cells(sheet, keys)) if isinstance(cell, str)}


def _cells(sheet: Sheet, keys: Iterable[str]) -> Iterator[Any]:
    columns = [sheet.columns[key] for key in keys if key in sheet.columns]
    return (cells[column] for _, cells in data_rows(sheet) for column in columns if column < len(cells))
