"""The schema's version, and its migration."""

import logging

from sqlalchemy import text
from sqlalchemy.orm import Session

from service.settings import SetupError
from service.store.attachments import sqlite_views_and_triggers
from service.store.database import UNAVAILABLE, Database, cause_of, is_sqlite
from service.store.ownership import claim, foreign_fault, survey
from service.store.revisions import is_later, known_versions, run_revisions

log = logging.getLogger(__name__)


def expected_version() -> str:
    return known_versions()[0]


def version_of(session: Session) -> str | None:
    """None where Hedgenet has no tables, whatever version another program has."""
    return survey(session).version


def upgrade(session: Session, version: str = "head") -> None:
    """Run migrations in a session from `Database.reshape`."""
    run_revisions(session.connection(), version)


def migrate(database: Database) -> None:
    """Bring the schema up to date, in one transaction. Several processes may try at once."""
    try:
        with database.reshape() as session:
            holdings = claim(session, database)
            found = holdings.version
            if found is not None and is_later(found):
                raise SetupError(f"{database} has a schema from a later release: version {found}")
            if fault := encoding_fault(session):
                if found is None:
                    raise SetupError(f"cannot use {database}: {fault}")
                log.warning("move the data with `hedgenet backup` and `restore`", extra={"cause": fault})
            may_copy_tables = database.file and found != expected_version()  # as SQLite does to alter them
            if may_copy_tables and (attached := sqlite_views_and_triggers(session, holdings.tables)):
                raise SetupError(
                    f"cannot migrate {database}: that would break {', '.join(attached)}. "
                    "Drop them first, and make them again afterwards. Nothing was changed."
                )
            upgrade(session)
    except UNAVAILABLE as error:
        raise SetupError(f"cannot migrate {database}: {cause_of(error)}") from error
    if database.reserve:
        database.reserve.refill()


def encoding_fault(session: Session) -> str | None:
    """Why the database cannot hold all text, or None. SQL_ASCII keeps our UTF-8 bytes as they are."""
    encoding = "UTF8" if is_sqlite(session) else session.scalar(text("SHOW server_encoding"))
    if encoding in ("UTF8", "SQL_ASCII"):
        return None
    return (
        f"its encoding, {encoding}, cannot hold every name. "
        "Make a database in UTF8: `createdb --encoding UTF8 --locale C --template template0 NAME`."
    )


def schema_fault(database: Database) -> str | None:
    """Why this release cannot work on the database's schema, or None."""
    with database.read() as session:
        holdings = survey(session)
    if holdings.in_the_way or holdings.version == expected_version():
        return foreign_fault(holdings)
    return (
        f"The database has schema version {holdings.version or 'none'} and this release needs "
        f"{expected_version()}. Run `hedgenet migrate`."
    )
