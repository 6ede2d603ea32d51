"""Estimates, with the samples and responses that they came from."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

Code = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "estimations",
        sa.Column("estimation_id", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("request_hash", sa.Text, nullable=False, unique=True),
        sa.Column("first_year", sa.Integer, nullable=False),
        sa.Column("last_year", sa.Integer, nullable=False),
        sa.Column("run_ids", sa.Text, nullable=False),
        sa.Column("groups_seen", sa.SmallInteger, nullable=False),
        sa.Column("rotation_groups", sa.SmallInteger, nullable=False),
        sa.Column("method", sa.Text, nullable=False),
        sa.Column("confidence", sa.Double, nullable=False),
        sa.Column("calibration_frame_ids", sa.Text),
        sa.Column("nonresponse", sa.Text, nullable=False),
        sa.Column("responses", sa.Text, nullable=False),
        sa.Column("responses_hash", sa.Text, nullable=False),
        sa.Column("warnings", sa.JSON, nullable=False),
        sa.Column("versions", sa.JSON, nullable=False),
        sa.Column("operator", sa.Text, nullable=False),
        sa.Column("estimated_at", sa.DateTime(timezone=True), nullable=False),
    )
    op.create_table(
        "estimation_samples",
        sa.Column("estimation_id", sa.Integer, sa.ForeignKey("estimations.estimation_id")),
        sa.Column("run_id", sa.Integer, sa.ForeignKey("runs.run_id")),
        sa.Column("municipality", Code),
        sa.PrimaryKeyConstraint("estimation_id", "run_id", "municipality"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "estimates",
        sa.Column("estimation_id", sa.Integer, sa.ForeignKey("estimations.estimation_id")),
        sa.Column("line", sa.Integer),
        sa.Column("variable", sa.Text, nullable=False),
        sa.Column("statistic", sa.Text, nullable=False),
        sa.Column("denominator", sa.Text),
        sa.Column("domain_column", sa.Text),
        sa.Column("domain", Code),
        sa.Column("municipality", Code),
        sa.Column("estimate", sa.Double),
        sa.Column("variance", sa.Double),
        sa.Column("standard_error", sa.Double),
        sa.Column("cv", sa.Double),
        sa.Column("lower", sa.Double),
        sa.Column("upper", sa.Double),
        sa.Column("degrees_of_freedom", sa.Double, nullable=False),
        sa.Column("respondents", sa.Integer, nullable=False),
        sa.Column("note", sa.Text),
        sa.PrimaryKeyConstraint("estimation_id", "line"),
    )
