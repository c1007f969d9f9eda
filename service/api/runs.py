"""Routes for starting, following and ending runs."""

import time
from typing import Any

from flask import Response, g, jsonify, request, url_for

from service import logs
from service.api.blueprint import LOCATION, Blueprint, header
from service.api.context import context
from service.api.guard import key_holder, key_refusal
from service.api.run_documents import placed_run_answer, run_answer, run_documents
from service.api.schemas.run_requests import IdempotencySchema, RunChangeSchema, RunRequestSchema
from service.api.schemas.runs import (
    WAIT_PARAMETER,
    EventPageSchema,
    EventQuerySchema,
    RunFilterSchema,
    RunPageSchema,
    RunSchema,
    wait_seconds,
)
from service.store import baselines, events, instances, runs, teams
from service.store.models import ACTIVE, Document, StoredInstance
from solver.analysis.requests import design_document
from solver.model.options import Options, options_named
from solver.model.today import existing_network

blueprint = Blueprint("runs", __name__, url_prefix="/v1", description="Solves, from the queue to their end.")

_NOT_AGAINST_TODAY = ("what-if", "compare", "frontier")  # kinds with another baseline, or with no report
POLL_HINT = {"Retry-After": header("While the run has not ended: seconds until the next poll.", "integer")}

RunAnswer = Response

_RECHECK_SECONDS = 3.0  # in a long poll, for what no change of the run shows: its place, and a revoked key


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
    name = given.pop("name", None)
    given.setdefault("time_limit", min(Options.time_limit, shared.settings.max_time_limit))
    options = options_named(given, lambda: shared.instance(instance_id))
    submission = runs.Submission(instance_id, options, kind, parameters or {}, tags, webhook_url, name)
    if kind not in _NOT_AGAINST_TODAY and (today := _todays_network(instance_id, derived)):
        inputs = (inputs or {}) | {"named_today": today}  # for the worker to price on this instance
    shared.database.end_moment()  # behind a pooler, waiting for a second connection could be a deadlock
    with shared.database.write() as session:
        most = shared.settings.max_queued_runs
        run, is_new = runs.submit(session, submission, idempotency_key, most, inputs, derived)
        answer = run_answer(session, run)
    logs.run_id.set(run.id)
    if is_new:
        shared.announcer.announce(run.id)
    answer.status_code, answer.location = 202, url_for("runs.get_run", run_id=run.id)
    return answer


def _todays_network(instance_id: str, derived: StoredInstance | None) -> Document | None:
    """No what-if changes it: it is what a planner has named, or else what existed at the upload."""
    with context().database.read() as session:
        line = instances.lineage(session, (derived and derived.parent_id) or instance_id)
        named = baselines.named_today(session, line)
    if named:
        return {key: named[1].get(key) for key in ("design", "sites", "modules")}
    existing = existing_network(context().instance(line[-1])) if line[-1] != instance_id else None
    return design_document(existing) if existing else None


@blueprint.get("/runs")
@blueprint.arguments(RunFilterSchema, location="query")
@blueprint.response(200, RunPageSchema)
def list_runs(query: dict[str, Any]) -> Response:
    """List runs, newest first"""
    with context().database.read() as session:
        page = runs.search(session, **query)
        return jsonify(items=run_documents(session, page.items), next=page.next)


@blueprint.get("/runs/<run_id>")
@blueprint.doc(parameters=[WAIT_PARAMETER])
@blueprint.response(200, RunSchema, headers=POLL_HINT)
def get_run(run_id: str) -> RunAnswer:
    """Get a run's status and progress"""
    # Not through the parser, which is slow and would refuse other parameters: a poll ignores those.
    seconds = wait_seconds(request.args["wait"]) if "wait" in request.args else 0.0
    if not seconds:
        return placed_run_answer(*context().polls.get(run_id))
    with context().long_polls.place(teams.current()) as may_wait:
        return _long_poll(run_id, time.monotonic() + seconds * may_wait)


def _long_poll(run_id: str, deadline: float) -> RunAnswer:
    seen = request.if_none_match
    while True:
        run, place = context().polls.get(run_id)
        answer = placed_run_answer(run, place)
        answer.add_etag()
        has_changed = seen and not seen.contains_weak(answer.get_etag()[0] or "")
        if has_changed or run.status not in ACTIVE or (began := time.monotonic()) >= deadline:
            return answer
        context().long_polls.wait(run, min(deadline - began, _RECHECK_SECONDS), status_only=not seen)
        g.began += time.monotonic() - began  # waiting on request is no latency
        if teams.caller.get().name is not None and key_holder() is None:
            return key_refusal()


@blueprint.patch("/runs/<run_id>")
@blueprint.arguments(RunChangeSchema, as_kwargs=True)
@blueprint.response(200, RunSchema, headers=POLL_HINT)
def rename_run(run_id: str, name: str | None) -> RunAnswer:
    """Name a run, or take its name away"""
    with context().database.write() as session:
        return run_answer(session, runs.rename(session, run_id, name))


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
        return run_answer(session, runs.cancel(session, run_id))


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
