"""Runs and their events, as the API shows them."""

import math
from typing import get_args

from marshmallow import Schema, fields, validate

from service.api.schemas.answers import StepsSchema
from service.api.schemas.common import (
    PageQuerySchema,
    choice,
    count,
    flag,
    many,
    moment,
    nested,
    next_cursor,
    number,
    page_size,
    text,
    text_filter,
    texts,
)
from service.api.schemas.run_requests import OptionsSchema
from service.store.attempts import FailureCode
from service.store.events import EventType
from service.store.models import ACTIVE, ENDED
from solver.formats.errors import Fault, InputError

_STATUSES = ACTIVE + ENDED
_LONGEST_WAIT = 60

WAIT_PARAMETER = {
    "name": "wait",
    "in": "query",
    "schema": {"type": "number", "minimum": 0},
    "description": f"Hold the answer for up to these seconds, {_LONGEST_WAIT} at most: until the run ends "
    "or, with `If-None-Match`, until it changes. A busy service may answer earlier.",
}


def wait_seconds(given: str) -> float:
    try:
        seconds = float(given)
    except ValueError:
        seconds = math.nan
    if not 0 <= seconds < math.inf:
        raise InputError([Fault("/wait", "in the query: must be a number of seconds, 0 or more")])
    return min(seconds, _LONGEST_WAIT)


class RunFilterSchema(PageQuerySchema):
    status = fields.String(validate=validate.OneOf(_STATUSES), metadata={"description": "Only this status."})
    kind = text_filter("Only runs of this kind.")
    instance_id = text_filter("Only runs on this instance.")
    network_id = text_filter("Only runs on this network.")
    tag = text_filter("Only runs with this tag.")


class ProgressSchema(Schema):
    objective = number("Of the best design so far.", null=True)
    lower_bound = number("No design can do better than this.", null=True)
    gap = number("(objective − lower_bound) / objective.", null=True)
    seconds = number("Solving time used, over all attempts.")
    steps = nested(StepsSchema, "How far a question has come; null for a solve.", null=True)


class RunMemorySchema(Schema):
    resumed = count("How many remembered elite solutions it started from.")


class RunErrorSchema(Schema):
    code = choice("The kind of failure.", get_args(FailureCode))
    detail = text("What happened, and what to try.")


class WebhookSchema(Schema):
    url = text("Where it goes.")
    status = choice("`failed` once the service has given up.", ["pending", "delivered", "failed"])
    attempts = count("Deliveries tried.")
    error = text("Why the last one failed.", null=True)


class RunSchema(Schema):
    id = text("The run's id.")
    name = text("What you have called it.", null=True)
    kind = text("`solve`, `evaluate`, `explain`, `regret`, `frontier`, `what-if`, `stress` or `compare`.")
    instance_id = text("The instance that it works on.")
    network_id = text("That instance's network.")
    team = text("The team that it belongs to.")
    submitted_by = text("The name of the key that started it; null without keys.", null=True)
    status = choice("A proof of infeasibility is a run that succeeded.", _STATUSES)
    outcome = choice(
        "Of a solve or what-if that succeeded without a design: `infeasible` (proven that there is none) or "
        "`no_design` (none found, and none ruled out). Else null.",
        ["infeasible", "no_design"],
        null=True,
    )
    queue_position = count("While it is queued: its place as the queue stands, 1 for the next.", null=True)
    workers = count("How many workers are at work on it.")
    options = nested(OptionsSchema, "Its options, with the defaults filled in.")
    parameters = fields.Dict(required=True, metadata={"description": "What its kind needs besides options."})
    tags = texts("The labels that it was given.")
    progress = nested(ProgressSchema, "Its best figures so far.")
    memory = nested(RunMemorySchema, "Its use of the network's memory.")
    attempts = count("How often a worker has started on it.")
    cancel_requested = flag("Whether someone has asked to cancel it.")
    error = nested(RunErrorSchema, "Why it failed.", null=True)
    webhook = nested(WebhookSchema, "Its webhook, if it has one.", null=True)
    created_at = moment("When it was submitted.")
    started_at = moment("When a worker first took it.", null=True)
    finished_at = moment("When it ended.", null=True)


class RunPageSchema(Schema):
    items = many(RunSchema, "Runs, newest first.")
    next = next_cursor()


class EventQuerySchema(Schema):
    after = fields.Integer(
        load_default=0,
        validate=validate.Range(0, 2**31 - 1),
        metadata={"description": "Only events after the one with this id."},
    )
    limit = page_size("The most events to return.", 1000, 10_000)


class EventSchema(Schema):
    id = count("Counts from 1 in each run.")
    type = choice("A change of status, a better design, or a higher lower bound.", get_args(EventType))
    status = choice("The run's status from then on.", _STATUSES)
    objective = number("Of the best design by then.", null=True)
    lower_bound = number("The best bound by then.", null=True)
    seconds = number("Solving time used by then.")
    detail = text("Why the status changed, where that needs saying.", null=True)
    created_at = moment("When it was stored.")


class EventPageSchema(Schema):
    items = many(EventSchema, "Events, oldest first.")
    next = count("Pass this as `after` for more; null once the run has ended and none are left.", null=True)
