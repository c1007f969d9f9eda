"""What the commands that run the service share: its settings, and the address to listen on."""

import socket
import sqlite3
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import Any

import click
import psycopg
from sqlalchemy import inspect
from sqlalchemy.exc import DBAPIError

from service.api.guard import check_exposure
from service.cli.terminal import plain
from service.logs import configure_logging
from service.settings import Settings, SetupError
from service.store import keys
from service.store.database import Database, cause_of

Command = Callable[..., Any]


def with_settings(command: Command) -> Command:
    """Add --data-dir; the command gets `settings`, with logging set up."""

    @click.option(
        "--data-dir",
        type=click.Path(file_okay=False, path_type=Path),
        help="Where the embedded database and broker live.  [default: HEDGENET_DATA_DIR, or .hedgenet]",
    )
    @wraps(command)
    def configured(data_dir: Path | None, **arguments: Any) -> Any:
        try:
            settings = Settings.from_environment()
            configure_logging(settings.log_level)
            return command(settings=replace(settings, data_dir=data_dir or settings.data_dir), **arguments)
        except SetupError as error:
            raise click.ClickException(plain(str(error))) from None
        except (DBAPIError, psycopg.Error, sqlite3.Error) as error:
            raise click.ClickException(plain(f"database error: {cause_of(error)}")) from None

    return configured


def warn_of_unused_folder(settings: Settings) -> None:
    """For commands that delete: whoever names a data folder takes the database to be in it."""
    if settings.database_url and click.get_current_context().params.get("data_dir"):
        note = f"HEDGENET_DATABASE_URL is set, so this works on {Database(settings)}, and not on --data-dir."
        click.echo(plain(f"Warning: {note}"), err=True)


def address_options(command: Command) -> Command:
    host = click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
    port = click.option(
        "--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0: any."
    )
    return host(port(command))


def has_named_keys(settings: Settings) -> bool:
    with closing(Database(settings)) as database, database.read() as session:
        return inspect(session.connection()).has_table("keys") and keys.ever_added(session)


def checked_address(settings: Settings, host: str, port: int) -> tuple[str, int]:
    """The host as a URL writes it, and the port, once it is clear that we may and can listen there."""
    host = host.strip("[]")
    check_exposure(settings, host, lambda: has_named_keys(settings))
    try:
        with socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        ) as trial:
            return f"[{host}]" if ":" in host else host, trial.getsockname()[1]
    except (OSError, TypeError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (")[0]
        raise SetupError(
            f"cannot listen on {host}:{port}: {cause}. Choose another --host or --port."
        ) from None
