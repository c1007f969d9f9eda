"""Share the service between teams. All that is stored goes to the team `default`."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
_MOMENT = sa.DateTime(timezone=True)
_TEAM = (sa.Text(), "'default'")

# New columns that cannot be null: the type, and the value for a stored row in SQL.
_REQUIRED: dict[str, dict[str, tuple[Any, str]]] = {
    "instances": {
        "team": _TEAM,
        "used_at": (
            _MOMENT,
            "COALESCE((SELECT MAX(created_at) FROM instances AS derived"
            " WHERE derived.parent_id = instances.id), created_at)",
        ),
    },
    "runs": {
        "team": _TEAM,
        "quick": (sa.Boolean(), "FALSE"),
        "seats": (sa.Integer(), "0"),
        "joins": (sa.Integer(), "0"),
        "trades": (sa.Integer(), "0"),
    },
    "run_tags": {"team": _TEAM, "position": (_SERIAL, "(SELECT position FROM runs WHERE id = run_id)")},
    "memories": {"team": _TEAM, "risk_measure": (sa.Text(), "'upside'"), "cvar_level": (sa.Double(), "0")},
}
_OLD_INDEXES = {
    "instances": ["network_id", "parent_id"],
    "runs": ["instance_id", "network_id", "status_position"],
    "run_tags": ["tag"],
    "memories": ["network_id"],
}
_NEW_INDEXES: dict[str, list[tuple[str, ...]]] = {
    "instances": [("team",), ("team", "network_id"), ("team", "parent_id")],
    "runs": [
        ("status", "team"),
        ("team",),
        ("team", "kind"),
        ("team", "instance_id"),
        ("team", "network_id"),
    ],
    "run_tags": [("team", "tag")],
    "memories": [("team", "network_id")],
}


def upgrade() -> None:
    _create_tables()
    _add_columns()
    for table, names in _OLD_INDEXES.items():
        for name in names:
            op.drop_index(f"ix_{table}_{name}", table)
    _change_runs_and_instances()
    with _requiring_new_columns("run_tags"):
        pass
    with _requiring_new_columns("memories") as memories:
        memories.drop_constraint("uq_memories_instance_id_risk_weight")
        memories.create_unique_constraint(
            "uq_memories_objective", ["team", "instance_id", "risk_weight", "risk_measure", "cvar_level"]
        )
    for table, indexes in _NEW_INDEXES.items():
        for columns in indexes:
            op.create_index(f"ix_{table}_{'_'.join(columns)}_position", table, [*columns, "position"])


def _create_tables() -> None:
    op.create_table(
        "keys",
        sa.Column("position", _SERIAL, nullable=False),
        sa.Column("team", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("created_at", _MOMENT, nullable=False),
        sa.Column("revoked_at", _MOMENT, nullable=True),
        sa.PrimaryKeyConstraint("position", name=op.f("pk_keys")),
        sa.UniqueConstraint("digest", name=op.f("uq_keys_digest")),
    )
    op.create_table(
        "turns",
        sa.Column("position", _SERIAL, nullable=False),
        sa.Column("team", sa.Text(), nullable=False),
        sa.Column("taken_at", _MOMENT, nullable=True),
        sa.Column("asked_at", _MOMENT, nullable=True),
        sa.PrimaryKeyConstraint("position", name=op.f("pk_turns")),
        sa.UniqueConstraint("team", name=op.f("uq_turns_team")),
    )
    op.execute("INSERT INTO turns (team) SELECT 'default' FROM runs LIMIT 1")


def _add_columns() -> None:
    op.add_column("runs", sa.Column("name", sa.Text()))
    op.add_column("runs", sa.Column("submitted_by", sa.Text()))
    op.add_column("runs", sa.Column("helpers", sa.JSON(none_as_null=True)))
    for table, columns in _REQUIRED.items():
        for name, (kind, _) in columns.items():
            op.add_column(table, sa.Column(name, kind))
        values = ", ".join(f"{name} = {value}" for name, (_, value) in columns.items())
        op.execute(f"UPDATE {table} SET {values}")


def _change_runs_and_instances() -> None:
    """No foreign key points at `instances` while it is changed."""
    with _requiring_new_columns("runs") as runs:
        runs.drop_constraint("fk_runs_instance_id", type_="foreignkey")
        runs.drop_constraint("uq_runs_idempotency_key")
        runs.create_unique_constraint("uq_runs_team_idempotency_key", ["team", "idempotency_key"])
    with _requiring_new_columns("instances") as instances:
        instances.drop_constraint("fk_instances_parent_id", type_="foreignkey")
        instances.drop_constraint("uq_instances_id")
        instances.create_unique_constraint("uq_instances_team_id", ["team", "id"])
    with op.batch_alter_table("runs") as runs:
        runs.create_foreign_key(
            "fk_runs_team_instance_id",
            "instances",
            ["team", "instance_id"],
            ["team", "id"],
            ondelete="CASCADE",
        )


@contextmanager
def _requiring_new_columns(table: str) -> Iterator[Any]:
    with op.batch_alter_table(table) as batch:
        for name in _REQUIRED[table]:
            batch.alter_column(name, nullable=False)
        yield batch
