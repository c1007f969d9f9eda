"""A network's memory: an elite set and a lower bound for each team, instance and objective.

Objectives are compared within a set only, so runs on other data never push out a set's best design.
"""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain, zip_longest

from sqlalchemy import ColumnElement, and_, delete, exists, or_, select, update
from sqlalchemy.orm import Session

from service.store import instances, teams
from service.store.database import now, take_turn
from service.store.errors import ConflictError, NotFoundError
from service.store.models import ACTIVE, ENDED, SEARCHES, Document, Memory, Run, StoredInstance
from service.store.paging import Page, page_of
from service.store.teams import owns
from solver.model.bounds import EARLIER, refutes
from solver.model.elite import Elite, EliteSet
from solver.model.objective import Objective
from solver.model.options import Options

_OTHER_SETS = 5  # each elite from them costs the run one pricing, so their number is bounded
_OTHER_ELITES = 10
_LATEST_RUNS = 200  # whose bounds are looked at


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
    by_design: dict[Hashable, Elite] = {}
    for elite in map(Elite.from_document, own + others):
        by_design.setdefault(elite.choice, elite)
    return list(by_design.values())


def remember(session: Session, run: Run, risk_weight: float, elites: Sequence[Elite]) -> None:
    """Merge elites, priced on the run's instance at this risk weight, with what other runs have stored."""
    options = Options(**run.options)
    if options.memory == "off" or not elites:
        return
    take_turn(session, f"{run.team} {run.network_id}")
    memory = _find(session, run, risk_weight)
    stored = memory.elite if memory else []
    size = max(options.elite_size, len(stored))
    merged = EliteSet(size, options.min_distance, map(Elite.from_document, stored))
    entered = [elite for elite in sorted(elites, key=lambda elite: elite.objective) if merged.offer(elite)]
    documents = {Elite.from_document(document).choice: document for document in stored}
    documents |= {elite.choice: {**elite.to_document(), "run_id": run.id} for elite in entered}
    memory = memory or Memory(network_id=run.network_id, **_key(run, risk_weight))
    memory.elite = [documents[elite.choice] for elite in merged]
    memory.updated_at = now(session)
    session.add(memory)


def recall_bounds(session: Session, run: Run) -> dict[Objective, float]:
    """The best bound proven on the run's instance under its risk measure, for each risk weight.

    Ended runs count beside the memory, since one with memory off has left nothing there.
    """
    options = Options(**run.options)
    if options.memory == "off" or run.distrusted:
        return {}
    objectives: dict[float, float] = {}
    bounds: dict[float, float] = {}
    for weight, objective, bound in _findings(session, run):
        objectives[weight] = min(objective, objectives.get(weight, math.inf))
        if bound:
            bounds[weight] = max(bound, bounds.get(weight, 0.0))
    if any(refutes(objectives[weight], bound, EARLIER) for weight, bound in bounds.items()):
        forget_bounds(session, run)
        return {}
    return {options.objective._replace(risk_weight=weight): bound for weight, bound in bounds.items()}


def remember_bound(session: Session, run: Run, risk_weight: float, bound: float | None) -> None:
    """Only that of an ended solve: one that goes on may yet drop its bound."""
    if run.options["memory"] == "off" or not bound:
        return
    take_turn(session, f"{run.team} {run.network_id}")
    if memory := _find(session, run, risk_weight):
        best = memory.elite[0]["objective"]
        known = (each for each in (memory.lower_bound, bound) if each and not refutes(best, each, EARLIER))
        memory.lower_bound = max(known, default=None)


def forget_bounds(session: Session, run: Run) -> None:
    """A bound on the run's instance was wrong, and any earlier one may come from the same procedure."""
    take_turn(session, f"{run.team} {run.network_id}")
    sets = update(Memory).where(Memory.team == run.team, Memory.instance_id == run.instance_id)
    session.execute(sets.values(lower_bound=None))
    _forget_runs(session, Run.team == run.team, Run.instance_id == run.instance_id)


def search(session: Session, network_id: str, limit: int, cursor: str | None = None) -> Page[Memory]:
    _check_known(session, network_id)
    return page_of(session, Memory, [Memory.network_id == network_id], cursor, limit)


def forget(session: Session, network_id: str) -> None:
    take_turn(session, f"{teams.current()} {network_id}")
    _check_known(session, network_id)
    active = select(Run.options).where(owns(Run), Run.network_id == network_id, Run.status.in_(ACTIVE))
    if any(options["memory"] == "resume" for options in session.scalars(active).all()):
        raise ConflictError("Runs that use this memory are queued or running. Cancel them first.")
    session.execute(delete(Memory).where(owns(Memory), Memory.network_id == network_id))
    _forget_runs(session, owns(Run), Run.network_id == network_id)


def measure_of(options: Document) -> tuple[str, float]:
    """The risk measure and level of a run's stored options, which may be older than those two."""
    measure = options.get("risk_measure", "upside")
    return measure, options["cvar_level"] if measure == "cvar" else 0.0


def _key(run: Run, risk_weight: float) -> Document:
    measure, level = measure_of(run.options)
    objective = {"risk_weight": risk_weight, "risk_measure": measure, "cvar_level": level}
    return {"team": run.team, "instance_id": run.instance_id, **objective}


def _has_key(run: Run, risk_weight: float) -> ColumnElement[bool]:
    return and_(*(getattr(Memory, name) == value for name, value in _key(run, risk_weight).items()))


def _find(session: Session, run: Run, risk_weight: float) -> Memory | None:
    return session.scalar(select(Memory).where(_has_key(run, risk_weight)))


def _findings(session: Session, run: Run) -> Iterator[tuple[float, float, float | None]]:
    """Risk weights, objectives and bounds. A set's designs are left to the solve, which prices them."""
    measure, level = measure_of(run.options)
    sets = select(Memory.risk_weight, Memory.lower_bound).where(
        Memory.team == run.team,
        Memory.instance_id == run.instance_id,
        Memory.risk_measure == measure,
        Memory.cvar_level == level,
    )
    yield from ((weight, math.inf, bound) for weight, bound in session.execute(sets))
    searches = select(Run.options, Run.objective, Run.lower_bound, Run.status, Run.forgotten_at).where(
        Run.team == run.team, Run.instance_id == run.instance_id, Run.kind.in_(SEARCHES)
    )
    latest = session.execute(searches.order_by(Run.position.desc()).limit(_LATEST_RUNS))
    for options, objective, bound, status, forgotten_at in latest:
        if objective is not None and measure_of(options) == (measure, level):
            yield options["risk_weight"], objective, bound if status in ENDED and not forgotten_at else None


def _forget_runs(session: Session, *which: ColumnElement[bool]) -> None:
    ended = update(Run).where(*which, Run.status.in_(ENDED), Run.forgotten_at.is_(None))
    session.execute(ended.values(forgotten_at=now(session)))


def _other_elites(session: Session, run: Run, risk_weight: float) -> list[Document]:
    """The best of each set first. The parent instance's sets lead, even from another network."""
    with teams.acting_for(run.team):
        parent_id = instances.get(session, run.instance_id).parent_id or ""
    query = (
        select(Memory.elite)
        .where(or_(Memory.network_id == run.network_id, Memory.instance_id == parent_id))
        .where(Memory.team == run.team, Memory.risk_measure == measure_of(run.options)[0])
        .where(~_has_key(run, risk_weight))
        .order_by((Memory.instance_id == parent_id).desc(), Memory.updated_at.desc())
        .limit(_OTHER_SETS)
    )
    by_rank = chain.from_iterable(zip_longest(*session.scalars(query)))
    return [document for document in by_rank if document is not None][:_OTHER_ELITES]


def _check_known(session: Session, network_id: str) -> None:
    known = (
        exists().where(owns(table), table.network_id == network_id) for table in (Memory, StoredInstance)
    )
    if not session.scalar(select(or_(*known))):
        raise NotFoundError(f"There is no network {network_id!r}.")
