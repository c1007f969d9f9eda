"""The tables. A change here needs a revision under migrations/."""

from datetime import UTC, datetime
from typing import Any, ClassVar

from sqlalchemy import (
    JSON,
    BigInteger,
    DateTime,
    Dialect,
    Double,
    ForeignKey,
    ForeignKeyConstraint,
    Index,
    Integer,
    MetaData,
    Text,
    TypeDecorator,
    UniqueConstraint,
)
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

Document = dict[str, Any]

ACTIVE = ("queued", "running")
ENDED = ("succeeded", "failed", "cancelled")
SEARCHES = ("solve", "what-if")  # the kinds whose solution is the best found on their instance

_Serial = BigInteger().with_variant(Integer(), "sqlite")


class UtcDateTime(TypeDecorator[datetime]):
    """SQLite forgets the time zone, and PostgreSQL answers in the session's."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is None:
            return None
        return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_N_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        }
    )
    type_annotation_map: ClassVar[dict[Any, Any]] = {
        str: Text,
        float: Double,
        datetime: UtcDateTime,
        Document: JSON(none_as_null=True),
        list[Document]: JSON,
        list[str]: JSON,
    }


class Listed(Base):
    """A table whose rows belong to teams, and are listed in pages, newest first."""

    __abstract__ = True

    position: Mapped[int] = mapped_column(_Serial, primary_key=True, sort_order=-1)
    team: Mapped[str]


def _list_index(*filters: str) -> Index:
    """Gives a team's page by these filters without reading any other row."""
    return Index(None, "team", *filters, "position")


class Key(Listed):
    """A named key. A revoked one stays, so that revoking the last does not open the service to all."""

    __tablename__ = "keys"

    name: Mapped[str]
    role: Mapped[str]
    digest: Mapped[str] = mapped_column(unique=True)
    created_at: Mapped[datetime]
    revoked_at: Mapped[datetime | None]


class Turn(Base):
    """When a team that has submitted runs last had one started."""

    __tablename__ = "turns"

    position: Mapped[int] = mapped_column(_Serial, primary_key=True)
    team: Mapped[str] = mapped_column(unique=True)
    taken_at: Mapped[datetime | None]
    asked_at: Mapped[datetime | None]  # in a quick lane, which has turns of its own


class StoredInstance(Listed):
    __tablename__ = "instances"
    __table_args__ = (
        UniqueConstraint("team", "id"),
        _list_index(),
        _list_index("network_id"),
        _list_index("parent_id"),
    )

    id: Mapped[str]  # follows from the content, so several teams may hold the same
    network_id: Mapped[str]
    parent_id: Mapped[str | None]
    name: Mapped[str]
    directed: Mapped[bool]
    dimensions: Mapped[Document]
    warnings: Mapped[list[str]]
    document: Mapped[bytes] = mapped_column(deferred=True)  # JSON, gzipped
    created_at: Mapped[datetime]
    used_at: Mapped[datetime]  # last stored, derived from or given a run


class Run(Listed):
    __tablename__ = "runs"
    __table_args__ = (
        ForeignKeyConstraint(["team", "instance_id"], ["instances.team", "instances.id"], ondelete="CASCADE"),
        UniqueConstraint("team", "idempotency_key"),
        Index(None, "status", "team", "position"),  # status first: workers look across teams
        _list_index(),
        _list_index("kind"),
        _list_index("instance_id"),
        _list_index("network_id"),
    )

    id: Mapped[str] = mapped_column(unique=True)
    name: Mapped[str | None]
    submitted_by: Mapped[str | None]  # the name of a key
    instance_id: Mapped[str]
    network_id: Mapped[str]
    kind: Mapped[str]
    options: Mapped[Document]
    parameters: Mapped[Document]
    tags: Mapped[list[str]]
    idempotency_key: Mapped[str | None]
    fingerprint: Mapped[str]  # of the request, to tell a repeat from a reused key
    quick: Mapped[bool] = mapped_column(default=False)  # a busy worker may take it beside its own run

    status: Mapped[str] = mapped_column(default="queued")
    attempts: Mapped[int] = mapped_column(default=0)  # also the number of the attempt that may write
    failures: Mapped[int] = mapped_column(default=0)  # attempts that went wrong; a hand-back is not one
    lease_expires_at: Mapped[datetime | None]
    cancel_requested: Mapped[bool] = mapped_column(default=False)
    error: Mapped[Document | None]

    seats: Mapped[int] = mapped_column(default=0)  # how many workers may help the one that holds it
    joins: Mapped[int] = mapped_column(default=0)  # also the number of the latest helper
    helpers: Mapped[Document | None]  # by number: when each one's lease expires, in Unix time
    trades: Mapped[int] = mapped_column(default=0)  # changes of the elite set that they all share

    objective: Mapped[float | None]
    lower_bound: Mapped[float | None]
    gap: Mapped[float | None]
    distrusted: Mapped[list[str] | None]  # bounding procedures that were caught above a design's objective
    forgotten_at: Mapped[datetime | None]  # since when no later run starts from its bound
    seconds: Mapped[float] = mapped_column(default=0.0)
    resumed: Mapped[int] = mapped_column(default=0)
    steps: Mapped[Document | None]  # of a question: how many are done, of how many
    event_count: Mapped[int] = mapped_column(default=0)

    webhook_url: Mapped[str | None]
    webhook_status: Mapped[str | None]
    webhook_attempts: Mapped[int] = mapped_column(default=0)
    webhook_error: Mapped[str | None]
    webhook_due_at: Mapped[datetime | None] = mapped_column(index=True)

    created_at: Mapped[datetime]
    started_at: Mapped[datetime | None]
    finished_at: Mapped[datetime | None]


def _run_key() -> Mapped[str]:
    return mapped_column(ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True)


class RunTag(Base):
    """A run's tags again, in a form that can be searched."""

    __tablename__ = "run_tags"
    __table_args__ = (_list_index("tag"),)

    run_id: Mapped[str] = _run_key()
    tag: Mapped[str] = mapped_column(primary_key=True)
    team: Mapped[str]
    position: Mapped[int] = mapped_column(_Serial)  # the run's


class RunOutput(Base):
    """The large parts of a run, which a poll does not read."""

    __tablename__ = "run_outputs"

    run_id: Mapped[str] = _run_key()
    inputs: Mapped[Document | None] = mapped_column(deferred=True)  # earlier work; the existing network
    solution: Mapped[Document | None]
    result: Mapped[Document | None] = mapped_column(deferred=True)  # of kinds that give more than a solution
    flows: Mapped[bytes | None] = mapped_column(deferred=True)  # of `solution`
    elite: Mapped[list[Document]] = mapped_column(deferred=True, default=list)  # for attempts and helpers


class Event(Base):
    __tablename__ = "events"

    run_id: Mapped[str] = _run_key()
    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)  # counts from 1 in each run
    type: Mapped[str]
    status: Mapped[str]
    objective: Mapped[float | None]
    lower_bound: Mapped[float | None]
    seconds: Mapped[float]
    detail: Mapped[str | None]
    created_at: Mapped[datetime]


class Memory(Listed):
    """A network's elite set for one instance and objective: the only data that its figures hold for."""

    __tablename__ = "memories"
    __table_args__ = (
        UniqueConstraint(
            "team", "instance_id", "risk_weight", "risk_measure", "cvar_level", name="uq_memories_objective"
        ),
        _list_index("network_id"),
    )

    network_id: Mapped[str]
    instance_id: Mapped[str]  # no foreign key: memory outlives instances, whose ids follow from content
    risk_weight: Mapped[float]
    risk_measure: Mapped[str]
    cvar_level: Mapped[float]  # 0 under another measure: a null would escape the unique constraint
    elite: Mapped[list[Document]]  # best first
    lower_bound: Mapped[float | None]  # the best that an ended solve has proven
    updated_at: Mapped[datetime]


class Worker(Base):
    __tablename__ = "workers"

    id: Mapped[str] = mapped_column(primary_key=True)
    expires_at: Mapped[datetime]
