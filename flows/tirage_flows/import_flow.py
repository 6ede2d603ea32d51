"""The import as a flow: load the register, validate it, store it as a frame."""

from datetime import date
from typing import cast

from tirage_flows.artifacts import leave_frame_summary
from tirage_flows.current_run import request_of
from tirage_flows.guarded_flow import flow
from tirage_flows.parameters import Db, DesignFile, Register
from tirage_flows.tasks import TaskRunner
from tirage_pipeline.frames.plan import ImportRequest
from tirage_pipeline.frames.summary import FrameDocument
from tirage_pipeline.jobs.importing import run_import


@flow(name="tirage-import", run_name=lambda: f"import-{date.today()}")
def import_flow(
    source: Register = None,
    design: DesignFile = None,
    *,
    db: Db = None,
    seed: int | None = None,
    skip_invalid: bool = False,
    accept_new_codes: bool = False,
    accept_changes: bool = False,
    dry_run: bool = False,
) -> FrameDocument:
    """Validate a register, and freeze it as a frame.

    Args:
        source: A file, several files, a folder, a DataFrame or a `DatabaseSource`. Empty takes the
            design's [source].
        design: The design file. Empty takes the default design.
        db: The store's path or URL.
        seed: Deals the rotation groups of addresses that have none. Empty takes a random one.
        skip_invalid: Set invalid rows aside, and import the rest.
        accept_new_codes: Take ids and codes as new though they look like known ones, respelt.
        accept_changes: Under strict checks, store a register that needs attention.
        dry_run: Do all but store the frame.

    Returns:
        What `import_frame` returns. In a dry run's document, `frame_id` may be None.
    """
    document = run_import(request_of(ImportRequest, locals()), TaskRunner())
    leave_frame_summary(document)
    return cast(FrameDocument, document)
