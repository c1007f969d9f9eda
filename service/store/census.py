"""Which workers are alive, and the counts that an operator watches."""

from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import delete, func, select, true
from sqlalchemy.orm import Session

from service.store.database import now
from service.store.models import ACTIVE, ENDED, Run, Worker


@dataclass(frozen=True)
class Census:
    runs_by_status: dict[str, int]
    oldest_queued_seconds: float
    live_workers: int
    webhooks_due: int


def check_in(session: Session, worker_id: str, lease_seconds: float) -> None:
    moment = now(session)
    lapsed = select(Worker.id).where(Worker.expires_at < moment).with_for_update(skip_locked=True)
    session.execute(delete(Worker).where(Worker.id.in_(lapsed)))
    session.merge(Worker(id=worker_id, expires_at=moment + timedelta(seconds=lease_seconds)))


def check_out(session: Session, worker_id: str) -> None:
    session.execute(delete(Worker).where(Worker.id == worker_id))


def is_alive(session: Session, id_prefix: str) -> bool:
    query = select(Worker.id).where(Worker.id.startswith(id_prefix, autoescape=True))
    return session.scalar(query.where(Worker.expires_at > now(session))) is not None


def take(session: Session, team: str | None = None) -> Census:
    """Of one team's runs, or of all."""
    moment, own = now(session), true() if team is None else Run.team == team
    counts = {
        row[0]: row[1]
        for row in session.execute(select(Run.status, func.count()).where(own).group_by(Run.status))
    }
    oldest = session.scalar(select(func.min(Run.created_at)).where(own, Run.status == "queued"))
    return Census(
        runs_by_status={status: counts.get(status, 0) for status in ACTIVE + ENDED},
        oldest_queued_seconds=max((moment - oldest).total_seconds(), 0.0) if oldest else 0.0,
        live_workers=session.scalar(select(func.count()).where(Worker.expires_at > moment)) or 0,
        webhooks_due=session.scalar(select(func.count()).where(own, Run.webhook_due_at.is_not(None))) or 0,
    )
