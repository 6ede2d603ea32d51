"""Reference years, response rates, tables and kept weights."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

Code = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")

# A plain figure stands for its middle year: of two, the earlier.
_DATE_PLAIN = """
WITH years AS (
    SELECT DISTINCT used.estimation_id, r.year
    FROM estimation_samples used JOIN runs r ON r.run_id = used.run_id
), ranked AS (
    SELECT
        estimation_id,
        year,
        ROW_NUMBER() OVER (PARTITION BY estimation_id ORDER BY year) AS place,
        COUNT(*) OVER (PARTITION BY estimation_id) AS places
    FROM years
)
UPDATE estimations SET reference_year = (
    SELECT year FROM ranked
    WHERE ranked.estimation_id = estimations.estimation_id AND place = (places + 1) / 2
)
WHERE calibration_frame_ids IS NULL
"""
# One that was calibrated on another frame than its last year's stays undated.
_DATE_CALIBRATED = """
UPDATE estimations SET reference_year = last_year
WHERE calibration_frame_ids IN (
    SELECT CAST(r.frame_id AS TEXT)
    FROM estimation_samples used JOIN runs r ON r.run_id = used.run_id
    WHERE used.estimation_id = estimations.estimation_id AND r.year = estimations.last_year
)
"""


def _estimation_id() -> sa.Column[int]:
    return sa.Column(
        "estimation_id", sa.Integer, sa.ForeignKey("estimations.estimation_id"), autoincrement=False
    )


def upgrade() -> None:
    op.add_column("estimations", sa.Column("reference_year", sa.Integer))
    op.add_column("estimations", sa.Column("row_id", sa.Text))
    op.add_column("estimations", sa.Column("options", sa.JSON))
    op.add_column("estimates", sa.Column("quantile", sa.Double))
    op.execute(_DATE_PLAIN)
    op.execute(_DATE_CALIBRATED)
    op.create_table(
        "response_rates",
        _estimation_id(),
        sa.Column("municipality", Code),
        sa.Column("year", sa.Integer),
        sa.Column("selected", sa.Integer, nullable=False),
        sa.Column("responded", sa.Integer, nullable=False),
        sa.Column("no_response", sa.Integer, nullable=False),
        sa.Column("out_of_scope", sa.Integer, nullable=False),
        sa.Column("weighted_responded", sa.Double, nullable=False),
        sa.Column("weighted_no_response", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("estimation_id", "municipality", "year"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "estimation_weights",
        _estimation_id(),
        sa.Column("address_id", Code),
        sa.Column("year", sa.Integer),
        sa.Column("municipality", Code, nullable=False),
        sa.Column("weight", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("estimation_id", "address_id", "year"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "table_columns",
        _estimation_id(),
        sa.Column("position", sa.SmallInteger),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("shares_within", sa.Boolean, nullable=False),
        sa.Column("is_municipality", sa.Boolean, nullable=False),
        sa.PrimaryKeyConstraint("estimation_id", "position"),
    )
    op.create_table(
        "table_cells",
        _estimation_id(),
        sa.Column("line", sa.Integer),
        sa.Column("is_margin", sa.Boolean, nullable=False),
        *(sa.Column(f"category_{position}", Code) for position in range(1, 9)),
        sa.Column("count", sa.Double, nullable=False),
        sa.Column("standard_error", sa.Double, nullable=False),
        sa.Column("cv", sa.Double),
        sa.Column("lower", sa.Double, nullable=False),
        sa.Column("upper", sa.Double),
        sa.Column("share", sa.Double),
        sa.Column("share_standard_error", sa.Double),
        sa.Column("share_lower", sa.Double),
        sa.Column("share_upper", sa.Double),
        sa.Column("addresses", sa.Integer, nullable=False),
        sa.Column("sample_rows", sa.Integer, nullable=False),
        sa.Column("reliability", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("estimation_id", "line"),
    )
