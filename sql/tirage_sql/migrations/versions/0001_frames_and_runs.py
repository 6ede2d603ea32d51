"""Frames and runs."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

Code = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
Time = sa.DateTime(timezone=True)


def key(name: str, kind: Any, *constraints: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, *constraints, primary_key=True, autoincrement=False)


def required(name: str, kind: Any, *constraints: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, *constraints, nullable=False)


def upgrade() -> None:
    op.create_table(
        "frames",
        key("frame_id", sa.Integer),
        required("content_hash", sa.Text),
        required("assignment_hash", sa.Text),
        required("source", sa.Text),
        required("design", sa.JSON),
        required("seed", sa.BigInteger),
        required("rows_read", sa.BigInteger),
        required("addresses", sa.BigInteger),
        required("out_of_scope", sa.BigInteger),
        required("set_aside", sa.BigInteger),
        required("dwellings", sa.BigInteger),
        required("municipalities", sa.Integer),
        sa.Column("changes", sa.JSON(none_as_null=True)),
        required("notes", sa.JSON),
        required("versions", sa.JSON),
        required("operator", sa.Text),
        required("imported_at", Time),
        sa.Column("flow_run_id", sa.Text),
    )

    op.create_table(
        "frame_municipalities",
        key("frame_id", sa.Integer, sa.ForeignKey("frames.frame_id")),
        key("municipality", Code),
        required("addresses", sa.Integer),
        required("out_of_scope", sa.Integer),
        required("dwellings", sa.BigInteger),
        required("size_counts", sa.JSON),
        required("content_hash", sa.Text),
        required("assignment_hash", sa.Text),
    )

    op.create_table(
        "frame_groups",
        key("frame_id", sa.Integer, sa.ForeignKey("frames.frame_id")),
        key("municipality", Code),
        key("rotation_group", sa.SmallInteger),
        required("addresses", sa.Integer),
        required("dwellings", sa.BigInteger),
        sqlite_with_rowid=False,
    )

    op.create_table(
        "frame_addresses",
        key("frame_id", sa.Integer),
        key("municipality", Code),
        key("rotation_group", sa.SmallInteger),
        key("address_id", Code),
        required("dwellings", sa.Integer),
        required("group_given", sa.Boolean),
        required("late_arrival", sa.Boolean),
        sa.Column("address_type", Code),
        sa.Column("district", Code),
        sa.Column("kept", sa.Text),
        sqlite_with_rowid=False,
    )

    op.create_table(
        "departed_addresses",
        key("frame_id", sa.Integer),
        key("address_id", Code),
        required("municipality", Code),
        required("rotation_group", sa.SmallInteger),
        required("dwellings", sa.Integer),
        required("late_arrival", sa.Boolean),
        sqlite_with_rowid=False,
    )

    op.create_table(
        "set_aside_rows",
        key("frame_id", sa.Integer),
        key("line", sa.BigInteger),
        sa.Column("address_id", Code),
        required("reason", sa.Text),
        required("cells", sa.Text),
    )

    op.create_table(
        "runs",
        key("run_id", sa.Integer),
        required("state", sa.Text),
        required("year", sa.Integer),
        required("rotation_group", sa.SmallInteger),
        required("frame_id", sa.Integer, sa.ForeignKey("frames.frame_id")),
        required("design", sa.JSON),
        required("design_hash", sa.Text),
        required("seed", sa.BigInteger),
        required("first_seed", sa.BigInteger),
        required("seed_changed", sa.Boolean),
        required("method_version", sa.Integer),
        sa.Column("parent_run_id", sa.Integer, sa.ForeignKey("runs.run_id")),
        sa.Column("reason", sa.Text),
        required("scope", sa.JSON),
        required("request_hash", sa.Text),
        required("history_mark", sa.Integer),
        sa.Column("publication", sa.Integer, unique=True),
        sa.Column("result_hash", sa.Text),
        required("accepted_changes", sa.JSON),
        required("notes", sa.JSON),
        required("versions", sa.JSON),
        required("operator", sa.Text),
        required("started_at", Time),
        sa.Column("completed_at", Time),
        sa.Column("flow_run_id", sa.Text),
        sa.CheckConstraint("state IN ('pending', 'complete', 'abandoned')", name="runs_state"),
    )

    op.create_table(
        "run_municipalities",
        key("run_id", sa.Integer, sa.ForeignKey("runs.run_id")),
        key("municipality", Code),
        required("large_threshold", sa.BigInteger),
        sa.Column("rate", sa.Double),
        sa.Column("rate_limit", sa.Text),
        sa.Column("target_share", sa.Double),
        required("addresses", sa.Integer),
        required("dwellings", sa.BigInteger),
        required("sample_size", sa.Integer),
        required("expected_dwellings", sa.Double),
        required("selected_dwellings", sa.BigInteger),
        required("result_hash", sa.Text),
        sqlite_with_rowid=False,
    )

    op.create_table(
        "strata",
        key("run_id", sa.Integer, sa.ForeignKey("runs.run_id")),
        key("municipality", Code),
        key("address_type", Code),
        required("addresses", sa.Integer),
        required("dwellings", sa.BigInteger),
        required("sample_size", sa.Integer),
        required("selected_dwellings", sa.BigInteger),
        sqlite_with_rowid=False,
    )

    op.create_table(
        "units",
        key("run_id", sa.Integer),
        key("municipality", Code),
        key("address_type", Code),
        key("position", sa.Integer),
        required("address_id", Code),
        required("dwellings", sa.Integer),
        required("late_arrival", sa.Boolean),
        required("pi", sa.Double),
        required("selected", sa.Boolean),
        sa.Column("selection_rank", sa.Integer),
        required("joint_out", sa.Double),
        required("joint_in", sa.Double),
        required("level_out", sa.Integer),
        required("level_in", sa.Integer),
        sqlite_with_rowid=False,
    )

    op.create_table(
        "current_samples",
        key("year", sa.Integer),
        key("municipality", Code),
        required("run_id", sa.Integer),
        sa.ForeignKeyConstraint(
            ["run_id", "municipality"],
            ["run_municipalities.run_id", "run_municipalities.municipality"],
        ),
        sqlite_with_rowid=False,
    )

    op.create_table(
        "supersessions",
        key("superseded_run_id", sa.Integer, sa.ForeignKey("runs.run_id")),
        key("municipality", Code),
        required("run_id", sa.Integer, sa.ForeignKey("runs.run_id")),
        sqlite_with_rowid=False,
    )

    surveyed_arrival = sa.text("late_arrival AND selected")
    op.create_index(
        "units_surveyed_arrivals",
        "units",
        ["address_id"],
        sqlite_where=surveyed_arrival,
        postgresql_where=surveyed_arrival,
    )
    op.create_index("current_samples_by_run", "current_samples", ["run_id"])
    op.create_index("current_samples_by_municipality", "current_samples", ["municipality"])
    op.create_index("supersessions_by_run", "supersessions", ["run_id", "municipality"])
