"""Runs as answers. `RunSchema` describes them, but is too slow to write hundreds a second."""

import math
from datetime import datetime

from flask import Response, jsonify
from sqlalchemy.orm import Session

from service.store import queue
from service.store.models import ACTIVE, Document, Run


def run_answer(session: Session, run: Run) -> Response:
    return placed_run_answer(run, queue.places(session, [run]).get(run.id))


def placed_run_answer(run: Run, place: int | None) -> Response:
    response = jsonify(_document(run, place))
    if run.status in ACTIVE:
        remaining = 0 if run.cancel_requested else run.options["time_limit"] - run.seconds
        response.headers["Retry-After"] = str(min(max(math.ceil(min(run.seconds, remaining) / 20), 1), 10))
    return response


def run_documents(session: Session, runs: list[Run]) -> list[Document]:
    places = queue.places(session, runs)
    return [_document(run, places.get(run.id)) for run in runs]


def _document(run: Run, place: int | None) -> Document:
    return {
        "id": run.id,
        "name": run.name,
        "kind": run.kind,
        "instance_id": run.instance_id,
        "network_id": run.network_id,
        "team": run.team,
        "submitted_by": run.submitted_by,
        "status": run.status,
        "outcome": _outcome(run),
        "queue_position": place,
        "workers": 1 + len(run.helpers or ()) if run.status == "running" else 0,
        "options": run.options,
        "parameters": run.parameters,
        "tags": run.tags,
        "progress": {
            "objective": run.objective,
            "lower_bound": run.lower_bound,
            "gap": run.gap,
            "seconds": run.seconds,
            "steps": run.steps,
        },
        "memory": {"resumed": run.resumed},
        "attempts": run.attempts,
        "cancel_requested": run.cancel_requested,
        "error": run.error,
        "webhook": _webhook(run) if run.webhook_url else None,
        "created_at": _text(run.created_at),
        "started_at": _text(run.started_at),
        "finished_at": _text(run.finished_at),
    }


def _outcome(run: Run) -> str | None:
    if run.status != "succeeded" or run.kind not in ("solve", "what-if") or run.objective is not None:
        return None
    return "infeasible" if run.lower_bound is None else "no_design"  # any other search has a bound, if only 0


def _webhook(run: Run) -> Document:
    return {name: getattr(run, f"webhook_{name}") for name in ("url", "status", "attempts", "error")}


def _text(moment: datetime | None) -> str | None:
    return None if moment is None else moment.isoformat()
