"""A run's life: opened as pending, filled batch by batch, then published in one transaction.

No view shows a pending run. It keeps its seed and its finished batches, so that the same command
goes on from where a killed one stopped. Opening and publishing hold RUNS_LOCK.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import pyarrow as pa
import sqlalchemy as sa
from sqlalchemy.dialects import postgresql, sqlite

from tirage_pipeline.runs.results import draw_slice
from tirage_pipeline.runs.slices import DrawBasis, read_slices
from tirage_pipeline.store import run_tables
from tirage_pipeline.store.bulk import cut_batches, write_rows
from tirage_pipeline.store.database import Connection, Store
from tirage_pipeline.store.frames import group_sizes
from tirage_pipeline.store.hashing import combine_hashes
from tirage_pipeline.store.provenance import Author, now
from tirage_pipeline.store.records import next_number
from tirage_pipeline.store.run_tables import current_samples, run_municipalities, runs, units
from tirage_pipeline.store.runs import Run, find_runs, history_mark, run_row
from tirage_sampling.census import METHOD_VERSION
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError, TirageError
from tirage_schemas.words import listing

RUNS_LOCK = "runs"


class Plan(NamedTuple):
    """A run that has passed every check."""

    year: int
    rotation_group: int
    frame_id: int
    design: Design
    seed: int
    request_hash: str
    drawn: list[str]
    notes: list[str]
    accepted_changes: dict[str, str]
    """What the operator accepted, by municipality."""
    withdrawn: Sequence[str] = ()
    parent: Run | None = None
    reason: str | None = None


def open_run(connection: Connection, plan: Plan, author: Author) -> int:
    """The pending run of this plan: one that was begun before, else a new one."""
    identity = {
        "state": "pending",
        "year": plan.year,
        "request_hash": plan.request_hash,
        "seed": plan.seed,
        "history_mark": history_mark(connection, plan.year),
        "method_version": METHOD_VERSION,
    }
    if begun := connection.scalar(sa.select(runs.c.run_id).filter_by(**identity)):
        return begun
    run_id, parent = next_number(connection, runs.c.run_id), plan.parent
    row = {
        "run_id": run_id,
        "rotation_group": plan.rotation_group,
        "frame_id": plan.frame_id,
        "design": plan.design.model_dump(),
        "design_hash": plan.design.sampling_hash(),
        "first_seed": parent.first_seed if parent else plan.seed,
        "seed_changed": bool(parent and (parent.seed_changed or parent.seed != plan.seed)),
        "parent_run_id": parent and parent.run_id,
        "reason": plan.reason,
        "scope": {"drawn": plan.drawn, "withdrawn": list(plan.withdrawn)},
        "accepted_changes": plan.accepted_changes,
        "notes": plan.notes,
        "started_at": now(),
    }
    connection.execute(runs.insert(), identity | row | author.columns())
    return run_id


def basis_of(run: Run) -> DrawBasis:
    return DrawBasis(run.frame_id, run.design, run.year, run.rotation_group, run.history_mark)


def missing_batches(connection: Connection, run_id: int, rows: int) -> list[list[str]]:
    run = run_row(connection, run_id)
    sizes = group_sizes(connection, run.frame_id, run.rotation_group)
    missing = set(run.drawn) - _result_hashes(connection, run_id).keys()
    return cut_batches({code: sizes[code] for code in missing}, rows)


def _result_hashes(connection: Connection, run_id: int) -> dict[str, str]:
    query = sa.select(*run_municipalities.c["municipality", "result_hash"]).filter_by(run_id=run_id)
    return {row[0]: row[1] for row in connection.execute(query)}


def fill_batch(store: Store, run_id: int, municipalities: Sequence[str]) -> None:
    """Draw and store some municipalities. Doing it twice, even at once, stores them once."""
    with store.read() as connection:
        run = run_row(connection, run_id)
        if run.state != "pending":
            return
        survey = basis_of(run)
        slices = read_slices(connection, survey, municipalities)
    results = {part.municipality: draw_slice(part, survey, run.seed) for part in slices}
    with store.write() as connection:
        state = sa.select(runs.c.state).filter_by(run_id=run_id).with_for_update(read=True)
        if connection.scalar(state) != "pending":
            return
        claim: Any = (sqlite if store.is_sqlite else postgresql).insert(run_municipalities)
        claimed = connection.scalars(
            claim.on_conflict_do_nothing().returning(run_municipalities.c.municipality),
            [result.municipality | {"run_id": run_id} for result in results.values()],
        )
        ours = [results[code] for code in sorted(claimed)]
        if strata := [row for result in ours for row in result.strata]:
            connection.execute(run_tables.strata.insert().values(run_id=run_id), strata)
            rows = pa.concat_tables(result.units for result in ours).combine_chunks()
            write_rows(connection, units, rows, run_id=run_id)


def publish(store: Store, run_id: int, author: Author) -> bool:
    """Make a filled run visible. False when a rival run was published first."""
    store.refresh_statistics(units, run_municipalities, run_tables.strata, runs)
    with store.write(lock=RUNS_LOCK) as connection:
        run = run_row(connection, run_id)
        if run.state != "pending":
            return run.state == "complete"
        hashes = _result_hashes(connection, run_id)
        if missing := set(run.drawn) - hashes.keys():
            raise TirageError(f"The draw lacks {listing(sorted(missing))}. Run the command again.")
        _abandon_rivals(connection, run)
        _make_current(connection, run)
        _refuse_shared_addresses(connection, run)
        completion = {
            "state": "complete",
            "publication": next_number(connection, runs.c.publication),
            "result_hash": combine_hashes(hashes),
            "completed_at": now(),
        }
        connection.execute(runs.update().filter_by(run_id=run_id), completion | author.columns())
    return True


def _scope(run: Run) -> set[str]:
    return {*run.drawn, *run.dropped}


def _abandon_rivals(connection: Connection, run: Run) -> None:
    """A pending run was checked against samples that are about to change."""
    for rival in find_runs(connection, year=run.year, state="pending"):
        if rival.run_id == run.run_id:
            continue
        if rival.parent_run_id is None or _scope(rival) & _scope(run):
            abandon = runs.update().filter_by(run_id=rival.run_id)
            connection.execute(abandon, {"state": "abandoned"})
            for table in (units, run_tables.strata, run_municipalities):
                connection.execute(table.delete().filter_by(run_id=rival.run_id))


def _make_current(connection: Connection, run: Run) -> None:
    of_year = current_samples.c.year == run.year
    scope = _scope(run)
    replaced = [
        {"superseded_run_id": row.run_id, "municipality": row.municipality}
        for row in connection.execute(sa.select(current_samples).where(of_year))
        if row.run_id == run.parent_run_id and row.municipality in scope
    ]
    if replaced:
        connection.execute(run_tables.supersessions.insert().values(run_id=run.run_id), replaced)
        same_town = current_samples.c.municipality == sa.bindparam("municipality")
        connection.execute(current_samples.delete().where(of_year, same_town), replaced)
    if drawn := [{"municipality": code} for code in run.drawn]:
        insert = current_samples.insert().values(year=run.year, run_id=run.run_id)
        connection.execute(insert, drawn)


def _refuse_shared_addresses(connection: Connection, run: Run) -> None:
    """An address that a corrected frame moves to another municipality must not get two chances."""
    if run.parent_run_id is None:
        return
    ours = units.alias()
    query = sa.select(*units.c["address_id", "municipality"]).where(
        current_samples.c.year == run.year,
        runs.c.run_id == current_samples.c.run_id,
        runs.c.frame_id != run.frame_id,
        units.c.run_id == current_samples.c.run_id,
        units.c.municipality == current_samples.c.municipality,
        units.c.address_id.in_(sa.select(ours.c.address_id).filter_by(run_id=run.run_id)),
    )
    if shared := sorted(tuple(row) for row in connection.execute(query)):
        raise InputError(
            f"Frame {run.frame_id} moves addresses out of municipalities that this rerun leaves "
            "as they are, so they would be in two current draws: "
            f"{listing((f'{address} of {code}' for address, code in shared), 5)}.\n"
            f"Name {listing(sorted({code for _, code in shared}))} with --municipality as well."
        )
