"""Read and validate a whole register, in memory that does not grow with it.

Loading files the rows in buckets by id. Each bucket then holds every repeat of its ids, and by that
time the whole of each column has shown how it writes numbers. Validation takes a few buckets at a
time.
"""

from tirage_pipeline.frames.register.loading import LoadedRegister
from tirage_pipeline.frames.register.result import ADDRESS_SCHEMA, Register
from tirage_pipeline.tabular.ids import BUCKETS, id_buckets
from tirage_pipeline.tabular.raw import RawTable
from tirage_schemas.design import Design

__all__ = [
    "ADDRESS_SCHEMA",
    "BUCKETS",
    "LoadedRegister",
    "Register",
    "id_buckets",
    "load_register",
    "validate_register",
]

BATCH_ROWS = 250_000


def load_register(raw: RawTable, design: Design) -> LoadedRegister:
    """Read every row. The source may be closed afterwards."""
    loaded = LoadedRegister(raw, design)
    try:
        loaded.load(raw)
    except BaseException:
        loaded.close()
        raise
    return loaded


def validate_register(loaded: LoadedRegister, *, skip_invalid: bool = False) -> Register:
    """Check every row. One InputError tells all that is wrong, unless `skip_invalid` applies."""
    # Pandera takes seconds to import, and a draw that only needs the names above does without.
    from tirage_pipeline.frames.register.validation import Validation

    validation = Validation(loaded, skip_invalid)
    try:
        return validation.run(BATCH_ROWS)
    except BaseException:
        validation.register.close()
        raise
