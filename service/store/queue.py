"""The order of waiting runs. Teams take turns, and each team's runs go oldest first.

A run that was taken from a worker is as old as ever, so it returns to the head of its team's line.
"""

from collections.abc import Iterable
from datetime import timedelta

from sqlalchemy import ColumnElement, Connection, Select, exists, func, select
from sqlalchemy.orm import Session

from service.store.database import now
from service.store.errors import QueueFullError
from service.store.models import Run, Turn

_QUEUED = Run.status == "queued"
# Nulls come first. SQLite has NULLS FIRST only from 3.30.
_BY_TURN = (Turn.taken_at.is_not(None), Turn.taken_at, Turn.position)
_BY_QUICK_TURN = (Turn.asked_at.is_not(None), Turn.asked_at)

# An idle worker takes a run sooner than this, so one that has waited longer has found none.
_LEFT_BY_IDLE_WORKERS = timedelta(seconds=0.3)
_LEFT_BY_QUICK_LANES = timedelta(seconds=0.8)


def admit(session: Session, team: str, most: int) -> None:
    """Make sure that the team may queue one more run. The caller keeps its other submissions out."""
    if session.execute(select(func.count()).where(_QUEUED, Run.team == team)).scalar_one() >= most:
        raise QueueFullError(f"Your team is at its limit of {most} queued runs (HEDGENET_MAX_QUEUED_RUNS).")
    if not session.scalar(select(exists().where(Turn.team == team))):
        session.add(Turn(team=team))


def take_next(session: Session) -> Run | None:
    """Lock the run whose turn it is, and use up that turn."""
    waiting = select(Turn.team).where(exists().where(_QUEUED, Run.team == Turn.team)).order_by(*_BY_TURN)
    for team in session.scalars(waiting).all():
        if run := _lock_first(session, select(Run).where(_QUEUED, Run.team == team).order_by(Run.position)):
            if turn := _lock_turn(session, team):
                turn.taken_at = now(session)
            return run
    return None


def take_question(session: Session) -> Run | None:
    """Lock the quick question that has had the least time, for a worker that is busy with another run."""
    query = select(Run).join(Turn, Turn.team == Run.team).where(*_left(session, _LEFT_BY_IDLE_WORKERS))
    order = Run.seconds, *_BY_QUICK_TURN, Run.position
    run = _lock_first(session, query.where(Run.quick).order_by(*order))
    if run is not None and (turn := _lock_turn(session, run.team)):
        turn.asked_at = now(session)
    return run


def has_question(session: Session) -> bool:
    """Whether `take_question` would find one, without taking a lock."""
    return bool(session.scalar(select(exists().where(Run.quick, *_left(session, _LEFT_BY_IDLE_WORKERS)))))


def has_shorter_question(session: Session, seconds: float) -> bool:
    """Whether a quick question that has had fewer seconds than these finds every quick lane taken."""
    shorter = exists().where(Run.quick, Run.seconds < seconds, *_left(session, _LEFT_BY_QUICK_LANES))
    return bool(session.scalar(select(shorter)))


def count_unserved(session: Session, most: int) -> int:
    """How many runs wait because no worker is free, counted up to `most`."""
    unserved = select(Run.position).where(*_left(session, _LEFT_BY_QUICK_LANES)).limit(most)
    return session.execute(select(func.count()).select_from(unserved.subquery())).scalar_one()


def places(reader: Session | Connection, runs: Iterable[Run]) -> dict[str, int]:
    """For the queued ones among one team's runs: 1 for the next to start, as the queue stands."""
    queued = {run.position: run for run in runs if run.status == "queued"}
    if not queued:
        return {}
    team, first, last = next(iter(queued.values())).team, min(queued), max(queued)
    own = (_QUEUED, Run.team == team)
    ahead = reader.execute(select(func.count()).where(*own, Run.position < first)).scalar_one()
    between = reader.scalars(select(Run.position).where(*own, Run.position.between(first, last))).all()
    ranks = {position: ahead + rank for rank, position in enumerate(sorted({*between, *queued}))}
    length = select(func.count()).where(_QUEUED, Run.team == Turn.team).scalar_subquery()
    lengths = dict(reader.execute(select(Turn.team, length).order_by(*_BY_TURN)).all())
    own_turn, lines = list(lengths).index(team), list(lengths.values())

    def place(rank: int) -> int:
        """After `rank` whole rounds, and the turns up to the team's own in the next."""
        before = sum(min(line, rank + 1) for line in lines[:own_turn])
        return before + rank + 1 + sum(min(line, rank) for line in lines[own_turn + 1 :])

    return {run.id: place(ranks[position]) for position, run in queued.items()}


def _left(session: Session, wait: timedelta) -> tuple[ColumnElement[bool], ...]:
    return _QUEUED, Run.created_at <= now(session) - wait


def _lock_first(session: Session, query: Select[Run]) -> Run | None:
    return session.scalar(query.limit(1).with_for_update(skip_locked=True, of=Run))


def _lock_turn(session: Session, team: str) -> Turn | None:
    # Whoever has the row locked may be frozen: better to miss one turn than to wait.
    return session.scalar(select(Turn).where(Turn.team == team).with_for_update(skip_locked=True))
