"""Making a backup: the database as it was at one moment, read while the service goes on writing."""

import shutil
import sqlite3
from contextlib import closing
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import IO, Any

from psycopg.types.string import TextLoader
from sqlalchemy import text

from service.backup import checksum
from service.backup.files import SIDE_FILES, move, scratch_folder
from service.backup.schemas import create_file, insert_into, quoted, select_all, stored_time
from service.settings import SetupError
from service.store.database import Database
from service.store.ownership import stored_version
from service.store.revisions import is_later, schema_at
from service.store.versions import version_of


def back_up(database: Database, file: Path) -> None:
    """The file appears whole or not at all. Only an earlier backup is overwritten."""
    file = file.resolve()
    if not file.parent.is_dir():
        raise SetupError(f"there is no folder {file.parent}")
    _refuse_to_overwrite(file, database)
    with scratch_folder(file.parent) as folder:
        finished = _snapshot(database, Path(folder))
        _refuse_to_overwrite(file, database)  # that may have taken minutes
        move(finished, file)


def back_up_to_stream(database: Database, stream: IO[bytes]) -> None:
    with scratch_folder() as folder, _snapshot(database, Path(folder)).open("rb") as finished:
        shutil.copyfileobj(finished, stream)
        stream.flush()


def _refuse_to_overwrite(file: Path, database: Database) -> None:
    stem, _, ending = str(file).rpartition("-")
    if f"-{ending}" in (*SIDE_FILES, "-reserve") and Path(stem).is_file():
        raise SetupError(f"{file} belongs to the database {stem} and is not a backup. Choose another name.")
    is_database = database.file is not None and database.file.resolve() == file
    if is_database or (file.exists() and not _is_empty_or_backup(file)):
        raise SetupError(f"{file} exists and is not a backup. Choose another name.")


def _is_empty_or_backup(file: Path) -> bool:
    """A backup that has served as a database since is one no longer."""
    if not file.is_file() or any(Path(f"{file}{ending}").exists() for ending in SIDE_FILES):
        return False
    return file.stat().st_size == 0 or (checksum.stated(file) is not None and not checksum.is_wrong(file))


def _snapshot(database: Database, folder: Path) -> Path:
    file, version = folder / "backup", stored_version(database)
    file.touch(0o600)  # it holds every team's data
    if database.file:
        _copy_sqlite(database, file)
    else:
        _copy_postgresql(database, version, file)
    checksum.append(file)
    return file


def _copy_sqlite(database: Database, file: Path) -> None:
    """VACUUM INTO would do the same, but only from SQLite 3.27."""
    with database.connect() as connection, closing(sqlite3.connect(file)) as copy:
        source: Any = connection.connection.driver_connection
        # In one step: in several, it would start again at every write.
        source.backup(copy, pages=-1, progress=partial(_refuse_if_locked, database))
        copy.execute("PRAGMA journal_mode = OFF")  # one file, and no second copy beside it
        if copy.execute("PRAGMA freelist_count").fetchone()[0]:  # those pages still hold deleted rows
            copy.execute("VACUUM")


def _refuse_if_locked(database: Database, status: int, *_: int) -> None:
    if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):  # Python would try again for ever
        raise SetupError(f"another process keeps {database} locked")


def _copy_postgresql(database: Database, version: str, file: Path) -> None:
    if is_later(version):
        raise SetupError(
            f"{database} has schema version {version}. Back it up with the release that made it."
        )
    schema = schema_at(version)
    with database.write() as session, closing(create_file(schema, file)) as copy, copy:
        session.execute(text("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY"))
        session.execute(text("SET LOCAL statement_timeout = 0; SET LOCAL extra_float_digits = 3"))
        names = quoted(*(table.name for table in schema.tables))
        session.execute(text(f"LOCK TABLE {names} IN ACCESS SHARE MODE"))  # holds off only migrations
        if version_of(session) != version:
            raise SetupError(f"{database} was migrated just now. Try again.")
        cursor: Any = session.connection().connection.cursor()
        for kind in ("json", "jsonb"):
            cursor.adapters.register_loader(kind, TextLoader)
        for table in schema.tables:
            with closing(cursor.stream(select_all(table))) as rows:
                copy.executemany(insert_into(table.name, table.columns.keys()), map(_stored, rows))


def _stored(row: tuple[object, ...]) -> list[object]:
    return [stored_time(value) if isinstance(value, datetime) else value for value in row]
