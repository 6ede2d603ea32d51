"""Stored estimates. An estimation is one request: its samples, responses, options and results."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import sqlalchemy as sa

from tirage_pipeline.store.estimate_tables import estimates, estimation_samples, estimations
from tirage_pipeline.store.provenance import Author, now
from tirage_pipeline.store.records import Record, next_number

if TYPE_CHECKING:
    import pyarrow as pa


def write_estimation(
    connection: sa.Connection, request: Record, samples: Iterable[tuple[int, str]], rows: "pa.Table"
) -> int:
    """Store an estimation and return its id, or the id of the same one stored earlier.

    `samples` are (run, municipality) pairs. The caller holds the lock "estimates".
    """
    import pyarrow as pa

    from tirage_pipeline.store.bulk import write_rows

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
