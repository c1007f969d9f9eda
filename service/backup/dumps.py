"""Turning a file from `pg_dump` into a backup. Only its rows are read: none of its SQL is run."""

import re
import shutil
import subprocess
from collections.abc import Callable, Iterator
from contextlib import closing
from datetime import datetime
from itertools import takewhile
from pathlib import Path
from typing import IO, Any

from sqlalchemy import Table

from service.backup.schemas import create_file, insert_into, restorable_version, stored_time
from service.settings import SetupError
from service.store.ownership import Holdings, recognise
from service.store.revisions import VERSION_TABLE, schema_at

Blocks = dict[str, tuple[int, list[str]]]  # by table: where its rows start, and what their columns are

_NAME = rb'((?:"[^"]*")+|[^ ".]+)'
_COPY = re.compile(rb"COPY %s\.%s (?:\((.*)\))? FROM stdin;\n" % (_NAME, _NAME))
_ENCODING = re.compile(rb"SET client_encoding = '(\w+)';\n")
_LAST_LINE = b"-- PostgreSQL database dump complete\n"
_ESCAPES = dict(zip("bfnrtv", "\b\f\n\r\t\v", strict=True))
_READERS: dict[type, Callable[[str], Any]] = {
    bool: "t".__eq__,
    bytes: lambda text: bytes.fromhex(text.removeprefix("\\x")),
    datetime: lambda text: stored_time(datetime.fromisoformat(text)),
    float: float,
    int: int,
}


def is_dump(start: bytes) -> bool:
    return start.startswith((b"PGDMP", b"--\n-- PostgreSQL database dump"))


def convert(dump: Path, folder: Path) -> Path:
    with _as_text(dump, folder).open("rb") as lines:
        encoding, schemas = _survey(lines)
        ours = {name: held for name, blocks in schemas.items() if (held := _holdings(lines, blocks)).version}
        if not ours:
            raise SetupError("it holds no rows of a Hedgenet database in pg_dump's default form")
        if len(ours) > 1:
            raise SetupError(
                f"it holds Hedgenet data in the schemas {', '.join(ours)}. Dump one, with `pg_dump --schema`."
            )
        name, holdings = ours.popitem()
        schema, blocks, file = schema_at(restorable_version(holdings)), schemas[name], folder / "converted"
        with closing(create_file(schema, file)) as copy, copy:
            for table in schema.tables:
                offset, columns = blocks[table.name]
                lines.seek(offset)
                try:
                    copy.executemany(insert_into(table.name, columns), _rows(lines, encoding, table, columns))
                except (ValueError, LookupError) as error:
                    raise SetupError(f"its table {table.name} cannot be read: {error}") from None
    return file


def _as_text(dump: Path, folder: Path) -> Path:
    with dump.open("rb") as stream:
        if stream.read(5) != b"PGDMP":
            return dump
    if not shutil.which("pg_restore"):
        raise SetupError("it is an archive from pg_dump, and reading that needs the program pg_restore")
    command = ["pg_restore", "--data-only", f"--file={folder / 'text'}", str(dump.resolve())]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SetupError(done.stderr.strip())
    return folder / "text"


def _survey(lines: IO[bytes]) -> tuple[str, dict[str, Blocks]]:
    """The encoding, and the tables of each schema."""
    encoding = "UTF8"
    schemas: dict[str, Blocks] = {}
    for line in lines:
        if line == _LAST_LINE:
            return {"SQL_ASCII": "UTF8"}.get(encoding, encoding.replace("WIN", "cp")), schemas
        if found := _ENCODING.fullmatch(line):
            encoding = found[1].decode()
        elif found := _COPY.fullmatch(line):
            schema, name, columns = (
                part.decode(errors="replace").replace('"', "") for part in found.groups(b"")
            )
            blocks = schemas.setdefault(schema, {})
            if name in blocks:
                raise SetupError(f"it has two tables called {schema}.{name}. Dump one database.")
            blocks[name] = lines.tell(), columns.split(", ")
            for _ in _block(lines):
                pass
    raise SetupError("it is cut short")


def _holdings(lines: IO[bytes], blocks: Blocks) -> Holdings:
    def read_versions() -> list[str]:
        lines.seek(blocks[VERSION_TABLE][0])
        return [line.decode(errors="replace").strip() for line in _block(lines)]

    return recognise({name: columns for name, (_, columns) in blocks.items()}, read_versions)


def _block(lines: IO[bytes]) -> Iterator[bytes]:
    return takewhile(b"\\.\n".__ne__, lines)


def _rows(lines: IO[bytes], encoding: str, table: Table, columns: list[str]) -> Iterator[list[Any]]:
    readers = [_READERS.get(table.columns[name].type.python_type, str) for name in columns]
    for line in _block(lines):
        cells = line[:-1].decode(encoding).split("\t")
        yield [
            None if cell == "\\N" else read(re.sub(r"\\(.)", lambda at: _ESCAPES.get(at[1], at[1]), cell))
            for read, cell in zip(readers, cells, strict=True)
        ]
