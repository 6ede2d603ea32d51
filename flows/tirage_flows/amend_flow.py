"""The amendment as a flow: import the corrected register, and apply it without redrawing."""

from typing import cast

from tirage_flows.artifacts import leave_report, leave_run_summary
from tirage_flows.current_run import author
from tirage_flows.guarded_flow import flow
from tirage_flows.guarded_task import (
    Sealed,
    after_transient_fault,
    after_transient_fault_at_first_contact,
    logged,
    task,
)
from tirage_flows.import_flow import import_register
from tirage_flows.parameters import Db, DesignFile, Folder, Municipalities, Register
from tirage_pipeline.frames.plan import import_request
from tirage_pipeline.frames.summary import FrameDocument
from tirage_pipeline.jobs import amending
from tirage_pipeline.jobs.amending import PublishedAmendment
from tirage_pipeline.runs.documents import DrawDocument, PreviewDocument
from tirage_pipeline.runs.requests import AmendRequest, amend_request, checked_reason
from tirage_pipeline.store.provenance import Author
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
    _check_frame_or_register(frame_id, register, dry_run)
    checked_reason("An amendment", reason)
    frame = None
    if frame_id is None:
        importing = import_request(
            register,
            design,
            db=db,
            skip_invalid=skip_invalid,
            accept_new_codes=accept_new_codes,
            accept_changes=accept_changes,
        )
        frame = import_register(importing, author(operator), after=check_year(importing.db, year))
        frame_id = frame.content["frame_id"]
    request = amend_request(
        year, frame_id, reason, municipalities, db=db, accept_changes=accept_changes
    )
    if dry_run:
        document = cast(DrawDocument, preview_amendment(request).content)
    else:
        amended = amend_year(request, author(operator), frame)
        document = summarise_amendment(amended).content
    leave_run_summary(document)
    leave_report(document, report_folder, request.db)
    return document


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


@task("check year", retry=after_transient_fault_at_first_contact)
def check_year(db: str, year: int) -> Sealed[int]:
    amending.check_drawn(db, year)
    return Sealed(year)


@task("amend sample", retry=after_transient_fault_at_first_contact)
def amend_year(
    request: AmendRequest, author: Author, frame: Sealed[FrameDocument] | None
) -> Sealed[PublishedAmendment]:
    return logged(amending.amend_year(request, author))


@task("summarise amendment", retry=after_transient_fault)
def summarise_amendment(amended: Sealed[PublishedAmendment]) -> Sealed[DrawDocument]:
    return Sealed(amending.summarise_amendment(amended.content))


@task("preview amendment", retry=after_transient_fault_at_first_contact)
def preview_amendment(request: AmendRequest) -> Sealed[PreviewDocument]:
    return Sealed(amending.preview_amendment(request))
