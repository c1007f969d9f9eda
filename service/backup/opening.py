"""Opening a backup, and making sure that it is whole before anything is restored from it."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from service.backup import checksum, dumps
from service.backup.files import scratch_folder
from service.backup.schemas import restorable_version
from service.settings import SetupError
from service.store.ownership import SQLITE_COLUMNS, by_schema, recognise
from service.store.revisions import VERSION_TABLE


@dataclass(frozen=True)
class Backup:
    rows: sqlite3.Connection
    version: str


@contextmanager
def open_backup(file: Path, name: str) -> Iterator[Backup]:
    """It may also be a copy of an SQLite database, or come from `pg_dump`."""
    with ExitStack() as stack:
        try:
            with file.open("rb") as stream:
                start = stream.read(100)
            if dumps.is_dump(start):
                file = dumps.convert(file, Path(stack.enter_context(scratch_folder())))
            elif not start.startswith(b"SQLite format 3\0"):
                raise SetupError("it is not a backup")
            elif checksum.is_wrong(file):
                raise SetupError("it is damaged: its checksum is wrong")
            elif file.stat().st_size % 512 and checksum.stated(file) is None:  # pages are multiples of that
                raise SetupError("it is damaged: its end is missing or changed")
            backup = _checked(stack.enter_context(closing(_connect(file.resolve()))))
        except sqlite3.DatabaseError as error:
            raise SetupError(f"cannot restore {name}: it is damaged: {error}") from None
        except SetupError as error:
            raise SetupError(f"cannot restore {name}: {error}") from None
        yield backup


def _connect(file: Path) -> sqlite3.Connection:
    # A copy of a data folder has its last rows in the log. Without one, nothing is written beside the file.
    mode = "mode=ro" if Path(f"{file}-wal").exists() else "immutable=1"
    connection = sqlite3.connect(f"{file.as_uri()}?{mode}", uri=True, isolation_level=None)
    connection.execute("BEGIN")
    return connection


def _checked(rows: sqlite3.Connection) -> Backup:
    if (verdict := rows.execute("PRAGMA integrity_check(1)").fetchone()[0]) != "ok":
        raise SetupError(f"it is damaged: {' '.join(verdict.split())}")
    columns = by_schema(rows.execute(SQLITE_COLUMNS))["main"]
    holdings = recognise(
        columns, lambda: [str(row[0]) for row in rows.execute(f"SELECT * FROM {VERSION_TABLE}")]
    )
    return Backup(rows, restorable_version(holdings))
