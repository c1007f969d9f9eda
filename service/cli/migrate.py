"""`hedgenet migrate`"""

import click

from service.broker import reset_embedded_broker
from service.cli.deployment import with_settings
from service.settings import Settings
from service.store.database import Database
from service.store.versions import expected_version, migrate


@click.command("migrate")
@with_settings
def command(settings: Settings) -> None:
    """Bring the database schema up to date. Safe to repeat."""
    database = Database(settings, patient=True)
    migrate(database)
    reset_embedded_broker(settings)
    click.echo(f"{database} is at schema version {expected_version()}.")
