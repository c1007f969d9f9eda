"""Routes for instances."""

import gzip
from typing import Any

from flask import Response, url_for

from service.api.blueprint import LOCATION, Blueprint
from service.api.context import context
from service.api.schemas.files import UploadQuerySchema
from service.api.schemas.instances import (
    InstanceFilterSchema,
    InstancePageSchema,
    InstanceSummarySchema,
    UploadReplySchema,
)
from service.api.uploads import REQUEST_BODY, read_instance_body
from service.store import instances
from service.store.models import StoredInstance
from service.store.paging import Page
from solver.formats.files import Read
from solver.formats.schema import InstanceSchema

blueprint = Blueprint(
    "instances", __name__, url_prefix="/v1/instances", description="Networks with their scenarios."
)

Stored = tuple[dict[str, Any], int, dict[str, str]]


@blueprint.post("")
@blueprint.doc(requestBody=REQUEST_BODY)
@blueprint.arguments(UploadQuerySchema, location="query", as_kwargs=True)
@blueprint.response(201, UploadReplySchema, description="Stored.", headers=LOCATION)
@blueprint.alt_response(200, schema=UploadReplySchema, description="Stored before, or a dry run.")
def create_instance(dry_run: bool, **reading: Any) -> Stored:
    """Store an instance

    The same content always gets the same id, so this is safe to repeat. The body is JSON, a workbook, a
    zip of CSV files, a .dow file, or a multipart form with any of these or with CSV files. It may be gzipped.
    """
    read = read_instance_body(**reading)
    prepared = instances.prepare(read)
    if dry_run:
        return _reply(prepared, read), 200, {}
    with context().database.write() as session:
        stored, is_new = instances.add(session, prepared)
    location = url_for("instances.get_instance", instance_id=stored.id)
    return _reply(stored, read), 201 if is_new else 200, {"Location": location}


def _reply(stored: StoredInstance, read: Read) -> dict[str, Any]:
    """The same instance may have been stored from other files, so these tell of this upload."""
    summary = {name: getattr(stored, name) for name in InstanceSummarySchema().fields}
    understood = {"understood": read.understood} if read.is_from_tables else {}
    return summary | understood | {"warnings": read.warnings}


@blueprint.get("")
@blueprint.arguments(InstanceFilterSchema, location="query")
@blueprint.response(200, InstancePageSchema)
def list_instances(query: dict[str, Any]) -> Page[StoredInstance]:
    """List instances, newest first"""
    with context().database.read() as session:
        return instances.search(session, **query)


@blueprint.get("/<instance_id>")
@blueprint.response(200, InstanceSummarySchema)
def get_instance(instance_id: str) -> StoredInstance:
    """Get an instance's summary"""
    with context().database.read() as session:
        return instances.get(session, instance_id)


@blueprint.get("/<instance_id>/document")
@blueprint.response(200, InstanceSchema)
def get_instance_document(instance_id: str) -> Response:
    """Get an instance's document"""
    with context().database.read() as session:
        packed = instances.packed_document(session, instance_id)
    context().database.end_moment()
    return Response(gzip.decompress(packed), mimetype="application/json")


@blueprint.delete("/<instance_id>")
@blueprint.conflict("The instance has runs that are queued or running.")
@blueprint.response(204, description="Deleted.")
def delete_instance(instance_id: str) -> None:
    """Delete an instance

    Its ended runs go with it. The network's memory stays.
    """
    with context().database.write() as session:
        instances.remove(session, instance_id)
