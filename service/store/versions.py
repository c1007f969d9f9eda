"""The schema's version, and its migration."""

from functools import cache
from importlib.resources import files

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from alembic.util import CommandError

from service.settings import SetupError
from service.store.database import UNAVAILABLE, Database, cause_of, take_turn


def alembic_config() -> Config:
    config = Config()
    config.set_main_option("script_location", str(files("migrations")).replace("%", "%%"))
    return config


@cache
def expected_version() -> str | None:
    return ScriptDirectory.from_config(alembic_config()).get_current_head()


def migrate(database: Database) -> None:
    """Bring the schema up to date, in one transaction. Several processes may try at once."""
    config = alembic_config()
    try:
        with database.write() as session:
            take_turn(session, "migration")
            config.attributes["connection"] = session.connection()
            command.upgrade(config, "head")
    except UNAVAILABLE as error:
        raise SetupError(f"cannot migrate {database}: {cause_of(error)}") from error
    except CommandError as error:
        raise SetupError(f"{database} has a schema from a later release: {error}") from error


def schema_fault(database: Database) -> str | None:
    """Why this release cannot work on the database's schema, or None."""
    with database.read() as session:
        found = MigrationContext.configure(session.connection()).get_current_revision()
    if found == expected_version():
        return None
    return (
        f"The database has schema version {found or 'none'} and this release needs {expected_version()}. "
        "Run `hedgenet migrate`."
    )
