"""The draw and rerun jobs, without Prefect: open a run, draw its batches, publish it."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, TypedDict, Unpack, overload

from tirage_pipeline.cancellation import cancellable
from tirage_pipeline.execution.clusters import Cluster
from tirage_pipeline.execution.runner import Runner, with_progress
from tirage_pipeline.frames.importing import run_import
from tirage_pipeline.readers.threads import in_threads
from tirage_pipeline.runs.batch_steps import Batch, StoredBatch, draw_batch, select_batch, store
from tirage_pipeline.runs.documents import DrawDocument, PreviewDocument
from tirage_pipeline.runs.job_steps import (
    OpenedRun,
    check_year,
    open_run,
    publish_run,
    summarise_run,
)
from tirage_pipeline.runs.previewing import preview_run
from tirage_pipeline.runs.requests import BATCH_SIZE, draw_request, rerun_request
from tirage_pipeline.store.database import StoreLike
from tirage_schemas.design_file import DesignLike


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
    opened = runner.call(open_run, request=request, author=runner.author, imported=imported)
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
    opened = runner.call(open_run, request=request, author=runner.author)
    return _finish(runner, opened, cluster)


def _finish(runner: Runner, opened: OpenedRun, cluster: Cluster) -> DrawDocument:
    if opened.batches:
        stored = _draw_batches(runner, opened.batches, cluster)
        with_progress("Drawing batches", stored, len(opened.batches))
    published = runner.call(publish_run, opened=opened, author=runner.author)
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
