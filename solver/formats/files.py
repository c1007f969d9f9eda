"""Instances from files, on disk or uploaded. The extension tells the format."""

import re
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from solver.formats.document import Loaded, load_json
from solver.formats.dow import TextFile, load_dow
from solver.formats.errors import UnreadableError, listed, storable
from solver.formats.limits import DEFAULT_LIMITS, Limits
from solver.formats.places import in_file, placed
from solver.formats.sheets.archive import unzip
from solver.formats.sheets.assemble import load_grids
from solver.formats.sheets.csv_file import count_cells, read_csv
from solver.formats.sheets.workbook import read_workbook
from solver.formats.text import decode, shared_code_page

_TABLES = (".csv", ".tsv", ".txt")
_WORKBOOKS = (".xlsx", ".xlsm")
_JSON_START = re.compile(rb"[\s\0\xef\xbb\xbf\xfe\xff]*\{")
_FORMATS = "give one .json, .dow, .xlsx or .zip file, a .dow with its scenario file, or a set of .csv files"


def read_instance(
    path: Path | str,
    limits: Limits = DEFAULT_LIMITS,
    scenario_file: Path | str | None = None,
    encoding: str | None = None,
) -> Loaded:
    """Read a file, or a folder of CSV files. `encoding` names the code page of text that is not Unicode."""
    path = Path(path)
    if scenario_file:
        if _suffix(path.name) != ".dow":
            raise UnreadableError(f"{path}: only a .dow file takes a scenario file")
        return _load_dow(_contents([path, Path(scenario_file)], limits), limits, encoding)
    if not path.is_dir():
        return read_upload(dict(_contents([path], limits)), limits, encoding)
    paths = sorted(each for each in path.iterdir() if each.is_file() and not _is_litter(each.name))
    tables = [each for each in paths if _suffix(each.name) in _TABLES]
    if not tables:
        raise UnreadableError(f"{path}: the folder holds no .csv files")
    unread = [(storable(each.name), b"") for each in paths if _suffix(each.name) not in _TABLES]
    return _load_csv(_contents(tables, limits) + unread, limits, encoding)


def read_upload(
    files: Mapping[str, bytes], limits: Limits = DEFAULT_LIMITS, encoding: str | None = None
) -> Loaded:
    """Read files given as name and content."""
    limits.check_bytes(sum(map(len, files.values())))
    items = [(storable(name), data) for name, data in files.items()]
    if len(items) == 1 and _suffix(items[0][0]) == ".zip":
        archive, members = items[0][0], unzip(*items[0], limits)
        items = [
            (storable(f"{archive}/{name}"), data) for name, data in members.items() if not _is_litter(name)
        ]
        if not items:
            raise UnreadableError(f"{archive}: holds no files")
    suffixes = [_suffix(name) for name, _ in items]
    if suffixes.count(".dow") == 1 and len(items) <= 2:
        return _load_dow(items if suffixes[0] == ".dow" else items[::-1], limits, encoding)
    if len(items) == 1:
        name, data = items[0]
        if suffixes[0] in _WORKBOOKS:
            return load_grids(read_workbook(name, data, limits), limits)
        if suffixes[0] == ".json" or _JSON_START.match(data):
            return load_json(data, limits, encoding)
    if any(suffix in _TABLES for suffix in suffixes):
        return _load_csv(items, limits, encoding)
    names = [name for name, _ in items]
    raise UnreadableError(f"cannot tell the format of {listed(names) or 'no file'}; {_FORMATS}")


def _contents(paths: list[Path], limits: Limits) -> list[tuple[str, bytes]]:
    limits.check_bytes(sum(path.stat().st_size for path in paths))
    contents = []
    for path in paths:
        with path.open("rb") as file:
            # A pipe has no size to check beforehand.
            contents.append((storable(path.name), file.read(limits.max_bytes + 1)))
    limits.check_bytes(sum(len(data) for _, data in contents))
    return contents


def _suffix(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def _is_litter(name: str) -> bool:
    """What systems and editors leave beside a user's files."""
    path = PurePosixPath(name)
    return (
        "__MACOSX" in path.parts
        or path.name.startswith((".", "~$"))
        or path.name in ("Thumbs.db", "desktop.ini")
    )


def _texts(items: list[tuple[str, bytes]], encoding: str | None, warnings: list[str]) -> list[TextFile]:
    # Files saved together share a code page, and must be read alike for their ids to match.
    page = encoding or shared_code_page([data for _, data in items], warnings)
    texts = []
    for name, data in items:
        with placed(in_file(name)):
            texts.append(TextFile(name, decode(data, warnings, page)))
    return texts


def _load_dow(items: list[tuple[str, bytes]], limits: Limits, encoding: str | None) -> Loaded:
    warnings: list[str] = []
    network, *scenarios = _texts(items, encoding, warnings)
    return load_dow(network, limits, *scenarios).after(warnings)


def _load_csv(items: list[tuple[str, bytes]], limits: Limits, encoding: str | None) -> Loaded:
    others = [name for name, _ in items if _suffix(name) not in _TABLES]
    warnings = [f"Files that are not CSV were ignored: {listed(others)}."] if others else []
    texts = _texts([item for item in items if _suffix(item[0]) in _TABLES], encoding, warnings)
    warnings += [f"{file.name} is empty." for file in texts if not file.text.strip()]
    limits.check("max_cells", sum(count_cells(file.text) for file in texts), "cells in the CSV files")
    return load_grids([read_csv(file.name, file.text) for file in texts], limits).after(warnings)
