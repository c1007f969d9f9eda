"""Routes for a team's keys."""

from typing import Any

from service.api.blueprint import Blueprint
from service.api.context import context
from service.api.schemas.common import PageQuerySchema
from service.api.schemas.keys import CallerSchema, KeyPageSchema, KeyRequestSchema, NewKeySchema
from service.store import keys, teams
from service.store.models import Key
from service.store.paging import Page

blueprint = Blueprint("keys", __name__, url_prefix="/v1", description="Who may call. Admins manage the keys.")


@blueprint.get("/caller")
@blueprint.response(200, CallerSchema)
def get_caller() -> teams.Caller:
    """Get the name, team and role of your own key"""
    return teams.caller.get()


@blueprint.get("/keys")
@blueprint.arguments(PageQuerySchema, location="query")
@blueprint.response(200, KeyPageSchema)
def list_keys(query: dict[str, Any]) -> Page[Key]:
    """List your team's keys, newest first"""
    with context().database.read() as session:
        return keys.search(session, **query)


@blueprint.post("/keys")
@blueprint.conflict("The team has a key of that name.")
@blueprint.arguments(KeyRequestSchema, as_kwargs=True)
@blueprint.response(201, NewKeySchema, description="Added.")
def create_key(name: str, role: str) -> tuple[dict[str, Any], dict[str, str]]:
    """Add a key to your team

    Only this answer holds the key itself.
    """
    with context().database.write() as session:
        key, secret = keys.add(session, name, teams.current(), role)
    return {**vars(key), "key": secret}, {"Cache-Control": "no-store"}


@blueprint.delete("/keys/<key_name>")
@blueprint.response(204, description="Revoked.")
def revoke_key(key_name: str) -> None:
    """Revoke one of your team's keys

    It stops working within a few seconds. Its runs go on.
    """
    with context().database.write() as session:
        keys.revoke(session, key_name, teams.current())
