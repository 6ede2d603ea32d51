"""The import job, step by step: load the register, validate it, store it as a frame."""

from typing import Literal, overload

from tirage_pipeline.execution.cancellation import cancellable, will_store
from tirage_pipeline.execution.runner import Runner
from tirage_pipeline.frames import register as registers
from tirage_pipeline.frames.plan import (
    ImportRequest,
    UnstoredFrame,
    deal_unstored,
    freeze,
    import_request,
    plan_frame,
    source_of,
)
from tirage_pipeline.frames.register.loading import LoadedRegister
from tirage_pipeline.frames.register.result import Register
from tirage_pipeline.frames.summary import FrameDocument, FramePreview, frame_document
from tirage_pipeline.plans import stop_if_strict
from tirage_pipeline.store.database import Store, StoreLike
from tirage_pipeline.store.frames import FRAMES_LOCK, refresh_frame_statistics
from tirage_pipeline.store.provenance import Author
from tirage_pipeline.tabular.sources import SourceLike, open_source
from tirage_schemas.design_file import DesignLike

__all__ = [
    "ImportRequest",
    "deal_unstored",
    "import_frame",
    "import_request",
    "load_register",
    "preview_frame",
    "run_import",
    "run_unstored",
    "source_of",
    "store_frame",
    "validate_register",
]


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
        return run_unstored(Runner(), request, None).document
    return run_import(Runner(), request)


def run_import(runner: Runner, request: ImportRequest) -> FrameDocument:
    with _valid_register(runner, request) as register:
        return runner.call(store_frame, register=register, request=request, author=Author())


def run_unstored(
    runner: Runner, request: ImportRequest, rotation_group: int | None
) -> UnstoredFrame:
    with _valid_register(runner, request) as register:
        return runner.call(
            deal_unstored, register=register, request=request, rotation_group=rotation_group
        )


def _valid_register(runner: Runner, request: ImportRequest) -> Register:
    with runner.call(load_register, request=request) as loaded:
        return runner.call(validate_register, loaded=loaded, request=request)


def load_register(request: ImportRequest) -> LoadedRegister:
    """Read every row of the source. Use the result as a context manager."""
    # A wrong --db should not wait for six million rows.
    with Store(request.db, create=True, preview=True):
        pass
    with open_source(request.source, request.design.input) as raw:
        return registers.load_register(raw, request.design)


def validate_register(loaded: LoadedRegister, request: ImportRequest) -> Register:
    """Check every row against the address schema. Use the result as a context manager."""
    return registers.validate_register(loaded, skip_invalid=request.skip_invalid)


def store_frame(register: Register, request: ImportRequest, author: Author) -> FrameDocument:
    """Match the register with the past, deal its groups and store it, in one transaction."""
    with Store(request.db, create=True) as store:
        with (
            store.write(lock=FRAMES_LOCK) as connection,
            plan_frame(connection, register, request) as plan,
        ):
            if plan.repeats is not None:
                return frame_document(connection, plan.repeats, created=False)
            refusal = f"{register.name} was not imported"
            stop_if_strict(refusal, plan.objections(), request.design, request.accept_changes)
            will_store(connection, f"frame {plan.frame_id}")
            frame = freeze(connection, plan, author)
            document = frame_document(connection, frame, created=True)
        refresh_frame_statistics(store)
    return document


def preview_frame(register: Register, request: ImportRequest) -> FramePreview:
    """What `store_frame` would store. Nothing is written."""
    return deal_unstored(register, request, None).document
