"""Connections and transactions, on PostgreSQL and SQLite alike."""

import selectors
import sqlite3
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, func, make_url, select
from sqlalchemy.orm import Session

from service.settings import Settings, SetupError

# The database is down, overloaded or not migrated: the same call may work later.
UNAVAILABLE = (
    exc.OperationalError,
    exc.InterfaceError,
    exc.InternalError,
    exc.ProgrammingError,
    exc.TimeoutError,
)

_POSTGRESQL_DEFAULTS = {
    "connect_timeout": "3",
    "tcp_user_timeout": "10000",
    "keepalives_idle": "5",
    "keepalives_interval": "2",
    "application_name": "hedgenet",
}
_SQLITE_BUSY_SECONDS = 15


class Database:
    def __init__(self, settings: Settings) -> None:
        self._url = _database_url(settings)
        self._lease_seconds = settings.lease_seconds
        self._reader = self._create_engine(isolation_level="AUTOCOMMIT")
        self._writer = self._create_engine()
        if self._url.get_backend_name() == "sqlite":
            # Take the write lock at the start: SQLite does not wait for it once a transaction has read.
            event.listen(self._writer, "begin", lambda link: link.exec_driver_sql("BEGIN IMMEDIATE"))

    def __str__(self) -> str:
        return self._url.set(query={}).render_as_string(hide_password=True)

    def read(self) -> Session:
        """A session for `with`, outside any transaction."""
        return Session(self._reader, autoflush=False)

    def connect(self) -> Connection:
        """The same without the ORM, for the one query that is run hundreds of times a second."""
        return self._reader.connect()

    @contextmanager
    def write(self) -> Iterator[Session]:
        """A transaction, committed when the block ends well."""
        with Session(self._writer, expire_on_commit=False) as session, session.begin():
            yield session

    def close(self) -> None:
        self._reader.dispose()
        self._writer.dispose()

    def _create_engine(self, **options: Any) -> Engine:
        sqlite = self._url.get_backend_name() == "sqlite"
        engine = create_engine(
            self._url,
            connect_args={"timeout": _SQLITE_BUSY_SECONDS} if sqlite else {},
            hide_parameters=True,
            pool_size=8,
            pool_timeout=10,
            **options,
        )
        event.listen(engine, "connect", _prepare_sqlite if sqlite else self._prepare_postgresql)
        if not sqlite:
            event.listen(engine, "checkout", _refuse_if_closed)
        return engine

    def _prepare_postgresql(self, connection: Any, _: object) -> None:
        # A process that freezes inside a transaction must not keep its run locked past its lease.
        milliseconds = int(max(self._lease_seconds, 10) * 1000)
        connection.execute(f"SET idle_in_transaction_session_timeout = {milliseconds}")
        connection.commit()


def now(session: Session) -> datetime:
    """The database's clock, so that leases do not depend on the workers' clocks agreeing."""
    if is_sqlite(session):
        return datetime.now(UTC)
    moment: datetime = session.execute(select(func.clock_timestamp())).scalar_one()
    return moment.astimezone(UTC)


def take_turn(session: Session, topic: str) -> None:
    """Wait for other transactions on this topic to end. On SQLite, all writers take turns anyway."""
    if not is_sqlite(session):
        session.execute(select(func.pg_advisory_xact_lock(zlib.crc32(f"hedgenet {topic}".encode()))))


def is_sqlite(session: Session) -> bool:
    return session.get_bind().dialect.name == "sqlite"


def cause_of(error: Exception) -> str:
    """A database error in one line, without its statement."""
    return str(getattr(error, "orig", None) or error).strip().partition("\n")[0]


def _database_url(settings: Settings) -> URL:
    if not settings.database_url:
        settings.data_dir.mkdir(parents=True, exist_ok=True)
        return URL.create("sqlite", database=str(settings.data_dir.resolve() / "hedgenet.db"))
    try:
        url = make_url(settings.database_url)
    except (exc.ArgumentError, ValueError):
        raise SetupError("HEDGENET_DATABASE_URL is not a database URL") from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg", query={**_POSTGRESQL_DEFAULTS, **url.query})
    if url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
        return url
    raise SetupError("HEDGENET_DATABASE_URL must name a PostgreSQL database or an SQLite file")


def _refuse_if_closed(connection: Any, *_: object) -> None:
    """An idle connection has something to read only once it is closed. Unlike a ping, this costs no trip."""
    with selectors.PollSelector() as selector:
        selector.register(connection.fileno(), selectors.EVENT_READ)
        if selector.select(timeout=0):
            raise exc.DisconnectionError  # the pool then opens another


def _prepare_sqlite(connection: sqlite3.Connection, _: object) -> None:
    connection.isolation_level = None  # we issue BEGIN ourselves
    connection.execute("PRAGMA foreign_keys = ON")
    deadline = time.monotonic() + _SQLITE_BUSY_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:  # the switch to WAL does not wait for a lock by itself
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.05)
