"""Writing and reading the rows of any schema version's tables."""

import sqlite3
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import Table

from service.settings import SetupError
from service.store.ownership import Holdings
from service.store.revisions import Schema, data_tables, is_later


def restorable_version(backup: Holdings) -> str:
    """The schema version of a backup that holds all of that version's tables."""
    if backup.version is None:
        raise SetupError("it holds no Hedgenet data")
    if is_later(backup.version):
        raise SetupError(f"its schema version, {backup.version}, is that of a later release")
    for name in data_tables(backup.version).keys() - backup.tables.keys():
        raise SetupError(f"it lacks the table {name}, or some of its columns")
    return backup.version


def create_file(schema: Schema, file: Path) -> sqlite3.Connection:
    """An empty database to fill. It checks no foreign keys, so rows may come in any order."""
    connection = sqlite3.connect(file)
    connection.executescript(
        "; ".join(["PRAGMA auto_vacuum = INCREMENTAL", "BEGIN", *schema.statements, "COMMIT"])
    )
    return connection


def quoted(*names: str) -> str:
    return ", ".join('"{}"'.format(name.replace('"', '""')) for name in names)


def select_all(table: Table) -> str:
    return f"SELECT {quoted(*table.columns.keys())} FROM {quoted(table.name)}"


def insert_into(name: str, columns: list[str]) -> str:
    return f"INSERT INTO {quoted(name)} ({quoted(*columns)}) VALUES ({', '.join('?' * len(columns))})"


def stored_time(moment: datetime) -> str:
    """As SQLAlchemy keeps a time in SQLite."""
    return moment.astimezone(UTC).strftime("%Y-%m-%d %H:%M:%S.%f")
