"""Small results as plain dictionaries, the same from both databases."""

import json
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa

Record = dict[str, Any]
Rows = Iterator[sa.Row[*tuple[Any, ...]]]

_LISTED_MUNICIPALITIES = 500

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


def distinct_along_key(
    connection: sa.Connection, column: sa.Column[Any], *conditions: sa.ColumnElement[bool]
) -> Sequence[Any]:
    """Step from one value to the next in a table's key, where DISTINCT would read every row."""
    least = sa.select(sa.func.min(column)).where(*conditions)
    steps = sa.select(least.scalar_subquery().label("value")).cte("steps", recursive=True)
    following = least.where(column > steps.c.value).correlate(steps).scalar_subquery()
    steps = steps.union_all(sa.select(following).where(steps.c.value.is_not(None)))
    return connection.scalars(sa.select(steps.c.value).where(steps.c.value.is_not(None))).all()


def rows_of_municipalities(
    connection: sa.Connection,
    query: sa.Select[*tuple[Any, ...]],
    column: sa.ColumnElement[Any],
    municipalities: Sequence[str] | None,
) -> Iterator[sa.Row[*tuple[Any, ...]]]:
    """A query's rows for some municipalities, or all, within the limit on parameters."""
    if municipalities is None:
        yield from connection.execute(query)
        return
    for start in range(0, len(municipalities), _LISTED_MUNICIPALITIES):
        listed = municipalities[start : start + _LISTED_MUNICIPALITIES]
        yield from connection.execute(query.where(column.in_(listed)))
