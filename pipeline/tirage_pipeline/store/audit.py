"""Read a stored frame or run as it is, to be checked: any cell of it may have been edited."""

from collections.abc import Sequence
from typing import Any

import pyarrow as pa
import sqlalchemy as sa

from tirage_pipeline.store.bulk import read_rows
from tirage_pipeline.store.frame_tables import frame_addresses
from tirage_pipeline.store.log_audit import distinct_along_key
from tirage_pipeline.store.records import Record, records
from tirage_pipeline.store.run_tables import current_samples, runs, units


def rows_by_municipality(
    connection: sa.Connection, table: sa.Table, **owner: int
) -> dict[str, list[Record]]:
    """The rows of a small table for one frame or run, in key order and without the owner's id."""
    columns = (column for column in table.c if column.name not in owner)
    query = sa.select(*columns).filter_by(**owner).order_by(*table.primary_key)
    found: dict[str, list[Record]] = {}
    for row in records(connection, query):
        found.setdefault(row["municipality"], []).append(row)
    return found


def municipalities_in(connection: sa.Connection, table: sa.Table, **owner: int) -> set[str]:
    """Those that have rows in a table of addresses, whose key is the owner, then municipality."""
    conditions = [table.c[name] == number for name, number in owner.items()]
    return {str(code) for code in distinct_along_key(connection, table.c.municipality, *conditions)}


def frame_rows(connection: sa.Connection, frame_id: int, municipalities: Sequence[str]) -> pa.Table:
    table = frame_addresses
    query = sa.select(*(column for column in table.c if column.name != "frame_id"))
    wanted = (table.c.frame_id == frame_id, table.c.municipality.in_(municipalities))
    return read_rows(connection, query.where(*wanted))


def unit_rows(
    connection: sa.Connection,
    run_id: int,
    municipalities: Sequence[str],
    columns: Sequence[str],
    address_type: str | None = None,
) -> pa.Table:
    """In the order of the sort."""
    query = sa.select(*(units.c[name] for name in columns)).where(*_of(run_id, municipalities))
    if address_type is not None:
        query = query.where(units.c.address_type == address_type)
    return read_rows(connection, query.order_by(*units.primary_key))


def stored_strata(
    connection: sa.Connection, run_id: int, municipalities: Sequence[str]
) -> list[tuple[str, str]]:
    """The municipality and address type of each stratum that has units."""
    query = sa.select(units.c.municipality, units.c.address_type).distinct()
    return [
        (row[0], row[1]) for row in connection.execute(query.where(*_of(run_id, municipalities)))
    ]


def _of(run_id: int, municipalities: Sequence[str]) -> list[Any]:
    return [units.c.run_id == run_id, units.c.municipality.in_(municipalities)]


def years_with_samples(connection: sa.Connection) -> set[Any]:
    """The years that a run or a current sample names."""
    return set(connection.scalars(sa.select(runs.c.year).union(sa.select(current_samples.c.year))))
