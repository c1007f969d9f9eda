"""An OpenDocument spreadsheet as grids. Its rows and cells can each stand for a million repeats."""

import re
import zipfile
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from solver.formats.cell_text import SHEET_ERROR, trim
from solver.formats.errors import UnreadableError
from solver.formats.limits import Limits
from solver.formats.sheets.grids.archive import attributes, elements, local_name, undamaged
from solver.formats.sheets.grids.grid import UNSAVED, Cells, Grid, Placeholder, Style, error_cell
from solver.formats.sheets.grids.ods_styles import OdsStyles
from solver.formats.sheets.grids.styles import TIME, iso_moment, meaningful, styled
from solver.formats.sheets.numbers import currency_in

_MOST_COLUMNS = 2**14
_HIDDEN = ("collapse", "filter")
_NUMBERS = {"float", "percentage", "currency"}
_LIBRARY = re.compile(rb"generator>[^<]{0,99}(odfpy|ezodf|odfdo|lpod|pyexcel|odftoolkit)", re.IGNORECASE)


class Ods:
    def __init__(self, name: str, archive: zipfile.ZipFile, limits: Limits) -> None:
        def head(path: str) -> bytes:
            return archive.open(path).read(2**20) if path in archive.namelist() else b""

        if b"encryption-data" in head("META-INF/manifest.xml"):
            raise UnreadableError(f"{name}: is protected by a password")
        self._name, self._limits = name, limits
        self._elements = elements(archive.open("content.xml"), "start", "end")
        self._num_cells = self._text_length = 0
        self._is_uncalculated = bool(_LIBRARY.search(head("meta.xml")))
        self._styles = OdsStyles()
        with suppress(KeyError, ValueError, ParseError):  # the text of cells mostly tells the same
            for _, tag, element in elements(archive.open("styles.xml")):
                self._styles.note(tag, element)
        # Of the sheet that is being read, each with the end of its columns.
        self._column_styles: list[tuple[int, str | None]] = []

    def grids(self) -> Iterator[Grid]:
        """All sheets stand in one part, so each grid must be read or left before the next is asked for."""
        for event, tag, element in self._elements:
            if event == "start" and tag == "table":
                given = attributes(element)
                grid = Grid(self._name, given["name"], given.get("style-name") in self._styles.hidden)
                grid.unread = self._rows(grid)
                yield grid
            elif event == "end" and tag == "table-row":
                element.clear()
            elif event == "end":
                self._styles.note(tag, element)

    def _rows(self, grid: Grid) -> Iterator[tuple[int, Cells]]:
        line = column = 0
        self._column_styles = []
        with undamaged(self._name):
            for event, tag, element in self._elements:
                if event == "start":
                    continue
                if tag == "table":
                    return
                if tag == "table-column":
                    given = attributes(element)
                    columns = range(column, column := column + int(given.get("number-columns-repeated", 1)))
                    self._column_styles.append((column, given.get("default-cell-style-name")))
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
            if (
                local_name(cell.tag) != "table-cell"
                or (value := self._value(cell, given, columns.start)) == ""
            ):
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

    def _value(self, cell: Element, given: dict[str, str], column: int) -> Any:
        paragraphs = [_text(part) for part in cell if local_name(part.tag) == "p"]
        text = trim("\n".join(paragraphs) or given.get("string-value", ""))
        kinds = {value for key, value in cell.items() if local_name(key) == "value-type"}
        # Most programs save an error as the number 0, and name it only in the text.
        if "error" in kinds or ("string" not in kinds and SHEET_ERROR.fullmatch(text)):
            return error_cell(text)
        if "formula" in given:
            is_shown = bool(paragraphs) and not text.startswith(("=", "of:="))
            if kinds & _NUMBERS and "value" in given:
                if (self._is_uncalculated or not is_shown) and not float(given["value"]):
                    return Placeholder()
            elif kinds & _NUMBERS or not (is_shown or kinds):
                return UNSAVED
        if kinds & _NUMBERS and text in ("TRUE", "FALSE"):  # a comparison is saved as a number
            return text == "TRUE"
        if kinds & _NUMBERS:
            return self._number(given, text, "percentage" in kinds, column)
        if "date" in kinds:
            return iso_moment(given["date-value"])
        if "time" in kinds:
            return TIME
        return given["boolean-value"] == "true" if "boolean" in kinds else text

    def _number(self, given: dict[str, str], text: str, is_percent: bool, column: int) -> Any:
        number = float(given["value"])
        at = bisect_right(self._column_styles, column, key=lambda each: each[0])
        name = given.get("style-name") or next((name for _, name in self._column_styles[at : at + 1]), None)
        shown_by = self._styles.number_style(name)
        digits = "".join("\0" if sign.isdigit() else sign for sign in text)
        is_padded = number.is_integer() and not {".", ","} & set(text) and text != f"{number:.0f}"
        style = Style(
            is_percent=is_percent,
            currency=currency_in(text) or currency_in(given.get("currency", "")),
            digits=digits if is_padded and "\0" in digits else None,
            unit=shown_by.unit(text),
            divisor=1 if is_percent or text == given["value"] else shown_by.divisor(number, text),
        )
        return styled(number, meaningful(style))


def _text(paragraph: Element) -> str:
    for part in paragraph.iter():
        if blank := {"s": " ", "tab": "\t", "line-break": "\n"}.get(local_name(part.tag)):
            part.text = blank * min(int(attributes(part).get("c", 1)), 100)
    return "".join(paragraph.itertext())
