"""`hedgenet prune`"""

from datetime import timedelta

import click

from service.broker import reset_embedded_broker
from service.cli.deployment import with_settings
from service.settings import Settings
from service.store import runs
from service.store.database import Database
from solver.analysis.results import counted

_BATCH = 200  # short transactions, so that the service carries on meanwhile
_MAX_DAYS = 36_500


@click.command("prune")
@click.option("--days", type=click.IntRange(0, _MAX_DAYS), required=True, help="Keep runs that ended since.")
@click.option("--dry-run", is_flag=True, help="Only count them.")
@with_settings
def command(settings: Settings, days: int, dry_run: bool) -> None:
    """Delete runs that ended more than --days ago. Instances and the networks' memory stay."""
    database, age = Database(settings), timedelta(days=days)
    if dry_run:
        with database.read() as session:
            click.echo(f"Would delete {counted(runs.count_prunable(session, age), 'run')}.")
        return
    total, deleted = 0, _BATCH
    while deleted == _BATCH:
        with database.write() as session:
            deleted = runs.prune(session, age, _BATCH)
        total += deleted
    reset_embedded_broker(settings)
    click.echo(f"Deleted {counted(total, 'run')}.")
