"""Connections to PostgreSQL: direct or through a pooler, whatever the database's defaults, never stuck."""

import selectors
import time
from typing import Any, TypeVar

import psycopg
from psycopg.abc import PQGen
from sqlalchemy import URL, Connection, Engine, create_engine, event, exc

Result = TypeVar("Result")

_DEFAULTS = {
    "connect_timeout": "3",
    "tcp_user_timeout": "10000",
    "keepalives_idle": "5",
    "keepalives_interval": "2",
    "application_name": "hedgenet",
}


class _WatchedConnection(psycopg.Connection[Any]):
    """Gives up on a silent server. TCP cannot tell: a stuck proxy still acknowledges every packet."""

    patience: float  # seconds

    def wait(self, gen: PQGen[Result], *arguments: Any, **named: Any) -> Result:
        try:
            return super().wait(self._watch(gen), *arguments, **named)
        except TimeoutError:
            self.close()
            raise psycopg.OperationalError(
                f"the database gave no answer for {self.patience:g} s (see HEDGENET_DATABASE_TIMEOUT_SECONDS)"
            ) from None

    def _watch(self, steps: PQGen[Result]) -> PQGen[Result]:
        heard_at = time.monotonic()
        try:
            awaited = next(steps)
            while True:
                if ready := (yield awaited):
                    heard_at = time.monotonic()
                elif time.monotonic() - heard_at > self.patience:
                    raise TimeoutError
                awaited = steps.send(ready)
        except StopIteration as end:
            result: Result = end.value
            return result


def create_engines(
    url: URL, greeting_seconds: float, statement_seconds: float, idle_seconds: float, **options: Any
) -> tuple[Engine, Engine]:
    """One engine for single reads, and one for transactions."""
    url = url.set(
        drivername="postgresql+psycopg", query={**_DEFAULTS, **url.query, "client_encoding": "utf8"}
    )

    def connect(_: object, __: object, arguments: list[Any], named: dict[str, Any]) -> _WatchedConnection:
        connection = _WatchedConnection.connect(*arguments, **named, autocommit=True, prepare_threshold=None)
        connection.patience = greeting_seconds
        _greet(connection)
        connection.patience, connection.autocommit = statement_seconds, False
        return connection

    def begin(connection: Connection) -> None:
        connection.exec_driver_sql(_time_limits(statement_seconds, idle_seconds))

    reader = create_engine(url, isolation_level="AUTOCOMMIT", **options)
    # The store takes a lock and then reads, so each statement must see all that was committed before it.
    writer = create_engine(url, isolation_level="READ COMMITTED", **options)
    event.listen(writer, "begin", begin)
    for engine in (reader, writer):
        event.listen(engine, "do_connect", connect)
        event.listen(engine, "checkout", _refuse_if_closed)
    return reader, writer


def snapshot_statement(statement_seconds: float, idle_seconds: float) -> str:
    """Begins a transaction whose statements all see what its first one saw."""
    return f"BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; {_time_limits(statement_seconds, idle_seconds)}"


def _time_limits(statement_seconds: float, idle_seconds: float) -> str:
    # LOCAL, because behind a pooler the session is shared. The server drops a statement just before we
    # would, and a process that freezes inside a transaction cannot keep its locks.
    return (
        f"SET LOCAL statement_timeout = {round(950 * statement_seconds)}; "
        f"SET LOCAL idle_in_transaction_session_timeout = {round(1000 * idle_seconds)}"
    )


def _greet(connection: _WatchedConnection) -> None:
    # A pooler makes up a process id, and may run each transaction where our statements are not prepared.
    if connection.execute("SELECT pg_backend_pid()").fetchone() == (connection.info.backend_pid,):
        connection.prepare_threshold = 5
    if not (connection.info.parameter_status("DateStyle") or "").startswith("ISO"):
        connection.execute("SET DateStyle = ISO")  # psycopg reads no other; PgBouncer keeps it per client


def _refuse_if_closed(connection: Any, *_: object) -> None:
    """An idle connection has something to read only once it is closed. Unlike a ping, this costs no trip."""
    with selectors.PollSelector() as selector:
        selector.register(connection.fileno(), selectors.EVENT_READ)
        if selector.select(timeout=0):
            raise exc.DisconnectionError  # the pool then opens another
