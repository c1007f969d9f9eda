"""Runs as workers see them. An attempt holds a run on a lease, and every write names the attempt."""

from dataclasses import dataclass, field
from datetime import timedelta
from typing import Literal

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from service.store import events, instances, memory, outputs, queue, teams
from service.store.database import now
from service.store.errors import LeaseLostError
from service.store.models import SEARCHES, Document, Event, Run, RunOutput
from solver.model.bounds import Proofs
from solver.model.elite import Elite
from solver.model.flows import Flows
from solver.model.options import Options

FailureCode = Literal["crashed", "hung", "out_of_memory", "worker_lost", "invalid"]


@dataclass(frozen=True)
class Attempt:
    run_id: str
    number: int
    helper: int = 0  # from 1 for those who join it, and 0 for the worker that holds the run


@dataclass(frozen=True)
class Assignment:
    """A claimed run, with all that its solve needs."""

    attempt: Attempt
    kind: str
    options: Options
    parameters: Document
    packed_instance: bytes
    memory: list[Elite]
    solution: Document | None  # the best of earlier attempts
    seconds: float  # what they used of the time limit
    result: Document | None = None  # as far as they came with a question
    caller: teams.Caller = teams.ANYONE  # who submitted it
    seats: int = 0
    proofs: Proofs = field(default_factory=Proofs)


@dataclass
class Checkpoint:
    """What an attempt has found since it last saved; None where nothing is new."""

    seconds: float | None = None
    resumed: int | None = None
    solution: Document | None = None
    flows: Flows | None = None
    result: Document | None = None
    elites: dict[float, tuple[Elite, ...]] = field(default_factory=dict)  # by risk weight
    points: list[events.Point] = field(default_factory=list)
    iterations: int = 0  # those of `solution` that are not saved yet
    bounds: dict[float, float] = field(default_factory=dict)  # of a question's ended solves, by risk weight
    distrusted: frozenset[str] = frozenset()  # all the bounding procedures that its bound does without
    existing_network: Document | None = None


@dataclass(frozen=True)
class Failure:
    code: FailureCode
    detail: str


def claim_next(session: Session, lease_seconds: float) -> Assignment | None:
    """Start an attempt at the run whose turn it is."""
    run = queue.take_next(session)
    return None if run is None else begin(session, run, lease_seconds)


def begin(session: Session, run: Run, lease_seconds: float) -> Assignment:
    run.attempts += 1
    events.change_status(session, run, "running", f"Attempt {run.attempts}.")
    assignment = assign(session, run, Attempt(run.id, run.attempts))
    renew(session, run, lease_seconds)
    return assignment


def assign(session: Session, run: Run, attempt: Attempt) -> Assignment:
    output = session.get_one(RunOutput, run.id)
    options, bounds = Options(**run.options), memory.recall_bounds(session, run)
    if run.kind in SEARCHES and run.lower_bound:
        bounds[options.objective] = max(bounds.get(options.objective, 0.0), run.lower_bound)
    with teams.acting_for(run.team):
        packed_instance = instances.packed_document(session, run.instance_id)
    return Assignment(
        attempt=attempt,
        kind=run.kind,
        options=options,
        parameters=run.parameters | (output.inputs or {}),
        packed_instance=packed_instance,
        memory=memory.recall(session, run, output.elite),
        solution=output.solution,
        seconds=run.seconds,
        result=output.result,
        caller=teams.Caller(run.submitted_by, run.team),
        seats=run.seats,
        proofs=Proofs(bounds, frozenset(run.distrusted or ())),
    )


def held_run(session: Session, attempt: Attempt, lock: bool = True) -> Run:
    """The attempt's run, as long as the attempt still holds it."""
    query = select(Run).where(
        Run.id == attempt.run_id, Run.attempts == attempt.number, Run.status == "running"
    )
    if run := session.scalar(query.with_for_update() if lock else query):
        return run
    raise LeaseLostError


def renew(session: Session, run: Run, lease_seconds: float) -> None:
    run.lease_expires_at = now(session) + timedelta(seconds=lease_seconds)


def save(session: Session, run: Run, checkpoint: Checkpoint) -> None:
    """Store figures, design, flows and memory together: whatever a poll has shown is safe."""
    output = session.get_one(RunOutput, run.id)
    if checkpoint.seconds is not None:
        run.seconds = checkpoint.seconds
    if checkpoint.resumed is not None:
        run.resumed = checkpoint.resumed
    if has_dropped := checkpoint.distrusted.difference(run.distrusted or ()):
        run.distrusted = sorted(checkpoint.distrusted.union(run.distrusted or ()))
        memory.forget_bounds(session, run)
    if (solution := checkpoint.solution) is not None:
        output.solution = solution
        run.objective, run.lower_bound = solution["objective"], solution["lower_bound"]
        run.gap = solution["gap"]
    if checkpoint.flows is not None:
        output.flows = outputs.pack_flows(checkpoint.flows)
    if checkpoint.result is not None:
        output.result, run.steps = checkpoint.result, checkpoint.result["steps"]
    if checkpoint.existing_network is not None:
        output.inputs = (output.inputs or {}) | {"existing_network": checkpoint.existing_network}
    for risk_weight, elites in checkpoint.elites.items():
        if risk_weight == run.options["risk_weight"]:
            output.elite = [elite.to_document() for elite in elites]
        memory.remember(session, run, risk_weight, elites)
    for risk_weight, bound in checkpoint.bounds.items():
        memory.remember_bound(session, run, risk_weight, bound)
    moment = now(session)
    for point in checkpoint.points:
        events.record(session, run, point, moment)
    if has_dropped:  # the history keeps no more of the bound than still stands
        bound = run.lower_bound or 0.0
        too_high = update(Event).where(Event.run_id == run.id, Event.lower_bound > bound)
        session.execute(too_high.values(lower_bound=bound))


def succeed(session: Session, run: Run) -> None:
    _end(session, run, "succeeded")


def release(session: Session, run: Run) -> None:
    """The solve stopped on request: the run is cancelled if its user asked, and else queued again."""
    if run.cancel_requested:
        _end(session, run, "cancelled")
    else:
        events.change_status(session, run, "queued", "Its worker was shut down and handed it back.")


def fail(session: Session, run: Run, failure: Failure, max_attempts: int) -> None:
    """Queue the run for another attempt if it has one left and that could help."""
    run.failures += 1
    if run.cancel_requested:
        _end(session, run, "cancelled")
    elif run.failures < max_attempts and failure.code != "invalid":
        events.change_status(session, run, "queued", failure.detail)
    else:
        run.error = {"code": failure.code, "detail": failure.detail}
        _end(session, run, "failed", failure.detail)


def _end(session: Session, run: Run, status: str, detail: str | None = None) -> None:
    if run.kind in SEARCHES:
        memory.remember_bound(session, run, run.options["risk_weight"], run.lower_bound)
    events.change_status(session, run, status, detail)


def expire_leases(session: Session, max_attempts: int) -> list[Run]:
    """Take runs away from workers that have stopped renewing their leases."""
    failure = Failure(
        "worker_lost",
        "Its worker stopped answering. Submit it again; if this repeats, ask the operator whether "
        "workers are being killed, for instance for lack of memory.",
    )
    query = select(Run).where(Run.status == "running", Run.lease_expires_at < now(session))
    expired = list(session.scalars(query.with_for_update(skip_locked=True)))
    for run in expired:
        fail(session, run, failure, max_attempts)
    return expired


def queued_ids(session: Session, limit: int) -> list[str]:
    query = select(Run.id).where(Run.status == "queued").order_by(Run.position)
    return list(session.scalars(query.limit(limit)))
