"""The tables that hold frames."""

import sqlalchemy as sa

from tirage_pipeline.store.tables import Code, Time, key, metadata, required

frames = sa.Table(
    "frames",
    metadata,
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
    # Unknown where a release that did not count them set rows aside.
    sa.Column("dwellings_set_aside", sa.BigInteger),
    sa.Column("rows_filtered", sa.BigInteger, nullable=False, server_default="0"),
    sa.Column("rows_merged", sa.BigInteger, nullable=False, server_default="0"),
    sa.Column("set_aside_by_municipality", sa.JSON, nullable=False, server_default="{}"),
    sa.Column("concerns", sa.JSON, nullable=False, server_default="[]"),
)

frame_withdrawals = sa.Table(
    "frame_withdrawals",
    metadata,
    key("frame_id", sa.Integer, sa.ForeignKey("frames.frame_id")),
    required("reason", sa.Text),
    required("operator", sa.Text),
    required("withdrawn_at", Time),
    sa.Column("flow_run_id", sa.Text),
)

frame_municipalities = sa.Table(
    "frame_municipalities",
    metadata,
    key("frame_id", sa.Integer, sa.ForeignKey("frames.frame_id")),
    key("municipality", Code),
    required("addresses", sa.Integer),
    required("out_of_scope", sa.Integer),
    required("dwellings", sa.BigInteger),
    # [[dwellings, addresses], ...]: sets the large threshold without reading the other groups.
    required("size_counts", sa.JSON),
    required("content_hash", sa.Text),
    required("assignment_hash", sa.Text),
    # Whether this frame dealt all of its groups, and balanced them within its districts.
    sa.Column("dealt_by_district", sa.Boolean, nullable=False, server_default=sa.false()),
)

frame_groups = sa.Table(
    "frame_groups",
    metadata,
    key("frame_id", sa.Integer, sa.ForeignKey("frames.frame_id")),
    key("municipality", Code),
    key("rotation_group", sa.SmallInteger),
    required("addresses", sa.Integer),
    required("dwellings", sa.BigInteger),
    sqlite_with_rowid=False,
)

# The tables with a row per address have no foreign keys, which would triple the cost of a write.
frame_addresses = sa.Table(
    "frame_addresses",
    metadata,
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

# An address as `frame_id` last held it. `departed_in` is the frame whose import found it gone.
departed_addresses = sa.Table(
    "departed_addresses",
    metadata,
    key("departed_in", sa.Integer),
    key("frame_id", sa.Integer),
    key("address_id", Code),
    required("municipality", Code),
    required("rotation_group", sa.SmallInteger),
    required("dwellings", sa.Integer),
    required("late_arrival", sa.Boolean),
    sqlite_with_rowid=False,
)

set_aside_rows = sa.Table(
    "set_aside_rows",
    metadata,
    key("frame_id", sa.Integer),
    key("line", sa.BigInteger),
    sa.Column("address_id", Code),
    required("reason", sa.Text),
    required("cells", sa.Text),
    sa.Column("part", sa.Text),
)


def is_active(frame_id: sa.ColumnElement[int]) -> sa.ColumnElement[bool]:
    """The condition that a frame was not withdrawn."""
    return frame_id.not_in(sa.select(frame_withdrawals.c.frame_id))
