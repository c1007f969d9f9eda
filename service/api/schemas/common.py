"""Short ways to declare a described field, and the schemas that several resources share."""

from collections.abc import Iterable
from typing import Any

from marshmallow import Schema, fields, validate

Field = fields.Field[Any]

PRINTABLE = validate.Regexp(r"^[^\x00-\x1f]*$(?!\n)", error="must not hold control characters")


def _answer(description: str, null: bool) -> dict[str, Any]:
    return {"required": True, "allow_none": null, "metadata": {"description": description}}


def text(description: str, null: bool = False) -> Field:
    return fields.String(**_answer(description, null))


def number(description: str, null: bool = False) -> Field:
    return fields.Float(**_answer(description, null))


def count(description: str, null: bool = False) -> Field:
    return fields.Integer(**_answer(description, null))


def flag(description: str) -> Field:
    return fields.Boolean(**_answer(description, False))


def moment(description: str, null: bool = False) -> Field:
    return fields.AwareDateTime(**_answer(description, null))


def choice(description: str, choices: Iterable[str], null: bool = False) -> Field:
    return fields.String(validate=validate.OneOf(list(choices)), **_answer(description, null))


def texts(description: str, null: bool = False) -> Field:
    return fields.List(fields.String(), **_answer(description, null))


def nested(schema: type[Schema], description: str, null: bool = False) -> Field:
    return fields.Nested(schema, **_answer(description, null))


def many(schema: type[Schema], description: str) -> Field:
    return fields.List(fields.Nested(schema), **_answer(description, False))


def text_filter(description: str) -> Field:
    return fields.String(validate=PRINTABLE, metadata={"description": description})


def page_size(description: str, default: int, most: int) -> Field:
    return fields.Integer(
        load_default=default, validate=validate.Range(1, most), metadata={"description": description}
    )


def next_cursor() -> Field:
    return text("Pass this as `cursor` for the next page; null on the last.", null=True)


class PageQuerySchema(Schema):
    limit = page_size("The most items on a page.", 50, 500)
    cursor = fields.String(
        validate=validate.Regexp(r"^[0-9]{1,18}$", error="must be the `next` of an earlier page"),
        metadata={"description": "The `next` of the page before."},
    )


class FaultSchema(Schema):
    pointer = text("A JSON Pointer into the body, or the name of a query parameter or header after a slash.")
    detail = text("What is wrong there.")


class DoubtSchema(Schema):
    hint = choice(
        "`map`: send `map=NAME=CHOICE` or `ignore=NAME`. `setting`: give its value.", ["map", "setting"]
    )
    name = text("The sheet, column, cells or setting.")
    choices = texts("What it may be; empty if it can only be ignored, or if a setting's value is free.")


class ProblemSchema(Schema):
    """An error, as RFC 9457 describes it."""

    type = text("Always `about:blank`: the status says what kind of problem it is.")
    title = text("The status in words.")
    status = count("The HTTP status.")
    detail = text("What went wrong, and what to do.")
    request_id = text("Finds this request in the service's log.")
    errors = fields.List(fields.Nested(FaultSchema), metadata={"description": "Each fault in the request."})
    doubts = fields.List(
        fields.Nested(DoubtSchema),
        metadata={"description": "Of refused tables: what a parameter would settle."},
    )


class HealthSchema(Schema):
    status = choice("Always `ok`; trouble is an error answer.", ["ok"])
