"""What the store says of approvals, which are of a year's sample or of an estimation."""

from collections.abc import Mapping
from typing import NamedTuple

import sqlalchemy as sa

from tirage_pipeline.store.provenance import now
from tirage_pipeline.store.records import Record, next_number, records
from tirage_pipeline.store.schema import (
    approvals,
    approved_samples,
    estimation_approvals,
    events,
    run_withdrawals,
    runs,
)
from tirage_pipeline.store.year_sample import SampleKey
from tirage_sql.seals import canonical_time


class Approval(NamedTuple):
    """A row of the table `approvals`."""

    approval_id: int
    year: int
    sample_hash: str
    note: str | None
    operator: str
    approved_at: str


def find_approvals(connection: sa.Connection, **equal: int) -> list[Approval]:
    """The approvals with these values, oldest first."""
    query = sa.select(approvals).filter_by(**equal).order_by(approvals.c.approval_id)
    found = [Approval(*row) for row in connection.execute(query)]
    return [row._replace(approved_at=_to_the_second(row.approved_at)) for row in found]


def _to_the_second(moment: object) -> str:
    return f"{canonical_time(moment)[:19]}+00:00"


def last_approval_of_year(connection: sa.Connection, year: int) -> Approval | None:
    """The latest approval of a year, unless every run that it covers has been withdrawn."""
    of_year = sa.select(approvals.c.approval_id).where(approvals.c.year == year)
    withdrawn = sa.select(events.c.run_id).where(
        events.c.kind == "withdrawal", events.c.run_id.is_not(None)
    )
    return _last(
        connection,
        approved_samples.c.approval_id.in_(of_year),
        approved_samples.c.run_id.not_in(withdrawn),
    )


def _last(connection: sa.Connection, *conditions: sa.ColumnElement[bool]) -> Approval | None:
    latest = sa.select(sa.func.max(approved_samples.c.approval_id)).where(*conditions)
    number = connection.scalar(latest)
    return None if number is None else find_approvals(connection, approval_id=number)[0]


def publication_before(connection: sa.Connection, approval_id: int) -> int:
    """The `as_of` that shows the runs as they stood when an approval was given."""
    own = sa.select(events.c.event_id).filter_by(kind="approval", approval_id=approval_id)
    earlier = sa.select(events.c.run_id).where(events.c.event_id < own.scalar_subquery())
    is_withdrawal = events.c.kind == "withdrawal"
    numbers = [
        connection.scalar(
            sa.select(sa.func.max(table.c.publication)).where(table.c.run_id.in_(ids))
        )
        for table, ids in ((runs, earlier), (run_withdrawals, earlier.where(is_withdrawal)))
    ]
    return max(number or 0 for number in numbers)


def samples_approved(connection: sa.Connection, approval_id: int) -> dict[SampleKey, str]:
    """The result hash of each sample that an approval covers."""
    query = sa.select(*approved_samples.c["run_id", "municipality", "result_hash"])
    rows = connection.execute(query.filter_by(approval_id=approval_id)).all()
    return {(row[0], row[1]): row[2] for row in rows}


def write_approval(
    connection: sa.Connection,
    year: int,
    samples: Mapping[SampleKey, str],
    sample_hash: str,
    note: str | None,
    operator: str,
) -> int:
    """Store an approval of samples, given with their result hashes. The caller holds the lock."""
    number = _next_approval(connection)
    row = {"year": year, "sample_hash": sample_hash, "note": note, "operator": operator}
    connection.execute(approvals.insert().values(approval_id=number, approved_at=now(), **row))
    covered = [
        {"run_id": run_id, "municipality": municipality, "result_hash": result_hash}
        for (run_id, municipality), result_hash in samples.items()
    ]
    connection.execute(approved_samples.insert().values(approval_id=number), covered)
    return number


def estimation_approvals_of(connection: sa.Connection, **equal: int | str | None) -> list[Record]:
    """The approvals of estimations with these values, oldest first, whether or not they count."""
    query = sa.select(estimation_approvals).filter_by(**equal)
    return records(connection, query.order_by(estimation_approvals.c.approval_id))


def write_estimation_approval(connection: sa.Connection, row: Record) -> int:
    """`row` lacks the number and the time. The caller holds the lock of the runs."""
    number = _next_approval(connection)
    connection.execute(
        estimation_approvals.insert().values(approval_id=number, approved_at=now(), **row)
    )
    return number


def _next_approval(connection: sa.Connection) -> int:
    tables = (approvals, estimation_approvals)
    return max(next_number(connection, table.c.approval_id) for table in tables)
