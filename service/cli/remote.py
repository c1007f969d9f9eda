"""What the commands that call a service share."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from service.cli.display import ProgressBar
from service.cli.terminal import plain
from service.client import ApiError, Client, ClientError, Run

Command = Callable[..., Any]

_FIRST_CONTACT_SECONDS = 3  # a mistyped address should fail quickly
_OUTAGE_SECONDS = 300  # a restart of the service should not


def with_client(command: Command) -> Command:
    """Add --url and --api-key; the command gets a `client`, whose errors become clean messages."""

    @click.option(
        "--url", envvar="HEDGENET_URL", default="http://127.0.0.1:8000", show_default=True, show_envvar=True
    )
    @click.option("--api-key", envvar="HEDGENET_API_KEY", show_envvar=True, help="If the service needs one.")
    @wraps(command)
    def connected(url: str, api_key: str | None, **arguments: Any) -> Any:
        try:
            with Client(url, api_key, retry_seconds=_FIRST_CONTACT_SECONDS) as client:
                client.call("GET", "/healthz")
                client.retry_seconds = _OUTAGE_SECONDS
                return command(client=client, **arguments)
        except ClientError as error:
            raise click.ClickException(_explain(error)) from None

    return connected


def follow(client: Client, run: Run) -> Run:
    """Show a run's progress until it ends. Ctrl-C cancels it, and so keeps its best design."""
    with ProgressBar(run.options["time_limit"], waiting="Queued") as bar:

        def show(run: Run) -> None:
            if run.status == "queued":
                bar.say(f"Queued, place {run.queue_position}" if run.queue_position else "Queued")
            else:
                bar.update(run.seconds, run.objective, run.lower_bound)

        try:
            return client.wait(run.id, show)
        except KeyboardInterrupt:
            bar.say("Cancelling")
            client.cancel(run.id)
            return client.wait(run.id)


def _explain(error: ClientError) -> str:
    if not isinstance(error, ApiError):
        return plain(str(error))
    if error.status == 401:
        return "the service needs a valid key: set HEDGENET_API_KEY or pass --api-key"
    if len(error.errors) > 1:
        faults = (plain(f"{fault['pointer']}: {fault['detail']}") for fault in error.errors)
        return "\n  ".join(["the service found these faults:", *faults])
    return plain(f"the service answered {error}")
