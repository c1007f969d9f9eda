"""`hedgenet keys`"""

from collections.abc import Iterator
from contextlib import closing, contextmanager

import click
from sqlalchemy.orm import Session

from service.cli.deployment import with_settings
from service.cli.terminal import plain
from service.settings import Settings, SetupError
from service.store import keys
from service.store.database import Database
from service.store.errors import ConflictError, NotFoundError
from service.store.models import Key
from service.store.ownership import claim
from service.store.revisions import data_tables, known_versions
from service.store.teams import DEFAULT_TEAM, ROLES
from service.store.versions import migrate, schema_fault


def _checked_name(_: click.Context, __: click.Parameter, name: str) -> str:
    if not keys.NAME.match(name):
        raise click.BadParameter(keys.NAME_RULE)
    return name


@click.group("keys")
def command() -> None:
    """Add, list and revoke named keys. A running service needs no restart."""


@command.command("add")
@click.argument("name", callback=_checked_name)
@click.option(
    "--team",
    required=True,
    callback=_checked_name,
    help=f"Whose data it sees. `{DEFAULT_TEAM}` has all that was stored without a named key.",
)
@click.option(
    "--role", type=click.Choice(ROLES), default="planner", show_default=True, help="What it may do."
)
@with_settings
def add(settings: Settings, name: str, team: str, role: str) -> None:
    """Print a new key, which cannot be shown again. From the first one on, every caller needs a key."""
    with _transaction(settings) as session:
        _, secret = keys.add(session, name, team, role)
    click.echo(secret)


@command.command("list")
@click.option("--team", help="Only this team's.")
@with_settings
def list_keys(settings: Settings, team: str | None) -> None:
    """List the keys that are not revoked."""
    with _transaction(settings) as session:
        rows = [
            (key.name, key.team, key.role, f"{key.created_at:%Y-%m-%d}") for key in keys.in_use(session, team)
        ]
    rows.insert(0, ("Name", "Team", "Role", "Added"))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        click.echo("  ".join(map(str.ljust, row, widths)).rstrip())


@command.command("revoke")
@click.argument("name")
@click.option("--team", help="Needed where several teams have a key of that name.")
@with_settings
def revoke(settings: Settings, name: str, team: str | None) -> None:
    """Revoke a key. It stops working within a few seconds."""
    with _transaction(settings) as session:
        key = keys.revoke(session, name, team)
    click.echo(f"Revoked {key.name} of the team {key.team}.")


@contextmanager
def _transaction(settings: Settings) -> Iterator[Session]:
    """Keys can be added before the first start. A database that can hold them is never migrated for that."""
    with closing(Database(settings)) as database:
        with database.read() as session:
            version = claim(session, database).version
        if version is None or not _holds_keys(version):
            if settings.database_url and version:
                raise SetupError(str(schema_fault(database)))
            migrate(database)
            done = f"Migrated {database}" if version else f"Set up a new database in {database}"
            click.echo(plain(f"{done}."), err=True)
        try:
            with database.write() as session:
                yield session
        except (ConflictError, NotFoundError) as error:
            raise click.ClickException(plain(str(error))) from None


def _holds_keys(version: str) -> bool:
    table = data_tables(version).get(Key.__tablename__) if version in known_versions() else None
    return table is not None and set(table.c.keys()) == set(Key.__table__.c.keys())
