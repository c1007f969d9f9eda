"""What the result of every question holds."""

from marshmallow import Schema

from service.api.schemas.common import choice, count, flag, nested, number, text
from service.api.schemas.solutions import later


class StepsSchema(Schema):
    done = count("Steps carried out.")
    total = count("Steps that a complete result takes.")


class ResultSchema(Schema):
    summary = text("The answer in a few sentences.")
    complete = flag("Whether every step was carried out. Figures that were not reached are null.")
    stop_reason = choice(
        "What left it incomplete; null if it is complete or goes on.", ["time_limit", "cancelled"], null=True
    )
    steps = nested(StepsSchema, "How far it has come.")
    seconds = number("Time used.")
    today = later(flag("Present where the given design is today's network, which pays no closing costs."))
