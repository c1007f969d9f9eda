"""Routes for pages that show networks: something to show, and where to draw it."""

from typing import Any

from flask import Response, jsonify
from marshmallow import Schema, fields, validate

from service.api.blueprint import Blueprint
from service.api.context import context
from service.api.schemas.common import flag, many, number, text, text_filter
from service.store import instances, outputs
from solver.formats.examples import SUBJECTS, example_document
from solver.formats.schema import InstanceSchema

blueprint = Blueprint("drawing", __name__, url_prefix="/v1", description="For pages that show networks.")


class ExampleQuerySchema(Schema):
    name = fields.String(
        load_default="freight",
        validate=validate.OneOf(list(SUBJECTS)),
        metadata={"description": " ".join(f"`{name}`: {subject}." for name, subject in SUBJECTS.items())},
    )


class LayoutQuerySchema(Schema):
    run_id = text_filter("Makes an automatic layout suit this run's design, instead of all the edges.")


class NodePositionSchema(Schema):
    id = text("The node.")
    x = number("Grows to the right.")
    y = number("Grows upwards.")


class LayoutSchema(Schema):
    automatic = flag("False where the positions are the instance's own coordinates.")
    nodes = many(NodePositionSchema, "Every node, in the instance's order.")


@blueprint.get("/example")
@blueprint.arguments(ExampleQuerySchema, location="query", as_kwargs=True)
@blueprint.response(200, InstanceSchema)
def get_example(name: str) -> Response:
    """Get a bundled example

    It is synthetic, and ready to be stored as an instance.
    """
    return jsonify(example_document(name))


@blueprint.get("/instances/<instance_id>/layout")
@blueprint.arguments(LayoutQuerySchema, location="query", as_kwargs=True)
@blueprint.conflict("The run has no solution, or none yet.")
@blueprint.response(200, LayoutSchema)
def get_layout(instance_id: str, run_id: str | None = None) -> dict[str, Any]:
    """Get a position for each node

    These are the instance's coordinates if every node with an edge has them, and otherwise an automatic
    layout that is the same each time.
    """
    from service.web.layout import lay_out  # loads SciPy, which no other route needs

    with context().database.read() as session:
        document = instances.document(session, instance_id)
        design = None if run_id is None else outputs.solution(session, run_id)["design"]
    return lay_out(document, design or ())
