"""The tables that hold runs and their samples."""

import sqlalchemy as sa

from tirage_pipeline.store.tables import Code, Time, key, metadata, required

runs = sa.Table(
    "runs",
    metadata,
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
    # {"drawn": [municipality, ...], "withdrawn": [...]}, and for an amendment "neighbours" too.
    required("scope", sa.JSON),
    # Tells a repeated command from a new one.
    required("request_hash", sa.Text),
    # The last publication of an earlier year that this run saw: it decides which addresses are new.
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
    sa.Column("kind", sa.Text, nullable=False, server_default="draw"),
    # What the checks found when the run was planned: [[kind, message, municipalities], ...].
    sa.Column("concerns", sa.JSON, nullable=False, server_default="[]"),
    sa.CheckConstraint("state IN ('pending', 'complete', 'abandoned')", name="runs_state"),
)

run_municipalities = sa.Table(
    "run_municipalities",
    metadata,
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

strata = sa.Table(
    "strata",
    metadata,
    key("run_id", sa.Integer, sa.ForeignKey("runs.run_id")),
    key("municipality", Code),
    key("address_type", Code),
    required("addresses", sa.Integer),
    required("dwellings", sa.BigInteger),
    required("sample_size", sa.Integer),
    required("selected_dwellings", sa.BigInteger),
    sqlite_with_rowid=False,
)

units = sa.Table(
    "units",
    metadata,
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

# Written as text, since SQLite uses a partial index only for a query with the very same terms.
SURVEYED_ARRIVAL = sa.text("late_arrival AND selected")
sa.Index(
    "units_surveyed_arrivals",
    units.c.address_id,
    sqlite_where=SURVEYED_ARRIVAL,
    postgresql_where=SURVEYED_ARRIVAL,
)

# Its key is the guarantee of one current sample per year and municipality.
current_samples = sa.Table(
    "current_samples",
    metadata,
    key("year", sa.Integer),
    key("municipality", Code),
    required("run_id", sa.Integer),
    sa.ForeignKeyConstraint(
        ["run_id", "municipality"], ["run_municipalities.run_id", "run_municipalities.municipality"]
    ),
    sa.Index("current_samples_by_run", "run_id"),
    sa.Index("current_samples_by_municipality", "municipality"),
    sqlite_with_rowid=False,
)

# A row counts only while its run_id stands.
supersessions = sa.Table(
    "supersessions",
    metadata,
    key("superseded_run_id", sa.Integer, sa.ForeignKey("runs.run_id")),
    key("municipality", Code),
    key("run_id", sa.Integer, sa.ForeignKey("runs.run_id")),
    sa.Index("supersessions_by_run", "run_id", "municipality"),
    sqlite_with_rowid=False,
)

# The draw or rerun on which an amendment rests, in each of its municipalities.
amendments = sa.Table(
    "amendments",
    metadata,
    key("run_id", sa.Integer, sa.ForeignKey("runs.run_id")),
    key("municipality", Code),
    required("base_run_id", sa.Integer, sa.ForeignKey("runs.run_id")),
    sa.Index("amendments_by_base", "base_run_id", "municipality"),
    sqlite_with_rowid=False,
)

# What an amendment found of a unit of an earlier run. The last row that stands gives its state.
amended_addresses = sa.Table(
    "amended_addresses",
    metadata,
    key("run_id", sa.Integer, sa.ForeignKey("runs.run_id")),
    # That of the unit's stratum, for life.
    key("municipality", Code),
    key("address_id", Code),
    # "struck", "restored" or "moved".
    required("change", sa.Text),
    # The municipality in which the register last had the address.
    required("now_in", Code),
    required("unit_run_id", sa.Integer, sa.ForeignKey("runs.run_id")),
    # The rest is copied from the unit, since units has no index on address_id.
    required("address_type", Code),
    required("position", sa.Integer),
    required("dwellings", sa.Integer),
    required("pi", sa.Double),
    required("selected", sa.Boolean),
    sa.Index("amended_addresses_by_unit", "unit_run_id", "municipality", "address_id"),
    sqlite_with_rowid=False,
)

run_withdrawals = sa.Table(
    "run_withdrawals",
    metadata,
    key("run_id", sa.Integer, sa.ForeignKey("runs.run_id")),
    required("reason", sa.Text),
    required("operator", sa.Text),
    required("withdrawn_at", Time),
    # Numbered with the runs' publications, so that a replay knows what its run could see.
    sa.Column("publication", sa.Integer, nullable=False, unique=True),
)


# Under names of their own, so that a query that reads these tables too is not confused with them.
_published = runs.alias("published")
_withdrawn = run_withdrawals.alias("withdrawn")


def stands(run_id: sa.ColumnElement[int], as_of: int | None = None) -> sa.ColumnElement[bool]:
    """The condition that a run is published and not withdrawn: now, or as of a publication."""
    standing = sa.select(_published.c.run_id).where(_published.c.state == "complete")
    withdrawn = sa.select(_withdrawn.c.run_id)
    if as_of is not None:
        standing = standing.where(_published.c.publication <= as_of)
        withdrawn = withdrawn.where(_withdrawn.c.publication <= as_of)
    return run_id.in_(standing.where(_published.c.run_id.not_in(withdrawn)))
