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

departed_addresses = sa.Table(
    "departed_addresses",
    metadata,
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
)
