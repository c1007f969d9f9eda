"""On whose behalf the store works.

The API sets `caller` for each request. Every query for a user is limited to that caller's team, so a route
has no team to pass on and none to forget.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from sqlalchemy import ColumnElement

from service.store.models import Listed

DEFAULT_TEAM = "default"  # of HEDGENET_API_KEYS, and of a service without keys
ROLES = ("viewer", "planner", "admin")  # each may do all that those before it may


@dataclass(frozen=True)
class Caller:
    name: str | None  # of its key
    team: str
    role: str = "planner"

    def may_act_as(self, role: str) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)


ANYONE = Caller(None, DEFAULT_TEAM)

caller: ContextVar[Caller] = ContextVar("caller", default=ANYONE)


def current() -> str:
    return caller.get().team


def owns(table: type[Listed]) -> ColumnElement[bool]:
    """The condition that a row is the caller's team's."""
    return table.team == current()


@contextmanager
def acting_for(team: str) -> Iterator[None]:
    """For work outside a request."""
    token = caller.set(Caller(None, team))
    try:
        yield
    finally:
        caller.reset(token)
