"""Lists in pages, newest first. A cursor stays valid while rows come and go."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from sqlalchemy import ColumnElement, Select, select
from sqlalchemy.orm import InstrumentedAttribute, Session

from service.store.models import Listed
from service.store.teams import owns

Row = TypeVar("Row", bound=Listed)


@dataclass(frozen=True)
class Page(Generic[Row]):
    items: list[Row]
    next: str | None


def page_of(
    session: Session, table: type[Row], filters: list[ColumnElement[bool]], cursor: str | None, limit: int
) -> Page[Row]:
    """A page of the caller's team's rows."""
    return page_from(session, select(table).where(owns(table), *filters), table.position, cursor, limit)


def page_from(
    session: Session, query: Select[Row], position: InstrumentedAttribute[int], cursor: str | None, limit: int
) -> Page[Row]:
    query = query.order_by(position.desc()).limit(limit + 1)
    if cursor is not None:
        query = query.where(position < int(cursor))
    rows = list(session.scalars(query))
    return Page(rows[:limit], str(rows[limit - 1].position) if len(rows) > limit else None)
