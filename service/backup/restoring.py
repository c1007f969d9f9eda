"""Restoring a backup. The database ends up with all of it, at this release's schema, or stays as it was.

Only Hedgenet's own tables are dropped and made anew, on either kind of database.
"""

import sqlite3
from contextlib import closing, suppress
from datetime import datetime
from pathlib import Path
from time import sleep
from typing import Any

from sqlalchemy import Table, delete, exc, func, select, text
from sqlalchemy.orm import Session

from service.backup.files import set_aside
from service.backup.opening import Backup
from service.backup.schemas import insert_into, quoted, select_all
from service.settings import Settings, SetupError
from service.store.attachments import attachments
from service.store.database import Database, is_sqlite, now
from service.store.models import Worker
from service.store.ownership import Holdings, claim, survey
from service.store.revisions import VERSION_TABLE, known_versions, schema_at
from service.store.versions import encoding_fault, upgrade

_NOT_DATA = (VERSION_TABLE, Worker.__tablename__)
_DAMAGED = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


class HoldsDataError(SetupError):
    """Restoring would replace something, and was not told to."""


def restore(backup: Backup, settings: Settings, replace: bool) -> Path | None:
    """Returns the folder that a damaged SQLite file was moved to, if any. Nobody can tell whose that is."""
    with closing(Database(settings, patient=True)) as database:
        kept = None
        if replace:
            _refuse_beside_workers(database, settings.sweep_seconds)
        if database.file and database.file.exists() and _is_damaged(database, replace):
            if not replace:
                raise HoldsDataError(f"{database} is damaged, but may hold data.")
            database.close()
            kept = set_aside(database.file)
        with database.reshape() as session:
            _drop_our_tables(session, database, replace)
            _fill(session, backup)
        if database.reserve:
            database.reserve.refill()
        return kept


def _drop_our_tables(session: Session, database: Database, replace: bool) -> None:
    if fault := encoding_fault(session):
        raise SetupError(f"cannot use {database}: {fault}")
    holdings = _replaceable(session, database, replace)  # before any lock, which would hold up a live service
    if is_sqlite(session):
        for name in holdings.tables:
            session.execute(text(f"DROP TABLE {quoted(name)}"))
    elif holdings.tables:
        session.execute(text(f"LOCK TABLE {quoted(*holdings.tables)}"))
        session.execute(text(f"DROP TABLE {quoted(*_replaceable(session, database, replace).tables)}"))


def _replaceable(session: Session, database: Database, replace: bool) -> Holdings:
    holdings = claim(session, database)
    if attached := attachments(session, holdings):
        raise SetupError(
            f"cannot restore into {database}: Hedgenet's tables are made anew, and these depend on them: "
            f"{', '.join(attached)}. Drop them first, or restore into an empty database. Nothing was changed."
        )
    if not replace:
        _refuse_if_data(session, database, holdings)
    return holdings


def _fill(session: Session, backup: Backup) -> None:
    upgrade(session, backup.version)
    tables = schema_at(backup.version).tables
    if not is_sqlite(session):
        session.execute(text("SET LOCAL TIME ZONE 'UTC'; SET LOCAL statement_timeout = 0"))
    for table in tables:
        session.execute(table.delete())  # what the migrations put there
    for table in tables:
        (_load_sqlite if is_sqlite(session) else _load_postgresql)(session, table, backup)
    upgrade(session)
    session.execute(delete(Worker))  # those of the backup's day are not alive
    if not is_sqlite(session):
        session.execute(text(f"ANALYZE {quoted(*survey(session).tables)}"))


def _load_sqlite(session: Session, table: Table, backup: Backup) -> None:
    cursor: Any = session.connection().connection.cursor()
    cursor.executemany(insert_into(table.name, table.columns.keys()), backup.rows.execute(select_all(table)))


def _load_postgresql(session: Session, table: Table, backup: Backup) -> None:
    name, columns = quoted(table.name), table.columns.keys()
    cursor: Any = session.connection().connection.cursor()
    with cursor.copy(f"COPY {name} ({quoted(*columns)}) FROM STDIN") as copy:
        for row in backup.rows.execute(select_all(table)):
            copy.write_row(row)
    for column in columns:
        if sequence := session.scalar(select(func.pg_get_serial_sequence(name, column))):
            cursor.execute(f"SELECT setval(%s, max({quoted(column)})) FROM {name}", (sequence,))


def _is_damaged(database: Database, replace: bool) -> bool:
    try:
        with database.read() as session:
            _replaceable(session, database, replace)
            return str(session.scalar(text("PRAGMA quick_check(1)"))) != "ok"
    except exc.DatabaseError as error:
        if getattr(error.orig, "sqlite_errorcode", 0) & 0xFF not in _DAMAGED:
            raise
        return True


def _refuse_if_data(session: Session, database: Database, holdings: Holdings) -> None:
    version, held = holdings.version, []
    first_rows = schema_at(version).first_rows if version in known_versions() else {}
    for name in sorted(holdings.tables):
        count = session.connection().exec_driver_sql(f"SELECT count(*) FROM {quoted(name)}").scalar_one()
        if name not in _NOT_DATA and count > first_rows.get(name, 0):
            held.append(f"{name}: {count:,}")
    if held:
        place = "" if database.file else f" in the schema {holdings.schema}"
        raise HoldsDataError(f"{database} holds data{place} ({', '.join(held)}).")


def _refuse_beside_workers(database: Database, sweep_seconds: float) -> None:
    """A worker would write into the restored copy of its run. One that was killed only seems to be alive."""
    if (before := _last_heard(database)) is None:
        return
    sleep(2.5 * sweep_seconds)
    if _last_heard(database) not in (before, None):
        raise SetupError(f"workers are using {database}. Stop the service first.")


def _last_heard(database: Database) -> datetime | None:
    if database.file is None or database.file.exists():
        with suppress(exc.DatabaseError), database.read() as session:  # it may be damaged
            if Worker.__tablename__ in survey(session).tables:
                latest = select(func.max(Worker.expires_at))
                return session.scalar(latest.where(Worker.expires_at > now(session)))
    return None
