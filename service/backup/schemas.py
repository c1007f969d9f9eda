"""The tables of any schema version, found by running the migrations up to it on an empty SQLite file."""

import sqlite3
import tempfile
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

from sqlalchemy import MetaData, Table, func, select

from service.settings import Settings
from service.store.database import Database
from service.store.versions import upgrade

VERSION_TABLE = "alembic_version"


@dataclass(frozen=True)
class Schema:
    tables: list[Table]  # each after those that it refers to
    first_rows: dict[str, int]  # how many rows the migrations themselves put in each
    empty_file: bytes  # with no rows at all

    def create(self, file: Path) -> sqlite3.Connection:
        """An empty database to fill. It checks no foreign keys, so rows may come in any order."""
        file.write_bytes(self.empty_file)
        return sqlite3.connect(file)


@cache
def schema_at(version: str) -> Schema:
    with tempfile.TemporaryDirectory() as folder, closing(database_in(Path(folder))) as database:
        metadata, rows = MetaData(), {}
        with database.reshape() as session:
            upgrade(session, version)
            metadata.reflect(session.connection())
            for table in metadata.sorted_tables:
                rows[table.name] = session.execute(select(func.count()).select_from(table)).scalar_one()
                session.execute(table.delete())
        with database.connect() as connection:
            connection.exec_driver_sql("VACUUM INTO ?", (f"{folder}/empty",))
        return Schema(metadata.sorted_tables, rows, Path(folder, "empty").read_bytes())


def database_in(folder: Path) -> Database:
    return Database(Settings(data_dir=folder), patient=True)


def quoted(*names: str) -> str:
    return ", ".join('"{}"'.format(name.replace('"', '""')) for name in names)


def select_all(table: Table) -> str:
    return f"SELECT {quoted(*table.columns.keys())} FROM {quoted(table.name)}"


def insert_into(name: str, columns: list[str]) -> str:
    return f"INSERT INTO {quoted(name)} ({quoted(*columns)}) VALUES ({', '.join('?' * len(columns))})"


def stored_time(moment: datetime) -> str:
    """As SQLAlchemy keeps a time in SQLite."""
    return moment.astimezone(UTC).strftime("%Y-%m-%d %H:%M:%S.%f")
