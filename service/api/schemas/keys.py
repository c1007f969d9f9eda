"""Keys and their holders, as the API takes and shows them."""

from marshmallow import Schema, fields, validate

from service.api.schemas.common import choice, many, moment, next_cursor, text
from service.store import keys
from service.store.teams import ROLES

_ROLE = "A viewer reads, a planner also submits and deletes, and an admin also manages the team's keys."


class CallerSchema(Schema):
    name = text("The key's name; null on a service without keys.", null=True)
    team = text("Whose instances, runs and memory it sees.")
    role = choice(_ROLE, ROLES)


class KeyRequestSchema(Schema):
    name = fields.String(
        required=True,
        validate=validate.Regexp(keys.NAME, error=keys.NAME_RULE),
        metadata={"description": "Names the caller in runs and logs."},
    )
    role = fields.String(
        load_default="planner", validate=validate.OneOf(ROLES), metadata={"description": _ROLE}
    )


class KeySchema(CallerSchema):
    name = text("Names the caller in runs and logs.")
    created_at = moment("When it was added.")


class NewKeySchema(KeySchema):
    key = text("Send it as `Authorization: Bearer KEY`. It cannot be shown again.")


class KeyPageSchema(Schema):
    items = many(KeySchema, "The keys that are not revoked, newest first.")
    next = next_cursor()
