"""The rerun as a flow: the draw's steps again, for some municipalities of a run."""

from typing import cast

from tirage_flows.artifacts import leave_report, leave_run_summary
from tirage_flows.batches import checked_cluster, for_each_batch
from tirage_flows.current_run import author, rename
from tirage_flows.draw_flow import draw_batch
from tirage_flows.guarded_flow import flow
from tirage_flows.parameters import Db, DesignFile, Folder, Municipalities
from tirage_flows.run_tasks import open_run, preview_run, publish_run, summarise_run
from tirage_pipeline.runs.documents import DrawDocument
from tirage_pipeline.runs.requests import BATCH_SIZE, rerun_request


@flow(name="tirage-rerun", run_name="rerun-of-run-{run_id}")
def rerun_flow(
    run_id: int,
    reason: str,
    municipalities: Municipalities = None,
    frame_id: int | None = None,
    seed: int | None = None,
    design: DesignFile = None,
    db: Db = None,
    accept_changes: bool = False,
    workers: int | None = None,
    dask: str | None = None,
    batch_size: int = BATCH_SIZE,
    operator: str | None = None,
    dry_run: bool = False,
    override_approval: bool = False,
    report_folder: Folder = None,
) -> DrawDocument:
    """Redraw some municipalities of a run, or all, and supersede their sample.

    Args:
        run_id: The run to supersede, from `tirage runs`.
        reason: Why. It goes into the run's record.
        municipalities: Codes, as text. Empty means all.
        frame_id: A corrected frame. Empty keeps the run's.
        seed: Empty keeps the run's. A changed seed is shown wherever the run is.
        design: A corrected design file. Empty keeps the run's design.
        db: The store's path or URL. In a deployment, leave its password out.
        accept_changes: Go on although something needs attention that would stop the rerun.
        workers: The size of a local Dask cluster.
        dask: The scheduler of an existing Dask cluster.
        batch_size: Addresses to a batch. The sample is the same.
        operator: Your name, for the record.
        dry_run: Count the addresses that would come and go, and write nothing.
        override_approval: Redraw a sample that was approved.
        report_folder: Where to add a report of the year. Empty writes none.

    Returns:
        What `rerun` returns, and the path of the `report` if one was written. For a dry run,
        `run_id` is None.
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
    cluster = checked_cluster(request.db, workers, dask)
    if dry_run:
        document = cast(DrawDocument, preview_run(request).content)
        rename(f"rerun-{document['year']}-of-run-{run_id}")
    else:
        opened = open_run(request, author(operator), None)
        rename(f"rerun-{opened.content.year}-of-run-{run_id}")
        batches = for_each_batch(draw_batch, opened, cluster)
        published = publish_run(opened, author(operator), wait_for=batches)
        document = summarise_run(published).content
    leave_run_summary(document)
    leave_report(document, report_folder, request.db)
    return document
