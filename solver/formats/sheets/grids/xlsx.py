"""An .xlsx workbook as grids.

Read from its XML, since the fast libraries drop number formats and hidden rows, show errors as empty
cells, and allocate the whole rectangle up to a stray cell.
"""

import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import Any
from xml.etree.ElementTree import Element

from solver.formats.cell_text import SHEET_ERROR, trim
from solver.formats.limits import Limits
from solver.formats.sheets.grids.archive import elements, local_name, undamaged
from solver.formats.sheets.grids.grid import (
    UNSAVED,
    Area,
    Cells,
    Grid,
    Placeholder,
    column_number,
    error_cell,
)
from solver.formats.sheets.grids.package import Package
from solver.formats.sheets.grids.styles import Format, format_of, iso_moment, styled

_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d{1,7})", re.ASCII)
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_FILLED_ROW_END = re.compile(rb"</c></row>(?:(?<=[^>]</v></c></row>)|(?<=[^>]</t></is></c></row>))")
_TRUE = ("1", "true")


class Xlsx:
    def __init__(self, name: str, archive: zipfile.ZipFile, limits: Limits) -> None:
        self._name, self._package, self._limits = name, Package(archive), limits
        if not (book := self._package.find("", "officeDocument", ".main+xml", "xl/workbook.xml")):
            raise ValueError("no workbook")
        self._book = book
        self._strings: list[str] = []
        self._unread_strings = self._shared_strings()
        self._text_length = 0
        self._formats: dict[str | None, Format] = {}
        self._struck: set[str | None] = set()
        self._from_1904 = any(each.get("date1904") in _TRUE for each in self._listed("workbookPr"))
        self._is_uncalculated = any(map(self._awaits_calculation, self._listed("calcPr")))
        self._one_result: dict[str, bool] = {}  # by sheet
        self._arrays: dict[str, list[Area]] = defaultdict(
            list
        )  # by sheet; only their first cell has a formula

    def grids(self) -> Iterator[Grid]:
        self._read_styles()
        targets = self._package.targets(self._book)
        for sheet in self._listed("sheet"):
            if sheet.get("id") == "":  # a module of macros, from an old workbook
                continue
            grid = Grid(self._name, sheet["name"], sheet.get("state", "visible") != "visible")
            path = targets.pop(sheet["id"])
            grid.unread, grid.has_rows = self._rows(grid, path), partial(self._has_rows, path)
            yield grid

    def _elements(self, path: str | None) -> Iterator[tuple[str, str, Element]]:
        return elements(self._package.open(path)) if path else iter(())

    def _listed(self, wanted: str) -> list[dict[str, str]]:
        return self._package.listed(self._book, wanted)

    def _part(self, kind: str) -> str | None:
        return self._package.find(self._book, kind, f".{kind}+xml", f"{kind}.xml")

    def _awaits_calculation(self, settings: dict[str, str]) -> bool:
        """A library that writes formulas asks for this, or turns it off and has no chain of calculation."""
        is_off = settings.get("calcOnSave") in ("0", "false") and not self._part("calcChain")
        return is_off or settings.get("fullCalcOnLoad") in _TRUE

    def _read_styles(self) -> None:
        codes: dict[str | None, str | None] = {}
        struck: list[bool] = []
        for _, tag, element in self._elements(self._part("styles")):
            if tag == "numFmts":
                codes = {each.get("numFmtId"): each.get("formatCode") for each in element}
            elif tag == "fonts":
                strikes = (font.find("{*}strike") for font in element)
                struck = [each is not None and each.get("val", "1") in _TRUE for each in strikes]
            elif tag == "cellXfs":
                for at, each in enumerate(element):
                    number, font = each.get("numFmtId", "0"), int(each.get("fontId", "0"))
                    self._formats[str(at)] = format_of(int(number), codes.get(number))
                    if font < len(struck) and struck[font]:
                        self._struck.add(str(at))

    def _shared_strings(self) -> Iterator[str]:
        for _, tag, element in self._elements(self._part("sharedStrings")):
            if tag == "si":
                yield _text(element)
                element.clear()

    def _shared(self, position: int) -> str:
        while position >= len(self._strings):  # only as far as the rows that are read need them
            if (text := next(self._unread_strings, None)) is None:
                raise ValueError("no such string")
            self._strings.append(text)
        self._text_length += len(self._strings[position])
        return self._strings[position]

    def _rows(self, grid: Grid, path: str) -> Iterator[tuple[int, Cells]]:
        line = -1
        with undamaged(self._name):
            for _, tag, element in self._elements(path):
                if tag == "row":
                    line = int(element.get("r", line + 2)) - 1
                    if cells := self._cells(element, path, line):
                        self._limits.check_bytes(self._text_length, f"bytes of text in {self._name}")
                        if element.get("hidden") in _TRUE:
                            grid.marked_rows[line] = "hidden"
                        elif self._struck and any(cell.get("s") in self._struck for cell in element):
                            grid.marked_rows[line] = "struck through"
                        yield line, cells
                    element.clear()
                elif tag == "mergeCell":
                    grid.merged.append(_area(element.attrib["ref"]))
                elif tag == "col" and element.get("hidden") in _TRUE:
                    grid.hidden_columns.append(
                        range(int(element.attrib["min"]) - 1, int(element.attrib["max"]))
                    )

    def _has_rows(self, path: str, least: int) -> bool:
        count = 0
        with undamaged(self._name), self._package.open(path) as file:
            while count < least and (chunk := file.read(2**20)):
                count += len(_FILLED_ROW_END.findall(chunk))
        return count >= least

    def _cells(self, row: Element, path: str, line: int) -> Cells:
        cells, column = {}, -1
        filled = self._filled_by_arrays(row, path, line) if self._is_uncalculated else ()
        for cell in row:
            reference = cell.get("r")
            column = _column(reference.rstrip("0123456789")) if reference else column + 1
            if len(cell) and (value := self._value(cell, path, column in filled)) != "":
                cells[column] = value
        return cells

    def _filled_by_arrays(self, row: Element, path: str, line: int) -> set[int]:
        """The columns whose value in this row comes from an array formula."""
        formulas = (each for each in row.iterfind("*/{*}f") if each.get("t") == "array")
        areas = [area for area in self._arrays[path] if line < area[0].stop]
        self._arrays[path] = areas + [_area(each.attrib["ref"]) for each in formulas]
        return {column for lines, columns in self._arrays[path] if line in lines for column in columns}

    def _value(self, cell: Element, path: str, has_formula: bool) -> Any:
        kind, text = cell.get("t", "n"), None
        for part in cell:
            tag = local_name(part.tag)
            if tag == "v":
                text = part.text or ""
            elif tag == "is":
                return _text(part)
            has_formula |= tag == "f"
        if kind == "e" or (text and kind != "str" and text[0] in "#E" and SHEET_ERROR.fullmatch(text)):
            return error_cell(text or "")
        if has_formula and self._is_uncalculated and (_is_zero(text) or self._has_one_result(path)):
            return Placeholder(text) if text and kind == "n" else UNSAVED
        if not text:
            return UNSAVED if has_formula and (text is None or kind != "str") else ""
        if kind == "n":
            number, own = float(text), self._formats.get(cell.get("s"))
            return styled(number, own.style_of(number) if own else None, self._from_1904)
        if kind == "s":
            return self._shared(int(text))
        if kind == "d":
            return iso_moment(text.strip())
        return text in _TRUE if kind == "b" else trim(text)

    def _has_one_result(self, path: str) -> bool:
        """Whether all of a sheet's formulas, and several that differ, were saved with the same value."""
        if path not in self._one_result:
            formulas: set[str | None] = set()
            results = set()
            for _, tag, element in self._elements(path):
                if tag == "c" and (formula := element.find("{*}f")) is not None:
                    formulas.add(formula.text if len(formulas) < 2 else None)
                    results.add(element.findtext("{*}v"))
                elif tag == "row":
                    element.clear()
                if len(results) > 1:
                    break
            self._one_result[path] = len(formulas) > 1 and len(results) == 1
        return self._one_result[path]


def _is_zero(text: str | None) -> bool:
    return not (text or "").strip("0. ")


def _text(item: Element) -> str:
    """The runs of a string, without the phonetic reading that may follow them."""
    text = "".join(
        (part.text if local_name(part.tag) == "t" else part.findtext("{*}t")) or ""
        for part in item
        if local_name(part.tag) in ("t", "r")
    )
    return trim(_ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text)


@lru_cache(maxsize=2**14)
def _column(letters: str) -> int:
    return _position(f"{letters}1")[1]


def _area(reference: str) -> Area:
    corners = reference.split(":")
    (top, left), (bottom, right) = _position(corners[0]), _position(corners[-1])
    return range(top, bottom + 1), range(left, right + 1)


def _position(reference: str) -> tuple[int, int]:
    if not (match := _REFERENCE.fullmatch(reference)):
        raise ValueError("not a cell reference")
    return int(match[2]) - 1, column_number(match[1])
