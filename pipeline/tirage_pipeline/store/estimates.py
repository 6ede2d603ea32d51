"""Stored estimates. An estimation is one request: its samples, responses, options and results."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import sqlalchemy as sa

from tirage_pipeline.store.estimate_tables import estimation_samples, estimations
from tirage_pipeline.store.events import append_event
from tirage_pipeline.store.provenance import Author, now
from tirage_pipeline.store.records import Record, next_number
from tirage_pipeline.store.tables import metadata

if TYPE_CHECKING:
    import pyarrow as pa

ESTIMATES_LOCK = "estimates"


def write_estimation(
    connection: sa.Connection,
    request: Record,
    samples: Iterable[tuple[int, str]],
    results: Mapping[str, "pa.Table"],
) -> int:
    """Store and log an estimation and return its id, or the id of the same one stored earlier.

    `samples` are (run, municipality) pairs, and `results` the rows of each table, by its name.
    The caller holds ESTIMATES_LOCK.
    """
    import numpy as np
    import pyarrow as pa

    from tirage_pipeline.store.bulk import write_rows

    same = estimations.c.request_hash == request["request_hash"]
    if known := connection.scalar(sa.select(estimations.c.estimation_id).where(same)):
        return int(known)
    number = next_number(connection, estimations.c.estimation_id)
    author = Author().columns()
    connection.execute(
        estimations.insert().values(
            estimation_id=number,
            estimated_at=now(),
            operator=author["operator"],
            versions=author["versions"],
            **request,
        )
    )
    used = [{"run_id": run_id, "municipality": municipality} for run_id, municipality in samples]
    write_rows(connection, estimation_samples, pa.Table.from_pylist(used), estimation_id=number)
    for name, rows in results.items():
        table = metadata.tables[name]
        if "line" in table.c:
            rows = rows.append_column("line", pa.array(np.arange(1, len(rows) + 1)))
        write_rows(connection, table, rows, estimation_id=number)
    append_event(connection, "estimation", estimation_id=number)
    return number
