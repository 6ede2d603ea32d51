"""The import job: register → validate → frozen frame."""

import os
from pathlib import Path

from tirage_pipeline.execution.runner import Runner, current_runner
from tirage_pipeline.frames.freezing import freeze
from tirage_pipeline.frames.summary import frame_summary
from tirage_pipeline.progress import report_progress
from tirage_pipeline.readers.register import read_register
from tirage_pipeline.readers.sources import DatabaseSource, SourceLike, open_source
from tirage_pipeline.store.database import Store, StoreLike, store_url
from tirage_pipeline.store.provenance import Author, checked_seed
from tirage_pipeline.store.records import Record
from tirage_schemas.design import Design
from tirage_schemas.design_file import DesignLike, load_design
from tirage_schemas.errors import InputError
from tirage_schemas.passwords import conceal


def import_frame(
    source: "SourceLike | None" = None,
    design: DesignLike | None = None,
    *,
    db: StoreLike = None,
    seed: int | None = None,
    skip_invalid: bool = False,
    accept_new_codes: bool = False,
) -> Record:
    """Validate a register and freeze it as a frame. Returns what `tirage import --json` prints.

    `source` is a file, a DataFrame or a DatabaseSource; by default the design's `[source]`.
    `seed` deals the rotation groups of addresses that have none.
    """
    loaded, url = load_design(design), store_url(db)
    return run_import(current_runner(), source, loaded, url, seed, skip_invalid, accept_new_codes)


def run_import(
    runner: Runner,
    source: "SourceLike | None",
    design: Design,
    db: str,
    seed: int | None,
    skip_invalid: bool = False,
    accept_new_codes: bool = False,
) -> Record:
    if source is None:
        source, skip_invalid = source_of(design), skip_invalid or design.source.skip_invalid
    return runner.call(
        import_register,
        source=source,
        design=design,
        db=db,
        seed=checked_seed(seed),
        skip_invalid=skip_invalid,
        accept_new_codes=accept_new_codes,
        author=runner.author,
    )


def source_of(design: Design) -> SourceLike:
    source = design.source
    if source.file is not None:
        return Path(source.file)
    if not source.is_set:
        raise InputError("Name a register: a file, --source URL, or [source] in the design.")
    url = source.url or os.environ.get(str(source.url_env))
    if not url:
        # A URL given here by mistake may hold a password.
        name = conceal(str(source.url_env))
        raise InputError(f"The design reads the register's URL from {name}, which is not set.")
    return DatabaseSource(conceal(url), source.table, source.query)


def import_register(
    source: SourceLike,
    design: Design,
    db: str,
    seed: int | None,
    skip_invalid: bool,
    accept_new_codes: bool,
    author: Author,
) -> Record:
    with Store(db):  # A wrong --db should not wait for six million rows.
        pass
    with open_source(source, design.input) as raw:
        register = read_register(
            raw,
            design,
            skip_invalid=skip_invalid,
            progress=lambda rows: report_progress("Checking the register", rows),
        )
    with register, Store(db, create=True) as store:
        frame_id, created = freeze(store, register, design, seed, author, accept_new_codes)
        with store.read() as connection:
            return frame_summary(connection, frame_id) | {"created": created}
