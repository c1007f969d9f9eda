"""A first pass over a workbook's XML, for what the reader would hide or choke on.

The reader allocates each sheet's whole rectangle and a copy of a shared string for each use of it. It
shows error values, and formulas that were never calculated, as empty cells.
"""

import re
from contextlib import suppress
from xml.parsers import expat

from solver.formats.sheets.grid import Unusable

_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d{1,7})", re.ASCII)


class Survey:
    """What one XML part holds. Raises ValueError when it is damaged."""

    def __init__(self, xml: bytes, string_lengths: list[int]) -> None:
        self.num_rows = self.num_columns = self.text_length = 0
        self.unusable: dict[tuple[int, int], Unusable] = {}
        self.merged: list[tuple[int, int, int]] = []  # first row, last row, column
        self.own_string_lengths: list[int] = []
        self.listed: list[dict[str, str]] = []  # the attributes of sheets and of relationships
        self._string_lengths = string_lengths
        self._row = self._column = -1
        self._type, self._text, self._has_formula, self._has_value = "", "", False, False
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.StartDoctypeDeclHandler = _refuse_doctype
        try:
            parser.Parse(xml, True)
        except (expat.ExpatError, LookupError) as error:
            raise ValueError(error) from None

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "c":
            reference = attributes.get("r")
            self._row, self._column = _position(reference) if reference else (self._row, self._column + 1)
            self._type, self._has_formula, self._has_value = attributes.get("t", ""), False, False
        elif tag in ("v", "is", "si"):
            self._text, self._has_value = "", True
        elif tag == "f":
            self._has_formula = True
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif tag == "mergeCell":
            corners = [_position(corner) for corner in attributes["ref"].split(":")]
            self.merged.append((corners[0][0], corners[-1][0], corners[0][1]))
        elif tag in ("sheet", "Relationship"):
            self.listed.append({key.rpartition(":")[2]: value for key, value in attributes.items()})

    def _characters(self, text: str) -> None:
        if self._has_value:
            self._text += text

    def _end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "si":
            self.own_string_lengths.append(len(self._text))
            self._has_value = False
        elif tag == "c" and (self._has_value or self._has_formula):
            self._note_cell(self._text.strip() if self._has_value else "")
            self._has_value = False

    def _note_cell(self, value: str) -> None:
        if min(self._row, self._column) < 0:
            raise ValueError("a cell outside the sheet")
        self.num_rows = max(self.num_rows, self._row + 1)
        self.num_columns = max(self.num_columns, self._column + 1)
        cause = None
        if self._type == "e":
            cause = f"holds the error {value[:20]}"
        elif self._has_formula and not value and not (self._type == "str" and self._has_value):
            cause = "holds a formula with no saved value; open the workbook and save it again"
        elif self._type == "s":
            with suppress(ValueError, IndexError):
                self.text_length += self._string_lengths[int(value)]
        if cause:
            self.unusable[self._row, self._column] = Unusable(cause)


def _position(reference: str) -> tuple[int, int]:
    if not (match := _REFERENCE.fullmatch(reference)):
        raise ValueError("not a cell reference")
    column = 0
    for letter in match[1].upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(match[2]) - 1, column - 1


def _refuse_doctype(*_: object) -> None:
    raise ValueError("a workbook has no document type")
