"""The tables that hold estimates."""

import sqlalchemy as sa

from tirage_pipeline.store.tables import Code, Time, key, metadata, required

estimations = sa.Table(
    "estimations",
    metadata,
    key("estimation_id", sa.Integer),
    # Tells a repeated command from a new one.
    sa.Column("request_hash", sa.Text, nullable=False, unique=True),
    required("first_year", sa.Integer),
    required("last_year", sa.Integer),
    required("run_ids", sa.Text),
    required("groups_seen", sa.SmallInteger),
    required("rotation_groups", sa.SmallInteger),
    required("method", sa.Text),
    required("confidence", sa.Double),
    sa.Column("calibration_frame_ids", sa.Text),
    required("nonresponse", sa.Text),
    required("responses", sa.Text),
    required("responses_hash", sa.Text),
    required("warnings", sa.JSON),
    required("versions", sa.JSON),
    required("operator", sa.Text),
    required("estimated_at", Time),
)


estimation_samples = sa.Table(
    "estimation_samples",
    metadata,
    key("estimation_id", sa.Integer, sa.ForeignKey("estimations.estimation_id")),
    key("run_id", sa.Integer, sa.ForeignKey("runs.run_id")),
    key("municipality", Code),
    sqlite_with_rowid=False,
)


estimates = sa.Table(
    "estimates",
    metadata,
    key("estimation_id", sa.Integer, sa.ForeignKey("estimations.estimation_id")),
    key("line", sa.Integer),
    required("variable", sa.Text),
    required("statistic", sa.Text),
    sa.Column("denominator", sa.Text),
    sa.Column("domain_column", sa.Text),
    sa.Column("domain", Code),
    sa.Column("municipality", Code),
    *(
        sa.Column(name, sa.Double)
        for name in ("estimate", "variance", "standard_error", "cv", "lower", "upper")
    ),
    required("degrees_of_freedom", sa.Double),
    required("respondents", sa.Integer),
    sa.Column("note", sa.Text),
)
