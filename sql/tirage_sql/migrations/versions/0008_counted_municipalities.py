"""The addresses that are counted in full, with their municipality."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.add_column("frame_municipalities", sa.Column("region", sa.Text))
    op.add_column("frame_municipalities", sa.Column("regime_change", sa.Text))
    has_changed = sa.text("regime_change IS NOT NULL")
    op.create_index(
        "regime_changes",
        "frame_municipalities",
        ["municipality", "frame_id"],
        sqlite_where=has_changed,
        postgresql_where=has_changed,
    )
    for table in ("frame_groups", "run_municipalities"):
        for name, kind in (("counted_addresses", sa.Integer), ("counted_dwellings", sa.BigInteger)):
            op.add_column(table, sa.Column(name, kind, nullable=False, server_default="0"))
    op.add_column(
        "departed_addresses",
        sa.Column("counted", sa.Boolean, nullable=False, server_default=sa.false()),
    )
