"""Deletes what is old, in all teams. The networks' memory stays."""

from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, Select, and_, delete, exists, func, select
from sqlalchemy.orm import Session

from service.store import instances, teams
from service.store.database import now
from service.store.models import ENDED, Run, StoredInstance


def prune_runs(session: Session, age: timedelta, limit: int) -> int:
    """Delete up to `limit` runs that ended longer ago than `age`, and count them."""
    run_ids = list(session.scalars(select(Run.id).where(_is_old(now(session) - age)).limit(limit)))
    return session.connection().execute(delete(Run).where(Run.id.in_(run_ids))).rowcount


def count_runs(session: Session, age: timedelta) -> int:
    return session.execute(select(func.count()).where(_is_old(now(session) - age))).scalar_one()


def prune_instances(session: Session, age: timedelta, limit: int) -> int:
    """Delete up to `limit` instances that were last used longer ago than `age`, and count them."""
    unused = session.scalars(_unused(now(session) - age).limit(limit).with_for_update(skip_locked=True)).all()
    for stored in unused:
        with teams.acting_for(stored.team):
            instances.remove(session, stored.id)
    return len(unused)


def count_instances(session: Session, age: timedelta) -> int:
    unused = _unused(now(session) - age).with_only_columns(StoredInstance.position)
    return session.execute(select(func.count()).select_from(unused.subquery())).scalar_one()


def _is_old(cutoff: datetime) -> ColumnElement[bool]:
    return and_(Run.status.in_(ENDED), Run.finished_at <= cutoff, Run.webhook_due_at.is_(None))


def _unused(cutoff: datetime) -> Select[StoredInstance]:
    in_use = exists().where(
        Run.team == StoredInstance.team, Run.instance_id == StoredInstance.id, ~_is_old(cutoff)
    )
    return select(StoredInstance).where(StoredInstance.used_at <= cutoff, ~in_use)
