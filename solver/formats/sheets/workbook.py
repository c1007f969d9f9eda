"""An .xlsx workbook as grids."""

import io
import zipfile
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook

from solver.formats.errors import UnreadableError, shown
from solver.formats.limits import Limits
from solver.formats.sheets.archive import unzip
from solver.formats.sheets.grid import Grid
from solver.formats.sheets.survey import Survey

_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"
_BOOK, _LINKS, _STRINGS = "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/sharedstrings.xml"
_COMMON_PARTS = (_BOOK, _LINKS, _STRINGS, "xl/styles.xml", "_rels/.rels", "[content_types].xml")


def read_workbook(name: str, data: bytes, limits: Limits) -> list[Grid]:
    if data.startswith(_OLD_OR_LOCKED):
        raise UnreadableError(f"{name}: has a password or the old .xls format; save it as a plain .xlsx")
    members = unzip(name, data, limits)
    parts = {path.lower(): content for path, content in members.items()}
    damaged = UnreadableError(f"{name}: is damaged, or is not an .xlsx workbook")
    try:
        paths = _sheet_paths(parts)
        lengths = Survey(parts[_STRINGS], []).own_string_lengths if _STRINGS in parts else []
        surveys = {sheet: Survey(parts[path], lengths) for sheet, path in paths.items()}
    except (KeyError, ValueError):
        raise damaged from None
    cells = sum(_extent(survey) for survey in surveys.values())
    limits.check("max_cells", cells, f"cells in {name}, up to each sheet's last row and column")
    limits.check_bytes(sum(each.text_length for each in surveys.values()), f"bytes of text in {name}")
    wanted = {*_COMMON_PARTS, *paths.values()}
    try:
        book = CalamineWorkbook.from_filelike(
            _zipped({p: parts[p.lower()] for p in members if p.lower() in wanted})
        )
        sheets = {sheet: book.get_sheet_by_name(sheet).to_python(skip_empty_area=False) for sheet in surveys}
    except (CalamineError, ValueError, OverflowError):
        raise damaged from None
    except BaseException as error:  # the reader is native code, whose panics are not Exceptions
        raise damaged if type(error).__name__ == "PanicException" else error from None
    return [
        Grid(sheet, f"{name}, sheet {shown(sheet)}", _as_seen(rows, surveys[sheet]))
        for sheet, rows in sheets.items()
    ]


def _sheet_paths(parts: dict[str, bytes]) -> dict[str, str]:
    targets = {link["Id"]: link["Target"].lower() for link in Survey(parts[_LINKS], []).listed}
    sheets = Survey(parts[_BOOK], []).listed
    paths = {
        each["name"]: "xl/" + targets[each["id"]].removeprefix("/").removeprefix("xl/") for each in sheets
    }
    if len(set(paths.values())) < len(sheets):
        raise ValueError("two sheets share a name or a part")
    return {sheet: path for sheet, path in paths.items() if not path.startswith("xl/chartsheets/")}


def _extent(survey: Survey) -> int:
    merged = sum(max(0, min(last, survey.num_rows) - first) for first, last, _ in survey.merged)
    return survey.num_rows * survey.num_columns + merged


def _zipped(members: dict[str, bytes]) -> io.BytesIO:
    """The reader gets only the bytes that were surveyed."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for path, content in members.items():
            archive.writestr(path, content)
    data.seek(0)
    return data


def _as_seen(rows: list[list[Any]], survey: Survey) -> list[list[Any]]:
    """Cells as a person sees them: errors are not blank, and a merged cell holds for all of its rows."""
    rows += [[] for _ in range(survey.num_rows - len(rows))]
    for row in rows:
        row += [""] * (survey.num_columns - len(row))
    for (line, column), cell in survey.unusable.items():
        rows[line][column] = cell
    for first, last, column in survey.merged:
        if first >= 0 and column < survey.num_columns:
            for row in rows[first + 1 : last + 1]:
                row[column] = rows[first][column]
    return rows
