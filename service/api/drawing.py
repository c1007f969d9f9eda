"""Routes for pages that show networks: something to show, and where to draw it."""

import gzip
import json
from typing import Any

from flask import Response, jsonify
from marshmallow import Schema

from service.api.blueprint import Blueprint
from service.api.context import context
from service.api.schemas.common import flag, many, number, text
from service.store import instances
from service.web.layout import lay_out
from solver.formats.examples import example_document
from solver.formats.schema import InstanceSchema

blueprint = Blueprint("drawing", __name__, url_prefix="/v1", description="For pages that show networks.")


class NodePositionSchema(Schema):
    id = text("The node.")
    x = number("Grows to the right.")
    y = number("Grows upwards.")


class LayoutSchema(Schema):
    automatic = flag("False where the positions are the instance's own coordinates.")
    nodes = many(NodePositionSchema, "Every node, in the instance's order.")


@blueprint.get("/example")
@blueprint.response(200, InstanceSchema)
def get_example() -> Response:
    """Get the bundled example

    A synthetic freight network between European cities, ready to be stored as an instance.
    """
    return jsonify(example_document())


@blueprint.get("/instances/<instance_id>/layout")
@blueprint.response(200, LayoutSchema)
def get_layout(instance_id: str) -> dict[str, Any]:
    """Get a position for each node

    These are the instance's coordinates if every node with an edge has them, and otherwise an automatic
    layout that is the same each time.
    """
    with context().database.read() as session:
        packed = instances.packed_document(session, instance_id)
    return lay_out(json.loads(gzip.decompress(packed)))
