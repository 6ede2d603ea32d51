"""The draw and rerun jobs, without Prefect: open a run, draw its batches, publish it.

The steps of a draw or a rerun, before and after its batches: open, publish, summarise.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple, TypedDict, Unpack, cast, overload

from tirage_pipeline.execution.cancellation import cancellable
from tirage_pipeline.execution.runner import Cluster, Runner, with_progress
from tirage_pipeline.execution.threads import in_threads
from tirage_pipeline.frames.summary import FrameDocument
from tirage_pipeline.jobs.importing import run_import
from tirage_pipeline.jobs.previewing import preview_run
from tirage_pipeline.plans import stop_if_strict
from tirage_pipeline.runs import lifecycle
from tirage_pipeline.runs.approval import guard_rerun
from tirage_pipeline.runs.batches import Batch, StoredBatch, draw_batch, select_batch, store
from tirage_pipeline.runs.documents import DrawDocument, PreviewDocument
from tirage_pipeline.runs.draw_plan import plan_draw
from tirage_pipeline.runs.moves import check_moves
from tirage_pipeline.runs.requests import (
    BATCH_SIZE,
    DrawRequest,
    RerunRequest,
    draw_request,
    rerun_request,
)
from tirage_pipeline.runs.rerun_plan import plan_rerun
from tirage_pipeline.runs.sequence import check_rotation, sequence_concerns
from tirage_pipeline.runs.summary import job_summary, skipped_year
from tirage_pipeline.store.database import Store, StoreLike
from tirage_pipeline.store.provenance import Author
from tirage_pipeline.store.runs import RUNS_LOCK, refresh_run_statistics, run_row, survey_years
from tirage_pipeline.store.year_sample import YearSample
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
    request = draw_request(
        year,
        design,
        frame_id=frame_id,
        seed=seed,
        db=db,
        accept_changes=accept_changes,
        batch_size=batch_size,
    )
    runner = Runner()
    cluster = Cluster(request.db, workers, dask)
    cluster.check()
    if dry_run:
        return runner.call(preview_run, request=request)
    imported = None
    if request.needs_import:
        runner.call(check_year, request=request)
        imported = run_import(runner, request.source_import())
    opened = runner.call(open_run, request=request, author=Author(), imported=imported)
    return _finish(runner, opened, cluster)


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
    request = rerun_request(
        run_id,
        reason,
        municipalities,
        frame_id=frame_id,
        seed=seed,
        design=design,
        db=db,
        accept_changes=accept_changes,
        override_approval=override_approval,
        batch_size=batch_size,
    )
    runner = Runner()
    cluster = Cluster(request.db, workers, dask)
    cluster.check()
    if dry_run:
        return runner.call(preview_run, request=request)
    opened = runner.call(open_run, request=request, author=Author())
    return _finish(runner, opened, cluster)


def _finish(runner: Runner, opened: "OpenedRun", cluster: Cluster) -> DrawDocument:
    if opened.batches:
        stored = _draw_batches(runner, opened.batches, cluster)
        with_progress("Drawing batches", stored, len(opened.batches))
    published = runner.call(publish_run, opened=opened, author=Author())
    return runner.call(summarise_run, published=published)


def _draw_batches(
    runner: Runner, batches: Sequence[Batch], cluster: Cluster
) -> Iterator[StoredBatch]:
    """On a cluster; or here, where a second thread selects a batch while the last is stored."""
    if cluster.is_wanted:
        yield from runner.call_each(draw_batch, [{"batch": batch} for batch in batches], cluster)
        return
    with in_threads(lambda batch: runner.call(select_batch, batch=batch), batches, 1) as selections:
        for selected in selections:
            yield runner.call(store, selected=selected)


class OpenedRun(NamedTuple):
    request: DrawRequest | RerunRequest
    imported: FrameDocument | None
    year: int
    run_id: int | None
    """None for a skipped year."""
    is_pending: bool
    """False where there is nothing to draw: the year is skipped, or a run has done it before."""
    batches: list[Batch]
    found: str


class PublishedRun(NamedTuple):
    opened: OpenedRun
    found: str


def check_year(request: DrawRequest) -> None:
    """Make the checks that need no frame, so that a mistyped year does not leave an import."""
    year = request.year
    design = request.design
    with Store(request.db, create=True, preview=True) as store:
        if design is None or not store.exists:
            return
        with store.read() as connection:
            if year in survey_years(connection):
                return
            check_rotation(connection, year, design)
            concerns = list(sequence_concerns(connection, year, design))
    stop_if_strict(f"{year} was not drawn", concerns, design, request.accept_changes)


def open_run(
    request: DrawRequest | RerunRequest, author: Author, imported: FrameDocument | None = None
) -> OpenedRun:
    """Check the request, and begin its run or find the one that was begun before."""
    if isinstance(request, DrawRequest) and request.is_skipped:
        return _skipped(request, imported)
    with Store(request.db) as store:
        # Where no store is, planning finds no frame or no run, and says what to do about it.
        transaction = store.write(lock=RUNS_LOCK) if store.exists else store.read()
        with transaction as connection:
            if isinstance(request, DrawRequest):
                frame_id = imported["frame_id"] if imported else request.frame_id
                plan = plan_draw(connection, request, frame_id)
                if plan is None:
                    return _skipped(request, imported)
            else:
                plan = plan_rerun(connection, request)
            if isinstance(plan, int):
                year = run_row(connection, plan).year
                found = f"Run {plan} has done this before."
                return OpenedRun(request, imported, year, plan, False, [], found)
            run_id = lifecycle.begin_run(connection, plan, author)
            missing = lifecycle.missing_batches(connection, run_id, request.batch_size)
    batches = [Batch(request.db, run_id, municipalities) for municipalities in missing]
    found = (
        f"Opened run {run_id}: {plan.year}, group {plan.rotation_group}, frame {plan.frame_id}, "
        f"{counted(len(plan.drawn), 'municipality', 'municipalities')}, "
        f"{counted(len(batches), 'batch', 'batches')} to draw."
    )
    return OpenedRun(request, imported, plan.year, run_id, True, batches, found)


def publish_run(opened: OpenedRun, author: Author) -> PublishedRun:
    """Make the run visible, in one transaction.

    A run that lost to a rival is planned again, which finds the rival's result, or refuses, or
    draws what is left to draw.
    """
    while opened.is_pending and not _publish(opened, author):
        opened = open_run(opened.request, author, opened.imported)
        for batch in opened.batches:
            draw_batch(batch)
    found = f"Published run {opened.run_id}." if opened.is_pending else "Nothing to publish."
    return PublishedRun(opened, found)


def summarise_run(published: PublishedRun) -> DrawDocument:
    opened = published.opened
    if opened.run_id is None:
        return cast(DrawDocument, skipped_year(opened.year))
    with Store(opened.request.db) as store, store.read() as connection:
        return job_summary(
            connection, opened.run_id, created=opened.is_pending, imported=opened.imported
        )


def _skipped(request: DrawRequest, imported: FrameDocument | None) -> OpenedRun:
    found = f"The design skips {request.year}."
    return OpenedRun(request, imported, request.year, None, False, [], found)


def _publish(opened: OpenedRun, author: Author) -> bool:
    """False where a rival has ended the run."""
    request = opened.request
    with Store(request.db) as store:
        if len(opened.batches) > 1 or isinstance(request, DrawRequest):
            refresh_run_statistics(store)
        with store.write(lock=RUNS_LOCK) as connection:
            run = run_row(connection, cast(int, opened.run_id))
            if run.state != "pending":
                return run.state == "complete"
            overridden = None
            # An approval, or a neighbour's correction, may have come since the plan.
            if isinstance(request, RerunRequest):
                overridden = guard_rerun(connection, run.year, request.override_approval)
                samples = YearSample.read(connection, run.year)
                check_moves(connection, samples, run.frame_id, run.rotation_group, run.touched)
            lifecycle.publish(connection, run, author, overridden)
    return True
