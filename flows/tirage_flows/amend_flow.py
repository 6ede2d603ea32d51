"""The amendment as a flow: import the corrected register, and apply it without redrawing."""

from dataclasses import replace
from typing import cast

from tirage_flows.artifacts import leave_report, leave_run_summary, log_frame
from tirage_flows.current_run import request_of
from tirage_flows.guarded_flow import flow
from tirage_flows.parameters import Db, DesignFile, Folder, Municipalities, Register
from tirage_flows.tasks import TaskRunner
from tirage_pipeline.frames.plan import ImportRequest
from tirage_pipeline.frames.summary import FrameDocument
from tirage_pipeline.jobs.amending import check_year, run_amendment
from tirage_pipeline.jobs.importing import run_import
from tirage_pipeline.runs.amendment_plan import AmendRequest
from tirage_pipeline.runs.documents import DrawDocument
from tirage_schemas.errors import InputError


@flow(name="tirage-amend", run_name="amend-{year}")
def amend_flow(
    year: int,
    frame_id: int | None = None,
    reason: str = "",
    municipalities: Municipalities = None,
    *,
    register: Register = None,
    design: DesignFile = None,
    skip_invalid: bool = False,
    accept_new_codes: bool = False,
    db: Db = None,
    dry_run: bool = False,
    accept_changes: bool = False,
    operator: str | None = None,
    report_folder: Folder = None,
) -> DrawDocument:
    """Apply a corrected register to a year's sample, and leave the rest of it as it is.

    Args:
        year: The survey year.
        frame_id: The corrected frame, if it is imported already. Else give a register.
        reason: Why. It goes into the record.
        municipalities: Codes, as text. Empty means all that the sample and the frame both hold.
        register: The corrected register to import first: a path on the machine that runs this.
        design: The design file with which to read that register.
        skip_invalid: Set the register's invalid rows aside, and import the rest.
        accept_new_codes: Take ids and codes as new though they look like known ones, respelt.
        db: The store's path or URL. In a deployment, leave its password out.
        dry_run: Count what would change, and write nothing. It needs a frame.
        accept_changes: Go on although something needs attention that would stop the job.
        operator: Your name, for the record.
        report_folder: Where to add a report of the year. Empty writes none.

    Returns:
        What `amend` returns, and the path of the `report` if one was written. For a dry run, or
        with nothing to amend, `run_id` is None.
    """
    arguments = dict(locals())
    _check_frame_or_register(frame_id, register, dry_run)
    reading = {name: arguments.pop(name) for name in ("design", "skip_invalid", "accept_new_codes")}
    reading["source"] = arguments.pop("register")
    request = request_of(AmendRequest, arguments)
    runner = TaskRunner()
    if frame_id is None:
        shared = {"db": db, "accept_changes": accept_changes, "operator": operator}
        importing = request_of(ImportRequest, reading | shared)
        runner.call(check_year, request.db, request.year)
        frame = cast(FrameDocument, run_import(importing, runner))
        log_frame(frame)
        request = replace(request, frame_id=frame["frame_id"])
    document = run_amendment(request, runner)
    leave_run_summary(document)
    leave_report(document, report_folder, request.db)
    return cast(DrawDocument, document)


# It has a default only because it follows frame_id, as in `amend`. The form must still ask for it.
amend_flow.parameters.required.append("reason")


def _check_frame_or_register(frame_id: int | None, register: Register, dry_run: bool) -> None:
    if (frame_id is None) == (register is None):
        raise InputError("Give either a frame_id, or a register to import first.")
    if dry_run and frame_id is None:
        raise InputError(
            "A dry run stores nothing, so it cannot import a register. Import it with "
            "`tirage import`, then give its frame_id."
        )
