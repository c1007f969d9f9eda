"""Webhook deliveries. One falls due in the transaction that ends its run, so none is forgotten."""

from datetime import timedelta

from sqlalchemy import select
from sqlalchemy.orm import Session

from service.store.database import now
from service.store.models import Run

_SENDING = timedelta(seconds=60)  # if the sender dies, the delivery falls due again after this


def claim_due(session: Session) -> Run | None:
    moment = now(session)
    query = select(Run).where(Run.webhook_due_at <= moment).order_by(Run.webhook_due_at).limit(1)
    run = session.scalar(query.with_for_update(skip_locked=True))
    if run is not None:
        run.webhook_attempts += 1
        run.webhook_due_at = moment + _SENDING
    return run


def settle(session: Session, claimed: Run, error: str | None, retry_seconds: float | None) -> None:
    """Record how a try went. After an error, `retry_seconds` of None gives up."""
    query = select(Run).where(Run.id == claimed.id, Run.webhook_attempts == claimed.webhook_attempts)
    run = session.scalar(query.with_for_update())
    if run is None:
        return
    run.webhook_error = error
    if error is not None and retry_seconds is not None:
        run.webhook_due_at = now(session) + timedelta(seconds=retry_seconds)
    else:
        run.webhook_status = "delivered" if error is None else "failed"
        run.webhook_due_at = None
