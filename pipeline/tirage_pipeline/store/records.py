"""Small results as plain dictionaries, the same from both databases, and what queries share."""

import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa

Record = dict[str, Any]
Rows = Iterator[sa.Row[*tuple[Any, ...]]]

# With a query's other parameters, this stays under the 999 of an old SQLite.
_LISTED_VALUES = 500

_UNIT_TYPES = {"selected": bool, "kept": dict, "postponed": bool}
VIEW_TYPES: dict[str, Mapping[str, type]] = {
    "v_frames": {"imported_at": datetime, "withdrawn_at": datetime},
    "v_set_aside": {"cells": dict},
    "v_regimes": {"changed": bool},
    "v_runs": {
        "seed_changed": bool,
        "completed_at": datetime,
        "postponed": bool,
        "withdrawn_at": datetime,
    },
    "v_struck": {"selected": bool},
    "v_strata": {"postponed": bool},
    "v_units": _UNIT_TYPES,
    "v_sample": _UNIT_TYPES,
    "v_current_sample": _UNIT_TYPES,
    "v_municipality_years": {"seed_changed": bool, "postponed": bool},
    "v_cycle_coverage": {"complete": bool, "postponed": bool},
    "v_estimations": {
        "warnings": list,
        "estimated_at": datetime,
        "findings": list,
        "approved": bool,
        "approved_at": datetime,
        "withdrawn_at": datetime,
    },
    "v_estimates": {"warnings": list, "estimated_at": datetime, "approved": bool},
    "v_table_cells": {"is_margin": bool, "approved": bool},
    "v_response_rates": {"approved": bool},
    "v_weights": {"approved": bool},
    "v_populations": {"approved": bool},
    "v_weight_spreads": {"approved": bool},
    "v_events": {"occurred_at": datetime, "reconstructed": bool},
    "v_approvals": {"approved_at": datetime},
}
"""The flags, times and JSON of each view, which SQLite gives as mere numbers and text."""


def view(name: str, **equal: Any) -> sa.Select[Any]:
    """All columns of a view, for the rows that match each filter that is not None."""
    filters = [sa.column(column) == value for column, value in equal.items() if value is not None]
    query = sa.select(sa.text("*")).select_from(sa.table(name)).where(*filters)
    return query.execution_options(view_types=VIEW_TYPES.get(name, {}))


def records(connection: sa.Connection, query: sa.Select[*tuple[Any, ...]]) -> list[Record]:
    """The rows of a table or a `view`, as JSON can hold them: times are ISO 8601 text in UTC."""
    result = connection.execute(query)
    names = list(result.keys())
    rows = [dict(zip(names, row, strict=True)) for row in result]
    # SQLAlchemy has converted a table's flags and JSON already.
    times = [c.name for c in query.selected_columns if isinstance(c.type, sa.DateTime)]
    declared = query.get_execution_options().get("view_types") or dict.fromkeys(times, datetime)
    for name in declared.keys() & names:
        for row in rows:
            if row[name] is not None:
                row[name] = _converted(row[name], declared[name])
    return rows


def _converted(value: Any, kind: type) -> Any:
    if kind is bool:
        return bool(value)
    if kind is datetime:
        moment = datetime.fromisoformat(value) if isinstance(value, str) else value
        in_utc = moment.replace(tzinfo=moment.tzinfo or UTC).astimezone(UTC)
        return in_utc.isoformat(timespec="seconds")
    return json.loads(value) if isinstance(value, str) else value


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
    municipalities: Collection[str] | None,
) -> Rows:
    """A query's rows for some municipalities, or for all, within the limit on parameters."""
    if municipalities is None:
        yield from connection.execute(query)
        return
    for listed in in_lists(list(municipalities)):
        yield from connection.execute(query.where(column.in_(listed)))


def in_lists(values: Sequence[str]) -> Iterator[Sequence[str]]:
    """Pieces that are short enough for IN."""
    for start in range(0, len(values), _LISTED_VALUES):
        yield values[start : start + _LISTED_VALUES]
