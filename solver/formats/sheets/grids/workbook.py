"""A workbook as grids. Its content tells its format, since extensions are often wrong."""

from collections.abc import Iterator

from solver.formats.limits import Limits
from solver.formats.sheets.grids.archive import open_zip, undamaged
from solver.formats.sheets.grids.grid import Grid
from solver.formats.sheets.grids.ods import Ods
from solver.formats.sheets.grids.package import CONTENT_TYPES
from solver.formats.sheets.grids.xlsx import Xlsx

XLS_START = b"\xd0\xcf\x11\xe0"  # also that of any workbook with a password


def read_workbook(name: str, data: bytes, limits: Limits) -> Iterator[Grid]:
    if data.startswith(XLS_START):
        from solver.formats.sheets.grids.xls import Xls

        yield from Xls(name, data).grids()
        return
    with open_zip(name, data, limits) as archive, undamaged(name):
        names = set(map(str.lower, archive.namelist()))
        is_ods = {"content.xml", "encrypted-package"} & names and CONTENT_TYPES not in names
        yield from (Ods if is_ods else Xlsx)(name, archive, limits).grids()
