"""Runs revisions on the connection of `hedgenet migrate`, or for `alembic` on the configured database."""

from typing import Literal

from alembic import context
from sqlalchemy import Connection

from service.settings import Settings
from service.store.database import Database
from service.store.models import Base, UtcDateTime


def render_item(kind: str, item: object, _: object) -> str | Literal[False]:
    """Revisions must not import the models, which move on without them."""
    return "sa.DateTime(timezone=True)" if isinstance(item, UtcDateTime) else False


def run_revisions(connection: Connection) -> None:
    context.configure(connection, target_metadata=Base.metadata, render_item=render_item)
    context.run_migrations()


if given := context.config.attributes.get("connection"):
    run_revisions(given)
else:
    with Database(Settings.from_environment(), patient=True).reshape() as session:
        run_revisions(session.connection())
