"""A workbook in Excel's format of 1997 to 2003, as grids. A sheet has at most 65,536 rows of 256 cells."""

import io
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import xlrd

from solver.formats.cell_text import trim
from solver.formats.errors import UnreadableError
from solver.formats.sheets.grids.grid import UNSAVED, Cells, Grid, Placeholder, error_cell
from solver.formats.sheets.grids.styles import format_of, styled

_FORMULA, _END_OF_SHEET = 0x0006, 0x000A  # kinds of records
_NO_TEXT = 3  # the first byte of a formula's result, where its last two are 0xFF
_RECALCULATE = 0b11  # among a formula's flags
# Spreadsheet programs save this stream, and the libraries that cannot calculate do not.
_SUMMARY = "\x05SummaryInformation".encode("utf-16-le")


class Xls:
    def __init__(self, name: str, data: bytes) -> None:
        self._name, self._is_calculated = name, _SUMMARY in data
        with self._undamaged():
            self._book = xlrd.open_workbook(
                file_contents=data,
                formatting_info=True,
                on_demand=True,
                ragged_rows=True,
                logfile=io.StringIO(),
            )
            formats, fonts = self._book.format_map, self._book.font_list
            self._formats = [
                format_of(each.format_key, formats[each.format_key].format_str) for each in self._book.xf_list
            ]
            self._struck = [fonts[each.font_index].struck_out for each in self._book.xf_list]

    def grids(self) -> Iterator[Grid]:
        for position, name in enumerate(self._book.sheet_names()):
            with self._undamaged():
                sheet = self._book.sheet_by_index(position)
                unsaved = {} if self._is_calculated else dict(self._uncalculated(position))
            grid = Grid(self._name, name, bool(sheet.visibility))
            grid.merged = [(range(*area[:2]), range(*area[2:])) for area in sheet.merged_cells]
            grid.hidden_columns = [range(at, at + 1) for at, info in sheet.colinfo_map.items() if info.hidden]
            grid.unread = self._rows(grid, sheet, unsaved)
            yield grid
            self._book.unload_sheet(position)

    def _uncalculated(self, sheet: int) -> Iterator[tuple[tuple[int, int], Any]]:
        """By line and column, from the sheet's records, since xlrd tells no formula from a value."""
        stream, at, kind = self._book.mem, self._book._sh_abs_posn[sheet], 0
        while kind != _END_OF_SHEET:
            kind, length = struct.unpack_from("<HH", stream, at)
            if kind == _FORMULA:
                line, column, result, flags = struct.unpack_from("<HH2x8sH", stream, at + 4)
                if result[0] == _NO_TEXT and result.endswith(b"\xff\xff"):
                    yield (line, column), UNSAVED
                elif not any(result) and flags & _RECALCULATE:
                    yield (line, column), Placeholder()
            at += 4 + length

    def _rows(
        self, grid: Grid, sheet: Any, unsaved: dict[tuple[int, int], Any]
    ) -> Iterator[tuple[int, Cells]]:
        for line in range(sheet.nrows):
            with self._undamaged():
                row = sheet.row(line)
                values = (unsaved.get((line, at), self._value(cell)) for at, cell in enumerate(row))
                cells = {at: value for at, value in enumerate(values) if value != ""}
                if line in sheet.rowinfo_map and sheet.rowinfo_map[line].hidden:
                    grid.marked_rows[line] = "hidden"
                elif any(self._struck[row[at].xf_index] for at in cells):
                    grid.marked_rows[line] = "struck through"
            if cells:
                yield line, cells

    def _value(self, cell: Any) -> Any:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            style = self._formats[cell.xf_index].style_of(cell.value)
            return styled(float(cell.value), style, bool(self._book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return error_cell(xlrd.error_text_from_code.get(cell.value, ""))
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else trim(cell.value)

    @contextmanager
    def _undamaged(self) -> Iterator[None]:
        try:
            yield
        except MemoryError:
            raise
        except Exception:  # on a damaged file, xlrd raises errors of any class
            raise UnreadableError(f"{self._name}: has a password, is damaged, or is no workbook") from None
