"""What the store says of its runs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import sqlalchemy as sa

from tirage_pipeline.store.frame_tables import frame_municipalities
from tirage_pipeline.store.records import Record, is_id, records, view
from tirage_pipeline.store.run_tables import (
    current_samples,
    run_municipalities,
    run_withdrawals,
    runs,
    stands,
    strata,
    supersessions,
)
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding

RUNS_LOCK = "runs"
"""Held by whoever plans, publishes, approves or withdraws a run."""
_LISTED_MUNICIPALITIES = 500

RunKind = Literal["draw", "rerun", "amendment"]


class Withdrawal(NamedTuple):
    reason: str
    operator: str
    withdrawn_at: str
    publication: int


@dataclass(frozen=True)
class Run:
    """A draw, a rerun or an amendment: its row of the table `runs`."""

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
    kind: RunKind
    stored_concerns: list[list[Any]]
    withdrawal: Withdrawal | None

    @cached_property
    def design(self) -> Design:
        """Validated on first use, so that `verify` can still describe a run that was edited."""
        return Design.model_validate(self.stored_design)

    @property
    def concerns(self) -> list[Finding]:
        """What the checks found when it was planned."""
        return [Finding(*fields) for fields in self.stored_concerns]

    @property
    def just_before(self) -> int:
        """The `as_of` that shows the store as it stood when this run was published."""
        return (self.publication or 0) - 1

    @property
    def drawn(self) -> list[str]:
        """The municipalities that it drew, or amended."""
        return self.scope["drawn"]

    @property
    def dropped(self) -> list[str]:
        """The municipalities whose sample it ended without drawing another, as after a merger."""
        return self.scope["withdrawn"]

    @property
    def touched(self) -> set[str]:
        """All whose sample it bears on. An amendment follows addresses into their neighbours."""
        return {*self.drawn, *self.dropped, *self.scope.get("neighbours", ())}


def find_runs(connection: sa.Connection, **equal: int | str) -> list[Run]:
    """The runs with these values, whatever their state, oldest first."""
    return _read_runs(connection, sa.select(runs).filter_by(**equal).order_by(runs.c.run_id))


def standing_runs(
    connection: sa.Connection, as_of: int | None = None, **equal: int | str
) -> list[Run]:
    """The runs that are published and not withdrawn, now or as of a publication, in that order."""
    query = sa.select(runs).filter_by(**equal).where(stands(runs.c.run_id, as_of))
    return _read_runs(connection, query.order_by(runs.c.publication))


def _read_runs(connection: sa.Connection, query: sa.Select[*tuple[Any, ...]]) -> list[Run]:
    withdrawals = {}
    for row in records(connection, sa.select(run_withdrawals)):
        run_id = row.pop("run_id")
        withdrawals[run_id] = Withdrawal(**row)
    found = []
    for row in records(connection, query):
        row["withdrawal"] = withdrawals.get(row["run_id"])
        row["stored_design"] = row.pop("design")
        row["stored_concerns"] = row.pop("concerns")
        found.append(Run(**row))
    return found


def run_row(connection: sa.Connection, run_id: int) -> Run:
    """A run that is known to exist, whatever its state."""
    return find_runs(connection, run_id=run_id)[0]


def get_run(connection: sa.Connection, run_id: int) -> Run:
    """The complete run that a user named, withdrawn or not."""
    found = find_runs(connection, run_id=int(run_id), state="complete") if is_id(run_id) else []
    if not found:
        message = f"There is no run {run_id}. `tirage runs` lists them."
        if is_id(run_id) and find_runs(connection, year=int(run_id), state="complete"):
            message += f" `report` and `export` also take a year, as --year {run_id}."
        raise InputError(message)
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
    table = run_municipalities
    superseded_by = sa.select(supersessions.c.run_id).where(
        supersessions.c.superseded_run_id == table.c.run_id,
        supersessions.c.municipality == table.c.municipality,
        stands(supersessions.c.run_id),
    )
    query = (
        sa.select(table, superseded_by.limit(1).scalar_subquery().label("superseded_by"))
        .where(table.c.run_id == run_id)
        .order_by(table.c.municipality)
    )
    return records(connection, query)


def stratum_results(connection: sa.Connection, run_id: int) -> list[Record]:
    order = sa.text("municipality, address_type")
    return records(connection, view("v_strata", run_id=run_id).order_by(order))


def small_strata(connection: sa.Connection, run_id: int, under: int) -> list[str]:
    """The municipalities with a stratum that is sampled, and by fewer than `under` addresses."""
    query = sa.select(strata.c.municipality).where(
        strata.c.run_id == run_id,
        strata.c.sample_size < under,
        strata.c.sample_size < strata.c.addresses,
    )
    return sorted(connection.scalars(query))


def current_runs(connection: sa.Connection, year: int) -> dict[str, int]:
    """The draw or rerun that holds each municipality's current sample of a year."""
    table = current_samples
    query = sa.select(table.c.municipality, table.c.run_id).where(table.c.year == year)
    return dict(sorted((row[0], row[1]) for row in connection.execute(query)))


def last_survey_year(connection: sa.Connection, before: int) -> int | None:
    year = current_samples.c.year
    return connection.scalar(sa.select(sa.func.max(year)).where(year < before))


def survey_years(connection: sa.Connection) -> list[int]:
    """The years whose draw stands."""
    query = sa.select(runs.c.year).where(runs.c.kind == "draw", stands(runs.c.run_id))
    return sorted(connection.scalars(query))


def postponed_years(connection: sa.Connection) -> set[int]:
    """The years that were drawn, and that the latest design skips."""
    return set(connection.scalars(view("v_postponed_years")))


def surveyed_dwellings(
    connection: sa.Connection, year: int, municipalities: Sequence[str] | None = None
) -> dict[str, int]:
    """Each municipality's dwellings, in the frame that its sample of `year` last followed."""
    current = sa.table(
        "v_current_runs", *map(sa.column, ("year", "municipality", "run_id", "frame_id"))
    )
    totals = frame_municipalities
    query = sa.select(totals.c.municipality, totals.c.dwellings).where(
        current.c.year == year,
        totals.c.frame_id == current.c.frame_id,
        totals.c.municipality == current.c.municipality,
    )
    query = query.order_by(current.c.run_id)
    rows = rows_of_municipalities(connection, query, current.c.municipality, municipalities)
    return {row.municipality: row.dwellings for row in rows}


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


def history_mark(connection: sa.Connection, year: int) -> int:
    """The latest publication or withdrawal among the years before `year`."""
    earlier = runs.c.year < year
    published = sa.select(sa.func.max(runs.c.publication)).where(earlier)
    withdrawn = sa.select(sa.func.max(run_withdrawals.c.publication)).where(
        earlier, run_withdrawals.c.run_id == runs.c.run_id
    )
    return max(connection.scalar(published) or 0, connection.scalar(withdrawn) or 0)


def sample_changes(connection: sa.Connection, run_id: int, limit: int | None = None) -> Record:
    """The addresses that a run `added` and `removed`, up to `limit` of each, and their counts."""
    columns: Sequence[Any] = [sa.column(name) for name in ("municipality", "address_id", "change")]
    query = view("v_run_changes", run_id=run_id).with_only_columns(*columns)
    rows = sorted(tuple(row) for row in connection.execute(query))
    changes: Record = {}
    for change in ("added", "removed"):
        found = [row for row in rows if row[2] == change]
        changes[f"{change}_count"] = len(found)
        changes[change] = [{"municipality": row[0], "address_id": row[1]} for row in found[:limit]]
    return changes
