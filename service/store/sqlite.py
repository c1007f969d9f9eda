"""Connections to an SQLite file."""

import sqlite3
import time
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event

from service.settings import SetupError

LOWEST_VERSION = (3, 24)
SNAPSHOT_STATEMENT = "BEGIN"  # with a write-ahead log, such a reader holds up no writer

_PAGES_A_STEP = 512
_LOG_BYTES = 2**24  # what the write-ahead log shrinks to after a large write
_IS_NEW_OR_OURS = "SELECT count(*) = 0 OR max(sql LIKE '%fk_run_outputs_run_id%') FROM sqlite_master"


def create_engines(url: URL, busy_seconds: float, **options: Any) -> tuple[Engine, Engine]:
    """One engine for single reads, and one for transactions."""
    check_version()
    options["connect_args"] = {"timeout": busy_seconds}
    reader = create_engine(url, isolation_level="AUTOCOMMIT", **options)
    writer = create_engine(url, **options)
    event.listen(writer, "begin", _begin)
    for engine in (reader, writer):
        event.listen(engine, "connect", lambda connection, _: _prepare(connection, busy_seconds))
    return reader, writer


def check_version() -> None:
    if sqlite3.sqlite_version_info < LOWEST_VERSION:
        found, lowest = (".".join(map(str, each)) for each in (sqlite3.sqlite_version_info, LOWEST_VERSION))
        raise SetupError(
            f"this Python uses SQLite {found}, and Hedgenet needs {lowest} or later. "
            "Install a newer SQLite, or a Python that comes with one."
        )


def shrink(connection: Connection) -> None:
    """Give the pages of deleted rows back to the disk, in steps that fit on a full one."""
    for _ in range(0, connection.exec_driver_sql("PRAGMA freelist_count").scalar_one(), _PAGES_A_STEP):
        connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")
        # As a script, because it frees one page each time it is stepped.
        connection.connection.executescript(f"PRAGMA incremental_vacuum({_PAGES_A_STEP})")
    connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")


def _begin(connection: Connection) -> None:
    if connection.get_execution_options().get("reshaping"):
        # SQLite alters a table by copying and dropping it, and the drop would delete all that refers to it.
        connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
        connection.detach()  # so that it never returns to the pool
    # Take the write lock at the start: SQLite does not wait for it once a transaction has read.
    connection.exec_driver_sql("BEGIN IMMEDIATE")


def _prepare(connection: sqlite3.Connection, busy_seconds: float) -> None:
    connection.isolation_level = None  # we issue BEGIN ourselves
    connection.execute("PRAGMA foreign_keys = ON")
    # Or some builds overwrite all that is deleted, and deleting needs as much free disk as it frees.
    connection.execute("PRAGMA secure_delete = FAST")
    connection.execute(f"PRAGMA journal_size_limit = {_LOG_BYTES}")
    if connection.execute("PRAGMA page_count").fetchone() == (0,):  # only a new file can take it
        connection.execute("PRAGMA auto_vacuum = INCREMENTAL")
    if connection.execute(_IS_NEW_OR_OURS).fetchone()[0]:  # the mode stays with the file
        _use_log(connection, busy_seconds)


def _use_log(connection: sqlite3.Connection, busy_seconds: float) -> None:
    deadline = time.monotonic() + busy_seconds
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:  # the switch to WAL does not wait for a lock by itself
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.05)
