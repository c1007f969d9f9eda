"""Whether the store can do its work. Only a write shows that writing works."""

import os
import threading
import uuid

from sqlalchemy import delete, insert, text
from sqlalchemy.orm import Session

from service.store.database import DISK_FULL, Database, is_sqlite, now
from service.store.models import Base, Worker
from service.store.versions import schema_fault

_FORBIDDEN = text(
    "SELECT name FROM unnest(CAST(:tables AS text[])) AS name, "
    "unnest(ARRAY['SELECT', 'INSERT', 'UPDATE', 'DELETE']) AS action "
    "WHERE NOT has_table_privilege(quote_ident(name), action)"
)


class Readiness:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._writing = threading.Lock()
        self._last_failed = True

    def fault(self) -> str | None:
        """What stands in the way, or None. It raises the `UNAVAILABLE` error that a real write would meet."""
        # Anyone may probe, so while all is well a crowd of probes shares one check.
        is_first = self._writing.acquire(blocking=False)
        if not is_first and not self._last_failed:
            return None
        failed = True
        try:
            fault = schema_fault(self._database) or self._write_fault()
            failed = fault is not None
            return fault
        finally:
            self._last_failed = failed
            if is_first:
                self._writing.release()

    def _write_fault(self) -> str | None:
        file, reserve = self._database.file, self._database.reserve
        if file and not os.access(file, os.W_OK):  # open connections would not notice
            return "The database's file is read-only, or is gone."
        if reserve and reserve.disk_is_full():
            return DISK_FULL
        with self._database.write() as session:
            probe = f"probe {uuid.uuid4().hex}"
            session.execute(insert(Worker).values(id=probe, expires_at=now(session)))
            session.execute(delete(Worker).where(Worker.id == probe))
            return None if is_sqlite(session) else _postgresql_fault(session)


def _postgresql_fault(session: Session) -> str | None:
    if table := session.scalar(_FORBIDDEN, {"tables": list(Base.metadata.tables)}):
        return f"The database's user lacks privileges on the table {table}."
    # A row fits in a page that is there already. A new table needs new space, as a run does.
    if session.scalar(text("SELECT has_database_privilege(current_database(), 'TEMPORARY')")):
        session.execute(text("CREATE TEMPORARY TABLE hedgenet_probe ON COMMIT DROP AS SELECT 1"))
    return None
