"""Write runs. Once one is published, no row changes, but for those of current_samples."""

from collections.abc import Mapping, Sequence
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import sqlalchemy as sa
from sqlalchemy.dialects import postgresql, sqlite

from tirage_pipeline.store.bulk import write_rows
from tirage_pipeline.store.database import Store
from tirage_pipeline.store.provenance import Author, now
from tirage_pipeline.store.records import Record, next_number
from tirage_pipeline.store.run_tables import (
    amended_addresses,
    amendments,
    current_samples,
    run_municipalities,
    run_withdrawals,
    runs,
    strata,
    supersessions,
    units,
)
from tirage_pipeline.store.year_sample import AmendedAddress


def insert_run(connection: sa.Connection, row: Record, author: Author) -> int:
    """Add a pending run, under the lock of the runs. Returns its id."""
    run_id = next_number(connection, runs.c.run_id)
    begun = {"run_id": run_id, "state": "pending", "started_at": now()}
    connection.execute(runs.insert(), row | begun | author.columns())
    return run_id


def hold_if_pending(connection: sa.Connection, run_id: int) -> bool:
    """Whether the run is pending. If so, it stays so until the transaction ends."""
    state = sa.select(runs.c.state).filter_by(run_id=run_id).with_for_update(read=True)
    return connection.scalar(state) == "pending"


def insert_results(
    connection: sa.Connection,
    run_id: int,
    municipality_rows: Sequence[Record],
    stratum_rows: Sequence[Record],
    unit_rows: pa.Table,
) -> None:
    """Store a batch's results, but for the municipalities that another process has stored."""
    dialect = sqlite if connection.dialect.name == "sqlite" else postgresql
    insert: Any = dialect.insert(run_municipalities)
    claim = insert.on_conflict_do_nothing().execution_options(preserve_rowcount=True)
    # One at a time and in order: each count tells whose the row is, and rivals cannot deadlock.
    ours = set()
    for row in sorted(municipality_rows, key=lambda row: row["municipality"]):
        if connection.execute(claim, row | {"run_id": run_id}).rowcount:
            ours.add(row["municipality"])
    if len(ours) < len(municipality_rows):
        stratum_rows = [row for row in stratum_rows if row["municipality"] in ours]
        unit_rows = unit_rows.filter(
            pc.is_in(unit_rows["municipality"], pa.array(ours, pa.string()))
        )
    if stratum_rows:
        connection.execute(strata.insert().values(run_id=run_id), stratum_rows)
        write_rows(connection, units, unit_rows, run_id=run_id)


def refresh_run_statistics(store: Store) -> None:
    store.refresh_statistics(units, run_municipalities, strata, runs)


def complete_run(connection: sa.Connection, run_id: int, result_hash: str, author: Author) -> None:
    completion = {
        "state": "complete",
        "publication": _next_publication(connection),
        "result_hash": result_hash,
        "completed_at": now(),
    }
    connection.execute(runs.update().filter_by(run_id=run_id), completion | author.columns())


def abandon_run(connection: sa.Connection, run_id: int) -> None:
    """Give up a pending run. Its row stays, with its seed."""
    connection.execute(runs.update().filter_by(run_id=run_id), {"state": "abandoned"})
    for table in (units, strata, run_municipalities):
        connection.execute(table.delete().filter_by(run_id=run_id))


def point_samples(connection: sa.Connection, year: int, holders: Mapping[str, int | None]) -> None:
    """Make each municipality's current sample that of a run; for None, leave it without one."""
    if not holders:
        return
    forget = current_samples.delete().where(
        current_samples.c.year == year,
        current_samples.c.municipality == sa.bindparam("municipality"),
    )
    connection.execute(forget, [{"municipality": municipality} for municipality in holders])
    rows = [
        {"municipality": municipality, "run_id": run_id}
        for municipality, run_id in holders.items()
        if run_id is not None
    ]
    if rows:
        connection.execute(current_samples.insert().values(year=year), rows)


def insert_supersessions(
    connection: sa.Connection, run_id: int, replaced: Sequence[tuple[int, str]]
) -> None:
    """`replaced` holds pairs of a run and a municipality."""
    rows = [{"superseded_run_id": old, "municipality": place} for old, place in replaced]
    if rows:
        connection.execute(supersessions.insert().values(run_id=run_id), rows)


def insert_amendment(
    connection: sa.Connection,
    run_id: int,
    bases: Mapping[str, int],
    amended: Sequence[AmendedAddress],
) -> None:
    rows = [{"municipality": place, "base_run_id": base} for place, base in bases.items()]
    connection.execute(amendments.insert().values(run_id=run_id), rows)
    if amended:
        insert = amended_addresses.insert().values(run_id=run_id)
        connection.execute(insert, [row._asdict() for row in amended])


def insert_withdrawal(connection: sa.Connection, run_id: int, reason: str, author: Author) -> None:
    row = {
        "run_id": run_id,
        "reason": reason,
        "operator": author.name,
        "withdrawn_at": now(),
        "publication": _next_publication(connection),
    }
    connection.execute(run_withdrawals.insert(), row)


def _next_publication(connection: sa.Connection) -> int:
    return max(next_number(connection, table.c.publication) for table in (runs, run_withdrawals))
