"""The tasks around a run's batches: check, open, publish, summarise."""

from tirage_flows.guarded_task import (
    Sealed,
    after_transient_fault,
    after_transient_fault_at_first_contact,
    logged,
    task,
)
from tirage_pipeline.frames.summary import FrameDocument
from tirage_pipeline.jobs import drawing, previewing
from tirage_pipeline.jobs.drawing import OpenedRun, PublishedRun
from tirage_pipeline.runs.documents import DrawDocument, PreviewDocument
from tirage_pipeline.runs.requests import DrawRequest, RerunRequest
from tirage_pipeline.store.provenance import Author


@task("check year", retry=after_transient_fault_at_first_contact)
def check_year(request: DrawRequest) -> Sealed[DrawRequest]:
    drawing.check_year(request)
    return Sealed(request)


@task("open run", retry=after_transient_fault_at_first_contact)
def open_run(
    request: DrawRequest | RerunRequest, author: Author, frame: Sealed[FrameDocument] | None
) -> Sealed[OpenedRun]:
    return logged(drawing.open_run(request, author, frame.content if frame else None))


@task("publish run", retry=after_transient_fault)
def publish_run(opened: Sealed[OpenedRun], author: Author) -> Sealed[PublishedRun]:
    return logged(drawing.publish_run(opened.content, author))


@task("summarise run", retry=after_transient_fault)
def summarise_run(published: Sealed[PublishedRun]) -> Sealed[DrawDocument]:
    return Sealed(drawing.summarise_run(published.content))


@task("preview run", retry=after_transient_fault_at_first_contact)
def preview_run(request: DrawRequest | RerunRequest) -> Sealed[PreviewDocument]:
    return Sealed(previewing.preview_run(request))
