"""Approvals and withdrawals of estimations, and what their quality reports need."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"

Code = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
Time = sa.DateTime(timezone=True)


def _estimation_id(**settings: Any) -> sa.Column[int]:
    reference = sa.ForeignKey("estimations.estimation_id")
    return sa.Column("estimation_id", sa.Integer, reference, autoincrement=False, **settings)


def upgrade() -> None:
    op.add_column("estimations", sa.Column("findings", sa.JSON))
    op.create_table(
        "weight_spreads",
        _estimation_id(primary_key=True),
        sa.Column("line", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("municipality", Code),
        sa.Column("respondents", sa.Integer, nullable=False),
        *(
            sa.Column(name, sa.Double, nullable=False)
            for name in ("minimum", "median", "maximum", "weighting_effect")
        ),
    )
    op.create_table(
        "estimation_approvals",
        sa.Column("approval_id", sa.Integer, primary_key=True, autoincrement=False),
        _estimation_id(nullable=False),
        sa.Column("estimation_hash", sa.Text, nullable=False),
        sa.Column("note", sa.Text),
        sa.Column("operator", sa.Text, nullable=False),
        sa.Column("approved_at", Time, nullable=False),
    )
    op.create_table(
        "estimation_withdrawals",
        _estimation_id(primary_key=True),
        sa.Column("reason", sa.Text, nullable=False),
        sa.Column("operator", sa.Text, nullable=False),
        sa.Column("withdrawn_at", Time, nullable=False),
    )
