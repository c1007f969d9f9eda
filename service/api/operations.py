"""Routes for probes and monitoring."""

from flask import Response, current_app
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4

from service.api.blueprint import Blueprint
from service.api.problems import problem
from service.api.schemas.common import HealthSchema

blueprint = Blueprint("operations", __name__, description="Probes and metrics.")


@blueprint.get("/healthz")
@blueprint.response(200, HealthSchema)
def get_health() -> dict[str, str]:
    """Is the API alive?"""
    return {"status": "ok"}


@blueprint.get("/readyz")
@blueprint.response(200, HealthSchema)
def get_readiness() -> dict[str, str] | Response:
    """Does the database take writes, with the schema that this release needs?"""
    if fault := current_app.extensions["hedgenet.readiness"].fault():
        return problem(503, fault, retry_after=2)
    return {"status": "ok"}


@blueprint.get("/metrics")
@blueprint.response(200, {"type": "string"}, content_type="text/plain")
def get_metrics() -> Response:
    """Get metrics in the Prometheus text format"""
    return Response(
        current_app.extensions["hedgenet.metrics"].render(), content_type=CONTENT_TYPE_PLAIN_0_0_4
    )
