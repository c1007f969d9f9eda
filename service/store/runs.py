"""Runs as their users see them: submit, find, cancel, delete."""

import hashlib
import json
import uuid
from dataclasses import asdict, dataclass, field
from datetime import timedelta
from typing import cast

from sqlalchemy import Connection, Select, bindparam, delete, func, select
from sqlalchemy.orm import Session

from service.store import events, instances
from service.store.database import now, take_turn
from service.store.errors import ConflictError, KeyReusedError, NotFoundError, QueueFullError
from service.store.models import ACTIVE, ENDED, Document, Run, RunOutput, RunTag, StoredInstance
from service.store.paging import Page, page_of
from solver.model.options import Options

# A worker that has not acted on a cancel by then is taken for lost, and the run ends without it.
_CANCEL_PATIENCE = timedelta(seconds=3)

_POLL = select(Run.__table__).where(Run.__table__.c.id == bindparam("id"))


@dataclass(frozen=True)
class Submission:
    instance_id: str
    options: Options
    kind: str = "solve"
    parameters: Document = field(default_factory=dict)
    tags: tuple[str, ...] = ()
    webhook_url: str | None = None

    def fingerprint(self) -> str:
        return hashlib.sha256(json.dumps(asdict(self), sort_keys=True).encode()).hexdigest()


def submit(
    session: Session,
    submission: Submission,
    idempotency_key: str | None,
    max_queued: int,
    inputs: Document | None = None,
    derived: StoredInstance | None = None,
) -> tuple[Run, bool]:
    """Queue a run, or find the one that this key made before; says whether it is new.

    `inputs` reach the worker as further parameters. `derived` is the run's instance, to be stored with it.
    """
    take_turn(session, "submission")
    if derived is not None:
        instances.add(session, derived)
    instance = instances.get(session, submission.instance_id, lock=True)
    if idempotency_key is not None:
        earlier = session.scalar(select(Run).where(Run.idempotency_key == idempotency_key))
        if earlier is not None:
            if earlier.fingerprint != submission.fingerprint():
                raise KeyReusedError(f"This Idempotency-Key made {earlier.id} from another request.")
            return earlier, False
    if session.execute(select(func.count()).where(Run.status == "queued")).scalar_one() >= max_queued:
        raise QueueFullError(f"The queue is at its limit of {max_queued} runs (HEDGENET_MAX_QUEUED_RUNS).")
    run = Run(
        id=f"run_{uuid.uuid4().hex}",
        instance_id=instance.id,
        network_id=instance.network_id,
        kind=submission.kind,
        options=asdict(submission.options),
        parameters=submission.parameters,
        tags=list(dict.fromkeys(submission.tags)),
        idempotency_key=idempotency_key,
        fingerprint=submission.fingerprint(),
        webhook_url=submission.webhook_url,
        webhook_status="pending" if submission.webhook_url else None,
        created_at=now(session),
    )
    session.add(run)
    session.flush()
    session.add(RunOutput(run_id=run.id, inputs=inputs))
    session.add_all(RunTag(run_id=run.id, tag=tag) for tag in run.tags)
    events.change_status(session, run, "queued")
    return run, True


def get(session: Session, run_id: str, lock: bool = False) -> Run:
    query = select(Run).where(Run.id == run_id)
    if run := session.scalar(query.with_for_update() if lock else query):
        return run
    raise _not_found(run_id)


def poll(connection: Connection, run_id: str) -> Run:
    """A read-only row with a run's attributes, at half the cost of `get`."""
    if row := connection.execute(_POLL, {"id": run_id}).first():
        return cast(Run, row)
    raise _not_found(run_id)


def search(
    session: Session,
    limit: int,
    cursor: str | None = None,
    status: str | None = None,
    kind: str | None = None,
    instance_id: str | None = None,
    network_id: str | None = None,
    tag: str | None = None,
) -> Page[Run]:
    wanted = (
        (Run.status, status),
        (Run.kind, kind),
        (Run.instance_id, instance_id),
        (Run.network_id, network_id),
    )
    filters = [column == value for column, value in wanted if value is not None]
    if tag is not None:
        filters.append(Run.id.in_(select(RunTag.run_id).where(RunTag.tag == tag)))
    return page_of(session, Run, filters, cursor, limit)


def cancel(session: Session, run_id: str) -> Run:
    """End a queued run, or flag a running one for its worker. An ended run stays as it is."""
    run = get(session, run_id, lock=True)
    if run.status in ACTIVE and not run.cancel_requested:
        run.cancel_requested = True
        moment = now(session)
        if run.lease_expires_at is None or run.lease_expires_at < moment:
            events.change_status(session, run, "cancelled")
        else:
            run.lease_expires_at = moment + _CANCEL_PATIENCE
    return run


def remove(session: Session, run_id: str) -> None:
    run = get(session, run_id, lock=True)
    if run.status in ACTIVE:
        raise ConflictError(f"The run is {run.status}. Cancel it first.")
    session.delete(run)


def prune(session: Session, age: timedelta, limit: int) -> int:
    """Delete up to `limit` runs that ended longer ago than `age`, and count them."""
    query = _prunable(session, age).limit(limit)
    run_ids = list(session.scalars(query))
    session.execute(delete(Run).where(Run.id.in_(run_ids)))
    return len(run_ids)


def count_prunable(session: Session, age: timedelta) -> int:
    return session.execute(select(func.count()).select_from(_prunable(session, age).subquery())).scalar_one()


def _prunable(session: Session, age: timedelta) -> Select[str]:
    return select(Run.id).where(
        Run.status.in_(ENDED), Run.finished_at <= now(session) - age, Run.webhook_due_at.is_(None)
    )


def _not_found(run_id: str) -> NotFoundError:
    return NotFoundError(f"There is no run {run_id!r}.")
