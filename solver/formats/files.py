"""Instances from files, on disk or uploaded. The extension tells the format."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from solver.formats.dow import TextFile, load_dow
from solver.formats.errors import UnreadableError, listed, storable
from solver.formats.limits import DEFAULT_LIMITS, Limits
from solver.formats.networks import load_network, network_format
from solver.formats.places import in_file, placed
from solver.formats.saving import TEXT_TABLES, WORKBOOKS
from solver.formats.sheets.assemble import load_grids
from solver.formats.sheets.grids.archive import unzip
from solver.formats.sheets.grids.csv_file import read_csv
from solver.formats.sheets.grids.grid import Grid
from solver.formats.sheets.grids.workbook import read_workbook
from solver.formats.sheets.hinted import load_hinted_json, without_hints
from solver.formats.sheets.hints import NO_HINTS, Hints
from solver.formats.sheets.language.naming import naming_of
from solver.formats.sheets.report import MissingTableError
from solver.formats.sheets.summary import Read
from solver.formats.text import decode, shared_code_page

__all__ = ["Hints", "Read", "read_instance", "read_upload"]

File = tuple[str, bytes]  # name and content

_JSON_START = re.compile(rb"[\s\0\xef\xbb\xbf\xfe\xff]*\{")
_FORMATS = (
    "give one .json, .dow, .gml, .graphml, SNDlib or .zip file, a .dow with its scenario file, "
    "or any number of workbooks (.xlsx, .xls, .ods) and .csv files"
)


def read_instance(
    path: Path | str,
    limits: Limits = DEFAULT_LIMITS,
    scenario_file: Path | str | None = None,
    encoding: str | None = None,
    hints: Hints = NO_HINTS,
) -> Read:
    """Read a file, or a folder of tables. `encoding` names the code page of text that is not Unicode."""
    path, reader = Path(path), _Reader(limits, encoding, hints)
    if scenario_file:
        if _suffix(path.name) != ".dow":
            raise UnreadableError(f"{path}: only a .dow file takes a scenario file")
        return reader.dow(_contents([path, Path(scenario_file)], limits))
    if not path.is_dir():
        return read_upload(dict(_contents([path], limits)), limits, encoding, hints)
    paths = sorted(each for each in path.iterdir() if each.is_file() and not _is_litter(each.name))
    tables = [each for each in paths if _holds_tables(each.name)]
    if not tables:
        raise UnreadableError(f"{path}: the folder holds no .csv files or workbooks")
    unread = [(storable(each.name), b"") for each in paths if each not in tables]
    return reader.folder(_contents(tables, limits) + unread)


def read_upload(
    files: Mapping[str, bytes],
    limits: Limits = DEFAULT_LIMITS,
    encoding: str | None = None,
    hints: Hints = NO_HINTS,
) -> Read:
    """Read files given as name and content."""
    limits.check_bytes(sum(map(len, files.values())))
    items, reader = [(storable(name), data) for name, data in files.items()], _Reader(limits, encoding, hints)
    if is_zip := len(items) == 1 and _suffix(items[0][0]) == ".zip":
        archive, members = items[0][0], unzip(*items[0], limits)
        items = [
            (storable(f"{archive}/{name}"), data) for name, data in members.items() if not _is_litter(name)
        ]
        if not items:
            raise UnreadableError(f"{archive}: holds no files")
    suffixes = [_suffix(name) for name, _ in items]
    if suffixes.count(".dow") == 1 and len(items) <= 2:
        return reader.dow(items if suffixes[0] == ".dow" else items[::-1])
    if len(items) == 1 and (suffixes[0] == ".json" or _JSON_START.match(items[0][1])):
        return load_hinted_json(items[0][1], limits, encoding, hints)
    if len(items) == 1 and network_format(*items[0]):
        return reader.network(*items[0])
    if any(_holds_tables(name) for name, _ in items):
        return reader.folder(items) if is_zip else reader.tables(items, [])
    names = [name for name, _ in items]
    raise UnreadableError(f"cannot tell the format of {listed(names) or 'no file'}; {_FORMATS}")


@dataclass(frozen=True)
class _Reader:
    limits: Limits
    encoding: str | None
    hints: Hints

    def dow(self, files: list[File]) -> Read:
        warnings = without_hints(self.hints)
        network, *scenarios = self._texts(files, warnings)
        return Read.of(load_dow(network, self.limits, *scenarios), warnings=warnings)

    def network(self, name: str, data: bytes) -> Read:
        without_hints(replace(self.hints, settings={}))
        return Read.of(load_network(name, data, self.limits, self.encoding, self.hints.settings))

    def folder(self, files: list[File]) -> Read:
        """A workbook beside CSV files may be their source or a result, so it is read if they need it."""
        spare = [
            name
            for name, _ in files
            if _suffix(name) in WORKBOOKS and not naming_of(PurePosixPath(name).stem).tells
        ]
        if spare and any(_suffix(name) in TEXT_TABLES for name, _ in files):
            try:
                return self.tables(files, spare)
            except MissingTableError:
                pass
        return self.tables(files, [])

    def tables(self, files: list[File], spare: list[str]) -> Read:
        others = [name for name, _ in files if name in spare or not _holds_tables(name)]
        warnings = [f"These files were not read: {listed(others)}."] if others else []
        texts = self._texts([file for file in files if _suffix(file[0]) in TEXT_TABLES], warnings)
        cells = sum(max(text.count("\n"), text.count("\r")) for text in (file.text for file in texts))
        self.limits.check("max_cells", cells, "lines in the CSV files")
        books = [(name, data) for name, data in files if _suffix(name) in WORKBOOKS and name not in spare]
        return load_grids(self._grids(books, texts), self.limits, self.hints, warnings)

    def _grids(self, books: list[File], texts: list[TextFile]) -> Iterator[Grid]:
        for name, data in books:
            yield from read_workbook(name, data, self.limits)
        yield from (read_csv(file.name, file.text) for file in texts)

    def _texts(self, files: list[File], warnings: list[str]) -> list[TextFile]:
        # Files saved together share a code page, and must be read alike for their ids to match.
        page = self.encoding or shared_code_page([data for _, data in files], warnings)
        texts = []
        for name, data in files:
            with placed(in_file(name)):
                texts.append(TextFile(name, decode(data, warnings, page)))
        return texts


def _contents(paths: list[Path], limits: Limits) -> list[File]:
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


def _holds_tables(name: str) -> bool:
    return _suffix(name) in (*TEXT_TABLES, *WORKBOOKS)


def _is_litter(name: str) -> bool:
    """What systems and editors leave beside a user's files."""
    path = PurePosixPath(name)
    return (
        "__MACOSX" in path.parts
        or path.name.startswith((".", "~$"))
        or path.name in ("Thumbs.db", "desktop.ini")
    )
