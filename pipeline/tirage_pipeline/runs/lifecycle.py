"""A run's life: opened as pending, filled batch by batch, then published in one transaction.

No view shows a pending run. It keeps its seed and its finished batches, so that the same command
goes on from where a killed one stopped. Opening and publishing hold RUNS_LOCK.

Each run records where its seed came from. A change of seed is never washed out, not even by a
withdrawal.
"""

from tirage_pipeline.execution.cancellation import will_store
from tirage_pipeline.runs.plan import RunPlan
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.log import append_event
from tirage_pipeline.store.provenance import Author
from tirage_pipeline.store.runs import (
    Run,
    abandon_run,
    complete_run,
    find_runs,
    insert_run,
    insert_supersessions,
    point_samples,
    run_row,
)
from tirage_pipeline.store.year_sample import YearSample, result_hashes
from tirage_schemas.errors import TirageError
from tirage_schemas.findings import SAME_COMMAND
from tirage_schemas.words import listing
from tirage_sql.hashing import combine_hashes


def begin_run(connection: Connection, plan: RunPlan) -> Run:
    """The pending run of this plan: one that was begun before, else a new one."""
    basis = plan.basis
    identity: dict[str, int | str] = {
        "state": "pending",
        "year": basis.year,
        "request_hash": plan.request_hash,
        "seed": plan.seed,
        "history_mark": basis.history_mark,
        "method_version": basis.method_version,
    }
    begun = find_runs(connection, **identity)
    if begun:
        return begun[0]
    first_seed, seed_changed = planned_lineage(connection, plan)
    row = {
        "kind": plan.kind,
        "rotation_group": basis.rotation_group,
        "frame_id": basis.frame_id,
        "design": basis.design.stored(),
        "design_hash": basis.design.sampling_hash(),
        "first_seed": first_seed,
        "seed_changed": seed_changed,
        "parent_run_id": None if plan.parent is None else plan.parent.run_id,
        "reason": plan.reason,
        "scope": plan.scope,
        "accepted_changes": plan.drift,
        "notes": [note.message for note in plan.notes],
        "concerns": [[each.kind, each.message, each.municipalities] for each in plan.concerns],
    }
    return run_row(connection, insert_run(connection, identity | row, plan.request.author))


def publish(
    connection: Connection, run: Run, author: Author, overridden_approval: int | None = None
) -> None:
    """Make a filled run visible, and log it."""
    hashes = result_hashes(connection, run.run_id)
    missing = set(run.drawn) - hashes.keys()
    if missing:
        raise TirageError(
            f"The draw lacks {listing(sorted(missing))}. Run " + SAME_COMMAND + " again."
        )
    _abandon_rivals(connection, run)
    _make_current(connection, run)
    complete_run(connection, run.run_id, combine_hashes(hashes), author)
    append_event(connection, run.kind, run_id=run.run_id, overridden=overridden_approval)
    will_store(connection, f"run {run.run_id}")


def _abandon_rivals(connection: Connection, run: Run) -> None:
    """A pending run was checked against samples that are about to change."""
    for rival in find_runs(connection, year=run.year, state="pending"):
        if rival.run_id != run.run_id and (rival.kind == "draw" or rival.touched & run.touched):
            abandon_run(connection, rival.run_id)


def _make_current(connection: Connection, run: Run) -> None:
    before = YearSample.read(connection, run.year, run.touched)
    if run.kind == "amendment":
        new_codes = [municipality for municipality in run.drawn if municipality not in before]
        point_samples(connection, run.year, dict.fromkeys(new_codes, run.run_id))
        return
    replaced = [(old.run_id, code) for code, sample in before.items() for old in sample.runs]
    insert_supersessions(connection, run.run_id, replaced)
    holders = dict.fromkeys(run.dropped) | dict.fromkeys(run.drawn, run.run_id)
    point_samples(connection, run.year, holders)


def _lineage(predecessor: Run | None, seed: int) -> tuple[int, bool]:
    """The year's first seed, and whether the seed has changed on the way to a run with `seed`."""
    if predecessor is None:
        return seed, False
    return predecessor.first_seed, predecessor.seed_changed or predecessor.seed != seed


def planned_lineage(connection: Connection, plan: RunPlan) -> tuple[int, bool]:
    return _lineage(plan.parent or last_withdrawn_draw(connection, plan.basis.year), plan.seed)


def last_withdrawn_draw(connection: Connection, year: int, before: int | None = None) -> Run | None:
    """The draw that a new draw of the year follows, or that run `before` followed."""
    draws = find_runs(connection, year=year, kind="draw", state="complete")
    withdrawn = [run for run in draws if run.withdrawal and (before is None or run.run_id < before)]
    return withdrawn[-1] if withdrawn else None


def seed_record(connection: Connection, run: Run) -> tuple[int, bool]:
    """What a stored run's `first_seed` and `seed_changed` must be."""
    if run.parent_run_id is not None:
        return _lineage(run_row(connection, run.parent_run_id), run.seed)
    return _lineage(last_withdrawn_draw(connection, run.year, run.run_id), run.seed)
