"""The steps of a draw or a rerun, before and after its batches: open, publish, summarise."""

from typing import NamedTuple, cast

from tirage_pipeline.concerns import stop_if_strict
from tirage_pipeline.frames.documents import FrameDocument
from tirage_pipeline.runs import pending
from tirage_pipeline.runs.approval_guard import guard_rerun
from tirage_pipeline.runs.batch_steps import Batch, draw_batch
from tirage_pipeline.runs.documents import DrawDocument
from tirage_pipeline.runs.draw_plan import plan_draw
from tirage_pipeline.runs.moves import check_moves
from tirage_pipeline.runs.requests import DrawRequest, RerunRequest
from tirage_pipeline.runs.rerun_plan import plan_rerun
from tirage_pipeline.runs.sequence import check_rotation, sequence_concerns
from tirage_pipeline.runs.summary import job_summary, skipped_year
from tirage_pipeline.store.database import Store
from tirage_pipeline.store.provenance import Author
from tirage_pipeline.store.runs import RUNS_LOCK, refresh_run_statistics, run_row, survey_years
from tirage_pipeline.store.year_sample import YearSample
from tirage_schemas.words import counted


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
            run_id = pending.begin_run(connection, plan, author)
            missing = pending.missing_batches(connection, run_id, request.batch_size)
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
            pending.publish(connection, run, author, overridden)
    return True
