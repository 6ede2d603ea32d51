"""Take back a frame, a run or an estimation.

It stays on record, and later work goes on as if it never was.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import cast

from tirage_pipeline.execution.cancellation import cancellable, will_store
from tirage_pipeline.execution.runner import Runner
from tirage_pipeline.plans import Plan, Request
from tirage_pipeline.runs.approval import run_approver, withdrawal_stop
from tirage_pipeline.runs.documents import SampleChanges, WithdrawalDocument
from tirage_pipeline.runs.trades import all_units, held_elsewhere
from tirage_pipeline.store.approvals import Approval
from tirage_pipeline.store.database import Connection, Store, StoreLike
from tirage_pipeline.store.estimations import (
    ESTIMATES_LOCK,
    approved_estimations,
    get_estimation,
    write_estimation_withdrawal,
)
from tirage_pipeline.store.frames import (
    FRAMES_LOCK,
    Frame,
    active_frames,
    get_frame,
    has_changes,
    municipality_totals,
    write_withdrawal,
)
from tirage_pipeline.store.log import append_event, list_events
from tirage_pipeline.store.runs import (
    RUNS_LOCK,
    Run,
    Withdrawal,
    abandon_run,
    find_runs,
    get_run,
    insert_withdrawal,
    point_samples,
    sample_changes,
    standing_runs,
)
from tirage_pipeline.store.year_sample import YearSample
from tirage_schemas.errors import InputError


@dataclass(frozen=True, kw_only=True)
class WithdrawRequest(Request):
    JOB = "A withdrawal"

    frame_id: int | None
    run_id: int | None
    estimation: int | None
    reason: str
    override_approval: bool


@cancellable()
def withdraw(
    *,
    frame_id: int | None = None,
    run_id: int | None = None,
    estimation: int | None = None,
    reason: str,
    override_approval: bool = False,
    db: StoreLike = None,
) -> WithdrawalDocument:
    """Take back a frame, a run or an estimation. Frames and runs that rest on it must go first.

    Args:
        frame_id: The frame to withdraw.
        run_id: Or the run. To withdraw a rerun or an amendment restores the sample before it.
        estimation: Or the estimation's number. The same estimate, run again, is then stored anew.
        reason: Why. It goes into the record.
        override_approval: Go on although it ends the approval of a sample or of an estimation.
        db: The store. By default TIRAGE_DB, else tirage.db.

    Returns:
        What `tirage withdraw --json` prints.
    """
    request = WithdrawRequest.of(locals())
    ways = [
        (_take_back_frame, request.frame_id),
        (_take_back_run, request.run_id),
        (_take_back_estimation, request.estimation),
    ]
    named = [(step, number) for step, number in ways if number is not None]
    if len(named) != 1:
        raise InputError(
            "Name one thing to withdraw: a frame with --frame, a run with --run, or an estimation "
            "with --estimation."
        )
    [(step, number)] = named
    return Runner().call(step, request, number)


def _take_back_estimation(request: WithdrawRequest, number: int) -> WithdrawalDocument:
    with Store(request.db) as store, store.write(lock=[ESTIMATES_LOCK, RUNS_LOCK]) as connection:
        is_new = get_estimation(connection, number)["withdrawn_at"] is None
        if is_new:
            with _on_record(connection, request, f"estimation {number}"):
                write_estimation_withdrawal(connection, number, request.reason, request.author)
        estimation = get_estimation(connection, number)
    return WithdrawalDocument(
        frame_id=None,
        run_id=None,
        estimation_id=number,
        year=None,
        reason=estimation["withdrawal_reason"],
        operator=estimation["withdrawn_by"],
        withdrawn_at=estimation["withdrawn_at"],
        created=is_new,
        restored_run_ids=[],
        changes=None,
    )


def _take_back_frame(request: WithdrawRequest, frame_id: int) -> WithdrawalDocument:
    with Store(request.db) as store, store.write(lock=[FRAMES_LOCK, RUNS_LOCK]) as connection:
        is_new = get_frame(connection, frame_id).status != "withdrawn"
        if is_new:
            frame_ids = _frames_resting_on(connection, frame_id)
            drawn = [
                run for run in standing_runs(connection) if run.frame_id in (frame_id, *frame_ids)
            ]
            _refuse_if_needed(f"Frame {frame_id}", _with_dependants(connection, drawn), frame_ids)
            for unfinished in find_runs(connection, frame_id=frame_id, state="pending"):
                abandon_run(connection, unfinished.run_id)
            with _on_record(connection, request, f"frame {frame_id}"):
                write_withdrawal(connection, frame_id, request.reason, request.author)
        events = list_events(connection, kind="withdrawal", frame_id=frame_id)
    event = next(event for event in events if event["run_id"] is None)
    return WithdrawalDocument(
        frame_id=frame_id,
        run_id=None,
        estimation_id=None,
        year=None,
        reason=event["reason"] or request.reason,
        operator=event["operator"],
        withdrawn_at=event["occurred_at"],
        created=is_new,
        restored_run_ids=[],
        changes=None,
    )


def _take_back_run(request: WithdrawRequest, run_id: int) -> WithdrawalDocument:
    with Store(request.db) as store, store.write(lock=RUNS_LOCK) as connection:
        run = get_run(connection, run_id)
        withdrawal = run.withdrawal or _withdraw_run(connection, request, run)
        replaced = YearSample.read(connection, run.year, run.touched, as_of=run.just_before)
        restored = [old.run_id for old in replaced.runs]
        return WithdrawalDocument(
            frame_id=None,
            run_id=run_id,
            estimation_id=None,
            year=run.year,
            reason=withdrawal.reason,
            operator=withdrawal.operator,
            withdrawn_at=withdrawal.withdrawn_at,
            created=run.withdrawal is None,
            restored_run_ids=restored if run.kind == "rerun" else [],
            changes=None if run.kind == "draw" else _reversed_changes(connection, run_id),
        )


def _withdraw_run(connection: Connection, request: WithdrawRequest, run: Run) -> Withdrawal:
    dependants = _with_dependants(connection, [run])[:-1]
    _refuse_if_needed(f"Run {run.run_id}", dependants, [])
    approval = run_approver(connection, run)
    # A pending run of this year or a later one was planned with this run in view.
    for unfinished in find_runs(connection, state="pending"):
        if unfinished.year >= run.year:
            abandon_run(connection, unfinished.run_id)
    before = YearSample.read(connection, run.year, run.touched).holders
    with _on_record(connection, request, f"run {run.run_id}", approval):
        insert_withdrawal(connection, run.run_id, request.reason, request.author)
        after = YearSample.read(connection, run.year, run.touched).holders
        changed = [code for code in run.touched if before.get(code) != after.get(code)]
        point_samples(connection, run.year, {code: after.get(code) for code in changed})
    return cast(Withdrawal, get_run(connection, run.run_id).withdrawal)


@contextmanager
def _on_record(
    connection: Connection, request: WithdrawRequest, name: str, approval: Approval | None = None
) -> Iterator[None]:
    """Log the withdrawal that is written within, unless it ends an approval without an override.

    `approval` is that of a run's sample. The store itself tells which approvals of estimations have
    ended, so the gate comes after the writes, and a refusal rolls them back.
    """
    before = approved_estimations(connection)
    yield
    still = {estimation["estimation_id"] for estimation in approved_estimations(connection)}
    ended = [estimation for estimation in before if estimation["estimation_id"] not in still]
    Plan(request=request, findings=withdrawal_stop(name, approval, ended)).enforce()
    of_figures = ended[0]["approval_id"] if ended else None
    append_event(
        connection,
        "withdrawal",
        frame_id=request.frame_id,
        run_id=request.run_id,
        estimation_id=request.estimation,
        reason=request.reason,
        operator=request.author.name,
        overridden=approval.approval_id if approval else of_figures,
    )
    will_store(connection, f"the withdrawal of {name}")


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


def _frames_resting_on(connection: Connection, frame_id: int) -> list[int]:
    """The later frames that may have taken groups or history from a frame, latest first.

    A frame of other municipalities does not, unless an address moved into it or into this one.
    """
    frame = get_frame(connection, frame_id)
    municipalities = set(municipality_totals(connection, frame_id))
    has_moves = _has_moves(frame)
    resting = []
    for later in active_frames(connection, after=frame_id):
        its_own = municipality_totals(connection, later.frame_id)
        if has_moves or _has_moves(later) or not municipalities.isdisjoint(its_own):
            resting.append(later.frame_id)
            municipalities.update(its_own)
            has_moves = has_moves or _has_moves(later)
    return resting[::-1]


def _has_moves(frame: Frame) -> bool:
    return frame.changes is not None and frame.changes["moved"] > 0


def _with_dependants(connection: Connection, runs: Sequence[Run]) -> list[Run]:
    """Some standing runs and all that rests on them, even through others, latest first."""
    asked = {run.run_id for run in runs}
    reaches: list[tuple[Run, set[str]]] = []
    for later in standing_runs(connection):
        rests = any(_rests_on(connection, later, run, reach) for run, reach in reaches)
        if rests or later.run_id in asked:
            reaches.append((later, later.touched | _would_share_addresses(connection, later)))
    return [run for run, _ in reversed(reaches)]


def _rests_on(connection: Connection, later: Run, run: Run, reach: set[str]) -> bool:
    """`later` was published after `run`, whose withdrawal would bear on the `reach`."""
    if later.year < run.year:
        return False
    if not reach.isdisjoint(later.touched):
        return True
    if later.year == run.year:
        return run.kind == "draw" or later.parent_run_id == run.run_id
    # A draw is compared with the whole of the last survey. And an address is no longer new in the
    # next year of its group, to whichever municipality it has moved.
    if later.kind == "draw":
        return True
    same_group = later.rotation_group == run.rotation_group
    return same_group and has_changes(connection, "moved", [run.frame_id, later.frame_id])


def _would_share_addresses(connection: Connection, run: Run) -> set[str]:
    """The municipalities that have since taken in a unit of the samples that a rerun replaced."""
    if run.kind != "rerun":
        return set()
    frame_ids = [other.frame_id for other in standing_runs(connection, year=run.year)]
    if not has_changes(connection, "moved", frame_ids):
        return set()
    replaced = YearSample.read(connection, run.year, run.touched, as_of=run.just_before)
    others = YearSample.read(connection, run.year).without(run.touched)
    redrawn = YearSample.read(connection, run.year, run.drawn, as_of=run.publication)
    let_go = all_units(connection, replaced) - all_units(connection, redrawn)
    frame_ids = sorted({old.frame_id for old in replaced.runs})
    return {
        municipality
        for frame_id in frame_ids
        for municipality in held_elsewhere(connection, others, frame_id, let_go)
    }
