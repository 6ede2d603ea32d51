"""Stored estimations. Each is one request: its samples, responses, options and results.

It is written once, and may be approved or withdrawn by later records. `status` reads this module,
so Arrow is imported only where an estimation is written.
"""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import sqlalchemy as sa

from tirage_pipeline.store.log import append_event
from tirage_pipeline.store.provenance import Author, now
from tirage_pipeline.store.records import Record, is_id, next_number, records, view
from tirage_pipeline.store.schema import (
    CATEGORY_COLUMNS,
    estimates,
    estimation_approvals,
    estimation_samples,
    estimation_withdrawals,
    estimations,
    frame_moves,
    metadata,
    populations,
    response_rates,
    runs,
    table_cells,
    table_columns,
    weight_spreads,
)
from tirage_schemas.errors import InputError

if TYPE_CHECKING:
    import pyarrow as pa

ESTIMATES_LOCK = "estimates"

_MEASURE = estimates.c["variable", "statistic", "denominator", "quantile"]
_POPULATION_CV = populations.c.standard_error.op("/", return_type=sa.Double)(
    sa.func.nullif(populations.c.population, 0)
).label("cv")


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


def get_estimation(connection: sa.Connection, estimation_id: int) -> Record:
    """Its row of v_estimations."""
    if is_id(estimation_id) and (
        found := find_estimations(connection, estimation_id=estimation_id)
    ):
        return found[0]
    raise InputError(f"There is no estimation {estimation_id}. `tirage estimations` lists them.")


def approved_estimations(connection: sa.Connection) -> list[Record]:
    """The rows of v_estimations whose approval counts, oldest first."""
    if not connection.scalar(sa.select(sa.exists(estimation_approvals.select()))):
        return []  # Every correction asks, and this spares most of them the view.
    return find_estimations(connection, approved=True)


def write_estimation_withdrawal(
    connection: sa.Connection, estimation_id: int, reason: str, author: Author
) -> None:
    row = {"estimation_id": estimation_id, "reason": reason, "operator": author.name}
    connection.execute(estimation_withdrawals.insert().values(withdrawn_at=now(), **row))


def is_in_scope(
    connection: sa.Connection, estimation_id: int, year: int, municipalities: Collection[str]
) -> bool:
    """Whether a new run of a year, in these municipalities, would put an estimation out of date.

    It foretells v_estimations, so the two must change together. The histories hold them to it.
    """
    scope = sa.select(*estimations.c["scope_years", "is_whole"])
    listed, is_whole = connection.execute(scope.filter_by(estimation_id=estimation_id)).one()
    years = [int(each) for each in listed.split(",")]
    if year not in years or is_whole:
        return year in years
    own = sa.select(estimation_samples.c.municipality).filter_by(estimation_id=estimation_id)
    first_frame = sa.select(sa.func.min(runs.c.frame_id)).where(
        runs.c.state == "complete", runs.c.year.in_(years)
    )
    moves = frame_moves.c
    since = moves.frame_id > first_frame.scalar_subquery()
    watched = sa.union(
        own,
        sa.select(moves.destination).where(since, moves.source.in_(own)),
        sa.select(moves.source).where(since, moves.destination.in_(own)),
    )
    return not set(connection.scalars(watched)).isdisjoint(municipalities)


class Question(NamedTuple):
    """What an estimation answers, whatever returns and weights it took to do so."""

    kind: str
    years: tuple[int, ...]
    """For a population, its own year, whichever surveys it rests on."""
    since: tuple[int, ...]
    """The years that its changes are measured from, if any."""
    municipalities: tuple[str, ...]
    """Empty for all of them."""
    excluded: tuple[str, ...]
    """Those that are left out of all of them."""
    measures: frozenset[tuple[Any, ...]]
    """The variable, statistic, denominator and quantile of each figure. A table has none."""
    by: frozenset[str]
    within: frozenset[str]
    bands: frozenset[tuple[str, tuple[float, ...]]]
    """Each column that is cut into bands, with their lower limits."""
    once_per: tuple[str, ...]
    multiple: tuple[str, ...]


def options_of(estimation: Record) -> dict[str, Any]:
    """Of a row of v_estimations. An option that was not used may be absent."""
    return dict(json.loads(estimation["options"] or "{}"))


def question_of(connection: sa.Connection, estimation: Record) -> Question:
    """It is read from the results, so an estimation of any release has one."""
    number = estimation["estimation_id"]
    query = sa.select(estimates.c.domain_column, *_MEASURE).filter_by(estimation_id=number)
    figures: Sequence[Sequence[Any]] = connection.execute(query.distinct()).all()
    columns = columns_of(connection, number)
    options = options_of(estimation)
    named = _named_municipalities(connection, number)
    years = years_of(connection, estimation)
    if estimation["kind"] == "population":
        years = [estimation["reference_year"]]
        figures = [(None, "", "population")]
    return Question(
        kind=estimation["kind"],
        years=tuple(years),
        since=tuple(options.get("since", ())),
        municipalities=named,
        excluded=() if named else tuple(options.get("exclude", ())),
        # A variable of words has a figure for each answer, such as tenure=owner.
        measures=frozenset((name.partition("=")[0], *rest) for _, name, *rest in figures),
        by=frozenset({row[0] for row in figures if row[0]} | {each.name for each in columns}),
        within=frozenset(each.name for each in columns if each.shares_within),
        bands=frozenset((name, tuple(cuts)) for name, cuts in options.get("bands", {}).items()),
        # It makes a table one of households, but only corrects an estimate.
        once_per=tuple(options.get("once_per", ())) if columns else (),
        multiple=tuple(options.get("multiple", ())),
    )


def _named_municipalities(connection: sa.Connection, estimation_id: int) -> tuple[str, ...]:
    is_whole = sa.select(estimations.c.is_whole).filter_by(estimation_id=estimation_id)
    if connection.scalar(is_whole):
        return ()
    # A population may name one that has no rates. The samples may include a neighbour's, but the
    # first estimations stored nothing else.
    for table in (populations, response_rates, estimation_samples):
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


def years_of(connection: sa.Connection, estimation: Record) -> list[int]:
    """The survey years of its figures, without those that a change is only measured from."""
    number = estimation["estimation_id"]
    if options_of(estimation).get("since"):  # The samples are of both spans, and the rates are not.
        query = sa.select(response_rates.c.year).filter_by(estimation_id=number)
    else:
        own = estimation_samples.c.estimation_id == number
        query = sa.select(runs.c.year).join_from(estimation_samples, runs).where(own)
    return sorted(connection.scalars(query.distinct()))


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


def populations_of(
    connection: sa.Connection, estimation_id: int, municipality: str | None
) -> list[Record]:
    """In the order of their codes, each with its `cv`."""
    row = populations.c
    query = sa.select(populations, _POPULATION_CV).where(row.estimation_id == estimation_id)
    if municipality is not None:
        query = query.where(row.municipality == municipality)
    return records(connection, query.order_by(row.municipality))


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


class Figure(NamedTuple):
    estimate: float | None
    standard_error: float | None
    cv: float | None
    change: float | None = None
    change_standard_error: float | None = None


def municipal_figures(
    connection: sa.Connection, estimation: Record
) -> dict[tuple[Any, ...], dict[str, Figure]]:
    """Under each measure, as a `Question` has it, its figure for each whole municipality."""
    number = estimation["estimation_id"]
    if estimation["kind"] == "population":
        query = sa.select(*populations.c["municipality", "population", "standard_error"])
        rows = connection.execute(query.add_columns(_POPULATION_CV).filter_by(estimation_id=number))
        return {("", "population"): {code: Figure(*cells) for code, *cells in rows}}
    is_table = estimation["kind"] == "table"
    of_kind = _municipal_counts(connection, number) if is_table else _municipal_estimates(number)
    found: dict[tuple[Any, ...], dict[str, Figure]] = {}
    width = len(Figure._fields)
    for code, *cells in () if of_kind is None else connection.execute(of_kind):
        measure = tuple(cells[width:]) or ("rows", "count")
        found.setdefault(measure, {})[code] = Figure(*cells[:width])
    return found


def _municipal_estimates(estimation_id: int) -> sa.Select[*tuple[Any, ...]]:
    row = estimates.c
    placed = (row.estimation_id == estimation_id, row.municipality.is_not(None))
    # The column may go by the register's own name, and a district by its municipality's code.
    of_districts = sa.select(row.domain_column).where(
        *placed, row.domain.is_distinct_from(row.municipality)
    )
    query = sa.select(row.municipality, *row[Figure._fields], *_MEASURE)
    whole = row.domain_column.not_in(of_districts.correlate(None))
    return query.where(*placed, whole).order_by(row.line)


def _municipal_counts(
    connection: sa.Connection, estimation_id: int
) -> sa.Select[*tuple[Any, ...]] | None:
    """The margins that add up every column but the municipality. None if it is not a column."""
    pairs = list(zip(CATEGORY_COLUMNS, columns_of(connection, estimation_id), strict=False))
    code = next((name for name, column in pairs if column.is_municipality), None)
    if code is None:
        return None
    cell = table_cells.c
    others = [cell[name].is_(None) for name, _ in pairs if name != code]
    query = sa.select(*cell[code, "count", "standard_error", "cv"])
    return query.where(cell.estimation_id == estimation_id, cell[code].is_not(None), *others)


def cells_by_reliability(connection: sa.Connection, estimation_id: int) -> dict[str, int]:
    flag = table_cells.c.reliability
    query = sa.select(flag, sa.func.count()).filter_by(estimation_id=estimation_id, is_margin=False)
    return {row[0]: row[1] for row in connection.execute(query.group_by(flag).order_by(flag))}


def rates_of(
    connection: sa.Connection, estimation_id: int, municipality: str | None
) -> list[Record]:
    rates = response_rates.c
    query = sa.select(response_rates).where(rates.estimation_id == estimation_id)
    if municipality is not None:
        query = query.where(rates.municipality == municipality)
    return records(connection, query.order_by(rates.municipality, rates.year))


def spreads_of(connection: sa.Connection, estimation_id: int) -> dict[str | None, Record]:
    """The spread of the weights in each municipality, and under None that of the whole."""
    query = sa.select(weight_spreads).filter_by(estimation_id=estimation_id)
    return {row["municipality"]: row for row in records(connection, query)}


def _excerpt(connection: sa.Connection, query: sa.Select[*tuple[Any, ...]], limit: int) -> Excerpt:
    counting = sa.select(sa.func.count()).select_from(query.order_by(None).subquery())
    return Excerpt(records(connection, query.limit(limit)), connection.scalar(counting) or 0)
