"""Connections and transactions, on PostgreSQL and SQLite alike."""

import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from datetime import UTC, datetime
from pathlib import Path

from psycopg.errors import DiskFull, ReadOnlySqlTransaction
from sqlalchemy import URL, Connection, Engine, event, exc, func, make_url, select
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.orm import Session

from service.settings import Settings, SetupError
from service.store import postgresql, sqlite
from service.store.moment import Moment, Moments
from service.store.reserve import Reserve
from service.urls import escape_credentials

# The database is down, overloaded or not migrated: the same call may work later.
UNAVAILABLE = (
    exc.OperationalError,
    exc.InterfaceError,
    exc.InternalError,
    exc.ProgrammingError,
    exc.TimeoutError,
)

DISK_FULL = "The database's disk is full."

# Of the timeout, and on top of it: the wait for a free connection, or for a new one's first answer.
POOL_SHARE = 0.4
_PATIENT_TIMEOUTS = 60

POOL_SIZE = 8  # connections for reading, and as many for writing
MOST_MOMENTS = POOL_SIZE - 2  # polls and probes find a connection beside them


class Database:
    """No wait is unbounded. A `patient` one is for commands whose statements grow with the data."""

    def __init__(self, settings: Settings, patient: bool = False) -> None:
        self._url = _database_url(settings)
        self.file = Path(self._url.database or "") if self._url.get_backend_name() == "sqlite" else None
        self.reserve = Reserve(self.file) if self.file else None
        timeout = settings.database_timeout_seconds
        seconds = timeout * _PATIENT_TIMEOUTS if patient else timeout
        options = {
            "hide_parameters": True,
            "pool_size": POOL_SIZE,
            "max_overflow": 0,
            "pool_timeout": POOL_SHARE * timeout,
        }
        self._reader, self._writer = (
            sqlite.create_engines(self._url, seconds, **options)
            if self.file
            else postgresql.create_engines(
                self._url, POOL_SHARE * timeout, seconds, max(settings.lease_seconds, seconds), **options
            )
        )
        for engine in (self._reader, self._writer):
            event.listen(engine, "handle_error", self._drop_stale_connections)
        begin = (
            sqlite.SNAPSHOT_STATEMENT
            if self.file
            else postgresql.snapshot_statement(seconds, timeout * _PATIENT_TIMEOUTS)
        )
        self._moments = Moments(self._reader, begin, MOST_MOMENTS, POOL_SHARE * timeout)
        self._moment: ContextVar[Moment | None] = ContextVar("moment", default=None)

    def __str__(self) -> str:
        return self._url.set(query={}).render_as_string(hide_password=True)

    def read(self, begins_moment: bool = True) -> Session:
        """A session for `with`. Outside `one_moment`, each of its statements sees the latest commit.

        A read of what never changes need not begin the moment, and so hold a connection from then on.
        """
        moment = self._moment.get()
        if moment is None or moment.is_over or not (begins_moment or moment.has_begun):
            return Session(self._reader, autoflush=False)
        return Session(moment.connection(), autoflush=False)

    @contextmanager
    def one_moment(self) -> Iterator[None]:
        """Inside this, all of this thread's sessions from `read` see the database as the first one did."""
        moment = Moment(self._moments)
        token = self._moment.set(moment)
        try:
            yield
        finally:
            moment.end()
            self._moment.reset(token)

    def end_moment(self) -> None:
        """Give its connection back early. Call this after the last read, before slow work or a write."""
        if moment := self._moment.get():
            moment.end()

    def connect(self) -> Connection:
        """Outside any moment and without the ORM, for the query that is run hundreds of times a second."""
        return self._reader.connect()

    @contextmanager
    def write(self) -> Iterator[Session]:
        """A transaction, committed when the block ends well."""
        with _transaction(self._writer) as session:
            yield session
        if self.reserve:
            self.reserve.keep_up()

    @contextmanager
    def reshape(self) -> Iterator[Session]:
        """A transaction that may alter tables. There is one at a time."""
        with _transaction(self._writer.execution_options(reshaping=True)) as session:
            take_turn(session, "migration")
            yield session
            if self.file and (
                row := session.connection().exec_driver_sql("PRAGMA foreign_key_check").first()
            ):
                raise SetupError(f"a row of {row.table} refers to a row of {row.parent} that is missing")

    @contextmanager
    def making_room(self) -> Iterator[None]:
        """Wrap work that deletes, so that it succeeds on a full disk. We cannot see PostgreSQL's disk."""
        if self.reserve is None or not self.reserve.release_if_needed():
            yield
            return
        try:
            yield
        finally:
            with suppress(sqlite3.OperationalError, *UNAVAILABLE), self.connect() as connection:
                sqlite.shrink(connection)
            self.reserve.refill()

    def checkpoint(self) -> None:
        """Bring an SQLite file up to date with its log, so that a copy of the file alone is whole."""
        if self.file and self.file.exists():
            with suppress(exc.SQLAlchemyError, sqlite3.Error), self.connect() as connection:
                connection.exec_driver_sql("PRAGMA wal_checkpoint(PASSIVE)")

    def close(self) -> None:
        self._reader.dispose()
        self._writer.dispose()

    def _drop_stale_connections(self, failure: ExceptionContext) -> None:
        """What broke one connection has broken the idle ones, and one that was opened read-only stays so."""
        if failure.is_disconnect or _is_read_only(failure.original_exception):
            failure.is_disconnect = True
            (self._writer if failure.engine is self._reader else self._reader).dispose()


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


def outage_of(error: Exception) -> str:
    """What anyone may be told of an `UNAVAILABLE` error."""
    cause = getattr(error, "orig", None)
    if isinstance(cause, DiskFull) or _sqlite_code(cause) == sqlite3.SQLITE_FULL:
        return DISK_FULL
    return "The database is read-only." if _is_read_only(cause) else "The database is unavailable."


def _is_read_only(error: BaseException | None) -> bool:
    return isinstance(error, ReadOnlySqlTransaction) or _sqlite_code(error) == sqlite3.SQLITE_READONLY


def _sqlite_code(error: BaseException | None) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


@contextmanager
def _transaction(engine: Engine) -> Iterator[Session]:
    with Session(engine, expire_on_commit=False) as session, session.begin():
        yield session


def _database_url(settings: Settings) -> URL:
    if not settings.database_url:
        settings.data_dir.mkdir(parents=True, exist_ok=True)
        return URL.create("sqlite", database=str(settings.data_dir.resolve() / "hedgenet.db"))
    try:
        url = make_url(escape_credentials(settings.database_url))
    except (exc.ArgumentError, ValueError):
        raise SetupError("HEDGENET_DATABASE_URL is not a database URL") from None
    is_file = url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:")
    if is_file or url.get_backend_name() in ("postgres", "postgresql"):
        return url
    raise SetupError("HEDGENET_DATABASE_URL must name a PostgreSQL database or an SQLite file")
