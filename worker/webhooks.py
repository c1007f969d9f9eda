"""Sends the webhooks of ended runs, signed as Standard Webhooks specifies."""

import asyncio
import json
import logging
import random
from datetime import UTC, datetime
from http import HTTPStatus

import httpx
from standardwebhooks import Webhook

from service.settings import Settings
from service.store import deliveries
from service.store.database import Database
from service.store.models import Run
from service.webhook_targets import target_fault

_TIMEOUT_SECONDS = 15
_MAX_BACKOFF_SECONDS = 6 * 3600

log = logging.getLogger(__name__)


def deliver_due(settings: Settings, database: Database) -> None:
    while True:
        with database.write() as session:
            run = deliveries.claim_due(session)
        if run is None:
            return
        error, final = _send(settings, run)
        final = final or run.webhook_attempts >= settings.webhook_attempts
        with database.write() as session:
            deliveries.settle(
                session, run, error, None if final else _backoff(settings, run.webhook_attempts)
            )
        if error is None:
            log.info("webhook delivered", extra={"run_id": run.id})
        else:
            log.warning("webhook not delivered", extra={"run_id": run.id, "cause": error, "final": final})


def _send(settings: Settings, run: Run) -> tuple[str | None, bool]:
    """What went wrong if anything, and whether trying again is pointless."""
    url = run.webhook_url or ""
    if fault := target_fault(url, settings.webhook_hosts):
        return fault, True
    body, message_id, moment = _payload(run), f"msg_{run.id.removeprefix('run_')}", datetime.now(UTC)
    headers = {
        "content-type": "application/json",
        "webhook-id": message_id,
        "webhook-timestamp": str(int(moment.timestamp())),
        "webhook-signature": Webhook(settings.webhook_secret).sign(message_id, moment, body),
    }
    try:
        status = asyncio.run(_post(url, body, headers))
    except TimeoutError:
        return f"No answer from the receiver within {_TIMEOUT_SECONDS} s.", False
    except httpx.HTTPError as error:
        return f"No answer from the receiver ({type(error).__name__}).", False
    return None if 200 <= status < 300 else f"The receiver answered {status}.", status == HTTPStatus.GONE


async def _post(url: str, body: str, headers: dict[str, str]) -> int:
    """The answer's status; its body is never read. httpx's own timeout would start again with every byte."""
    async with (
        httpx.AsyncClient(follow_redirects=False, timeout=None) as client,
        asyncio.timeout(_TIMEOUT_SECONDS),
        client.stream("POST", url, content=body, headers=headers) as response,
    ):
        return response.status_code


def _payload(run: Run) -> str:
    data = {
        name: getattr(run, name) for name in ("id", "instance_id", "network_id", "kind", "status", "tags")
    }
    data["progress"] = {name: getattr(run, name) for name in ("objective", "lower_bound", "gap", "seconds")}
    data["error"] = run.error
    timestamp = run.finished_at.isoformat() if run.finished_at else None
    return json.dumps({"type": f"run.{run.status}", "timestamp": timestamp, "data": data})


def _backoff(settings: Settings, tries: int) -> float:
    seconds = settings.webhook_backoff_seconds * 3.0 ** min(tries - 1, 30)
    return min(seconds, _MAX_BACKOFF_SECONDS) * random.uniform(1, 1.2)
