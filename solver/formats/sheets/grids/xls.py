"""A workbook in Excel's format of 1997 to 2003, as grids. A sheet has at most 65,536 rows of 256 cells."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import xlrd

from solver.formats.cell_text import trim
from solver.formats.errors import UnreadableError
from solver.formats.sheets.grids.grid import Cells, Grid, Unusable
from solver.formats.sheets.grids.styles import style_of, styled


class Xls:
    def __init__(self, name: str, data: bytes) -> None:
        self._name = name
        with self._undamaged():
            self._book = xlrd.open_workbook(
                file_contents=data,
                formatting_info=True,
                on_demand=True,
                ragged_rows=True,
                logfile=io.StringIO(),
            )
            formats, fonts = self._book.format_map, self._book.font_list
            self._styles = [
                style_of(each.format_key, formats[each.format_key].format_str) for each in self._book.xf_list
            ]
            self._struck = [fonts[each.font_index].struck_out for each in self._book.xf_list]

    def grids(self) -> Iterator[Grid]:
        for position, name in enumerate(self._book.sheet_names()):
            with self._undamaged():
                sheet = self._book.sheet_by_index(position)
            grid = Grid(self._name, name, bool(sheet.visibility))
            grid.merged = [(range(*area[:2]), range(*area[2:])) for area in sheet.merged_cells]
            grid.hidden_columns = [range(at, at + 1) for at, info in sheet.colinfo_map.items() if info.hidden]
            grid.unread = self._rows(grid, sheet)
            yield grid
            self._book.unload_sheet(position)

    def _rows(self, grid: Grid, sheet: Any) -> Iterator[tuple[int, Cells]]:
        for line in range(sheet.nrows):
            with self._undamaged():
                row = sheet.row(line)
                cells = {at: value for at, cell in enumerate(row) if (value := self._value(cell)) != ""}
                if line in sheet.rowinfo_map and sheet.rowinfo_map[line].hidden:
                    grid.marked_rows[line] = "hidden"
                elif any(self._struck[row[at].xf_index] for at in cells):
                    grid.marked_rows[line] = "struck through"
            if cells:
                yield line, cells

    def _value(self, cell: Any) -> Any:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return styled(float(cell.value), self._styles[cell.xf_index], bool(self._book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Unusable(f"holds the error {xlrd.error_text_from_code[cell.value]}")
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else trim(cell.value)

    @contextmanager
    def _undamaged(self) -> Iterator[None]:
        try:
            yield
        except MemoryError:
            raise
        except Exception:  # on a damaged file, xlrd raises errors of any class
            raise UnreadableError(f"{self._name}: has a password, is damaged, or is no workbook") from None
