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

from service.backup.schemas import VERSION_TABLE, insert_into, schema_at, stored_time
from service.settings import SetupError
from service.store.versions import is_known

_COPY = re.compile(rb"COPY \S+\.(\S+) \((.*)\) FROM stdin;\n")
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
        encoding, blocks = _survey(lines)
        if VERSION_TABLE not in blocks:
            raise SetupError("it holds no rows of a Hedgenet database in pg_dump's default form")
        lines.seek(blocks[VERSION_TABLE][0])
        version = lines.readline().decode().strip()
        if not is_known(version):
            raise SetupError(f"its schema version, {version}, is that of a later release")
        schema, file = schema_at(version), folder / "converted"
        with closing(schema.create(file)) as copy, copy:
            for table in schema.tables:
                if table.name not in blocks:
                    raise SetupError(f"it lacks the table {table.name}")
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


def _survey(lines: IO[bytes]) -> tuple[str, dict[str, tuple[int, list[str]]]]:
    """The encoding, and for each table where its rows start and what their columns are."""
    encoding = "UTF8"
    blocks: dict[str, tuple[int, list[str]]] = {}
    for line in lines:
        if line == _LAST_LINE:
            return {"SQL_ASCII": "UTF8"}.get(encoding, encoding.replace("WIN", "cp")), blocks
        if found := _ENCODING.fullmatch(line):
            encoding = found[1].decode()
        elif found := _COPY.fullmatch(line):
            name, columns = (part.decode(errors="replace").replace('"', "") for part in found.groups())
            if name in blocks:
                raise SetupError(
                    f"it has two tables called {name}. Dump one schema, with `pg_dump --schema`."
                )
            blocks[name] = lines.tell(), columns.split(", ")
            for _ in _block(lines):
                pass
    raise SetupError("it is cut short")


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
