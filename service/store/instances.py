"""A team's stored instances. The same content always has the same id."""

import gzip
import json

import orjson
from sqlalchemy import ColumnElement, delete, exists, select, update
from sqlalchemy.orm import Session

from service.store import teams
from service.store.database import now, take_turn
from service.store.errors import ConflictError, NotFoundError
from service.store.models import ACTIVE, Document, Run, StoredInstance
from service.store.paging import Page, page_of
from service.store.teams import owns
from solver.formats.document import Loaded, load_document
from solver.formats.identity import content_hash, network_id
from solver.formats.limits import NO_LIMITS
from solver.model.instance import Instance

# What was accepted once stays readable when the operator lowers a limit.


def prepare(loaded: Loaded, parent_id: str | None = None) -> StoredInstance:
    """The row for an instance, not yet stored. This is the slow part, so call it outside a transaction."""
    instance = loaded.instance
    return StoredInstance(
        id=f"ins_{content_hash(loaded.document)[-32:]}",
        network_id=network_id(instance),
        parent_id=parent_id,
        name=instance.name,
        directed=instance.directed,
        dimensions={
            "nodes": instance.num_nodes,
            "edges": instance.num_edges,
            "commodities": instance.num_commodities,
            "scenarios": instance.num_scenarios,
        },
        warnings=list(loaded.warnings),
        document=gzip.compress(_to_json(loaded.document), compresslevel=1),
    )


def lineage(session: Session, instance_id: str) -> list[str]:
    """The instance, its parent, and so on back to the one that was uploaded."""
    line = [instance_id]
    while (parent_id := get(session, line[-1]).parent_id) and parent_id not in line:
        line.append(parent_id)
    return line


def add(session: Session, prepared: StoredInstance) -> tuple[StoredInstance, bool]:
    """Store an instance unless its content is there already; says whether it was new."""
    take_turn(session, f"{teams.current()} {prepared.id}")
    moment = now(session)
    if prepared.parent_id is not None:
        get(session, prepared.parent_id, lock=True).used_at = moment
    if stored := session.scalar(select(StoredInstance).where(*_is(prepared.id)).with_for_update()):
        stored.used_at = moment
        return stored, False
    prepared.team, prepared.created_at, prepared.used_at = teams.current(), moment, moment
    session.add(prepared)
    return prepared, True


def get(session: Session, instance_id: str, lock: bool = False) -> StoredInstance:
    query = select(StoredInstance).where(*_is(instance_id))
    if stored := session.scalar(query.with_for_update() if lock else query):
        return stored
    raise _not_found(instance_id)


def search(
    session: Session,
    limit: int,
    cursor: str | None = None,
    network_id: str | None = None,
    parent_id: str | None = None,
) -> Page[StoredInstance]:
    wanted = ((StoredInstance.network_id, network_id), (StoredInstance.parent_id, parent_id))
    filters = [column == value for column, value in wanted if value is not None]
    return page_of(session, StoredInstance, filters, cursor, limit)


def packed_document(session: Session, instance_id: str) -> bytes:
    """The document as gzipped JSON."""
    if packed := session.scalar(select(StoredInstance.document).where(*_is(instance_id))):
        return packed
    raise _not_found(instance_id)


def document(session: Session, instance_id: str) -> Document:
    parsed: Document = json.loads(gzip.decompress(packed_document(session, instance_id)))
    return parsed


def unpack(packed: bytes) -> Instance:
    return load_document(json.loads(gzip.decompress(packed)), NO_LIMITS).instance


def remove(session: Session, instance_id: str) -> None:
    """Delete an instance with its ended runs. The network's memory stays."""
    get(session, instance_id, lock=True)
    active = exists().where(owns(Run), Run.instance_id == instance_id, Run.status.in_(ACTIVE))
    if session.scalar(select(active)):
        raise ConflictError("The instance has runs that are queued or running. Cancel them first.")
    derived = update(StoredInstance).where(owns(StoredInstance), StoredInstance.parent_id == instance_id)
    session.execute(derived.values(parent_id=None))
    session.execute(delete(StoredInstance).where(*_is(instance_id)))


def _is(instance_id: str) -> tuple[ColumnElement[bool], ...]:
    return owns(StoredInstance), StoredInstance.id == instance_id


def _to_json(document: Document) -> bytes:
    try:
        return orjson.dumps(document)  # several times faster on a large instance
    except orjson.JSONEncodeError:  # it has no integers past 64 bits
        return json.dumps(document).encode()


def _not_found(instance_id: str) -> NotFoundError:
    return NotFoundError(f"There is no instance {instance_id!r}.")
