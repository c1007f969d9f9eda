"""`hedgenet worker`"""

import os
import signal
from contextlib import closing

import click

from service.cli.deployment import with_settings
from service.processes import end_with_parent
from service.settings import Settings, SetupError
from service.store import census
from service.store.database import Database
from service.store.readiness import Readiness
from worker.main import host_prefix, run_worker
from worker.trial import solving_fault


@click.command("worker")
@click.option(
    "--check", is_flag=True, help="Only check that a worker here is alive, and can write and solve."
)
@with_settings
def command(settings: Settings, check: bool) -> None:
    """Run a worker, which solves one run at a time. Settings come from HEDGENET_* variables."""
    if check:
        if fault := _fault(settings):
            raise SetupError(fault)
        return
    end_with_parent(signal.SIGTERM)
    status = run_worker(settings)
    Database(settings).checkpoint()
    os._exit(status)  # a normal exit would wait on Celery, and so on a broker that may be down


def _fault(settings: Settings) -> str | None:
    with closing(Database(settings)) as database:
        if fault := Readiness(database).fault():
            return fault
        with database.read() as session:
            if not census.is_alive(session, host_prefix()):
                return "no worker on this host has been heard from within one lease"
    return solving_fault(settings.startup_seconds)
