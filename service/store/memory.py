"""A network's memory: one elite set for each instance and risk weight that it was solved on.

Objectives are compared within a set only, so runs on other data never push out a set's best design.
"""

from collections.abc import Iterable, Sequence
from itertools import chain, zip_longest

from sqlalchemy import delete, exists, or_, select
from sqlalchemy.orm import Session

from service.store import instances
from service.store.database import now, take_turn
from service.store.errors import ConflictError, NotFoundError
from service.store.models import ACTIVE, Document, Memory, Run, StoredInstance
from service.store.paging import Page, page_of
from solver.model.elite import Elite, EliteSet
from solver.model.options import Options

_OTHER_SETS = 5  # each elite from them costs the run one pricing, so their number is bounded
_OTHER_ELITES = 10


def recall(session: Session, run: Run, saved: Iterable[Document] = ()) -> list[Elite]:
    """What a run starts from: the elites priced on its own data, best first, and then some others.

    `saved` is the elite set of the run's earlier attempts, which counts even when memory is off.
    """
    options = Options(**run.options)
    own, others = list(saved), []
    if options.memory == "resume":
        memory = _find(session, run, options.risk_weight)
        own += memory.elite if memory else []
        others = _other_elites(session, run, options.risk_weight)
    own.sort(key=lambda document: document["objective"])
    by_design: dict[frozenset[str], Elite] = {}
    for elite in map(Elite.from_document, own + others):
        by_design.setdefault(elite.design, elite)
    return list(by_design.values())


def remember(session: Session, run: Run, risk_weight: float, elites: Sequence[Elite]) -> None:
    """Merge elites, priced on the run's instance at this risk weight, with what other runs have stored."""
    options = Options(**run.options)
    if options.memory == "off" or not elites:
        return
    take_turn(session, run.network_id)
    memory = _find(session, run, risk_weight)
    stored = memory.elite if memory else []
    size = max(options.elite_size, len(stored))
    merged = EliteSet(size, options.min_distance, map(Elite.from_document, stored))
    entered = [elite for elite in sorted(elites, key=lambda elite: elite.objective) if merged.offer(elite)]
    documents = {frozenset(document["design"]): document for document in stored}
    documents |= {elite.design: {**elite.to_document(), "run_id": run.id} for elite in entered}
    memory = memory or Memory(network_id=run.network_id, instance_id=run.instance_id, risk_weight=risk_weight)
    memory.elite = [documents[elite.design] for elite in merged]
    memory.updated_at = now(session)
    session.add(memory)


def search(session: Session, network_id: str, limit: int, cursor: str | None = None) -> Page[Memory]:
    _check_known(session, network_id)
    return page_of(session, Memory, [Memory.network_id == network_id], cursor, limit)


def forget(session: Session, network_id: str) -> None:
    take_turn(session, network_id)
    _check_known(session, network_id)
    active = session.scalars(select(Run.options).where(Run.network_id == network_id, Run.status.in_(ACTIVE)))
    if any(options["memory"] == "resume" for options in active.all()):
        raise ConflictError("Runs that use this memory are queued or running. Cancel them first.")
    session.execute(delete(Memory).where(Memory.network_id == network_id))


def _find(session: Session, run: Run, risk_weight: float) -> Memory | None:
    query = select(Memory).where(Memory.instance_id == run.instance_id, Memory.risk_weight == risk_weight)
    return session.scalar(query)


def _other_elites(session: Session, run: Run, risk_weight: float) -> list[Document]:
    """The best of each set first. The parent instance's sets lead, even from another network."""
    parent_id = instances.get(session, run.instance_id).parent_id or ""
    query = (
        select(Memory.elite)
        .where(or_(Memory.network_id == run.network_id, Memory.instance_id == parent_id))
        .where(or_(Memory.instance_id != run.instance_id, Memory.risk_weight != risk_weight))
        .order_by((Memory.instance_id == parent_id).desc(), Memory.updated_at.desc())
        .limit(_OTHER_SETS)
    )
    by_rank = chain.from_iterable(zip_longest(*session.scalars(query)))
    return [document for document in by_rank if document is not None][:_OTHER_ELITES]


def _check_known(session: Session, network_id: str) -> None:
    known = (exists().where(table.network_id == network_id) for table in (Memory, StoredInstance))
    if not session.scalar(select(or_(*known))):
        raise NotFoundError(f"There is no network {network_id!r}.")
