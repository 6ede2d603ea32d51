"""Take back a frame or a run. It stays on record, and later work goes on as if it never was."""

from collections.abc import Sequence
from typing import cast

from tirage_pipeline.cancellation import cancellable, will_store
from tirage_pipeline.execution.runner import Runner
from tirage_pipeline.frames.withdrawing import frames_resting_on, withdraw_frame
from tirage_pipeline.runs.approval_guard import guard_withdrawal
from tirage_pipeline.runs.dependence import with_dependants
from tirage_pipeline.runs.documents import SampleChanges, WithdrawalDocument
from tirage_pipeline.runs.requests import checked_reason
from tirage_pipeline.store import runs as run_writes
from tirage_pipeline.store.database import Connection, Store, StoreLike, store_url
from tirage_pipeline.store.frames import FRAMES_LOCK, get_frame
from tirage_pipeline.store.log import append_event, list_events
from tirage_pipeline.store.provenance import Author
from tirage_pipeline.store.runs import (
    RUNS_LOCK,
    Run,
    Withdrawal,
    find_runs,
    get_run,
    sample_changes,
    standing_runs,
)
from tirage_pipeline.store.year_sample import YearSample
from tirage_schemas.errors import InputError


@cancellable()
def withdraw(
    *,
    frame_id: int | None = None,
    run_id: int | None = None,
    reason: str,
    override_approval: bool = False,
    db: StoreLike = None,
) -> WithdrawalDocument:
    """Take back a frame or a run. What rests on it must be withdrawn first.

    Args:
        frame_id: The frame to withdraw.
        run_id: Or the run. To withdraw a rerun or an amendment restores the sample before it.
        reason: Why. It goes into the record.
        override_approval: Withdraw a run although its sample was approved.
        db: The store. By default TIRAGE_DB, else tirage.db.

    Returns:
        What `tirage withdraw --json` prints.
    """
    reason = checked_reason("A withdrawal", reason)
    runner = Runner()
    common = {"db": store_url(db), "reason": reason, "author": runner.author}
    if frame_id is not None and run_id is None:
        return runner.call(_take_back_frame, frame_id=int(frame_id), **common)
    if run_id is not None and frame_id is None:
        return runner.call(_take_back_run, run_id=int(run_id), override=override_approval, **common)
    raise InputError("Name one thing to withdraw: a frame with --frame, or a run with --run.")


def _take_back_frame(db: str, frame_id: int, reason: str, author: Author) -> WithdrawalDocument:
    with Store(db) as store, store.write(lock=[FRAMES_LOCK, RUNS_LOCK]) as connection:
        is_new = get_frame(connection, frame_id).status != "withdrawn"
        if is_new:
            frame_ids = frames_resting_on(connection, frame_id)
            drawn = [
                run for run in standing_runs(connection) if run.frame_id in (frame_id, *frame_ids)
            ]
            _refuse_if_needed(f"Frame {frame_id}", with_dependants(connection, drawn), frame_ids)
            for unfinished in find_runs(connection, frame_id=frame_id, state="pending"):
                run_writes.abandon_run(connection, unfinished.run_id)
            withdraw_frame(connection, frame_id, reason, author)
        events = list_events(connection, kind="withdrawal", frame_id=frame_id)
    event = next(event for event in events if event["run_id"] is None)
    return WithdrawalDocument(
        frame_id=frame_id,
        run_id=None,
        year=None,
        reason=event["reason"] or reason,
        operator=event["operator"],
        withdrawn_at=event["occurred_at"],
        created=is_new,
        restored_run_ids=[],
        changes=None,
    )


def _take_back_run(
    db: str, run_id: int, reason: str, override: bool, author: Author
) -> WithdrawalDocument:
    with Store(db) as store, store.write(lock=RUNS_LOCK) as connection:
        run = get_run(connection, run_id)
        withdrawal = run.withdrawal or _withdraw_run(connection, run, reason, override, author)
        replaced = YearSample.read(connection, run.year, run.touched, as_of=run.just_before)
        restored = {old.run_id for sample in replaced.values() for old in sample.runs}
        return WithdrawalDocument(
            frame_id=None,
            run_id=run_id,
            year=run.year,
            reason=withdrawal.reason,
            operator=withdrawal.operator,
            withdrawn_at=withdrawal.withdrawn_at,
            created=run.withdrawal is None,
            restored_run_ids=sorted(restored) if run.kind == "rerun" else [],
            changes=None if run.kind == "draw" else _reversed_changes(connection, run_id),
        )


def _withdraw_run(
    connection: Connection, run: Run, reason: str, override: bool, author: Author
) -> Withdrawal:
    dependants = with_dependants(connection, [run])[:-1]
    _refuse_if_needed(f"Run {run.run_id}", dependants, [])
    overridden = guard_withdrawal(connection, run.run_id, override)
    # A pending run of this year or a later one was planned with this run in view.
    for unfinished in find_runs(connection, state="pending"):
        if unfinished.year >= run.year:
            run_writes.abandon_run(connection, unfinished.run_id)
    run_writes.insert_withdrawal(connection, run.run_id, reason, author)
    if run.kind != "amendment":
        samples = YearSample.read(connection, run.year, run.touched)
        holders = {key: sample.base.run_id for key, sample in samples.items()}
        run_writes.point_samples(connection, run.year, dict.fromkeys(run.touched) | holders)
    append_event(
        connection,
        "withdrawal",
        run_id=run.run_id,
        reason=reason,
        operator=author.name,
        overridden=overridden,
    )
    will_store(connection, f"the withdrawal of run {run.run_id}")
    return cast(Withdrawal, get_run(connection, run.run_id).withdrawal)


def _refuse_if_needed(name: str, runs: Sequence[Run], frame_ids: Sequence[int]) -> None:
    steps = [f"run {run.run_id}, the {run.kind} of {run.year}" for run in runs]
    steps += [f"frame {frame_id}" for frame_id in frame_ids]
    if not steps:
        return
    first = f"--run {runs[0].run_id}" if runs else f"--frame {frame_ids[0]}"
    lines = [
        f"{name} was not withdrawn, because other work rests on it. Withdraw first, in this order:",
        *(f"  {step}" for step in steps),
        f"Start with: tirage withdraw {first} --reason TEXT",
    ]
    raise InputError("\n".join(lines))


def _reversed_changes(connection: Connection, run_id: int) -> SampleChanges:
    made = sample_changes(connection, run_id)
    return SampleChanges(
        added_count=made["removed_count"],
        added=made["removed"],
        removed_count=made["added_count"],
        removed=made["added"],
    )
