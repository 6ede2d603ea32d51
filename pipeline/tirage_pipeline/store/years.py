"""The totals of each year's current sample."""

from typing import Any, NamedTuple

import sqlalchemy as sa

from tirage_pipeline.store.records import is_id, view
from tirage_pipeline.store.run_tables import current_samples, run_municipalities, runs
from tirage_schemas.errors import InputError
from tirage_schemas.words import listing


class YearTotals(NamedTuple):
    municipalities: int
    addresses: int
    dwellings: int
    sample_size: int
    selected_dwellings: int


def year_totals(
    connection: sa.Connection, year: int | None = None, municipality: str | None = None
) -> dict[int, YearTotals]:
    """The sums of v_municipality_years, for each year that has a sample."""
    sums: list[Any] = [sa.func.sum(sa.column(name)) for name in YearTotals._fields[1:]]
    query = view("v_municipality_years", year=year, municipality=municipality)
    query = query.with_only_columns(sa.column("year"), sa.func.count(), *sums)
    rows = connection.execute(query.group_by(sa.column("year")).order_by(sa.column("year")))
    return {row[0]: YearTotals(*map(int, row[1:])) for row in rows}


def require_sample(connection: sa.Connection, year: int) -> None:
    """Refuse a year that has no current sample, and say which have."""
    sampled = sorted(connection.scalars(sa.select(current_samples.c.year).distinct()))
    if year in sampled:
        return
    lines = [f"There is no sample for {year}."]
    of_year = sa.select(runs.c.run_id).filter_by(year=year, state="complete")
    if is_id(year) and connection.scalar(of_year):
        lines.append(f"It was withdrawn: `tirage runs --year {year}` lists its runs.")
    lines.append(f"Years drawn: {listing(sampled, 30)}." if sampled else "No year is drawn.")
    raise InputError(" ".join(lines))


def municipalities_stored(connection: sa.Connection, run_id: int) -> int:
    query = sa.select(sa.func.count()).where(run_municipalities.c.run_id == run_id)
    return connection.execute(query).scalar_one()


def estimation_states(connection: sa.Connection) -> dict[int, list[str]]:
    """The status of each estimation, oldest first, under the last of its years."""
    query: Any = view("v_estimations").with_only_columns(
        sa.column("last_year"), sa.column("status")
    )
    states: dict[int, list[str]] = {}
    for year, state in connection.execute(query.order_by(sa.column("estimation_id"))):
        states.setdefault(year, []).append(state)
    return states
