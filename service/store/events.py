"""A run's history, and the changes of status that it records. The caller holds the run's row lock."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from sqlalchemy import select
from sqlalchemy.orm import Session

from service.store.database import now
from service.store.models import ENDED, Event, Run, RunOutput

EventType = Literal["status", "improvement", "bound"]


@dataclass(frozen=True)
class Point:
    """Where the search stood at some moment."""

    type: EventType
    objective: float | None
    lower_bound: float | None
    seconds: float


def record(session: Session, run: Run, point: Point, moment: datetime, detail: str | None = None) -> None:
    run.event_count += 1
    session.add(
        Event(
            run_id=run.id,
            id=run.event_count,
            status=run.status,
            detail=detail,
            created_at=moment,
            **vars(point),
        )
    )


def change_status(session: Session, run: Run, status: str, detail: str | None = None) -> None:
    moment = now(session)
    run.status = status
    if status == "running":
        run.started_at = run.started_at or moment
    else:
        run.lease_expires_at = None
    if status in ENDED:
        run.finished_at, run.helpers = moment, None
        run.webhook_due_at = moment if run.webhook_url else None
        _close_output(session, run)
    record(session, run, Point("status", run.objective, run.lower_bound, run.seconds), moment, detail)


def after(session: Session, run_id: str, last_seen: int, limit: int) -> list[Event]:
    query = select(Event).where(Event.run_id == run_id, Event.id > last_seen)
    return list(session.scalars(query.order_by(Event.id).limit(limit)))


def _close_output(session: Session, run: Run) -> None:
    output = session.get_one(RunOutput, run.id)
    output.elite = []  # no further attempt will need it
    if run.status == "cancelled" and output.solution is not None:
        output.solution = {**output.solution, "stop_reason": "cancelled"}
