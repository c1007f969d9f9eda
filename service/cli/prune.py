"""`hedgenet prune`"""

from collections.abc import Callable
from datetime import timedelta

import click
from sqlalchemy.orm import Session

from service.broker import reset_embedded_broker
from service.cli.deployment import warn_of_unused_folder, with_settings
from service.cli.terminal import plain
from service.settings import Settings, SetupError
from service.store import pruning
from service.store.attachments import children
from service.store.database import Database
from service.store.ownership import check_is_ours, survey
from solver.wording import counted

_BATCH = 200  # short transactions, so that the service carries on meanwhile
_MAX_DAYS = 36_500


@click.command("prune")
@click.option("--days", type=click.IntRange(0, _MAX_DAYS), required=True, help="Keep runs that ended since.")
@click.option(
    "--instances", is_flag=True, help="Also delete instances that have no runs left and were not used since."
)
@click.option("--dry-run", is_flag=True, help="Only count them.")
@with_settings
def command(settings: Settings, days: int, instances: bool, dry_run: bool) -> None:
    """Delete all teams' runs that ended more than --days ago. The networks' memory stays."""
    warn_of_unused_folder(settings)
    database, age = Database(settings, patient=True), timedelta(days=days)
    check_is_ours(database)
    _check_other_tables(database)
    steps = [("run", pruning.count_runs, pruning.prune_runs)]
    if instances:
        steps.append(("instance", pruning.count_instances, pruning.prune_instances))
    if dry_run:
        with database.read() as session:
            counts = [counted(count(session, age), noun) for noun, count, _ in steps]
        click.echo(f"Would delete {' and '.join(counts)}.")
        return
    with database.making_room():
        counts = [counted(_in_batches(database, prune, age), noun) for noun, _, prune in steps]
        reset_embedded_broker(settings)
    click.echo(f"Deleted {' and '.join(counts)}.")


def _check_other_tables(database: Database) -> None:
    with database.read() as session:
        inheriting, referring = children(session, survey(session))
    if inheriting:
        raise SetupError(
            f"cannot prune {database}: these tables inherit from Hedgenet's, and would lose their rows too: "
            f"{', '.join(inheriting)}. Detach them with ALTER TABLE … NO INHERIT. Nothing was changed."
        )
    if referring:
        note = (
            f"These tables refer to Hedgenet's, and their own ON DELETE rules apply: {', '.join(referring)}."
        )
        click.echo(plain(note), err=True)


def _in_batches(database: Database, prune: Callable[[Session, timedelta, int], int], age: timedelta) -> int:
    total, deleted = 0, _BATCH
    while deleted == _BATCH:
        with database.write() as session:
            deleted = prune(session, age, _BATCH)
        total += deleted
    return total
