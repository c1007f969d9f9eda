"""Routes for pages that show networks: something to show, and where to draw it."""

from typing import Any

from flask import Response, jsonify
from marshmallow import Schema, fields, validate

from service.api.blueprint import Blueprint
from service.api.context import context
from service.api.schemas.common import flag, many, number, text, text_filter
from service.store import instances, outputs
from solver.formats.examples import SUBJECTS, example_document
from solver.formats.maps.land import land_under
from solver.formats.schema import InstanceSchema

_LAND_MARGIN = 3.0  # the page zooms out to half the size, in a frame that may be wide

blueprint = Blueprint("drawing", __name__, url_prefix="/v1", description="For pages that show networks.")


class ExampleQuerySchema(Schema):
    name = fields.String(
        load_default="freight",
        validate=validate.OneOf(list(SUBJECTS)),
        metadata={"description": " ".join(f"`{name}`: {subject}." for name, subject in SUBJECTS.items())},
    )


class LayoutQuerySchema(Schema):
    run_id = text_filter("Makes an automatic layout suit this run's design, instead of all the edges.")
    land = fields.Boolean(metadata={"description": "Whether to add the outlines of the countries around."})


class NodePositionSchema(Schema):
    id = text("The node.")
    x = number("Grows to the right.")
    y = number("Grows upwards.")


class LayoutSchema(Schema):
    automatic = flag("False where the positions are the instance's own coordinates.")
    nodes = many(NodePositionSchema, "Every node, in the instance's order.")
    land = fields.List(
        fields.List(fields.Float()),
        allow_none=True,
        metadata={
            "description": "If asked for: rings, each as longitudes and latitudes in turn. "
            "Null unless the nodes lie on land."
        },
    )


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
def get_layout(instance_id: str, run_id: str | None = None, land: bool = False) -> dict[str, Any]:
    """Get a position for each node

    These are the instance's coordinates, with any node that lacks them placed among its neighbours. With
    fewer than two places given, the layout is automatic, and the same each time.
    """
    from solver.formats.maps.layout import lay_out  # loads SciPy, which few routes need

    with context().database.read() as session:
        document = instances.document(session, instance_id)
        design = None if run_id is None else outputs.solution(session, run_id)["design"]
    context().database.end_moment()
    layout = lay_out(document, design or ())
    if land:
        rings = land_under(layout, _LAND_MARGIN)
        layout["land"] = None if rings is None else [ring.ravel().tolist() for ring in rings]
    return layout
