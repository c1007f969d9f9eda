"""The migrations, and the tables of each schema version."""

import re
import threading
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from alembic import command
from alembic.config import Config
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, MetaData, Table, create_engine, func, select

from service.store import sqlite
from service.store.models import Base

VERSION_TABLE = "alembic_version"

_RUNNING = threading.Lock()  # Alembic keeps the running migration in globals


@dataclass(frozen=True)
class Schema:
    tables: list[Table]  # with the version's own; each after those that it refers to
    first_rows: dict[str, int]  # how many rows the migrations themselves put in each
    statements: list[str]  # that make the tables on SQLite


def alembic_config() -> Config:
    config = Config()
    config.set_main_option("script_location", str(files("migrations")).replace("%", "%%"))
    return config


@cache
def known_versions() -> list[str]:
    """The newest first."""
    return [script.revision for script in ScriptDirectory.from_config(alembic_config()).walk_revisions()]


def is_later(version: str) -> bool:
    """Whether a later release could have that version. They are numbered."""
    return bool(re.fullmatch("[0-9]{4}", version)) and version > known_versions()[0]


def run_revisions(connection: Connection, version: str) -> None:
    config = alembic_config()
    config.attributes["connection"] = connection
    with _RUNNING:
        command.upgrade(config, version)


@cache
def schema_at(version: str) -> Schema:
    """Found by running the migrations up to it on an empty SQLite database."""
    sqlite.check_version()
    engine, metadata = create_engine("sqlite://"), MetaData()
    with engine.begin() as connection:
        run_revisions(connection, version)
        metadata.reflect(connection)
        tables = metadata.sorted_tables
        rows = {
            each.name: connection.execute(select(func.count()).select_from(each)).one()[0] for each in tables
        }
        made = connection.exec_driver_sql(
            "SELECT sql FROM sqlite_master WHERE sql NOTNULL ORDER BY type DESC"
        )
        schema = Schema(tables, rows, list(made.scalars()))
    engine.dispose()
    return schema


def data_tables(version: str) -> dict[str, Table]:
    """By name. The models say the same as the newest migration, and much sooner."""
    tables = Base.metadata.sorted_tables if version == known_versions()[0] else schema_at(version).tables
    return {table.name: table for table in tables if table.name != VERSION_TABLE}
