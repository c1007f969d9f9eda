"""`hedgenet serve`"""

import logging
import subprocess
import threading
import time
from contextlib import suppress

import click

from service.broker import create_celery, reset_embedded_broker
from service.cli.deployment import address_options, checked_address, with_settings
from service.cli.display import print_summary
from service.cli.remote import follow
from service.client import Client, ClientError
from service.processes import child_environment, module_command, stop_signal
from service.settings import Settings
from service.store.database import Database
from service.store.versions import migrate
from solver.formats.examples import SUBJECTS, example_document

_DEMOS = ("distribution", "backbone", "freight")
_STOP_SECONDS = 10
_RESTART_PAUSE_SECONDS = 2

log = logging.getLogger(__name__)


@click.command("serve")
@address_options
@click.option("--workers", type=click.IntRange(1, 256), default=1, show_default=True, help="Runs at a time.")
@click.option("--demo", is_flag=True, help="Solve the three bundled examples once the service is up.")
@with_settings
def command(settings: Settings, host: str, port: int, workers: int, demo: bool) -> None:
    """Run migrations, the API and a worker, by default on SQLite and an embedded broker."""
    host, port = checked_address(settings, host, port)
    create_celery(settings)  # refuses a wrong broker URL before any part starts
    database = Database(settings, patient=True)
    migrate(database)
    database.close()
    reset_embedded_broker(settings)

    stopping = stop_signal()
    data_dir = f"--data-dir={settings.data_dir}"
    parts = [_start("api", data_dir, f"--host={host}", f"--port={port}")]
    try:
        parts += [_start("worker", data_dir) for _ in range(workers)]
        url = f"http://{ {'0.0.0.0': '127.0.0.1', '[::]': '[::1]'}.get(host, host) }:{port}"
        threading.Thread(target=_greet, args=(settings, url, demo), daemon=True).start()
        while not stopping.wait(_RESTART_PAUSE_SECONDS):
            if parts[0].poll() is not None:
                raise click.ClickException("the API stopped; the log above says why")
            for position, worker in enumerate(parts[1:], start=1):
                if worker.poll() is not None:
                    log.warning("a worker stopped; starting another", extra={"status": worker.returncode})
                    parts[position] = _start("worker", data_dir)
    finally:
        _stop(parts)
        database.checkpoint()
        database.close()


def _start(*arguments: str) -> "subprocess.Popen[bytes]":
    # In a session of its own, so that Ctrl-C reaches only us and each part is told to stop once.
    return subprocess.Popen(
        module_command("service.cli", *arguments),
        env=child_environment(),
        stdin=subprocess.DEVNULL,
        start_new_session=True,
    )


def _stop(parts: "list[subprocess.Popen[bytes]]") -> None:
    deadline = time.monotonic() + _STOP_SECONDS
    for part in parts:
        part.terminate()
    for part in parts:
        with suppress(subprocess.TimeoutExpired):
            part.wait(max(deadline - time.monotonic(), 0))
        part.kill()
        part.wait()


def _demonstrate(client: Client, url: str) -> None:
    """Waits for the first example only. The others are solved while the reader looks at it."""
    runs = {name: client.submit(example_document(name), time_limit=5, tags=["demo"]) for name in _DEMOS}
    click.echo(f"Solving the example {_DEMOS[0]} through {url}\n")
    first = follow(client, runs[_DEMOS[0]])
    print_summary(client.solution(first.id))
    click.echo(
        f"\nThis solution: {url}/v1/runs/{first.id}/solution\n\nThree synthetic examples are on the page:"
    )
    for name, run in runs.items():
        click.echo(f"  {SUBJECTS[name]}:\n    {url}/#/runs/{run.id}")


def _greet(settings: Settings, url: str, demo: bool) -> None:
    try:
        with Client(url, next(iter(settings.api_keys), None)) as client:
            client.call("GET", "/readyz")
            if demo:
                _demonstrate(client, url)
    except ClientError as error:
        log.warning("the service did not answer its own first call", extra={"cause": str(error)})
    click.echo(f"Hedgenet is serving. Web page: {url}/  API reference: {url}/docs  Ctrl-C stops it.")
