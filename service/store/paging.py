"""Lists in pages, newest first. A cursor stays valid while rows come and go."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from service.store.models import Listed

Row = TypeVar("Row", bound=Listed)


@dataclass(frozen=True)
class Page(Generic[Row]):
    items: list[Row]
    next: str | None


def page_of(
    session: Session, table: type[Row], filters: list[ColumnElement[bool]], cursor: str | None, limit: int
) -> Page[Row]:
    query = select(table).where(*filters).order_by(table.position.desc()).limit(limit + 1)
    if cursor is not None:
        query = query.where(table.position < int(cursor))
    rows = list(session.scalars(query))
    return Page(rows[:limit], str(rows[limit - 1].position) if len(rows) > limit else None)
