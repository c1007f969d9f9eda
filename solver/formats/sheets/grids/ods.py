"""An OpenDocument spreadsheet as grids. Its rows and cells can each stand for a million repeats."""

import datetime
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from solver.formats.cell_text import trim
from solver.formats.errors import UnreadableError
from solver.formats.limits import Limits
from solver.formats.sheets.grids.archive import attributes, elements, local_name, undamaged
from solver.formats.sheets.grids.grid import Cells, Grid, Style, Unusable
from solver.formats.sheets.grids.styles import styled
from solver.formats.sheets.grids.xlsx import UNSAVED
from solver.formats.sheets.numbers import currency_in

_MOST_COLUMNS = 2**14
_HIDDEN = ("collapse", "filter")


class Ods:
    def __init__(self, name: str, archive: zipfile.ZipFile, limits: Limits) -> None:
        manifest = "META-INF/manifest.xml"
        if manifest in archive.namelist() and b"encryption-data" in archive.open(manifest).read(2**20):
            raise UnreadableError(f"{name}: is protected by a password")
        self._name, self._limits = name, limits
        self._elements = elements(archive.open("content.xml"), "start", "end")
        self._num_cells = self._text_length = 0

    def grids(self) -> Iterator[Grid]:
        """All sheets stand in one part, so each grid must be read or left before the next is asked for."""
        hidden_styles = set()
        for event, tag, element in self._elements:
            if event == "start" and tag == "table":
                given = attributes(element)
                grid = Grid(self._name, given["name"], given.get("style-name") in hidden_styles)
                grid.unread = self._rows(grid)
                yield grid
            elif event == "end" and tag == "table-row":
                element.clear()
            elif event == "end" and tag == "style" and _hides(element):
                hidden_styles.add(attributes(element)["name"])

    def _rows(self, grid: Grid) -> Iterator[tuple[int, Cells]]:
        line = column = 0
        with undamaged(self._name):
            for event, tag, element in self._elements:
                if event == "start":
                    continue
                if tag == "table":
                    return
                if tag == "table-column":
                    given = attributes(element)
                    columns = range(column, column := column + int(given.get("number-columns-repeated", 1)))
                    if given.get("visibility") in _HIDDEN:
                        grid.hidden_columns.append(columns)
                elif tag == "table-row":
                    given = attributes(element)
                    lines = range(line, line := line + int(given.get("number-rows-repeated", 1)))
                    cells = self._cells(element, grid, lines)
                    element.clear()
                    for each in lines if cells else ():
                        if given.get("visibility") in _HIDDEN:
                            grid.marked_rows[each] = "hidden"
                        yield each, dict(cells)

    def _cells(self, row: Element, grid: Grid, lines: range) -> Cells:
        cells: Cells = {}
        column = 0
        for cell in row:
            given = attributes(cell)
            columns = range(column, column := column + int(given.get("number-columns-repeated", 1)))
            if local_name(cell.tag) != "table-cell" or (value := _value(cell, given)) == "":
                continue
            if column > _MOST_COLUMNS:
                raise ValueError("a cell outside the sheet")
            cells |= dict.fromkeys(columns, value)
            self._num_cells += len(columns) * len(lines)
            self._text_length += len(columns) * len(lines) * (len(value) if isinstance(value, str) else 0)
            height, width = (int(given.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
            if height * width > 1:
                top, left = lines.start, columns.start
                grid.merged.append((range(top, top + height), range(left, left + width)))
        self._limits.check("max_cells", self._num_cells, f"cells or more in {self._name}")
        self._limits.check_bytes(self._text_length, f"bytes of text in {self._name}")
        return cells


def _hides(style: Element) -> bool:
    return any(attributes(each).get("display") == "false" for each in style)


def _value(cell: Element, given: dict[str, str]) -> Any:
    text = trim("\n".join(_text(part) for part in cell if local_name(part.tag) == "p"))
    kinds = {value for key, value in cell.items() if local_name(key) == "value-type"}
    if "error" in kinds:
        return Unusable(f"holds the error {text[:20]}")
    if kinds & {"float", "percentage", "currency"}:
        number = float(given["value"])
        digits = "".join("\0" if sign.isdigit() else sign for sign in text)
        is_padded = number.is_integer() and not {".", ","} & set(text) and text != f"{number:.0f}"
        style = Style(
            is_percent="percentage" in kinds,
            currency=currency_in(text) or currency_in(given.get("currency", "")),
            digits=digits if is_padded and "\0" in digits else None,
        )
        return styled(number, None if style == Style() else style)
    if "date" in kinds:
        return datetime.datetime.fromisoformat(given["date-value"]).replace(tzinfo=None)
    if "time" in kinds:
        return Unusable("holds a time; format the cell as text or a number and retype it")
    if "boolean" in kinds:
        return given["boolean-value"] == "true"
    return UNSAVED if "formula" in given and not kinds and not len(cell) else text


def _text(paragraph: Element) -> str:
    for part in paragraph.iter():
        if blank := {"s": " ", "tab": "\t", "line-break": "\n"}.get(local_name(part.tag)):
            part.text = blank * min(int(attributes(part).get("c", 1)), 100)
    return "".join(paragraph.itertext())
