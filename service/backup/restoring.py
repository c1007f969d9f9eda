"""Restoring a backup. The database ends up with all of it, at this release's schema, or stays as it was."""

import sqlite3
from contextlib import closing, suppress
from datetime import datetime
from pathlib import Path
from time import sleep
from typing import Any

from sqlalchemy import Table, delete, exc, func, inspect, select, text
from sqlalchemy.orm import Session

from service.backup.files import move, scratch_folder
from service.backup.opening import Backup
from service.backup.schemas import VERSION_TABLE, database_in, quoted, schema_at, select_all
from service.settings import Settings, SetupError
from service.store.database import Database, is_sqlite, now
from service.store.models import Worker
from service.store.versions import encoding_fault, is_known, upgrade, version_of

_NOT_DATA = (VERSION_TABLE, Worker.__tablename__)
_DAMAGED = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


class HoldsDataError(SetupError):
    """Restoring would replace something, and was not told to."""


def restore(backup: Backup, settings: Settings, replace: bool) -> None:
    with closing(Database(settings, patient=True)) as database:
        if replace:
            _refuse_beside_workers(database, settings.sweep_seconds)
        if database.file:
            _restore_sqlite(backup, database, database.file, replace)
        else:
            _restore_postgresql(backup, database, replace)


def _restore_postgresql(backup: Backup, database: Database, replace: bool) -> None:
    with database.reshape() as session:
        if fault := encoding_fault(session):
            raise SetupError(f"cannot use {database}: {fault}")
        if not replace:
            _refuse_if_data(session, database)  # before any lock, which would hold up a service that runs
        if names := quoted(*_our_tables(session)):
            session.execute(text(f"LOCK TABLE {names}"))
            if not replace:
                _refuse_if_data(session, database)
            session.execute(text(f"DROP TABLE {names}"))
        upgrade(session, backup.version)
        tables = schema_at(backup.version).tables
        session.execute(text("SET LOCAL TIME ZONE 'UTC'; SET LOCAL statement_timeout = 0"))
        session.execute(text(f"TRUNCATE {quoted(*(table.name for table in tables))}"))
        for table in tables:
            _load(session, table, backup)
        _bring_up_to_date(session)
        session.execute(text(f"ANALYZE {quoted(*_our_tables(session))}"))


def _load(session: Session, table: Table, backup: Backup) -> None:
    name, columns = quoted(table.name), table.columns.keys()
    cursor: Any = session.connection().connection.cursor()
    with cursor.copy(f"COPY {name} ({quoted(*columns)}) FROM STDIN") as copy:
        for row in backup.rows.execute(select_all(table)):
            copy.write_row(row)
    for column in columns:
        if sequence := session.scalar(select(func.pg_get_serial_sequence(name, column))):
            cursor.execute(f"SELECT setval(%s, max({quoted(column)})) FROM {name}", (sequence,))


def _restore_sqlite(backup: Backup, database: Database, file: Path, replace: bool) -> None:
    is_usable = file.exists() and not _is_damaged(database, replace)
    with scratch_folder(file.parent) as folder, closing(database_in(Path(folder))) as staged:
        assert staged.file
        with closing(sqlite3.connect(staged.file)) as copy:
            backup.rows.backup(copy)
        with staged.reshape() as session:
            _bring_up_to_date(session)
        staged.close()
        if is_usable:
            _overwrite(database, staged.file)
        else:
            database.close()
            for ending in ("-wal", "-shm"):  # SQLite would play an old log into the new file
                Path(f"{file}{ending}").unlink(missing_ok=True)
            move(staged.file, file)
    if database.reserve:
        database.reserve.refill()


def _is_damaged(database: Database, replace: bool) -> bool:
    try:
        with database.read() as session:
            version_of(session)
            if not replace:
                _refuse_if_data(session, database)
    except exc.DatabaseError as error:
        if getattr(error.orig, "sqlite_errorcode", 0) & 0xFF not in _DAMAGED:
            raise
        if not replace:
            raise HoldsDataError(f"{database} is damaged, but may hold data.") from None
        return True
    return False


def _overwrite(database: Database, staged: Path) -> None:
    """In one transaction of SQLite's, which is safe even if some process has the file open."""

    def refuse_if_locked(status: int, *_: int) -> None:  # Python would try again for ever
        if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            raise SetupError(f"another process keeps {database} locked")

    with closing(sqlite3.connect(staged)) as source, database.connect() as connection:
        target: Any = connection.connection.driver_connection
        source.backup(target, progress=refuse_if_locked)


def _bring_up_to_date(session: Session) -> None:
    upgrade(session)
    session.execute(delete(Worker))  # those of the backup's day are not alive


def _our_tables(session: Session) -> list[str]:
    """A PostgreSQL database may hold other programs' tables too."""
    inspector, version = inspect(session.connection()), version_of(session) or "head"
    names = inspector.get_table_names(inspector.default_schema_name)
    if is_sqlite(session):
        return names
    is_later = version != "head" and not is_known(version)
    known = {*schema_at("head").first_rows, *schema_at("head" if is_later else version).first_rows}

    def looks_like_ours(name: str) -> bool:
        parents = {key["referred_table"] for key in inspector.get_foreign_keys(name)}
        return bool(parents & known) or inspector.get_pk_constraint(name)["name"] == f"pk_{name}"

    return [name for name in names if name in known or (is_later and looks_like_ours(name))]


def _refuse_if_data(session: Session, database: Database) -> None:
    version, held = version_of(session), []
    first_rows = schema_at(version).first_rows if version and is_known(version) else {}
    for name in sorted(_our_tables(session)):
        count = session.connection().exec_driver_sql(f"SELECT count(*) FROM {quoted(name)}").scalar_one()
        if name not in _NOT_DATA and count > first_rows.get(name, 0):
            held.append(f"{name}: {count:,}")
    if held:
        raise HoldsDataError(f"{database} holds data ({', '.join(held)}).")


def _refuse_beside_workers(database: Database, sweep_seconds: float) -> None:
    """A worker would write into the restored copy of its run. One that was killed only seems to be alive."""
    if (before := _last_heard(database)) is None:
        return
    sleep(2.5 * sweep_seconds)
    if _last_heard(database) not in (before, None):
        raise SetupError(f"workers are using {database}. Stop the service first.")


def _last_heard(database: Database) -> datetime | None:
    if database.file is None or database.file.exists():
        with suppress(exc.DatabaseError), database.read() as session:  # it may have no tables
            return session.scalar(select(func.max(Worker.expires_at)).where(Worker.expires_at > now(session)))
    return None
