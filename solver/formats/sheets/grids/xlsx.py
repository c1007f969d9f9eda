"""An .xlsx workbook as grids.

Read from its XML, since the fast libraries drop number formats and hidden rows, show errors as empty
cells, and allocate the whole rectangle up to a stray cell.
"""

import datetime
import re
import zipfile
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import Any
from xml.etree.ElementTree import Element

from solver.formats.cell_text import trim
from solver.formats.limits import Limits
from solver.formats.sheets.grids.archive import attributes, elements, local_name, undamaged
from solver.formats.sheets.grids.grid import Cells, Grid, Style, Unusable, column_number
from solver.formats.sheets.grids.styles import style_of, styled

_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d{1,7})", re.ASCII)
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_FILLED_ROW_END = re.compile(rb"</c></row>(?:(?<=[^>]</v></c></row>)|(?<=[^>]</t></is></c></row>))")
_TRUE = ("1", "true")
UNSAVED = Unusable("holds a formula with no saved value; open the workbook and save it again")


class Xlsx:
    def __init__(self, name: str, archive: zipfile.ZipFile, limits: Limits) -> None:
        self._name, self._archive, self._limits = name, archive, limits
        self._paths = {path.replace("\\", "/").lower(): path for path in archive.namelist()}
        self._strings: list[str] = []
        self._unread_strings = self._shared_strings()
        self._text_length = 0
        self._styles: dict[str | None, Style | None] = {}
        self._struck: set[str | None] = set()
        self._from_1904 = False

    def grids(self) -> Iterator[Grid]:
        self._read_styles()
        links = self._listed("xl/_rels/workbook.xml.rels", "Relationship")
        targets = {link["Id"]: link["Target"].lower().removeprefix("/").removeprefix("xl/") for link in links}
        self._from_1904 = any(
            each.get("date1904") in _TRUE for each in self._listed("xl/workbook.xml", "workbookPr")
        )
        for sheet in self._listed("xl/workbook.xml", "sheet"):
            grid = Grid(self._name, sheet["name"], sheet.get("state", "visible") != "visible")
            path = f"xl/{targets.pop(sheet['id'])}"
            grid.unread, grid.has_rows = self._rows(grid, path), partial(self._has_rows, path)
            yield grid

    def _elements(self, path: str) -> Iterator[tuple[str, str, Element]]:
        return elements(self._archive.open(self._paths[path]))

    def _listed(self, path: str, wanted: str) -> list[dict[str, str]]:
        return [attributes(element) for _, tag, element in self._elements(path) if tag == wanted]

    def _read_styles(self) -> None:
        codes: dict[str | None, str | None] = {}
        struck: list[bool] = []
        for _, tag, element in self._elements("xl/styles.xml") if "xl/styles.xml" in self._paths else ():
            if tag == "numFmts":
                codes = {each.get("numFmtId"): each.get("formatCode") for each in element}
            elif tag == "fonts":
                strikes = (font.find("{*}strike") for font in element)
                struck = [each is not None and each.get("val", "1") in _TRUE for each in strikes]
            elif tag == "cellXfs":
                for at, each in enumerate(element):
                    number, font = each.get("numFmtId", "0"), int(each.get("fontId", "0"))
                    self._styles[str(at)] = style_of(int(number), codes.get(number))
                    if font < len(struck) and struck[font]:
                        self._struck.add(str(at))

    def _shared_strings(self) -> Iterator[str]:
        for _, tag, element in self._elements("xl/sharedstrings.xml"):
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
                    if cells := self._cells(element):
                        self._limits.check_bytes(self._text_length, f"bytes of text in {self._name}")
                        if element.get("hidden") in _TRUE:
                            grid.marked_rows[line] = "hidden"
                        elif self._struck and any(cell.get("s") in self._struck for cell in element):
                            grid.marked_rows[line] = "struck through"
                        yield line, cells
                    element.clear()
                elif tag == "mergeCell":
                    corners = element.attrib["ref"].split(":")
                    (top, left), (bottom, right) = _position(corners[0]), _position(corners[-1])
                    grid.merged.append((range(top, bottom + 1), range(left, right + 1)))
                elif tag == "col" and element.get("hidden") in _TRUE:
                    grid.hidden_columns.append(
                        range(int(element.attrib["min"]) - 1, int(element.attrib["max"]))
                    )

    def _has_rows(self, path: str, least: int) -> bool:
        count = 0
        with undamaged(self._name), self._archive.open(self._paths[path]) as file:
            while count < least and (chunk := file.read(2**20)):
                count += len(_FILLED_ROW_END.findall(chunk))
        return count >= least

    def _cells(self, row: Element) -> Cells:
        cells, column = {}, -1
        for cell in row:
            reference = cell.get("r")
            column = _column(reference.rstrip("0123456789")) if reference else column + 1
            if len(cell) and (value := self._value(cell)) != "":
                cells[column] = value
        return cells

    def _value(self, cell: Element) -> Any:
        kind, text, has_formula = cell.get("t"), None, False
        for part in cell:
            tag = local_name(part.tag)
            if tag == "v":
                text = part.text or ""
            elif tag == "is":
                return _text(part)
            has_formula |= tag == "f"
        if not text:
            return UNSAVED if has_formula and (text is None or kind != "str") else ""
        if kind is None or kind == "n":
            return styled(float(text), self._styles.get(cell.get("s")), self._from_1904)
        if kind == "s":
            return self._shared(int(text))
        if kind == "e":
            return Unusable(f"holds the error {text[:20]}")
        if kind == "d":
            return datetime.datetime.fromisoformat(text).replace(tzinfo=None)
        return text in _TRUE if kind == "b" else trim(text)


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


def _position(reference: str) -> tuple[int, int]:
    if not (match := _REFERENCE.fullmatch(reference)):
        raise ValueError("not a cell reference")
    return int(match[2]) - 1, column_number(match[1])
