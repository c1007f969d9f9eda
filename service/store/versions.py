"""The schema's version, and its migration."""

import logging
from functools import cache
from importlib.resources import files

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import text
from sqlalchemy.orm import Session

from service.settings import SetupError
from service.store.database import UNAVAILABLE, Database, cause_of, is_sqlite

log = logging.getLogger(__name__)


def alembic_config() -> Config:
    config = Config()
    config.set_main_option("script_location", str(files("migrations")).replace("%", "%%"))
    return config


@cache
def expected_version() -> str | None:
    return ScriptDirectory.from_config(alembic_config()).get_current_head()


def is_known(version: str) -> bool:
    """False for the version of a later release."""
    revisions = ScriptDirectory.from_config(alembic_config()).walk_revisions()
    return version in {script.revision for script in revisions}


def version_of(session: Session) -> str | None:
    return MigrationContext.configure(session.connection()).get_current_revision()


def upgrade(session: Session, version: str = "head") -> None:
    """Run migrations in a session from `Database.reshape`."""
    config = alembic_config()
    config.attributes["connection"] = session.connection()
    command.upgrade(config, version)


def migrate(database: Database) -> None:
    """Bring the schema up to date, in one transaction. Several processes may try at once."""
    try:
        with database.reshape() as session:
            found = version_of(session)
            if found is not None and not is_known(found):
                raise SetupError(f"{database} has a schema from a later release: version {found}")
            if fault := encoding_fault(session):
                if found is None:
                    raise SetupError(f"cannot use {database}: {fault}")
                log.warning("move the data with `hedgenet backup` and `restore`", extra={"cause": fault})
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
        found = version_of(session)
    if found == expected_version():
        return None
    return (
        f"The database has schema version {found or 'none'} and this release needs {expected_version()}. "
        "Run `hedgenet migrate`."
    )
