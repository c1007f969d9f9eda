"""Remember lower bounds. Those of the stored runs count until their network's memory is forgotten."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("memories", sa.Column("lower_bound", sa.Double(), nullable=True))
    op.add_column("runs", sa.Column("distrusted", sa.JSON(), nullable=True))
    op.add_column("runs", sa.Column("forgotten_at", sa.DateTime(timezone=True), nullable=True))
