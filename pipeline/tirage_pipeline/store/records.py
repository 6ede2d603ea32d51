"""Small results as plain dictionaries, the same from both databases."""

import json
from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa

Record = dict[str, Any]

# SQLite loses these types on the way through a view.
_FLAGS = ("selected", "seed_changed", "postponed")
_DOCUMENTS = ("kept", "warnings")
_TIMES = ("imported_at", "started_at", "completed_at", "estimated_at", "withdrawn_at")


def records(connection: sa.Connection, query: sa.Executable) -> list[Record]:
    """Rows that JSON can hold: times become ISO 8601 text in UTC."""
    rows = [dict(row) for row in connection.execute(query).mappings()]
    for row in rows:
        row.update({name: bool(row[name]) for name in _FLAGS if name in row})
        row.update({name: _iso(row[name]) for name in _TIMES if row.get(name)})
        row.update({n: json.loads(row[n]) for n in _DOCUMENTS if isinstance(row.get(n), str)})
    return rows


def _iso(time: datetime | str) -> str:
    moment = datetime.fromisoformat(time) if isinstance(time, str) else time
    return moment.replace(tzinfo=moment.tzinfo or UTC).astimezone(UTC).isoformat(timespec="seconds")


def view(name: str, **equal: Any) -> sa.Select[Any]:
    """All columns of a view, for the rows that match each filter that is not None."""
    filters = [sa.column(column) == value for column, value in equal.items() if value is not None]
    return sa.select(sa.text("*")).select_from(sa.table(name)).where(*filters)


def next_number(connection: sa.Connection, column: sa.Column[int]) -> int:
    """The caller holds the lock. Unlike a sequence's, these numbers follow the order of commits."""
    return (connection.scalar(sa.select(sa.func.max(column))) or 0) + 1


def is_id(number: int) -> bool:
    """Whether an id column can hold `number`: the databases raise on one that is too large."""
    return 0 < number < 2**31
