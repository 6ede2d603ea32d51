"""The rerun as a flow: the draw's steps again, for some municipalities of a run."""

from typing import cast

from tirage_flows.artifacts import leave_report, leave_run_summary
from tirage_flows.current_run import rename, request_of
from tirage_flows.draw_flow import draw_batches
from tirage_flows.guarded_flow import flow
from tirage_flows.parameters import Db, DesignFile, Folder, Municipalities
from tirage_flows.servers.connection import require_reachable_by
from tirage_flows.tasks import TaskRunner
from tirage_pipeline.jobs.drawing import run_rerun
from tirage_pipeline.runs.documents import DrawDocument
from tirage_pipeline.runs.plan import BATCH_SIZE
from tirage_pipeline.runs.rerun_plan import RerunRequest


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
    request = request_of(RerunRequest, locals())
    require_reachable_by(request.cluster)
    document = run_rerun(request, TaskRunner(), draw_batches)
    rename(f"rerun-{document['year']}-of-run-{run_id}")
    leave_run_summary(document)
    leave_report(document, report_folder, request.db)
    return cast(DrawDocument, document)
