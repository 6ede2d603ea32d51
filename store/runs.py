"""What the store says of its runs."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from schemas.errors import InputError
from store.records import Record, is_id, records, view
from store.tables import (
    current_samples,
    frame_municipalities,
    run_municipalities,
    runs,
    supersessions,
)

_DETAILS = ("design", "scope", "history_mark", "accepted_changes", "notes", "versions")


def list_runs(connection: sa.Connection, year: int | None = None) -> list[Record]:
    return records(connection, view("v_runs", year=year).order_by(sa.column("run_id")))


def get_run(connection: sa.Connection, run_id: int) -> Record:
    """A complete run: its row of v_runs, with its design, notes and package versions."""
    if not (found := is_id(run_id) and records(connection, view("v_runs", run_id=int(run_id)))):
        raise InputError(f"There is no run {run_id}. `tirage runs` lists them.")
    row = run_row(connection, int(run_id))
    return found[0] | {name: row[name] for name in _DETAILS}


def run_row(connection: sa.Connection, run_id: int) -> Record:
    """A run's own row, whatever its state."""
    return records(connection, sa.select(runs).where(runs.c.run_id == run_id))[0]


def municipality_results(connection: sa.Connection, run_id: int) -> list[Record]:
    """A run's figures for each municipality, with the run that superseded it there, if any."""
    table, later = run_municipalities, supersessions
    replaced = (later.c.superseded_run_id == table.c.run_id) & (
        later.c.municipality == table.c.municipality
    )
    query = (
        sa.select(table, later.c.run_id.label("superseded_by"))
        .select_from(table.outerjoin(later, replaced))
        .where(table.c.run_id == run_id)
        .order_by(table.c.municipality)
    )
    return records(connection, query)


def current_runs(connection: sa.Connection, year: int) -> dict[str, int]:
    """The run that holds each municipality's current sample of a year."""
    table = current_samples
    query = sa.select(table.c.municipality, table.c.run_id).where(table.c.year == year)
    return dict(sorted((row[0], row[1]) for row in connection.execute(query)))


def last_survey_year(connection: sa.Connection, before: int) -> int | None:
    year = current_samples.c.year
    return connection.scalar(sa.select(sa.func.max(year)).where(year < before))


def surveyed_dwellings(connection: sa.Connection, year: int) -> dict[str, int]:
    """Each municipality's dwellings, in the frame that its current sample of `year` came from."""
    parts = frame_municipalities
    query = sa.select(parts.c.municipality, parts.c.dwellings).where(
        current_samples.c.year == year,
        runs.c.run_id == current_samples.c.run_id,
        parts.c.frame_id == runs.c.frame_id,
        parts.c.municipality == current_samples.c.municipality,
    )
    return {row[0]: row[1] for row in connection.execute(query)}


def history_mark(connection: sa.Connection, year: int) -> int:
    """The latest publication among the years before `year`."""
    query = sa.select(sa.func.max(runs.c.publication)).where(runs.c.year < year)
    return connection.scalar(query) or 0


def sample_changes(connection: sa.Connection, run_id: int, limit: int | None = None) -> Record:
    """The addresses that a rerun `added` and `removed`, up to `limit` of each, and their counts."""
    columns: Sequence[Any] = [sa.column(name) for name in ("municipality", "address_id", "change")]
    query = view("v_run_changes", run_id=run_id).with_only_columns(*columns)
    rows = sorted(tuple(row) for row in connection.execute(query))
    changes: Record = {}
    for change in ("added", "removed"):
        found = [row for row in rows if row[2] == change]
        changes[f"{change}_count"] = len(found)
        changes[change] = [{"municipality": row[0], "address_id": row[1]} for row in found[:limit]]
    return changes
