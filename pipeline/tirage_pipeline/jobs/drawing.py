"""The draw and rerun jobs: open a run, draw its batches, publish it.

`run_draw` and `run_rerun` are the jobs. The functions here and the flows are shells around them,
which differ in the `Runner` that calls each step, and in how the batches are spread.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, Literal, NamedTuple, TypedDict, Unpack, cast, overload

from tirage_pipeline.execution.cancellation import cancellable
from tirage_pipeline.execution.progress import report_step, with_progress
from tirage_pipeline.execution.runner import Cluster, Runner
from tirage_pipeline.execution.threads import in_threads
from tirage_pipeline.frames.plan import ImportRequest, deal_unstored
from tirage_pipeline.frames.register.result import Register
from tirage_pipeline.frames.summary import FrameDocument, frame_document
from tirage_pipeline.jobs.importing import planned_import, stored_document, valid_register
from tirage_pipeline.jobs.previewing import preview, preview_unstored
from tirage_pipeline.runs import lifecycle
from tirage_pipeline.runs.batches import Batch, BatchSteps, missing_batches
from tirage_pipeline.runs.documents import DrawDocument, PreviewDocument
from tirage_pipeline.runs.draw_plan import DrawRequest, plan_draw
from tirage_pipeline.runs.plan import BATCH_SIZE, RunPlan
from tirage_pipeline.runs.rerun_plan import RerunRequest, plan_rerun
from tirage_pipeline.runs.summary import job_summary, skipped_year
from tirage_pipeline.store.database import Connection, Store, StoreLike
from tirage_pipeline.store.frames import active_frame, get_frame
from tirage_pipeline.store.runs import RUNS_LOCK, refresh_run_statistics, run_row
from tirage_schemas.design_file import DesignLike
from tirage_schemas.words import counted


class DrawOptions(TypedDict, total=False):
    frame_id: int | None
    seed: int | None
    db: StoreLike
    accept_changes: bool
    workers: int | None
    dask: str | None
    batch_size: int


class RerunOptions(DrawOptions, total=False):
    design: DesignLike | None
    override_approval: bool


@overload
def draw(
    year: int,
    design: DesignLike | None = None,
    *,
    dry_run: Literal[False] = False,
    **options: Unpack[DrawOptions],
) -> DrawDocument: ...


@overload
def draw(
    year: int,
    design: DesignLike | None = None,
    *,
    dry_run: Literal[True],
    **options: Unpack[DrawOptions],
) -> PreviewDocument: ...


@overload
def draw(
    year: int, design: DesignLike | None = None, *, dry_run: bool, **options: Unpack[DrawOptions]
) -> DrawDocument | PreviewDocument: ...


@cancellable()
def draw(
    year: int,
    design: DesignLike | None = None,
    *,
    frame_id: int | None = None,
    seed: int | None = None,
    db: StoreLike = None,
    dry_run: bool = False,
    accept_changes: bool = False,
    workers: int | None = None,
    dask: str | None = None,
    batch_size: int = BATCH_SIZE,
) -> DrawDocument | PreviewDocument:
    """Draw a year's sample and store it.

    Args:
        year: The survey year.
        design: A design file, its sections or a `Design`. By default, that of the frame's import.
        frame_id: The frame. By default the design's `[source]`, which is imported, else the latest.
        seed: By default that of an interrupted or withdrawn draw of the year, else a random one.
        db: The store. By default TIRAGE_DB, else tirage.db.
        dry_run: Give the sizes, rates and concerns, and write nothing.
        accept_changes: Draw although municipalities changed greatly, or a strict check objects.
        workers: The size of a local Dask cluster for the batches.
        dask: The scheduler of an existing Dask cluster.
        batch_size: Addresses to a batch. The sample is the same whatever it is.

    Returns:
        What `tirage draw --json` prints. A year that the design skips has only `year`, `skipped`
        and a `run_id` of None.
    """
    return run_draw(DrawRequest.of(locals()), Runner(), _draw_batches)


@overload
def rerun(
    run_id: int,
    reason: str,
    municipalities: Iterable[str] | None = None,
    *,
    dry_run: Literal[False] = False,
    **options: Unpack[RerunOptions],
) -> DrawDocument: ...


@overload
def rerun(
    run_id: int,
    reason: str,
    municipalities: Iterable[str] | None = None,
    *,
    dry_run: Literal[True],
    **options: Unpack[RerunOptions],
) -> PreviewDocument: ...


@overload
def rerun(
    run_id: int,
    reason: str,
    municipalities: Iterable[str] | None = None,
    *,
    dry_run: bool,
    **options: Unpack[RerunOptions],
) -> DrawDocument | PreviewDocument: ...


@cancellable()
def rerun(
    run_id: int,
    reason: str,
    municipalities: Iterable[str] | None = None,
    *,
    frame_id: int | None = None,
    seed: int | None = None,
    design: DesignLike | None = None,
    db: StoreLike = None,
    dry_run: bool = False,
    accept_changes: bool = False,
    override_approval: bool = False,
    workers: int | None = None,
    dask: str | None = None,
    batch_size: int = BATCH_SIZE,
) -> DrawDocument | PreviewDocument:
    """Redraw some municipalities of a run, or all, and supersede their sample and its amendments.

    Args:
        run_id: The run to supersede.
        reason: Why. It goes into the record.
        municipalities: Their codes. By default, all that the run still holds.
        frame_id: A corrected frame. By default the run's, or that of its last amendment.
        seed: By default the run's. A changed seed is shown wherever the run is.
        design: A corrected design. By default the run's.
        db: The store. By default TIRAGE_DB, else tirage.db.
        dry_run: Count the addresses that would come and go, and write nothing.
        accept_changes: End the sample of a named municipality that the frame lacks, or go on
            although municipalities changed greatly or a strict check objects.
        override_approval: Redraw although the year's sample was approved.
        workers: The size of a local Dask cluster for the batches.
        dask: The scheduler of an existing Dask cluster.
        batch_size: Addresses to a batch. The sample is the same whatever it is.

    Returns:
        What `tirage rerun --json` prints.
    """
    return run_rerun(RerunRequest.of(locals()), Runner(), _draw_batches)


DrawBatches = Callable[[Any, Sequence[Batch], Cluster], Iterator[object]]
"""Draws and stores batches with the job's runner, and yields as each one ends."""


class OpenedRun(NamedTuple):
    plan: RunPlan
    run_id: int | None = None
    """The pending run. None where the year is skipped, or a run has done the same before."""
    batches: Sequence[Batch] = ()


def run_draw(
    request: DrawRequest, runner: Runner, draw_batches: DrawBatches
) -> DrawDocument | PreviewDocument:
    request.cluster.check()
    if request.is_skipped:
        return skipped_year(request.year)
    source = request.source_import()
    if source is None:
        return _run(request, None, runner, draw_batches)
    with valid_register(source, runner) as register:
        if request.dry_run:
            return runner.call(preview_source, register, source, request)
        imported = runner.call(store_frame, register, source, request)
    return _run(request, imported, runner, draw_batches)


def run_rerun(
    request: RerunRequest, runner: Runner, draw_batches: DrawBatches
) -> DrawDocument | PreviewDocument:
    request.cluster.check()
    return _run(request, None, runner, draw_batches)


def _run(
    request: DrawRequest | RerunRequest,
    imported: FrameDocument | None,
    runner: Runner,
    draw_batches: DrawBatches,
) -> DrawDocument | PreviewDocument:
    if request.dry_run:
        return runner.call(preview_run, request)
    frame_id = imported["frame_id"] if imported else request.frame_id
    # A run that lost to a rival is planned again, which finds the rival's result, or refuses, or
    # draws what is left to draw.
    while True:
        opened = runner.call(open_run, request, frame_id)
        if opened.batches:
            drawn = draw_batches(runner, opened.batches, request.cluster)
            list(with_progress("Drawing batches", drawn, len(opened.batches)))
        if opened.run_id is None or runner.call(publish_run, opened):
            return runner.call(summarise_run, opened, imported)


def _draw_batches(runner: Runner, batches: Sequence[Batch], cluster: Cluster) -> Iterator[object]:
    """On a cluster; or here, where a second thread selects a batch while the last is stored."""
    steps = BatchSteps()
    if cluster.is_wanted:
        with cluster.connect() as client:
            draw_batch = partial(runner.retries.run, steps.draw)
            futures = [client.submit(draw_batch, batch, pure=False) for batch in batches]
            yield from (future.result() for future in futures)
        return
    with in_threads(partial(runner.call, steps.draw_unstored), batches, 1) as selections:
        for selected in selections:
            yield runner.call(steps.store, selected)


def _plan(
    connection: Connection, request: DrawRequest | RerunRequest, frame_id: int | None
) -> RunPlan:
    if isinstance(request, RerunRequest):
        return plan_rerun(connection, request)
    return plan_draw(connection, request, active_frame(connection, frame_id))


def preview_run(request: DrawRequest | RerunRequest) -> PreviewDocument:
    with Store(request.db, preview=True) as store, store.read() as connection:
        plan = _plan(connection, request, request.frame_id)
        if plan.is_skipped:
            return skipped_year(plan.basis.year)
        return preview(connection, plan, request.batch_size)


def preview_source(
    register: Register, source: ImportRequest, request: DrawRequest
) -> PreviewDocument:
    """The design's [source] is read and dealt into groups, and then forgotten."""
    with planned_import(register, source) as (connection, frame_plan):
        plan = plan_draw(connection, request, frame_plan)
        unstored = deal_unstored(connection, frame_plan, plan.basis.rotation_group)
        return preview_unstored(connection, plan, unstored, request.batch_size)


def store_frame(register: Register, source: ImportRequest, request: DrawRequest) -> FrameDocument:
    """Import the design's [source], unless the draw is refused, or has been done before."""
    with planned_import(register, source) as (connection, frame_plan):
        plan = plan_draw(connection, request, frame_plan)
        plan.enforce()
        if plan.done and not frame_plan.repeats:
            drawn_from = get_frame(connection, plan.done.frame_id)
            return frame_document(connection, drawn_from, created=False)
        return stored_document(connection, frame_plan)


def open_run(request: DrawRequest | RerunRequest, frame_id: int | None = None) -> OpenedRun:
    """Plan, pass the gate, and begin the run or find the one that was begun before."""
    with Store(request.db) as store:
        # Where no store is, planning finds no frame or no run, and says what to do about it.
        transaction = store.write(lock=RUNS_LOCK) if store.exists else store.read()
        with transaction as connection:
            plan = _plan(connection, request, frame_id)
            plan.enforce()
            if plan.done:
                report_step(f"Run {plan.done.run_id} has done this before.")
            if plan.done or plan.is_skipped:
                return OpenedRun(plan)
            run = lifecycle.begin_run(connection, plan)
            batches = missing_batches(connection, request.db, run, request.batch_size)
    report_step(
        f"Opened run {run.run_id}: {run.year}, group {run.rotation_group}, frame {run.frame_id}, "
        f"{counted(len(run.drawn), 'municipality', 'municipalities')}, "
        f"{counted(len(batches), 'batch', 'batches')} to draw."
    )
    return OpenedRun(plan, run.run_id, batches)


def publish_run(opened: OpenedRun) -> bool:
    """Make the run visible, in one transaction. False where a rival has ended it."""
    plan = opened.plan
    request = plan.request
    with Store(request.db) as store:
        if len(opened.batches) > 1 or plan.kind == "draw":
            refresh_run_statistics(store)
        with store.write(lock=RUNS_LOCK) as connection:
            run = run_row(connection, cast(int, opened.run_id))
            if run.state != "pending":
                return run.state == "complete"
            # An approval, or a neighbour's correction, may have come since the plan was made.
            if isinstance(request, RerunRequest):
                plan = plan_rerun(connection, request)
                plan.enforce()
            lifecycle.publish(connection, run, request.author, plan.overrides)
    report_step(f"Published run {run.run_id}.")
    return True


def summarise_run(opened: OpenedRun, imported: FrameDocument | None = None) -> DrawDocument:
    plan = opened.plan
    run_id = plan.done.run_id if plan.done else opened.run_id
    if run_id is None:
        return skipped_year(plan.basis.year)
    with Store(plan.request.db) as store, store.read() as connection:
        return job_summary(connection, run_id, created=not plan.done, imported=imported)
