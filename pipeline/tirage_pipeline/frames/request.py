"""What an import is asked to do."""

import os
from pathlib import Path
from typing import NamedTuple

from tirage_pipeline.readers.sources import DatabaseSource, SourceLike
from tirage_pipeline.store.database import StoreLike, store_url
from tirage_pipeline.store.provenance import checked_seed
from tirage_schemas.design import Design
from tirage_schemas.design_file import DesignLike, load_design
from tirage_schemas.errors import InputError
from tirage_schemas.passwords import conceal


class ImportRequest(NamedTuple):
    source: SourceLike
    design: Design
    db: str
    seed: int | None
    skip_invalid: bool
    accept_new_codes: bool
    accept_changes: bool


def import_request(
    source: "SourceLike | None",
    design: DesignLike | None,
    *,
    db: StoreLike = None,
    seed: int | None = None,
    skip_invalid: bool = False,
    accept_new_codes: bool = False,
    accept_changes: bool = False,
) -> ImportRequest:
    """Check the arguments of `import_frame`, and fill in what the design says."""
    loaded = load_design(design)
    return ImportRequest(
        source=source_of(loaded) if source is None else source,
        design=loaded,
        db=store_url(db),
        seed=checked_seed(seed),
        skip_invalid=skip_invalid or loaded.source.skip_invalid,
        accept_new_codes=accept_new_codes,
        accept_changes=accept_changes,
    )


def source_of(design: Design) -> SourceLike:
    """The register that the design's `[source]` names."""
    source = design.source
    if isinstance(source.file, str):
        return Path(source.file)
    if source.file is not None:
        return [Path(file) for file in source.file]
    if not source.is_set:
        raise InputError("Name a register: a file, --source URL, or [source] in the design.")
    url = source.url or os.environ.get(str(source.url_env))
    if not url:
        # A URL given here by mistake may hold a password.
        name = conceal(str(source.url_env))
        raise InputError(f"The design reads the register's URL from {name}, which is not set.")
    return DatabaseSource(conceal(url), source.table, source.query)
