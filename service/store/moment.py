"""Several reads that see the database as it was at one moment, whatever is written meanwhile."""

import threading
from contextlib import ExitStack, suppress

from sqlalchemy import Connection, Engine, exc


class Moments:
    """Each holds a connection while it lasts, so only `most` last at a time, and the others wait."""

    def __init__(self, reader: Engine, begin: str, most: int, wait_seconds: float) -> None:
        self._reader, self._begin = reader, begin
        self._places, self._wait_seconds = threading.Semaphore(most), wait_seconds

    def begin(self, held: ExitStack) -> Connection:
        """A connection in a transaction that only reads, until `held` is closed."""
        if not self._places.acquire(timeout=self._wait_seconds):
            raise exc.TimeoutError("other requests hold all the connections for reading")
        held.callback(self._places.release)
        connection = held.enter_context(self._reader.connect())
        held.callback(_finish, connection)
        connection.exec_driver_sql(self._begin)
        return connection


class Moment:
    """It begins at its first read."""

    def __init__(self, moments: Moments) -> None:
        self._moments, self._held = moments, ExitStack()
        self._connection: Connection | None = None
        self.is_over = False

    @property
    def has_begun(self) -> bool:
        return self._connection is not None

    def connection(self) -> Connection:
        self._connection = self._connection or self._moments.begin(self._held)
        return self._connection

    def end(self) -> None:
        self._connection, self.is_over = None, True
        self._held.close()


def _finish(connection: Connection) -> None:
    # What was read holds even if the connection is lost by now. A rollback would drop prepared statements.
    with suppress(exc.SQLAlchemyError):
        connection.commit()
