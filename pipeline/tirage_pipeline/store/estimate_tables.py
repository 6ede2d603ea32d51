"""The tables that hold estimations: their estimates or cells, response rates and weights."""

import sqlalchemy as sa

from tirage_pipeline.store.tables import Code, Time, key, metadata, required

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
