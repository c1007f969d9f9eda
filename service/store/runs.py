"""Runs as their users see them: submit, find, cancel, delete."""

import hashlib
import json
import uuid
from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass, field
from datetime import timedelta
from typing import Any, cast

from sqlalchemy import Connection, bindparam, exists, select
from sqlalchemy.orm import Session

from service.store import events, instances, pruning, queue, teams
from service.store.database import is_sqlite, now, take_turn
from service.store.errors import ConflictError, KeyReusedError, NotFoundError
from service.store.models import ACTIVE, Document, Run, RunOutput, RunTag, StoredInstance
from service.store.paging import Page, page_from, page_of
from service.store.teams import owns
from solver.analysis.requests import PRICING_TIME_LIMIT
from solver.model.options import Options

# A worker that has not acted on a cancel by then is taken for lost, and the run ends without it.
_CANCEL_PATIENCE = timedelta(seconds=3)
_FORMER_DEFAULTS = {"paths_per_commodity": 30, "candidate_share": 0.1}  # in stored runs

_ONE = select(Run.__table__).where(Run.__table__.c.id == bindparam("id"))
_SEVERAL = select(Run.__table__).where(Run.__table__.c.id.in_(bindparam("ids", expanding=True)))
_STAMP = (Run.status, Run.event_count, Run.seconds, Run.steps, Run.cancel_requested, Run.name)

Stamp = tuple[Any, ...]  # changes as a run moves on; its status comes first

prune, count_prunable = pruning.prune_runs, pruning.count_runs


@dataclass(frozen=True)
class Submission:
    instance_id: str
    options: Options
    kind: str = "solve"
    parameters: Document = field(default_factory=dict)
    tags: tuple[str, ...] = ()
    webhook_url: str | None = None
    name: str | None = None

    def fingerprint(self) -> str:
        return _digest(asdict(self))

    def repeats(self, earlier: Run) -> bool:
        """Whether this request made that run, perhaps under a release with fewer fields or other defaults."""
        request, defaults = asdict(self), asdict(Options())
        options, parameters = request["options"], request["parameters"]
        for name in options.keys() - earlier.options.keys():
            if options[name] == defaults[name]:
                del options[name]
        for name, former in _FORMER_DEFAULTS.items():
            if options.get(name) == defaults[name] and earlier.options.get(name) == former:
                options[name] = former
        for name in parameters.keys() - earlier.parameters.keys():
            if not parameters[name]:
                del parameters[name]
        return _digest(request) == earlier.fingerprint

    @property
    def seats(self) -> int:
        """How many further workers may join. The whole MIP and the questions have no work to share."""
        is_search = self.kind == "solve" and self.options.method != "exact"
        return self.options.workers - 1 if is_search else 0

    @property
    def is_quick(self) -> bool:
        return self.kind != "solve" and self.options.time_limit <= PRICING_TIME_LIMIT


def submit(
    session: Session,
    submission: Submission,
    idempotency_key: str | None,
    max_queued: int,
    inputs: Document | None = None,
    derived: StoredInstance | None = None,
) -> tuple[Run, bool]:
    """Queue a run, or find the one that this key made before; says whether it is new.

    `inputs` reach the worker as further parameters. `derived` is the run's instance, to be stored with it.
    """
    caller = teams.caller.get()
    take_turn(session, f"submission {caller.team}")
    if derived is not None:
        instances.add(session, derived)
    instance = instances.get(session, submission.instance_id, lock=True)
    if idempotency_key is not None:
        earlier = session.scalar(select(Run).where(owns(Run), Run.idempotency_key == idempotency_key))
        if earlier is not None:
            if not submission.repeats(earlier):
                raise KeyReusedError(f"This Idempotency-Key made {earlier.id} from another request.")
            return earlier, False
    queue.admit(session, caller.team, max_queued)
    instance.used_at = moment = now(session)
    run = Run(
        id=f"run_{uuid.uuid4().hex}",
        team=caller.team,
        submitted_by=caller.name,
        name=submission.name,
        instance_id=instance.id,
        network_id=instance.network_id,
        kind=submission.kind,
        options=asdict(submission.options),
        parameters=submission.parameters,
        tags=list(dict.fromkeys(submission.tags)),
        idempotency_key=idempotency_key,
        fingerprint=submission.fingerprint(),
        quick=submission.is_quick,
        seats=submission.seats,
        webhook_url=submission.webhook_url,
        webhook_status="pending" if submission.webhook_url else None,
        created_at=moment,
    )
    session.add(run)
    session.flush()
    session.add(RunOutput(run_id=run.id, inputs=inputs))
    session.add_all(RunTag(run_id=run.id, tag=tag, team=run.team, position=run.position) for tag in run.tags)
    events.change_status(session, run, "queued")
    return run, True


def get(session: Session, run_id: str, lock: bool = False) -> Run:
    query = select(Run).where(Run.id == run_id, owns(Run))
    if run := session.scalar(query.with_for_update() if lock else query):
        return run
    raise not_found(run_id)


def poll(connection: Connection, run_id: str) -> Run:
    """A read-only row with a run's attributes, at half the cost of `get`."""
    for run in rows(connection, [run_id]):
        if run.team == teams.current():
            return run
    raise not_found(run_id)


def rows(connection: Connection, run_ids: Collection[str]) -> Sequence[Run]:
    """Such rows, of any team's runs."""
    if len(run_ids) == 1:  # the usual case, whose statement needs no rewriting
        return cast(Sequence[Run], connection.execute(_ONE, {"id": next(iter(run_ids))}).all())
    return cast(Sequence[Run], connection.execute(_SEVERAL, {"ids": list(run_ids)}).all())


def stamp_of(run: Run) -> Stamp:
    return tuple(getattr(run, column.key) for column in _STAMP)


def stamps(connection: Connection, run_ids: Collection[str]) -> dict[str, Stamp]:
    """Of any team's runs."""
    found = connection.execute(select(Run.id, *_STAMP).where(Run.id.in_(run_ids)))
    return {row[0]: tuple(row[1:]) for row in found}


def search(
    session: Session,
    limit: int,
    cursor: str | None = None,
    status: str | None = None,
    kind: str | None = None,
    instance_id: str | None = None,
    network_id: str | None = None,
    tag: str | None = None,
) -> Page[Run]:
    """Where several filters are given, the one that leaves fewest runs, as a rule, picks the index."""
    wanted = [
        (Run.status, status if status in ACTIVE else None),
        (Run.instance_id, instance_id),
        (RunTag.tag, tag),
        (Run.network_id, network_id),
        (Run.status, status if status in ("failed", "cancelled") else None),
        (Run.kind, kind),
        (Run.status, status if status == "succeeded" else None),
    ]
    given = [(column, value) for column, value in wanted if value is not None]
    filters = [column == value for column, value in given[:1]]
    for column, value in given[1:]:
        if column is RunTag.tag:
            filters.append(exists().where(RunTag.run_id == Run.id, RunTag.tag == value))
        else:
            filters.append((column + "" if is_sqlite(session) else column) == value)  # it has no statistics
    if not given or given[0][0] is not RunTag.tag:
        return page_of(session, Run, filters, cursor, limit)
    tagged = select(Run).join(RunTag).where(RunTag.team == teams.current(), *filters)
    return page_from(session, tagged, RunTag.position, cursor, limit)


def rename(session: Session, run_id: str, name: str | None) -> Run:
    run = get(session, run_id, lock=True)
    run.name = name
    return run


def cancel(session: Session, run_id: str) -> Run:
    """End a queued run, or flag a running one for its worker. An ended run stays as it is."""
    run = get(session, run_id, lock=True)
    if run.status in ACTIVE and not run.cancel_requested:
        run.cancel_requested = True
        moment = now(session)
        if run.lease_expires_at is None or run.lease_expires_at < moment:
            events.change_status(session, run, "cancelled")
        else:
            run.lease_expires_at = moment + _CANCEL_PATIENCE
    return run


def remove(session: Session, run_id: str) -> None:
    run = get(session, run_id, lock=True)
    if run.status in ACTIVE:
        raise ConflictError(f"The run is {run.status}. Cancel it first.")
    session.delete(run)


def _digest(request: Document) -> str:
    given = {part: value for part, value in request.items() if part != "name" or value}
    return hashlib.sha256(json.dumps(given, sort_keys=True).encode()).hexdigest()


def not_found(run_id: str) -> NotFoundError:
    return NotFoundError(f"There is no run {run_id!r}.")
