"""`hedgenet backup`"""

import sys
from contextlib import closing
from pathlib import Path

import click

from service.backup.saving import back_up, back_up_to_stream
from service.cli.deployment import with_settings
from service.cli.terminal import plain
from service.processes import unwind_when_stopped
from service.settings import Settings
from service.store.database import Database


@click.command("backup")
@click.argument("file", type=click.Path(dir_okay=False, allow_dash=True))
@with_settings
def command(settings: Settings, file: str) -> None:
    """Copy all that the service stores into FILE, as it was at one moment. The service may keep running.

    With - as FILE, write to standard output.
    """
    if file == "-" and sys.stdout.isatty():
        raise click.UsageError("a backup is not text: send it to a file, and run Docker with -T")
    with unwind_when_stopped(), closing(Database(settings, patient=True)) as database:
        if file == "-":
            back_up_to_stream(database, sys.stdout.buffer)
        else:
            back_up(database, Path(file))
            click.echo(plain(f"Backed up {database} to {file}."))
