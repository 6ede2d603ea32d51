"""What the store says of its runs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import sqlalchemy as sa

from tirage_pipeline.store.frame_tables import frame_municipalities
from tirage_pipeline.store.records import Record, is_id, records, view
from tirage_pipeline.store.run_tables import (
    current_samples,
    run_municipalities,
    runs,
    supersessions,
)
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError


@dataclass(frozen=True)
class Run:
    """A draw or a rerun: its row of the table `runs`."""

    run_id: int
    state: Literal["pending", "complete", "abandoned"]
    year: int
    rotation_group: int
    frame_id: int
    stored_design: dict[str, Any]
    design_hash: str
    seed: int
    first_seed: int
    seed_changed: bool
    method_version: int
    parent_run_id: int | None
    reason: str | None
    scope: dict[str, list[str]]
    request_hash: str
    history_mark: int
    publication: int | None
    result_hash: str | None
    accepted_changes: dict[str, str]
    notes: list[str]
    versions: dict[str, str]
    operator: str
    started_at: str
    completed_at: str | None
    flow_run_id: str | None

    @cached_property
    def design(self) -> Design:
        """Validated on first use, so that `verify` can still describe a run that was edited."""
        return Design.model_validate(self.stored_design)

    @property
    def drawn(self) -> list[str]:
        """The municipalities that it drew."""
        return self.scope["drawn"]

    @property
    def dropped(self) -> list[str]:
        """The municipalities whose sample it ended without drawing another, as after a merger."""
        return self.scope["withdrawn"]


def find_runs(connection: sa.Connection, **equal: int | str) -> list[Run]:
    """The runs with these values, whatever their state, oldest first."""
    rows = records(connection, sa.select(runs).filter_by(**equal).order_by(runs.c.run_id))
    return [Run(stored_design=row.pop("design"), **row) for row in rows]


def run_row(connection: sa.Connection, run_id: int) -> Run:
    """A run that is known to exist, whatever its state."""
    return find_runs(connection, run_id=run_id)[0]


def get_run(connection: sa.Connection, run_id: int) -> Run:
    """The complete run that a user named."""
    found = find_runs(connection, run_id=int(run_id), state="complete") if is_id(run_id) else []
    if not found:
        raise InputError(f"There is no run {run_id}. `tirage runs` lists them.")
    return found[0]


def list_runs(connection: sa.Connection, year: int | None = None) -> list[Record]:
    return records(connection, view("v_runs", year=year).order_by(sa.column("run_id")))


def run_document(connection: sa.Connection, run_id: int) -> Record:
    """A complete run's row of v_runs, with its design, notes and package versions."""
    run = get_run(connection, run_id)
    (row,) = records(connection, view("v_runs", run_id=run.run_id))
    return row | {
        "design": run.stored_design,
        "scope": run.scope,
        "history_mark": run.history_mark,
        "accepted_changes": run.accepted_changes,
        "notes": run.notes,
        "versions": run.versions,
    }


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
