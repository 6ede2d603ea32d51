"""The scheduled draw: the draw of the year that falls due, and its report."""

from prefect.runtime import flow_run

from tirage_flows.artifacts import leave_report
from tirage_flows.current_run import rename, request_of
from tirage_flows.draw_flow import draw_year
from tirage_flows.guarded_flow import flow
from tirage_flows.parameters import Db, DesignFile
from tirage_pipeline.runs.documents import DrawDocument
from tirage_pipeline.runs.draw_plan import DrawRequest
from tirage_pipeline.runs.plan import BATCH_SIZE
from tirage_schemas.design_file import load_design


@flow(name="tirage-annual-draw", run_name="annual-draw")
def annual_draw_flow(
    design: DesignFile = None,
    db: Db = None,
    year: int | None = None,
    accept_changes: bool = False,
    workers: int | None = None,
    dask: str | None = None,
    frame_id: int | None = None,
    dry_run: bool = False,
    batch_size: int = BATCH_SIZE,
    operator: str | None = None,
) -> DrawDocument:
    """Import the design's [source], draw the year that is due, and write its report.

    Args:
        design: The design file, read afresh at each run.
        db: The store's path or URL. In a deployment, leave its password out.
        year: Empty takes it from the scheduled time, however late the run starts.
        accept_changes: Draw although something needs attention that would stop the draw.
        workers: The size of a local Dask cluster.
        dask: The scheduler of an existing Dask cluster.
        frame_id: A frame to draw from, in place of the design's [source].
        dry_run: Give the sizes and rates, and write nothing.
        batch_size: Addresses to a batch. The sample is the same.
        operator: Your name, for the record.

    Returns:
        What `draw` returns, and the path of the `report` if one was written.
    """
    arguments = dict(locals())
    loaded = load_design(design)
    if year is None:
        year = loaded.schedule.survey_year(flow_run.scheduled_start_time)
    rename(f"annual-draw-{year}")
    arguments |= {"year": year, "design": None if design is None else loaded}
    request = request_of(DrawRequest, arguments)
    document = draw_year(request)
    leave_report(document, loaded.schedule.report_folder, request.db)
    return document
