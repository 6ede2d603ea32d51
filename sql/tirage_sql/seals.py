"""The digests by which an event vouches for rows, and the hash that chains the events.

They are part of the store's format, which is why they stand beside the migration that starts the
log: never change them. Both databases give the same digest for the same values.
"""

import hashlib
import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import UTC, datetime
from typing import Any, TypedDict

import sqlalchemy as sa

NO_EVENT = "0" * 64
"""What the first event has for the hash of the one before."""

EVENT_FIELDS = (
    "event_id",
    "kind",
    "occurred_at",
    "operator",
    "year",
    "frame_id",
    "run_id",
    "estimation_id",
    "approval_id",
    "reason",
    "overridden_approval_id",
    "reconstructed",
    "seals",
    "previous_hash",
)

# A table belongs to the first of these columns that it has, whose value is an id of that subject.
_OWNER_COLUMNS = {
    "approval_id": "approval_id",
    "estimation_id": "estimation_id",
    "run_id": "run_id",
    "departed_in": "frame_id",
    "frame_id": "frame_id",
}
_SUBJECTS = {
    "import": "frame_id",
    "draw": "run_id",
    "rerun": "run_id",
    "amendment": "run_id",
    "approval": "approval_id",
    "estimation": "estimation_id",
}
# The rows of addresses have hashes of their own, in rows that are sealed. The moves follow from
# the addresses. The current samples change, and follow from the runs. The log has its chain.
UNSEALED_TABLES = (
    "frame_blocks",
    "frame_moves",
    "units",
    "current_samples",
    "events",
    "alembic_version",
)
_CHUNK_ROWS = 20_000


class Seal(TypedDict):
    """The rows that one event wrote to one table. A column added later is not in it."""

    rows: int
    columns: dict[str, str]


def subject_of(event: Mapping[str, Any]) -> str:
    """The column of the log that says what an event is about, such as "run_id"."""
    if event["kind"] == "withdrawal":
        if event["estimation_id"] is not None:
            return "estimation_id"
        return "frame_id" if event["run_id"] is None else "run_id"
    return _SUBJECTS[event["kind"]]


def is_withdrawal_table(table: sa.Table) -> bool:
    return "withdrawal" in table.name


def owner_of(table: sa.Table) -> tuple[str, sa.Column[Any]] | None:
    """The subject that a table's rows belong to, and the column that holds its id."""
    for name, subject in _OWNER_COLUMNS.items():
        if name in table.c:
            return subject, table.c[name]
    return None


def sealed_by(event: Mapping[str, Any], tables: Iterable[sa.Table]) -> list[sa.Column[Any]]:
    """For each table that an event of this kind writes, the column that holds its subject."""
    subject = subject_of(event)
    columns = []
    for table in sorted(tables, key=lambda table: table.name):
        owner = owner_of(table)
        if table.name in UNSEALED_TABLES or owner is None or owner[0] != subject:
            continue
        if is_withdrawal_table(table) == (event["kind"] == "withdrawal"):
            columns.append(owner[1])
    return columns


def seal_event(
    connection: sa.Connection, event: Mapping[str, Any], tables: Iterable[sa.Table]
) -> str:
    """The text of an event's `seals`: a seal for each table in which its subject has rows."""
    number = event[subject_of(event)]
    seals = {}
    for owner in sealed_by(event, tables):
        seal = seal_rows(connection, owner, number, owner.table.c.keys())
        if seal["rows"]:
            seals[owner.table.name] = seal
    return json.dumps(seals, sort_keys=True)


def seal_rows(
    connection: sa.Connection, owner: sa.Column[Any], number: int, names: Sequence[str]
) -> Seal:
    """SHA-256 of each named column, over its values in key order, as JSON with a comma after."""
    table = owner.table
    columns = [table.c[name] for name in names]
    order = [_by_code_point(connection, column) for column in table.primary_key]
    query = sa.select(*map(as_stored, columns)).where(owner == number).order_by(*order)
    digests = [hashlib.sha256() for _ in columns]
    count = 0
    for rows in connection.execute(query).partitions(_CHUNK_ROWS):
        count += len(rows)
        for column, digest, values in zip(columns, digests, zip(*rows, strict=True), strict=True):
            text = _as_json(canonical(column, values))
            digest.update(f"{text[1:-1]},".encode("ascii"))
    hashes = [digest.hexdigest() for digest in digests]
    return {"rows": count, "columns": dict(zip(names, hashes, strict=True))}


def hash_event(event: Mapping[str, Any]) -> str:
    """SHA-256 of an event's fields as one JSON object. Its time is text: see `canonical_time`."""
    fields = {name: event[name] for name in EVENT_FIELDS}
    return hashlib.sha256(_as_json(fields).encode("ascii")).hexdigest()


def as_stored(column: sa.Column[Any]) -> sa.ColumnElement[Any]:
    """A column without SQLAlchemy's conversions, which fail on an edited cell, or hide the edit."""
    if isinstance(column.type, sa.JSON):
        return sa.cast(column, sa.Text).label(column.name)
    return sa.type_coerce(column, sa.types.NullType()).label(column.name)


def canonical(column: sa.Column[Any], values: Sequence[Any]) -> Sequence[Any]:
    """Values read `as_stored`, in the one form that both databases share."""
    conversions: list[tuple[type, Callable[[Any], Any]]] = [
        (sa.JSON, _document),
        (sa.DateTime, canonical_time),
        (sa.Boolean, _flag),
        (sa.Float, _number),
    ]
    for kind, convert in conversions:
        if isinstance(column.type, kind):
            return [None if value is None else convert(value) for value in values]
    return values


def canonical_time(value: Any) -> Any:
    """ISO 8601 in UTC, to the microsecond."""
    try:
        moment = value if isinstance(value, datetime) else datetime.fromisoformat(value)
        moment = moment.replace(tzinfo=moment.tzinfo or UTC).astimezone(UTC)
    except (TypeError, ValueError, OverflowError):
        return value
    return moment.isoformat(timespec="microseconds")


def _document(text: str) -> Any:
    try:
        return {"json": json.loads(text)}
    except ValueError:
        return text


def _flag(value: Any) -> Any:
    return bool(value) if value in (0, 1) else value


def _number(value: Any) -> Any:
    """SQLite stores NaN as NULL, and −0 as 0."""
    if not isinstance(value, float):
        return value
    return None if value != value else value + 0.0


def _as_json(value: Any) -> str:
    return json.dumps(value, sort_keys=True, separators=(",", ":"), default=repr)


def _by_code_point(connection: sa.Connection, column: sa.Column[Any]) -> sa.ColumnElement[Any]:
    if connection.dialect.name == "postgresql" and isinstance(column.type, sa.String):
        return column.collate("C")
    return column
