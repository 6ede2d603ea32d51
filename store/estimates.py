"""Stored estimates. An estimation is one request: its samples, responses, options and results."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import sqlalchemy as sa

from store.provenance import Author, now
from store.records import Record, next_number
from store.tables import Code, Time, key, metadata, required

if TYPE_CHECKING:
    import pyarrow as pa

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


def write_estimation(
    connection: sa.Connection, request: Record, samples: Iterable[tuple[int, str]], rows: "pa.Table"
) -> int:
    """Store an estimation and return its id, or the id of the same one stored earlier.

    `samples` are (run, municipality) pairs. The caller holds the lock "estimates".
    """
    import pyarrow as pa

    from store.bulk import write_rows

    same = estimations.c.request_hash == request["request_hash"]
    if known := connection.scalar(sa.select(estimations.c.estimation_id).where(same)):
        return int(known)
    number = next_number(connection, estimations.c.estimation_id)
    author = {name: Author().columns()[name] for name in ("operator", "versions")}
    connection.execute(
        estimations.insert().values(estimation_id=number, estimated_at=now(), **author, **request)
    )
    used = pa.Table.from_pylist([{"run_id": run, "municipality": code} for run, code in samples])
    write_rows(connection, estimation_samples, used, estimation_id=number)
    lines = pa.array(range(1, len(rows) + 1), pa.int64())
    write_rows(connection, estimates, rows.append_column("line", lines), estimation_id=number)
    return number
