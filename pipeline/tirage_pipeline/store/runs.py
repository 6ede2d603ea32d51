"""Runs: draws, reruns and amendments, with their totals, and the rows that make one current.

A run is inserted as pending, and then completed or abandoned. Once it is complete none of its rows
changes: a withdrawal is a row of its own, and only `current_samples` is rewritten. A run's
addresses are in `units`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import sqlalchemy as sa

from tirage_pipeline.store.database import Store, refresh_statistics
from tirage_pipeline.store.provenance import Author, now
from tirage_pipeline.store.records import (
    Record,
    Rows,
    is_id,
    next_number,
    records,
    rows_of_municipalities,
    view,
)
from tirage_pipeline.store.schema import (
    amended_addresses,
    amendments,
    current_samples,
    run_municipalities,
    run_withdrawals,
    runs,
    stands,
    strata,
    supersessions,
    units,
)
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding

RUNS_LOCK = "runs"
"""Held by whoever plans, publishes, approves or withdraws a run."""

# With fewer rows than this, even the worst plan of a view is quick.
_MANY_ROWS = 200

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
        return [Finding.stored(*fields) for fields in self.stored_concerns]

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


def counted_in_other_years(connection: sa.Connection, year: int) -> set[str]:
    """The counted municipalities that no run of the year, even a withdrawn one, gave a line."""
    table = run_municipalities
    has_list = sa.case(((table.c.rate_limit == "counted") & (table.c.addresses == 0), 0), else_=1)
    of_year = sa.select(runs.c.run_id).filter_by(year=year, state="complete")
    query = sa.select(table.c.municipality).where(table.c.run_id.in_(of_year))
    return set(
        connection.scalars(query.group_by(table.c.municipality).having(sa.func.max(has_list) == 0))
    )


def current_runs(connection: sa.Connection, year: int) -> dict[str, int]:
    """What the views take for each municipality's draw or rerun, for `verify` to check."""
    table = current_samples
    query = sa.select(table.c.municipality, table.c.run_id).where(table.c.year == year)
    return dict(sorted((row[0], row[1]) for row in connection.execute(query)))


def survey_years(connection: sa.Connection) -> list[int]:
    """The years whose draw stands."""
    query = sa.select(runs.c.year).where(runs.c.kind == "draw", stands(runs.c.run_id))
    return sorted(connection.scalars(query))


def postponed_years(connection: sa.Connection) -> set[int]:
    """The years that were drawn, and that a design has skipped since."""
    return set(connection.scalars(view("v_postponed_years")))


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


def stratum_totals(connection: sa.Connection, run_id: int, municipalities: Sequence[str]) -> Rows:
    """address_type, addresses, dwellings, sample_size and selected_dwellings."""
    query = sa.select(strata).where(strata.c.run_id == run_id)
    return rows_of_municipalities(connection, query, strata.c.municipality, municipalities)


def change_counts(
    connection: sa.Connection, run_id: int, municipality: str | None
) -> dict[str, int]:
    """How many addresses a rerun or an amendment `added` to the sample, and `removed`."""
    change: Any = sa.column("change")
    query = view("v_run_changes", run_id=run_id, municipality=municipality)
    counts = connection.execute(query.with_only_columns(change, sa.func.count()).group_by(change))
    return {"added": 0, "removed": 0} | {row[0]: row[1] for row in counts}


def run_rates(
    connection: sa.Connection, run_id: int, municipalities: Sequence[str]
) -> dict[str, float | None]:
    table = run_municipalities
    query = sa.select(table.c.municipality, table.c.rate).filter_by(run_id=run_id)
    rows = rows_of_municipalities(connection, query, table.c.municipality, municipalities)
    return {row.municipality: row.rate for row in rows}


def years_with_samples(connection: sa.Connection) -> set[Any]:
    """The years that a run or a current sample names."""
    return set(connection.scalars(sa.select(runs.c.year).union(sa.select(current_samples.c.year))))


def insert_run(connection: sa.Connection, row: Record, author: Author) -> int:
    """Add a pending run, under the lock of the runs. Returns its id."""
    run_id = next_number(connection, runs.c.run_id)
    begun = {"run_id": run_id, "state": "pending", "started_at": now()}
    connection.execute(runs.insert(), row | begun | author.columns())
    return run_id


def hold_if_pending(connection: sa.Connection, run_id: int) -> bool:
    """Whether the run is pending. If so, it stays so until the transaction ends."""
    state = sa.select(runs.c.state).filter_by(run_id=run_id).with_for_update(read=True)
    return connection.scalar(state) == "pending"


def refresh_run_statistics(store: Store) -> None:
    store.refresh_statistics(units, run_municipalities, strata, runs)


def complete_run(connection: sa.Connection, run_id: int, result_hash: str, author: Author) -> None:
    completion = {
        "state": "complete",
        "publication": _next_publication(connection),
        "result_hash": result_hash,
        "completed_at": now(),
    }
    connection.execute(runs.update().filter_by(run_id=run_id), completion | author.columns())


def abandon_run(connection: sa.Connection, run_id: int) -> None:
    """Give up a pending run. Its row stays, with its seed."""
    connection.execute(runs.update().filter_by(run_id=run_id), {"state": "abandoned"})
    for table in (units, strata, run_municipalities):
        connection.execute(table.delete().filter_by(run_id=run_id))


def point_samples(connection: sa.Connection, year: int, holders: Mapping[str, int | None]) -> None:
    """Make each municipality's current sample that of a run; for None, leave it without one."""
    if not holders:
        return
    forget = current_samples.delete().where(
        current_samples.c.year == year,
        current_samples.c.municipality == sa.bindparam("municipality"),
    )
    connection.execute(forget, [{"municipality": municipality} for municipality in holders])
    rows = [
        {"municipality": municipality, "run_id": run_id}
        for municipality, run_id in holders.items()
        if run_id is not None
    ]
    _insert_rows(connection, current_samples, rows, year=year)


def insert_supersessions(
    connection: sa.Connection, run_id: int, replaced: Sequence[tuple[int, str]]
) -> None:
    """`replaced` holds pairs of a run and a municipality."""
    rows = [{"superseded_run_id": old, "municipality": place} for old, place in replaced]
    _insert_rows(connection, supersessions, rows, run_id=run_id)


def insert_amendment(
    connection: sa.Connection,
    run_id: int,
    bases: Mapping[str, int],
    amended: Sequence[NamedTuple],
) -> None:
    rows = [{"municipality": place, "base_run_id": base} for place, base in bases.items()]
    _insert_rows(connection, amendments, rows, run_id=run_id)
    _insert_rows(connection, amended_addresses, [row._asdict() for row in amended], run_id=run_id)


def _insert_rows(
    connection: sa.Connection, table: sa.Table, rows: Sequence[Record], **shared: int
) -> None:
    if rows:
        connection.execute(table.insert().values(shared), rows)
    if len(rows) >= _MANY_ROWS:
        refresh_statistics(connection, table)


def insert_withdrawal(connection: sa.Connection, run_id: int, reason: str, author: Author) -> None:
    row = {
        "run_id": run_id,
        "reason": reason,
        "operator": author.name,
        "withdrawn_at": now(),
        "publication": _next_publication(connection),
    }
    connection.execute(run_withdrawals.insert(), row)


def last_publication(connection: sa.Connection) -> int:
    """The `as_of` that shows the store as it stands."""
    return _next_publication(connection) - 1


def _next_publication(connection: sa.Connection) -> int:
    return max(next_number(connection, table.c.publication) for table in (runs, run_withdrawals))
