"""The tables that hold approvals and the log of events."""

import sqlalchemy as sa

from tirage_pipeline.store.tables import Code, Time, key, metadata, required

approvals = sa.Table(
    "approvals",
    metadata,
    key("approval_id", sa.Integer),
    required("year", sa.Integer),
    # Of all its rows of approved_samples.
    required("sample_hash", sa.Text),
    sa.Column("note", sa.Text),
    required("operator", sa.Text),
    required("approved_at", Time),
)

approved_samples = sa.Table(
    "approved_samples",
    metadata,
    key("approval_id", sa.Integer, sa.ForeignKey("approvals.approval_id")),
    key("run_id", sa.Integer, sa.ForeignKey("runs.run_id")),
    key("municipality", Code),
    required("result_hash", sa.Text),
    sa.Index("approved_samples_by_run", "run_id", "municipality"),
    sqlite_with_rowid=False,
)

# No foreign keys: the log must outlive whatever is taken from under it.
events = sa.Table(
    "events",
    metadata,
    key("event_id", sa.Integer),
    required("kind", sa.Text),
    required("occurred_at", Time),
    required("operator", sa.Text),
    sa.Column("year", sa.Integer),
    sa.Column("frame_id", sa.Integer),
    sa.Column("run_id", sa.Integer),
    sa.Column("estimation_id", sa.Integer),
    sa.Column("approval_id", sa.Integer),
    sa.Column("reason", sa.Text),
    sa.Column("overridden_approval_id", sa.Integer),
    # Written by the upgrade, from what the store held then.
    required("reconstructed", sa.Boolean),
    required("previous_hash", sa.Text),
    required("event_hash", sa.Text),
    # {table: Seal}, as the very text that is hashed.
    required("seals", sa.Text),
)
