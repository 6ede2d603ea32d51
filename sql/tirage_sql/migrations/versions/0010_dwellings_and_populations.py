"""Response by dwelling, populations, and changes between two spans."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"

Code = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    for name in ("responded", "no_response", "vacant"):
        op.add_column("response_rates", sa.Column(f"dwellings_{name}", sa.Integer))
    for name in ("change", "change_standard_error", "change_lower", "change_upper"):
        op.add_column("estimates", sa.Column(name, sa.Double))
    op.create_table(
        "populations",
        sa.Column(
            "estimation_id",
            sa.Integer,
            sa.ForeignKey("estimations.estimation_id"),
            primary_key=True,
            autoincrement=False,
        ),
        sa.Column("municipality", Code, primary_key=True),
        sa.Column("region", sa.Text),
        *(
            sa.Column(name, sa.Double)
            for name in ("population", "standard_error", "lower", "upper", "in_dwellings")
        ),
        sa.Column("added", sa.BigInteger, nullable=False),
        sa.Column("dwellings", sa.Double, nullable=False),
        sa.Column("method", sa.Text),
        sa.Column("first_year", sa.Integer),
        sa.Column("last_year", sa.Integer),
        sqlite_with_rowid=False,
    )
