"""Routes for starting, following and ending runs."""

import math
from typing import Any

from flask import url_for

from service import logs
from service.api.blueprint import LOCATION, Blueprint, header
from service.api.context import context
from service.api.schemas.run_requests import IdempotencySchema, RunRequestSchema
from service.api.schemas.runs import (
    EventPageSchema,
    EventQuerySchema,
    RunFilterSchema,
    RunPageSchema,
    RunSchema,
)
from service.store import events, runs
from service.store.models import ACTIVE, Document, Run, StoredInstance
from service.store.paging import Page
from solver.model.options import Options, check_start_design

blueprint = Blueprint("runs", __name__, url_prefix="/v1", description="Solves, from the queue to their end.")

POLL_HINT = {"Retry-After": header("While the run has not ended: seconds until the next poll.", "integer")}

RunAnswer = tuple[Run, dict[str, str]]


@blueprint.post("/instances/<instance_id>/runs")
@blueprint.arguments(RunRequestSchema, required=False)
@blueprint.arguments(IdempotencySchema, location="headers", as_kwargs=True)
@blueprint.response(202, RunSchema, description="Queued.", headers=LOCATION | POLL_HINT)
def create_run(body: dict[str, Any], instance_id: str, idempotency_key: str | None = None) -> RunAnswer:
    """Start a run

    Every option has a default, so the body may be empty.
    """
    return queue_run(instance_id, body, idempotency_key)


def queue_run(
    instance_id: str,
    body: dict[str, Any],
    idempotency_key: str | None,
    kind: str = "solve",
    parameters: Document | None = None,
    inputs: Document | None = None,
    derived: StoredInstance | None = None,
) -> RunAnswer:
    """Queue a run of any kind. `body` holds the fields of `RunRequestSchema`, as loaded."""
    shared, given = context(), dict(body)
    tags, webhook_url = tuple(given.pop("tags", ())), given.pop("webhook_url", None)
    options = Options(**{"time_limit": min(Options.time_limit, shared.settings.max_time_limit), **given})
    if options.start_design:
        check_start_design(shared.instance(instance_id), options)
    submission = runs.Submission(instance_id, options, kind, parameters or {}, tags, webhook_url)
    with shared.database.write() as session:
        most = shared.settings.max_queued_runs
        run, is_new = runs.submit(session, submission, idempotency_key, most, inputs, derived)
    logs.run_id.set(run.id)
    if is_new:
        shared.announcer.announce(run.id)
    return run, {"Location": url_for("runs.get_run", run_id=run.id), **_poll_hint(run)}


@blueprint.get("/runs")
@blueprint.arguments(RunFilterSchema, location="query")
@blueprint.response(200, RunPageSchema)
def list_runs(query: dict[str, Any]) -> Page[Run]:
    """List runs, newest first"""
    with context().database.read() as session:
        return runs.search(session, **query)


@blueprint.get("/runs/<run_id>")
@blueprint.response(200, RunSchema, headers=POLL_HINT)
def get_run(run_id: str) -> RunAnswer:
    """Get a run's status and progress"""
    with context().database.connect() as connection:
        run = runs.poll(connection, run_id)
    return run, _poll_hint(run)


@blueprint.delete("/runs/<run_id>")
@blueprint.conflict("The run is queued or running.")
@blueprint.response(204, description="Deleted.")
def delete_run(run_id: str) -> None:
    """Delete a run that has ended

    What it added to the network's memory stays.
    """
    with context().database.write() as session:
        runs.remove(session, run_id)


@blueprint.post("/runs/<run_id>/cancel")
@blueprint.response(200, RunSchema, headers=POLL_HINT)
def cancel_run(run_id: str) -> RunAnswer:
    """Cancel a run

    A queued run ends at once, and a running one within two seconds, keeping its best design. A run that
    has ended stays as it is, so this is safe to repeat.
    """
    with context().database.write() as session:
        run = runs.cancel(session, run_id)
    return run, _poll_hint(run)


@blueprint.get("/runs/<run_id>/events")
@blueprint.arguments(EventQuerySchema, location="query", as_kwargs=True)
@blueprint.response(200, EventPageSchema)
def list_events(run_id: str, after: int, limit: int) -> dict[str, Any]:
    """List a run's events, oldest first"""
    with context().database.read() as session:
        run = runs.get(session, run_id)
        items = events.after(session, run_id, after, limit)
    last = items[-1].id if items else after
    return {"items": items, "next": last if run.status in ACTIVE or last < run.event_count else None}


def _poll_hint(run: Run) -> dict[str, str]:
    if run.status not in ACTIVE:
        return {}
    remaining = 0 if run.cancel_requested else run.options["time_limit"] - run.seconds
    return {"Retry-After": str(min(max(math.ceil(min(run.seconds, remaining) / 20), 1), 10))}
