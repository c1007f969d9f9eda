"""Routes for a network's memory."""

from typing import Any

from flask import Response, jsonify

from service.api.blueprint import Blueprint
from service.api.context import context
from service.api.schemas.memory import MemoryQuerySchema, NetworkMemorySchema
from service.store import memory

blueprint = Blueprint(
    "memory",
    __name__,
    url_prefix="/v1/networks/<network_id>/memory",
    description="The elite solutions that later runs on a network start from.",
)


@blueprint.get("")
@blueprint.arguments(MemoryQuerySchema, location="query")
@blueprint.response(200, NetworkMemorySchema)
def get_memory(query: dict[str, Any], network_id: str) -> Response:
    """Get a network's memory

    It holds one elite set for each instance and objective: the newest set first, and each best first.
    """
    with context().database.read() as session:
        page = memory.search(session, network_id, **query)
    elite = [
        {
            **document,
            "instance_id": stored.instance_id,
            "risk_weight": stored.risk_weight,
            "risk_measure": stored.risk_measure,
            "cvar_level": stored.cvar_level if stored.risk_measure == "cvar" else None,
        }
        for stored in page.items
        for document in stored.elite
    ]
    return jsonify(network_id=network_id, elite=elite, next=page.next)


@blueprint.delete("")
@blueprint.conflict("Runs that use this memory are queued or running.")
@blueprint.response(204, description="Forgotten.")
def delete_memory(network_id: str) -> None:
    """Forget a network's memory"""
    with context().database.write() as session:
        memory.forget(session, network_id)
