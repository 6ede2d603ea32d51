"""The amend job: apply a corrected frame to a year without redrawing it, in one transaction."""

from collections.abc import Iterable
from typing import Literal, TypedDict, Unpack, overload

from tirage_pipeline.execution.cancellation import cancellable
from tirage_pipeline.execution.progress import report_step
from tirage_pipeline.execution.runner import Runner
from tirage_pipeline.jobs.previewing import preview_amendment_plan
from tirage_pipeline.runs import lifecycle, selection
from tirage_pipeline.runs.amendment_plan import (
    AmendmentPlan,
    AmendRequest,
    plan_amendment,
    samples_to_amend,
)
from tirage_pipeline.runs.documents import DrawDocument, PreviewDocument
from tirage_pipeline.runs.summary import job_summary
from tirage_pipeline.store.database import Store, StoreLike
from tirage_pipeline.store.runs import (
    RUNS_LOCK,
    insert_amendment,
)
from tirage_pipeline.store.units import insert_results
from tirage_schemas.words import counted


class AmendOptions(TypedDict, total=False):
    db: StoreLike
    accept_changes: bool


@overload
def amend(
    year: int,
    frame_id: int,
    reason: str,
    municipalities: Iterable[str] | None = None,
    *,
    dry_run: Literal[False] = False,
    **options: Unpack[AmendOptions],
) -> DrawDocument: ...


@overload
def amend(
    year: int,
    frame_id: int,
    reason: str,
    municipalities: Iterable[str] | None = None,
    *,
    dry_run: Literal[True],
    **options: Unpack[AmendOptions],
) -> PreviewDocument: ...


@overload
def amend(
    year: int,
    frame_id: int,
    reason: str,
    municipalities: Iterable[str] | None = None,
    *,
    dry_run: bool,
    **options: Unpack[AmendOptions],
) -> DrawDocument | PreviewDocument: ...


@cancellable()
def amend(
    year: int,
    frame_id: int,
    reason: str,
    municipalities: Iterable[str] | None = None,
    *,
    db: StoreLike = None,
    dry_run: bool = False,
    accept_changes: bool = False,
) -> DrawDocument | PreviewDocument:
    """Apply a corrected frame to a year's sample, without redrawing it.

    Sampled addresses that still exist stay, with their probability. Those that are gone are struck,
    and additions are drawn as strata of their own. `export_sample` writes the lines that change.

    Args:
        year: The survey year.
        frame_id: The corrected frame. It may hold only the municipalities that changed.
        reason: Why. It goes into the record.
        municipalities: Their codes. By default, all that the frame and the year's sample share.
        db: The store. By default TIRAGE_DB, else tirage.db.
        dry_run: Count the lines to add and to strike, and write nothing.
        accept_changes: Amend although municipalities changed greatly, or a strict check objects.

    Returns:
        What `tirage amend --json` prints, with the lines under `changes`. Where the sample already
        agrees with the frame, nothing is stored, and it is a preview's with a `run_id` of None.
    """
    return run_amendment(AmendRequest.of(locals()), Runner())


def run_amendment(request: AmendRequest, runner: Runner) -> DrawDocument | PreviewDocument:
    if request.dry_run:
        return runner.call(preview_amendment, request)
    plan, run_id = runner.call(amend_sample, request)
    return runner.call(summarise_amendment, plan, run_id)


def check_year(db: str, year: int) -> None:
    """For a flow that imports the corrected register first: a mistyped year leaves no import."""
    with Store(db, preview=True) as store, store.read() as connection:
        samples_to_amend(connection, year)


def preview_amendment(request: AmendRequest) -> PreviewDocument:
    with Store(request.db, preview=True) as store, store.read() as connection:
        return preview_amendment_plan(connection, plan_amendment(connection, request))


def amend_sample(request: AmendRequest) -> tuple[AmendmentPlan, int | None]:
    """Compare the year with the frame, draw the additions, and publish them as a run, if any."""
    with Store(request.db) as store, store.write(lock=RUNS_LOCK) as connection:
        plan = plan_amendment(connection, request)
        plan.enforce()
        if not plan.drawn:
            done = plan.done.run_id if plan.done else None
            report_step(f"Run {done} has done this before." if done else "Nothing to amend.")
            return plan, done
        selection.check(plan.amendment.additions)
        run = lifecycle.begin_run(connection, plan)
        run_id = run.run_id
        insert_results(connection, run_id, *plan.amendment.additions)
        insert_amendment(connection, run_id, plan.bases, plan.amendment.amended)
        lifecycle.publish(connection, run, request.author)
    changes = plan.changes
    report_step(
        f"Published run {run_id}, which amends "
        f"{counted(len(plan.drawn), 'municipality', 'municipalities')}: "
        f"{counted(changes['added_count'], 'line')} to add, {changes['removed_count']:,} to strike."
    )
    return plan, run_id


def summarise_amendment(plan: AmendmentPlan, run_id: int | None) -> DrawDocument | PreviewDocument:
    with Store(plan.request.db) as store, store.read() as connection:
        if run_id is None:
            return preview_amendment_plan(connection, plan)
        return job_summary(connection, run_id, created=not plan.done)
