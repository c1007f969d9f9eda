"""Summaries of instances. The document itself is described by `solver.formats.schema`."""

from marshmallow import Schema, fields

from service.api.schemas.common import (
    PageQuerySchema,
    count,
    flag,
    many,
    moment,
    nested,
    next_cursor,
    text,
    text_filter,
    texts,
)


class DryRunSchema(Schema):
    dry_run = fields.Boolean(load_default=False, metadata={"description": "Validate, and store nothing."})


class InstanceFilterSchema(PageQuerySchema):
    network_id = text_filter("Only instances of this network.")
    parent_id = text_filter("Only instances derived from this one.")


class DimensionsSchema(Schema):
    nodes = count("How many nodes it has.")
    edges = count("How many edges.")
    commodities = count("How many commodities.")
    scenarios = count("How many scenarios.")


class InstanceSummarySchema(Schema):
    id = text("Follows from the content.")
    name = text("The document's `name`.")
    network_id = text("Shared by instances with the same edges and commodities, which share one memory.")
    parent_id = text("The instance that this one was derived from, while that is stored.", null=True)
    directed = flag("Whether edges carry flow one way only.")
    dimensions = nested(DimensionsSchema, "Its size.")
    warnings = texts("What is allowed but looks like a mistake.")
    created_at = moment("When it was first stored; null on a dry run.", null=True)


class UploadReplySchema(InstanceSummarySchema):
    understood = fields.List(
        fields.String(),
        metadata={"description": "Of tables: what each was read as; then sizes, total demand and direction."},
    )


class InstancePageSchema(Schema):
    items = many(InstanceSummarySchema, "Instances, newest first.")
    next = next_cursor()
