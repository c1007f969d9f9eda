"""`hedgenet worker`"""

import os
import signal

import click

from service.cli.deployment import with_settings
from service.processes import end_with_parent
from service.settings import Settings
from service.store import census
from service.store.database import Database
from worker.main import host_prefix, run_worker


@click.command("worker")
@click.option("--check", is_flag=True, help="Only check that a worker on this host is alive, as a probe.")
@with_settings
def command(settings: Settings, check: bool) -> None:
    """Run a worker, which solves one run at a time. Settings come from HEDGENET_* variables."""
    if check:
        with Database(settings).read() as session:
            if not census.is_alive(session, host_prefix()):
                raise click.ClickException("no worker on this host has been heard from within one lease")
        return
    end_with_parent(signal.SIGTERM)
    os._exit(run_worker(settings))  # a normal exit would wait on Celery, and so on a broker that may be down
