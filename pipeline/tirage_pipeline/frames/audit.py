"""Hash a stored frame again, and compare it with what was recorded at its import."""

from collections.abc import Iterator
from typing import NamedTuple

import pyarrow as pa
import sqlalchemy as sa

from tirage_pipeline.frames import frame_parts
from tirage_pipeline.progress import report_progress
from tirage_pipeline.store import frame_tables
from tirage_pipeline.store.bulk import cut_batches, read_rows, split_by
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import Frame, get_frame
from tirage_pipeline.store.hashing import combine_hashes
from tirage_pipeline.store.records import Record, records
from tirage_schemas.words import listing

BATCH_ROWS = 200_000
# What an edited cell can raise: SQLite lets any column hold any type.
UNREADABLE = (pa.ArrowException, TypeError, ValueError, OverflowError, IndexError)


class Mismatch(NamedTuple):
    problem: str
    municipality: str | None = None
    address_type: str | None = None


def rows_by_municipality(
    connection: Connection, table: sa.Table, **owner: int
) -> dict[str, list[Record]]:
    """The rows of a small table for one frame or run, in key order and without the owner's id."""
    columns = (column for column in table.c if column.name not in owner)
    query = sa.select(*columns).filter_by(**owner).order_by(*table.primary_key)
    found: dict[str, list[Record]] = {}
    for row in records(connection, query):
        found.setdefault(row["municipality"], []).append(row)
    return found


def row_counts(connection: Connection, table: sa.Table, **owner: int) -> dict[str, int]:
    query = sa.select(table.c.municipality, sa.func.count()).filter_by(**owner)
    return {str(row[0]): row[1] for row in connection.execute(query.group_by(table.c.municipality))}


def frame_mismatches(connection: Connection, frame_id: int) -> Iterator[Mismatch]:
    frame, name = get_frame(connection, frame_id), f"frame {frame_id}"
    parts = rows_by_municipality(connection, frame_tables.frame_municipalities, frame_id=frame_id)
    groups = rows_by_municipality(connection, frame_tables.frame_groups, frame_id=frame_id)
    for kind in ("content_hash", "assignment_hash"):
        if combine_hashes({code: part[kind] for code, (part,) in parts.items()}) != getattr(
            frame, kind
        ):
            yield Mismatch(f"the {kind} of {name} is not that of its municipalities")
    counts = row_counts(connection, frame_tables.frame_addresses, frame_id=frame_id)
    for code in sorted(parts.keys() ^ counts.keys()):
        yield Mismatch(f"{name} has gained or lost this municipality", code)
    batches = cut_batches({code: counts[code] for code in parts if code in counts}, BATCH_ROWS)
    for done, batch in enumerate(batches, 1):
        for code, totals in _recount(connection, frame, batch).items():
            if totals is None:
                yield Mismatch(f"{name} holds a value of the wrong kind", code)
            elif changed := differing(totals.municipality, parts[code][0]):
                yield Mismatch(f"{name} was edited: it differs in {listing(changed)}", code)
            elif totals.groups != groups.get(code):
                yield Mismatch(f"{name} was edited: its group totals differ", code)
        report_progress("Hashing the frame", done, len(batches))


def differing(expected: Record, stored: Record) -> list[str]:
    return [name for name, value in expected.items() if stored.get(name) != value]


def _recount(
    connection: Connection, frame: Frame, codes: list[str]
) -> dict[str, frame_parts.Totals | None]:
    table, groups = frame_tables.frame_addresses, frame.design.rotation.groups
    query = sa.select(*(column for column in table.c if column.name != "frame_id")).where(
        table.c.frame_id == frame.frame_id, table.c.municipality.in_(codes)
    )
    try:
        towns = split_by(read_rows(connection, query), "municipality")
        return {c: frame_parts.totals(c, towns[c].sort_by("address_id"), groups) for c in codes}
    except UNREADABLE:
        if len(codes) == 1:
            return {codes[0]: None}
        return {code: _recount(connection, frame, [code])[code] for code in codes}
