"""Stored estimations. Each is one request: its samples, responses, options and results.

It is written once, and read back in the amounts that a report shows. `status` reads this module,
so Arrow is imported only where an estimation is written.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import sqlalchemy as sa

from tirage_pipeline.store.log import append_event
from tirage_pipeline.store.provenance import Author, now
from tirage_pipeline.store.records import Record, next_number, records, view
from tirage_pipeline.store.schema import (
    CATEGORY_COLUMNS,
    estimates,
    estimation_approvals,
    estimation_samples,
    estimations,
    metadata,
    response_rates,
    runs,
    table_cells,
    table_columns,
)

if TYPE_CHECKING:
    import pyarrow as pa

ESTIMATES_LOCK = "estimates"


def write_estimation(
    connection: sa.Connection,
    request: Record,
    samples: Iterable[tuple[int, str]],
    results: Mapping[str, "pa.Table"],
) -> int:
    """Store and log an estimation and return its id, or the id of the same one if that is current.

    `samples` are (run, municipality) pairs, and `results` the rows of each table, by its name.
    The caller holds ESTIMATES_LOCK.
    """
    import numpy as np
    import pyarrow as pa

    from tirage_pipeline.store.backends.bulk import write_rows
    from tirage_sql.hashing import hash_json

    request_hash = request["request_hash"]
    by_hash = sa.select(*estimations.c["estimation_id", "is_whole"])
    while known := connection.execute(by_hash.filter_by(request_hash=request_hash)).first():
        (described,) = records(connection, view("v_estimations", estimation_id=known.estimation_id))
        # One of named municipalities would stay current when the whole gains another.
        if described["status"] == "current" and (known.is_whole or not request["is_whole"]):
            return int(known.estimation_id)
        # The figures are the same, but their scope is not. The next takes the hash of this hash.
        request_hash = hash_json(request_hash)
    number = next_number(connection, estimations.c.estimation_id)
    author = Author().columns()
    connection.execute(
        estimations.insert().values(
            estimation_id=number,
            estimated_at=now(),
            operator=author["operator"],
            versions=author["versions"],
            **{**request, "request_hash": request_hash},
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


def find_estimations(connection: sa.Connection, **equal: int | str | None) -> list[Record]:
    """The rows of v_estimations with these values, oldest first."""
    return records(connection, view("v_estimations", **equal).order_by(sa.column("estimation_id")))


def approvals_of(connection: sa.Connection, **equal: int) -> list[Record]:
    """The approvals of estimations with these values, oldest first, whether or not they count."""
    query = sa.select(estimation_approvals).filter_by(**equal)
    return records(connection, query.order_by(estimation_approvals.c.approval_id))


class Question(NamedTuple):
    """What an estimation answers, whatever returns and weights it took to do so."""

    kind: str
    years: tuple[int, ...]
    since: str
    """The span that its changes are measured from, or nothing."""
    municipalities: tuple[str, ...]
    """Empty for all of them."""
    measures: frozenset[tuple[Any, ...]]
    """The variable, statistic, denominator and quantile of each figure. A table has none."""
    by: frozenset[str]
    within: frozenset[str]


def question_of(connection: sa.Connection, estimation: Record) -> Question:
    """It is read from the results, so an estimation of any release has one."""
    number = estimation["estimation_id"]
    names = ("domain_column", "variable", "statistic", "denominator", "quantile")
    query = sa.select(*estimates.c[names]).filter_by(estimation_id=number).distinct()
    figures = connection.execute(query).all()
    columns = columns_of(connection, number)
    options = json.loads(estimation["options"] or "{}")
    return Question(
        kind=estimation["kind"],
        years=tuple(years_of(connection, number)),
        since=str(options.get("since") or ""),
        municipalities=_named_municipalities(connection, number),
        # A variable of words has a figure for each answer, such as tenure=owner.
        measures=frozenset((name.partition("=")[0], *rest) for _, name, *rest in figures),
        by=frozenset({row[0] for row in figures if row[0]} | {each.name for each in columns}),
        within=frozenset(each.name for each in columns if each.shares_within),
    )


def _named_municipalities(connection: sa.Connection, estimation_id: int) -> tuple[str, ...]:
    is_whole = sa.select(estimations.c.is_whole).filter_by(estimation_id=estimation_id)
    if connection.scalar(is_whole):
        return ()
    # The samples may include a neighbour's, but the first estimations stored no rates.
    for table in (response_rates, estimation_samples):
        query = sa.select(table.c.municipality).filter_by(estimation_id=estimation_id).distinct()
        if codes := sorted(connection.scalars(query)):
            return tuple(codes)
    return ()


class TableColumn(NamedTuple):
    name: str
    shares_within: bool
    is_municipality: bool


class Excerpt(NamedTuple):
    rows: list[Record]
    total: int
    """How many there are, shown or not."""


def estimations_of(
    connection: sa.Connection, run_ids: Sequence[int], municipality: str | None
) -> list[Record]:
    """The rows of v_estimations that rest on these runs, the latest first."""
    used = estimation_samples.c
    numbers = sa.select(used.estimation_id).where(used.run_id.in_(run_ids))
    if municipality is not None:
        numbers = numbers.where(used.municipality == municipality)
    number: sa.ColumnClause[int] = sa.column("estimation_id")
    query = view("v_estimations").where(number.in_(numbers)).order_by(number.desc())
    return records(connection, query)


def years_of(connection: sa.Connection, estimation_id: int) -> list[int]:
    query = sa.select(runs.c.year).join_from(estimation_samples, runs).distinct()
    return sorted(
        connection.scalars(query.where(estimation_samples.c.estimation_id == estimation_id))
    )


def covers_others(connection: sa.Connection, estimation_id: int, municipality: str) -> bool:
    used = estimation_samples.c
    other = sa.exists().where(
        used.estimation_id == estimation_id, used.municipality != municipality
    )
    return bool(connection.scalar(sa.select(other)))


def first_estimates(
    connection: sa.Connection, estimation_id: int, municipality: str | None, limit: int
) -> Excerpt:
    """The figures for the whole come first."""
    query = sa.select(estimates).where(estimates.c.estimation_id == estimation_id)
    if municipality is not None:
        query = query.where(estimates.c.municipality == municipality)
    ordered = query.order_by(estimates.c.domain_column.is_not(None), estimates.c.line)
    return _excerpt(connection, ordered, limit)


def columns_of(connection: sa.Connection, estimation_id: int) -> list[TableColumn]:
    column = table_columns.c
    query = sa.select(column.name, column.shares_within, column.is_municipality)
    query = query.where(column.estimation_id == estimation_id).order_by(column.position)
    return [TableColumn(*row) for row in connection.execute(query)]


def first_cells(
    connection: sa.Connection, estimation_id: int, fixed: dict[int, str | None], limit: int
) -> Excerpt:
    """`fixed` gives the category of some columns, by place from 0. None asks for their margin."""
    query = sa.select(table_cells).where(table_cells.c.estimation_id == estimation_id)
    for place, category in fixed.items():
        query = query.where(table_cells.c[CATEGORY_COLUMNS[place]] == category)
    return _excerpt(connection, query.order_by(table_cells.c.line), limit)


def rates_of(
    connection: sa.Connection, estimation_id: int, municipality: str | None
) -> list[Record]:
    rates = response_rates.c
    query = sa.select(response_rates).where(rates.estimation_id == estimation_id)
    if municipality is not None:
        query = query.where(rates.municipality == municipality)
    return records(connection, query.order_by(rates.municipality, rates.year))


def _excerpt(connection: sa.Connection, query: sa.Select[*tuple[Any, ...]], limit: int) -> Excerpt:
    counting = sa.select(sa.func.count()).select_from(query.order_by(None).subquery())
    return Excerpt(records(connection, query.limit(limit)), connection.scalar(counting) or 0)


def estimation_states(connection: sa.Connection) -> dict[int, list[str]]:
    """The status of each estimation, oldest first, under the last of its years."""
    query: Any = view("v_estimations").with_only_columns(
        sa.column("last_year"), sa.column("status")
    )
    states: dict[int, list[str]] = {}
    for year, state in connection.execute(query.order_by(sa.column("estimation_id"))):
        states.setdefault(year, []).append(state)
    return states
