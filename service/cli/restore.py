"""`hedgenet restore`"""

import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from service.backup.files import scratch_folder
from service.backup.opening import open_backup
from service.backup.restoring import HoldsDataError, restore
from service.cli.deployment import warn_of_unused_folder, with_settings
from service.cli.terminal import plain
from service.processes import unwind_when_stopped
from service.settings import Settings, SetupError
from service.store.database import Database


@click.command("restore")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, allow_dash=True))
@click.option("--replace", is_flag=True, help="Replace the data that is there, without asking.")
@with_settings
def command(settings: Settings, file: str, replace: bool) -> None:
    """Put a backup into the database: all of it, or nothing. Stop the service first.

    FILE comes from `hedgenet backup` of this or an earlier release, from pg_dump, or is a copy of the SQLite
    file. With - as FILE, read standard input.
    """
    warn_of_unused_folder(settings)
    with unwind_when_stopped(), _on_disk(file) as path, open_backup(path, file) as backup:
        try:
            kept = restore(backup, settings, replace)
        except HoldsDataError as error:
            if not sys.stdin.isatty():
                raise SetupError(f"{error} Nothing was changed. To replace it, add --replace.") from None
            click.confirm(plain(f"{error} Replace it with the backup?"), abort=True)
            kept = restore(backup, settings, replace=True)
    if kept:
        click.echo(plain(f"The damaged database is now in {kept}."))
    click.echo(plain(f"Restored the backup into {Database(settings)}."))


@contextmanager
def _on_disk(file: str) -> Iterator[Path]:
    if file != "-" and Path(file).is_file():
        yield Path(file)
        return
    with scratch_folder() as folder:
        path = Path(folder, "backup")
        with click.open_file(file, "rb") as pipe, path.open("wb") as copy:
            shutil.copyfileobj(pipe, copy)
        yield path
