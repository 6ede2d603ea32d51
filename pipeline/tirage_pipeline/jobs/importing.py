"""The import job: load the register, validate it, and store it as a frame."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal, overload

from tirage_pipeline.execution.cancellation import cancellable
from tirage_pipeline.execution.progress import report_step
from tirage_pipeline.execution.runner import Runner
from tirage_pipeline.frames import register as registers
from tirage_pipeline.frames.plan import FramePlan, ImportRequest, deal_unstored, freeze, plan_frame
from tirage_pipeline.frames.register.loading import LoadedRegister
from tirage_pipeline.frames.register.result import Register
from tirage_pipeline.frames.summary import FrameDocument, FramePreview, frame_document
from tirage_pipeline.store.database import Connection, Store, StoreLike
from tirage_pipeline.store.frames import FRAMES_LOCK, refresh_frame_statistics
from tirage_pipeline.tabular.sources import SourceLike, open_source
from tirage_schemas.design_file import DesignLike
from tirage_schemas.words import counted


@overload
def import_frame(
    source: "SourceLike | None" = None,
    design: DesignLike | None = None,
    *,
    db: StoreLike = None,
    seed: int | None = None,
    skip_invalid: bool = False,
    accept_new_codes: bool = False,
    accept_changes: bool = False,
    dry_run: Literal[False] = False,
) -> FrameDocument: ...
@overload
def import_frame(
    source: "SourceLike | None" = None,
    design: DesignLike | None = None,
    *,
    db: StoreLike = None,
    seed: int | None = None,
    skip_invalid: bool = False,
    accept_new_codes: bool = False,
    accept_changes: bool = False,
    dry_run: bool,
) -> FrameDocument | FramePreview: ...
@cancellable()
def import_frame(
    source: "SourceLike | None" = None,
    design: DesignLike | None = None,
    *,
    db: StoreLike = None,
    seed: int | None = None,
    skip_invalid: bool = False,
    accept_new_codes: bool = False,
    accept_changes: bool = False,
    dry_run: bool = False,
) -> FrameDocument | FramePreview:
    """Validate a register, and freeze it as a frame.

    Args:
        source: A file, a list of files, a folder, a zip, a DataFrame, an Arrow table or a
            `DatabaseSource`. By default, the design's `[source]`.
        design: A design file, a mapping of sections or a `Design`. By default, the default one.
        db: The store's path or URL. By default `TIRAGE_DB`, else `tirage.db`.
        seed: Deals the rotation groups of addresses that have none. By default, a random one.
        skip_invalid: Set invalid rows aside and import the rest, as `[source] skip_invalid` does.
        accept_new_codes: Take ids and codes as new though they look like known ones, respelt.
        accept_changes: Under `[checks] strict`, store a register that needs attention.
        dry_run: Do all but store the frame. Nothing at all is written.

    Returns:
        What `tirage import --json` prints. If the latest frame already holds this register, it is
        that frame, and `created` is false.

    Raises:
        InputError: The register was refused, and nothing was stored.
    """
    return run_import(ImportRequest.of(locals()), Runner())


def run_import(request: ImportRequest, runner: Runner) -> FrameDocument | FramePreview:
    with valid_register(request, runner) as register:
        if request.dry_run:
            return runner.call(preview_frame, register, request)
        return runner.call(store_frame, register, request)


def valid_register(request: ImportRequest, runner: Runner) -> Register:
    """Use the result as a context manager: it may hold temporary files."""
    with runner.call(load_register, request) as loaded:
        return runner.call(validate_register, loaded, request)


def load_register(request: ImportRequest) -> LoadedRegister:
    """Read every row of the source. Use the result as a context manager."""
    # A wrong --db should not wait for six million rows.
    with Store(request.db, create=True, preview=True):
        pass
    with open_source(request.source, request.design.input) as raw:
        loaded = registers.load_register(raw, request.design)
    report_step(f"Loaded {counted(loaded.rows_read, 'row')} from {loaded.name}.")
    return loaded


def validate_register(loaded: LoadedRegister, request: ImportRequest) -> Register:
    """Check every row against the address schema. Use the result as a context manager."""
    register = registers.validate_register(loaded, skip_invalid=request.skip_invalid)
    rows = counted(register.rows_read, "row")
    report_step(f"Validated {rows}: {register.rows_set_aside:,} set aside.")
    return register


def store_frame(register: Register, request: ImportRequest) -> FrameDocument:
    """Match the register with the past, deal its groups and store it, in one transaction."""
    with planned_import(register, request) as (connection, plan):
        plan.enforce()
        return stored_document(connection, plan)


def preview_frame(register: Register, request: ImportRequest) -> FramePreview:
    with planned_import(register, request) as (connection, plan):
        return deal_unstored(connection, plan).document


@contextmanager
def planned_import(
    register: Register, request: ImportRequest
) -> Iterator[tuple[Connection, FramePlan]]:
    """The import's one transaction, which for a dry run cannot write, and the plan made in it."""
    with Store(request.db, create=True, preview=request.dry_run) as store:
        transaction = store.read() if request.dry_run else store.write(lock=FRAMES_LOCK)
        with transaction as connection, plan_frame(connection, register, request) as plan:
            yield connection, plan
        if not (request.dry_run or plan.repeats):
            refresh_frame_statistics(store)


def stored_document(connection: Connection, plan: FramePlan) -> FrameDocument:
    """Store a plan that has passed the gate, unless the latest frame holds its register."""
    frame = plan.repeats or freeze(connection, plan)
    return frame_document(connection, frame, created=not plan.repeats)
