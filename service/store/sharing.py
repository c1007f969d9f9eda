"""Runs on several workers. One holds the run and proves its bound; helpers search beside it.

All of them save by merging with what is stored, so it does not matter who writes when, or who is lost.
"""

from collections.abc import Container, Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from service.store import attempts
from service.store.attempts import Assignment, Attempt, Checkpoint
from service.store.database import now
from service.store.events import Point
from service.store.merging import is_better, proven_by_both, reconciled, stopped_by
from service.store.models import Run, RunOutput
from solver.model.elite import Elite, EliteSet

_WORTH_JOINING_SECONDS = 0.5


def open_runs(session: Session, shunned: Container[Attempt]) -> list[Run]:
    """The runs that have a free seat, those with the fewest helpers first."""
    shared = session.scalars(select(Run).where(Run.status == "running", Run.seats > 0).order_by(Run.position))
    found = [run for run in shared.all() if _is_open(run, shunned)]
    return sorted(found, key=lambda run: len(run.helpers or ()))


def join(session: Session, lease_seconds: float, shunned: Container[Attempt]) -> Assignment | None:
    for candidate in open_runs(session, shunned):
        run = find(session, candidate.id, lock=True)
        if run is not None and _is_open(run, shunned):
            run.joins += 1
            renew(session, run, run.joins, lease_seconds)
            return attempts.assign(session, run, Attempt(run.id, run.attempts, run.joins))
    return None


def find(session: Session, run_id: str, lock: bool) -> Run | None:
    query = select(Run).where(Run.id == run_id).execution_options(populate_existing=True)
    return session.scalar(query.with_for_update() if lock else query)


def renew(session: Session, run: Run, helper: int, lease_seconds: float) -> None:
    """Keep the helper's seat, or give it one if any is free."""
    leases = dict(run.helpers or {})
    if str(helper) in leases or len(leases) < run.seats:
        run.helpers = leases | {str(helper): now(session).timestamp() + lease_seconds}


def leave(run: Run, helper: int) -> None:
    run.helpers = {number: end for number, end in (run.helpers or {}).items() if number != str(helper)}


def free_lapsed_seats(session: Session, run: Run) -> None:
    if run.helpers:
        moment = now(session).timestamp()
        run.helpers = {number: end for number, end in run.helpers.items() if end > moment}


def elites(session: Session, run_id: str) -> list[Elite]:
    """The set that the run's workers share, best first."""
    documents = session.scalar(select(RunOutput.elite).where(RunOutput.run_id == run_id))
    return [Elite.from_document(document) for document in documents or ()]


def save(session: Session, run: Run, checkpoint: Checkpoint, holds_run: bool) -> None:
    """Store what improves on the run. Its clock and its stop reason are those of the worker that holds it."""
    stored, found = session.get_one(RunOutput, run.id).solution, checkpoint.solution
    merged = Checkpoint(checkpoint.seconds, checkpoint.resumed) if holds_run else Checkpoint()
    merged.existing_network = checkpoint.existing_network
    merged.distrusted = frozenset(run.distrusted or ())
    if found is not None and (holds_run or found["objective"] is not None):
        stored, found, merged.distrusted = reconciled(stored, merged.distrusted, found, checkpoint.distrusted)
        is_new = stored is None or (
            checkpoint.flows is not None and not is_better(stored["objective"], found["objective"], by=0.0)
        )
        best, other = (found, stored or found) if is_new or stored is None else (stored, found)
        merged.flows = checkpoint.flows if is_new else None
        solution = proven_by_both(best, other, run.options["gap"])
        merged.solution = stopped_by(solution, found["stop_reason"] if holds_run else None) | {
            "iterations": (stored["iterations"] if stored else 0) + checkpoint.iterations,
            "seconds": found["seconds"] if holds_run else run.seconds,
        }
    merged.points = _news(run, checkpoint.points, holds_run, checkpoint.distrusted == merged.distrusted)
    for risk_weight, offered in checkpoint.elites.items():
        shared = EliteSet(run.options["elite_size"], run.options["min_distance"], elites(session, run.id))
        if [elite for elite in offered if shared.offer(elite)]:
            merged.elites[risk_weight] = shared.members
            run.trades += 1
    attempts.save(session, run, merged)


def _is_open(run: Run, shunned: Container[Attempt]) -> bool:
    return (
        run.status == "running"
        and not run.cancel_requested
        and len(run.helpers or ()) < run.seats
        and run.options["time_limit"] - run.seconds > _WORTH_JOINING_SECONDS
        and Attempt(run.id, run.attempts) not in shunned
    )


def _news(run: Run, points: Sequence[Point], holds_run: bool, is_trusted: bool) -> list[Point]:
    """Those of one worker's points that are news for the whole run."""
    news, best, bound = [], run.objective, run.lower_bound
    for point in points:
        improves = is_better(point.objective, best)
        rises = holds_run and is_trusted and (point.lower_bound or 0.0) > (bound or 0.0)
        best = point.objective if improves else best
        bound = point.lower_bound if rises else bound
        if improves or rises:
            seconds = point.seconds if holds_run else run.seconds
            news.append(Point("improvement" if improves else "bound", best, bound, seconds))
    return news
