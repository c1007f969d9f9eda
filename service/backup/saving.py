"""Making a backup: the database as it was at one moment, read while the service goes on writing."""

import shutil
from contextlib import closing
from datetime import datetime
from pathlib import Path
from typing import IO, Any

from psycopg.types.string import TextLoader
from sqlalchemy import text

from service.backup import checksum
from service.backup.files import move, scratch_folder
from service.backup.schemas import insert_into, quoted, schema_at, select_all, stored_time
from service.settings import SetupError
from service.store.database import Database
from service.store.versions import is_known, version_of


def back_up(database: Database, file: Path) -> None:
    """The file appears whole or not at all. Only an earlier backup is overwritten."""
    file = file.resolve()
    if not file.parent.is_dir():
        raise SetupError(f"there is no folder {file.parent}")
    is_database = database.file is not None and database.file.resolve() == file
    if is_database or (file.exists() and not _may_overwrite(file)):
        raise SetupError(f"{file} exists and is not a backup. Choose another name.")
    with scratch_folder(file.parent) as folder:
        move(_snapshot(database, Path(folder)), file)


def back_up_to_stream(database: Database, stream: IO[bytes]) -> None:
    with scratch_folder() as folder, _snapshot(database, Path(folder)).open("rb") as finished:
        shutil.copyfileobj(finished, stream)
        stream.flush()


def _may_overwrite(file: Path) -> bool:
    return file.is_file() and (file.stat().st_size == 0 or checksum.stated(file) is not None)


def _snapshot(database: Database, folder: Path) -> Path:
    file, version = folder / "backup", None
    file.touch(0o600)  # it holds every team's data
    if database.file is None or database.file.exists():
        with database.read() as session:
            version = version_of(session)
    if version is None:
        raise SetupError(f"{database} holds no Hedgenet data. Check --data-dir and HEDGENET_DATABASE_URL.")
    if database.file:
        with database.connect() as connection:  # SQLite's own backup would start again at every write
            connection.exec_driver_sql("VACUUM INTO ?", (str(file),))
    else:
        _copy_postgresql(database, version, file)
    checksum.append(file)
    return file


def _copy_postgresql(database: Database, version: str, file: Path) -> None:
    if not is_known(version):
        raise SetupError(
            f"{database} has schema version {version}. Back it up with the release that made it."
        )
    schema = schema_at(version)
    with database.write() as session, closing(schema.create(file)) as copy, copy:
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
