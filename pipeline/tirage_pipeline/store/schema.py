"""The store's tables. Migrations create them, and a test holds the two in step.

They come in four families: frames, runs, estimations, and approvals with the log.
"""

from typing import Any

import sqlalchemy as sa

metadata = sa.MetaData()

# Codes compare by code point on both databases, which also makes PostgreSQL's indexes quicker.
Code = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
Time = sa.DateTime(timezone=True)


def key(name: str, kind: Any, *constraints: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, *constraints, primary_key=True, autoincrement=False)


def required(name: str, kind: Any, *constraints: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, *constraints, nullable=False)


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
    # [[dwellings, addresses], ...], without the counted addresses. It sets the large threshold.
    required("size_counts", sa.JSON),
    required("content_hash", sa.Text),
    required("assignment_hash", sa.Text),
    # Whether this frame dealt all of its groups, and balanced them within its districts.
    sa.Column("dealt_by_district", sa.Boolean, nullable=False, server_default=sa.false()),
    # Its value of [small_municipalities] balance_by.
    sa.Column("region", sa.Text),
    # "counted" or "sampled", where this frame gave it that regime and dealt its groups again.
    sa.Column("regime_change", sa.Text),
    sa.Index(
        "regime_changes",
        "municipality",
        "frame_id",
        sqlite_where=sa.text("regime_change IS NOT NULL"),
        postgresql_where=sa.text("regime_change IS NOT NULL"),
    ),
)

frame_groups = sa.Table(
    "frame_groups",
    metadata,
    key("frame_id", sa.Integer, sa.ForeignKey("frames.frame_id")),
    key("municipality", Code),
    key("rotation_group", sa.SmallInteger),
    required("addresses", sa.Integer),
    required("dwellings", sa.BigInteger),
    # The part of those that is counted in full.
    sa.Column("counted_addresses", sa.Integer, nullable=False, server_default="0"),
    sa.Column("counted_dwellings", sa.BigInteger, nullable=False, server_default="0"),
    sqlite_with_rowid=False,
)

# The addresses that an import found in another municipality, for the views, since SQL cannot read
# blocks. No event seals it: `verify` counts them again.
frame_moves = sa.Table(
    "frame_moves",
    metadata,
    key("source", Code),
    key("destination", Code),
    key("frame_id", sa.Integer, sa.ForeignKey("frames.frame_id")),
    required("addresses", sa.Integer),
    sa.Index("frame_moves_by_destination", "destination"),
    sqlite_with_rowid=False,
)

# The addresses themselves, as `tirage_sql.blocks` packs them.
frame_blocks = sa.Table(
    "frame_blocks",
    metadata,
    key("frame_id", sa.Integer),
    key("first_municipality", Code),
    key("rotation_group", sa.SmallInteger),
    required("last_municipality", Code),
    required("checksum", sa.BigInteger),
    required("data", sa.LargeBinary),
    # Earlier releases know a store by this name, and so can tell that it is a newer one.
    sa.Index("frame_addresses", "frame_id"),
)

# The tables with a row per address have no foreign keys, which would triple the cost of a write.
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
    sa.Column("counted", sa.Boolean, nullable=False, server_default=sa.false()),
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
    sa.Column("counted_addresses", sa.Integer, nullable=False, server_default="0"),
    sa.Column("counted_dwellings", sa.BigInteger, nullable=False, server_default="0"),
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
    # Copied from the run's frame for the views, since SQL cannot read its blocks.
    sa.Column("district", Code),
    sa.Column("kept", sa.Text),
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
    sa.Index("current_samples_by_run", "run_id", "municipality"),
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


CATEGORY_COLUMNS = [f"category_{position}" for position in range(1, 9)]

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
    sa.Column("reference_year", sa.Integer),
    # The columns that tell an address's rows apart. Null where a row is an address.
    sa.Column("row_id", sa.Text),
    # How the returns were read and the weights made, beyond the columns above.
    sa.Column("options", sa.JSON),
    # The rest is its scope, by which v_estimations tells whether it is out of date.
    # The last publication that it saw.
    sa.Column("publication", sa.Integer),
    # The years that it asked for, and any earlier ones that it consulted, with commas between.
    sa.Column("scope_years", sa.Text),
    # Those of them that were postponed then.
    sa.Column("postponed_years", sa.Text),
    # False where only some municipalities were asked for.
    sa.Column("is_whole", sa.Boolean),
    # The frame that corrected its map, if any.
    sa.Column("map_frame_id", sa.Integer),
    # Its warnings as FindingRows, in their public words. Null where an older release stored it.
    sa.Column("findings", sa.JSON),
)

estimation_withdrawals = sa.Table(
    "estimation_withdrawals",
    metadata,
    key("estimation_id", sa.Integer, sa.ForeignKey("estimations.estimation_id")),
    required("reason", sa.Text),
    required("operator", sa.Text),
    required("withdrawn_at", Time),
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
    sa.Column("quantile", sa.Double),
    *(
        sa.Column(f"change{name}", sa.Double)
        for name in ("", "_standard_error", "_lower", "_upper")
    ),
)


# An estimation that has rows here is a population, and has its totals among the estimates.
populations = sa.Table(
    "populations",
    metadata,
    key("estimation_id", sa.Integer, sa.ForeignKey("estimations.estimation_id")),
    key("municipality", Code),
    sa.Column("region", sa.Text),
    *(
        sa.Column(name, sa.Double)
        for name in ("population", "standard_error", "lower", "upper", "in_dwellings")
    ),
    required("added", sa.BigInteger),
    required("dwellings", sa.Double),
    sa.Column("method", sa.Text),
    sa.Column("first_year", sa.Integer),
    sa.Column("last_year", sa.Integer),
    sqlite_with_rowid=False,
)


response_rates = sa.Table(
    "response_rates",
    metadata,
    key("estimation_id", sa.Integer, sa.ForeignKey("estimations.estimation_id")),
    key("municipality", Code),
    key("year", sa.Integer),
    required("selected", sa.Integer),
    required("responded", sa.Integer),
    required("no_response", sa.Integer),
    required("out_of_scope", sa.Integer),
    # Sums of 1/π.
    required("weighted_responded", sa.Double),
    required("weighted_no_response", sa.Double),
    # Null without outcomes by dwelling.
    *(
        sa.Column(f"dwellings_{name}", sa.Integer)
        for name in ("responded", "no_response", "vacant")
    ),
    sqlite_with_rowid=False,
)


estimation_weights = sa.Table(
    "estimation_weights",
    metadata,
    key("estimation_id", sa.Integer, sa.ForeignKey("estimations.estimation_id")),
    key("address_id", Code),
    key("year", sa.Integer),
    required("municipality", Code),
    required("weight", sa.Double),
    sqlite_with_rowid=False,
)


weight_spreads = sa.Table(
    "weight_spreads",
    metadata,
    key("estimation_id", sa.Integer, sa.ForeignKey("estimations.estimation_id")),
    key("line", sa.Integer),
    # Null for the whole.
    sa.Column("municipality", Code),
    required("respondents", sa.Integer),
    *(required(name, sa.Double) for name in ("minimum", "median", "maximum", "weighting_effect")),
)


# An estimation that has rows here is a table, and has cells in place of estimates.
table_columns = sa.Table(
    "table_columns",
    metadata,
    key("estimation_id", sa.Integer, sa.ForeignKey("estimations.estimation_id")),
    key("position", sa.SmallInteger),
    required("name", sa.Text),
    required("shares_within", sa.Boolean),
    required("is_municipality", sa.Boolean),
)


table_cells = sa.Table(
    "table_cells",
    metadata,
    key("estimation_id", sa.Integer, sa.ForeignKey("estimations.estimation_id")),
    key("line", sa.Integer),
    required("is_margin", sa.Boolean),
    # Null where a margin adds up the column, and past the table's last column.
    *(sa.Column(name, Code) for name in CATEGORY_COLUMNS),
    required("count", sa.Double),
    required("standard_error", sa.Double),
    sa.Column("cv", sa.Double),
    required("lower", sa.Double),
    sa.Column("upper", sa.Double),
    sa.Column("share", sa.Double),
    sa.Column("share_standard_error", sa.Double),
    sa.Column("share_lower", sa.Double),
    sa.Column("share_upper", sa.Double),
    required("addresses", sa.Integer),
    required("sample_rows", sa.Integer),
    required("reliability", sa.Text),
)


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

# Numbered with the approvals of samples, so that an event's approval_id names one approval.
estimation_approvals = sa.Table(
    "estimation_approvals",
    metadata,
    key("approval_id", sa.Integer),
    required("estimation_id", sa.Integer, sa.ForeignKey("estimations.estimation_id")),
    # The hash of the event that sealed the estimation's rows.
    required("estimation_hash", sa.Text),
    sa.Column("note", sa.Text),
    required("operator", sa.Text),
    required("approved_at", Time),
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
