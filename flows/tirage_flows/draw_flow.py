"""The draw as a flow: load, validate, stratify, sort, select, store."""

from typing import cast

from tirage_flows.artifacts import leave_run_summary
from tirage_flows.batch_tasks import load, select, sort, store, stratify, validate
from tirage_flows.batches import checked_cluster, for_each_batch
from tirage_flows.current_run import author
from tirage_flows.guarded_flow import flow
from tirage_flows.guarded_task import Sealed, after_transient_fault, task
from tirage_flows.import_flow import import_register
from tirage_flows.parameters import Db, DesignFile
from tirage_flows.run_tasks import check_year, open_run, preview_run, publish_run, summarise_run
from tirage_pipeline.execution.runner import Cluster
from tirage_pipeline.runs.batches import Batch, StoredBatch
from tirage_pipeline.runs.documents import DrawDocument
from tirage_pipeline.runs.requests import BATCH_SIZE, DrawRequest, draw_request
from tirage_pipeline.store.provenance import Author


@flow(name="tirage-draw", run_name="draw-{year}")
def draw_flow(
    year: int,
    design: DesignFile = None,
    *,
    frame_id: int | None = None,
    seed: int | None = None,
    db: Db = None,
    dry_run: bool = False,
    accept_changes: bool = False,
    workers: int | None = None,
    dask: str | None = None,
    batch_size: int = BATCH_SIZE,
) -> DrawDocument:
    """Draw a year's sample, and store it.

    Args:
        year: The survey year.
        design: The design file. Empty takes that of the frame's import.
        frame_id: The frame to draw from. Empty takes the design's [source], else the latest.
        seed: Empty takes a random one, which is stored.
        db: The store's path or URL.
        dry_run: Give the sizes and rates, and write nothing.
        accept_changes: Draw although something needs attention that would stop the draw.
        workers: The size of a local Dask cluster.
        dask: The scheduler of an existing Dask cluster.
        batch_size: Addresses to a batch. The sample is the same.

    Returns:
        What `draw` returns. For a dry run or a skipped year, `run_id` is None.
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
    return draw_year(request, checked_cluster(request.db, workers, dask), author(), dry_run)


def draw_year(
    request: DrawRequest, cluster: Cluster, drawer: Author, dry_run: bool
) -> DrawDocument:
    if dry_run:
        document = cast(DrawDocument, preview_run(request).content)
    else:
        frame = None
        if request.needs_import:
            frame = import_register(request.source_import(), drawer, after=check_year(request))
        opened = open_run(request, drawer, frame)
        batches = for_each_batch(draw_batch, opened, cluster)
        published = publish_run(opened, drawer, wait_for=batches)
        document = summarise_run(published).content
    leave_run_summary(document)
    return document


@task("batch", run_name="batch {batch.name}", retry=after_transient_fault)
def draw_batch(batch: Batch) -> Sealed[StoredBatch]:
    loaded = load(batch)
    validated = validate(loaded)
    stratified = stratify(validated)
    ordered = sort(stratified)
    selected = select(ordered)
    stored = store(selected)
    return Sealed(stored.content)
