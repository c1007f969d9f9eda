"""Named keys. Only their digests are stored: they are long and random, so a fast hash is enough."""

import hashlib
import re
import secrets

from sqlalchemy import exists, select
from sqlalchemy.orm import Session

from service.store.database import now, take_turn
from service.store.errors import ConflictError, NotFoundError
from service.store.models import Key
from service.store.paging import Page, page_of
from service.store.teams import Caller

PREFIX = "hn_"
NAME = re.compile(r"^\w([\w.@+ -]{0,98}[\w.@+-])?$(?!\n)")
NAME_RULE = "must be 1 to 100 letters, digits, inner spaces or _ . @ + -, and begin with a letter or digit"

_IN_USE = Key.revoked_at.is_(None)


def digest(secret: bytes) -> str:
    return hashlib.sha256(secret).hexdigest()


def add(session: Session, name: str, team: str, role: str) -> tuple[Key, str]:
    """The new key and its secret, which cannot be had again."""
    take_turn(session, f"keys {team}")
    if session.scalar(select(exists().where(Key.team == team, Key.name == name, _IN_USE))):
        raise ConflictError(f"The team {team} has a key named {name} already.")
    secret = PREFIX + secrets.token_hex(32)
    key = Key(name=name, team=team, role=role, digest=digest(secret.encode()), created_at=now(session))
    session.add(key)
    return key, secret


def revoke(session: Session, name: str, team: str | None) -> Key:
    """Without a team, the name must be that of one key only."""
    found = [key for key in in_use(session, team) if key.name == name]
    if not found:
        raise NotFoundError(f"There is no key {name!r}.")
    if len(found) > 1:
        raise ConflictError(f"Several teams have a key named {name}: {', '.join(key.team for key in found)}.")
    found[0].revoked_at = now(session)
    return found[0]


def in_use(session: Session, team: str | None = None) -> list[Key]:
    query = select(Key).where(_IN_USE).order_by(Key.team, Key.name)
    return list(session.scalars(query if team is None else query.where(Key.team == team)))


def search(session: Session, limit: int, cursor: str | None = None) -> Page[Key]:
    return page_of(session, Key, [_IN_USE], cursor, limit)


def holder(session: Session, key_digest: str) -> Caller | None:
    key = session.scalar(select(Key).where(Key.digest == key_digest, _IN_USE))
    return None if key is None else Caller(key.name, key.team, key.role)


def ever_added(session: Session) -> bool:
    return session.scalar(select(Key.position).limit(1)) is not None
