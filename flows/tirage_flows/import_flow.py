"""The import as a flow: load the register, validate it, store it as a frame."""

from datetime import date
from typing import Any, cast

from prefect import get_run_logger

from tirage_flows.artifacts import leave_frame_summary
from tirage_flows.current_run import author
from tirage_flows.guarded_flow import flow
from tirage_flows.guarded_task import (
    Sealed,
    after_transient_fault,
    after_transient_fault_at_first_contact,
    task,
)
from tirage_flows.parameters import Db, DesignFile, Register
from tirage_pipeline.frames import register as registers
from tirage_pipeline.frames.plan import ImportRequest, import_request
from tirage_pipeline.frames.summary import FrameDocument, FramePreview
from tirage_pipeline.jobs import importing
from tirage_pipeline.reports.text.jobs import frame_headlines
from tirage_pipeline.store.provenance import Author
from tirage_schemas.words import counted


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
    request = import_request(
        source,
        design,
        db=db,
        seed=seed,
        skip_invalid=skip_invalid,
        accept_new_codes=accept_new_codes,
        accept_changes=accept_changes,
    )
    if dry_run:
        document = cast(FrameDocument, preview_import(request).content)
    else:
        document = import_register(request, author()).content
    leave_frame_summary(document)
    return document


def import_register(
    request: ImportRequest, importer: Author, after: Sealed[Any] | None = None
) -> Sealed[FrameDocument]:
    loaded = load_register(request, after)
    with loaded.content:
        register = validate_register(loaded, request)
        with register.content:
            return store_frame(register, request, importer)


def preview_import(request: ImportRequest) -> Sealed[FramePreview]:
    loaded = load_register(request, None)
    with loaded.content:
        register = validate_register(loaded, request)
        with register.content:
            return preview_frame(register, request)


@task("load register", retry=after_transient_fault_at_first_contact)
def load_register(
    request: ImportRequest, after: Sealed[Any] | None
) -> Sealed[registers.LoadedRegister]:
    loaded = importing.load_register(request)
    get_run_logger().info("Loaded %s from %s.", counted(loaded.rows_read, "row"), loaded.name)
    return Sealed(loaded)


@task("validate register")
def validate_register(
    loaded: Sealed[registers.LoadedRegister], request: ImportRequest
) -> Sealed[registers.Register]:
    register = importing.validate_register(loaded.content, request)
    rows = counted(register.rows_read, "row")
    get_run_logger().info("Validated %s: %s set aside.", rows, f"{register.rows_set_aside:,}")
    return Sealed(register)


@task("store frame", retry=after_transient_fault)
def store_frame(
    register: Sealed[registers.Register], request: ImportRequest, importer: Author
) -> Sealed[FrameDocument]:
    frame = importing.store_frame(register.content, request, importer)
    get_run_logger().info("%s", " ".join(frame_headlines(frame)))
    return Sealed(frame)


@task("preview frame", retry=after_transient_fault)
def preview_frame(
    register: Sealed[registers.Register], request: ImportRequest
) -> Sealed[FramePreview]:
    frame = importing.preview_frame(register.content, request)
    get_run_logger().info("%s", " ".join(frame_headlines(frame)))
    return Sealed(frame)
