"""A kept column as the measure that probabilities are proportional to."""

import numpy as np
import pyarrow as pa

from tirage_pipeline.frames.kept_numbers import kept_numbers
from tirage_pipeline.store.addresses import kept_column, kept_in_scope
from tirage_pipeline.store.backends.bulk import cut_batches
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import municipality_totals
from tirage_sampling.arrays import Floats
from tirage_schemas.errors import InputError
from tirage_schemas.words import counted, listing

_BATCH_ROWS = 250_000


def size_measures(rows: pa.Table, column: str) -> Floats:
    """Only plain numbers count here: a guess at "1,306" could differ from batch to batch."""
    text = kept_column(rows["kept"], column)
    sizes = kept_numbers(text, column, plain=True).values
    wrong = np.flatnonzero(~((sizes > 0) & np.isfinite(sizes)))
    if len(wrong):
        rule = (
            f'The size measure "{column}" must be a plain number above 0, or an address could '
            f"never be drawn. It is not for {counted(len(wrong), 'address', 'addresses')}"
        )
        shown = (f'{rows["address_id"][i]}: "{text[i].as_py() or ""}"' for i in wrong)
        remedy = "Mend the register, and import it with this design."
        raise InputError(f"{rule}:\n  {listing(shown, 5)}\n{remedy}", public=f"{rule}. {remedy}")
    return sizes


def check_size_measure(connection: Connection, frame_id: int, column: str) -> None:
    """Refuse a frame in which any address in scope, of any group, has no usable size."""
    addresses = municipality_totals(connection, frame_id, "addresses")
    for batch in cut_batches(addresses, _BATCH_ROWS):
        size_measures(kept_in_scope(connection, frame_id, batch), column)
