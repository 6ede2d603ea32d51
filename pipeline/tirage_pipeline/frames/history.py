"""Every address that the store has ever seen, as it was last seen.

That is each municipality's latest frame, plus the addresses that have departed. So the cost of an
import follows the size of the register, and not the number of frames.
"""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import sqlalchemy as sa

from tirage_pipeline.progress import report_progress
from tirage_pipeline.readers.register import id_buckets
from tirage_pipeline.readers.spill import Spill
from tirage_pipeline.store import frame_tables
from tirage_pipeline.store.bulk import cut_batches, read_rows
from tirage_pipeline.store.database import Connection

_READ_ROWS = 250_000
_STORED = [
    ("address_id", pa.string()),
    ("municipality", pa.string()),
    ("rotation_group", pa.int16()),
    ("dwellings", pa.int32()),
    ("late_arrival", pa.bool_()),
]
HISTORY_SCHEMA = pa.schema([*_STORED, ("frame_id", pa.int32()), ("departed", pa.bool_())])


class Match(NamedTuple):
    before: pa.Table
    """Row for row with the register: the address as last seen, or nulls for an unknown one."""
    missing: pa.Table
    """Known addresses that the register does not hold."""


def load_history(connection: Connection, seen: Mapping[str, sa.Row[Any]], spill: Spill) -> None:
    """File the known addresses by id bucket, later frames first. `seen` is `frames.last_seen`."""
    total, done = sum(part.addresses + part.out_of_scope for part in seen.values()), 0
    for frame_id in range(max((part.frame_id for part in seen.values()), default=0), 0, -1):
        for departed, rows in _last_held_by(connection, frame_id, seen):
            rows = rows.cast(pa.schema(_STORED))
            for name, value in (("frame_id", np.int32(frame_id)), ("departed", departed)):
                rows = rows.append_column(name, pa.array(np.full(len(rows), value)))
            spill.add(rows, id_buckets(rows["address_id"]))
            done += 0 if departed else len(rows)
            report_progress("Reading known addresses", done, total)


def _last_held_by(
    connection: Connection, frame_id: int, seen: Mapping[str, sa.Row[Any]]
) -> Iterator[tuple[bool, pa.Table]]:
    def of_frame(table: sa.Table) -> sa.Select[Any]:
        columns = (table.c[name] for name, _ in _STORED)
        return sa.select(*columns).where(table.c.frame_id == frame_id)

    present, departed = frame_tables.frame_addresses, frame_tables.departed_addresses
    sizes = {c: p.addresses + p.out_of_scope for c, p in seen.items() if p.frame_id == frame_id}
    for batch in cut_batches(sizes, _READ_ROWS):
        query = of_frame(present).where(present.c.municipality.in_(batch))
        yield False, read_rows(connection, query)
    page = of_frame(departed).order_by(departed.c.address_id).limit(_READ_ROWS)
    query = page
    while len(rows := read_rows(connection, query)):
        yield True, rows
        query = page.where(departed.c.address_id > rows["address_id"][-1].as_py())


def match(ids: pa.ChunkedArray, history: pa.Table) -> Match:
    """Look up distinct ids in a history that lists later frames first."""
    if not len(history):
        nulls = [pa.nulls(len(ids), field.type) for field in HISTORY_SCHEMA]
        return Match(pa.table(nulls, schema=HISTORY_SCHEMA), history)
    both = pa.concat_arrays([*history["address_id"].chunks, *ids.chunks])
    codes = both.dictionary_encode().indices.to_numpy()
    old, new = codes[: len(history)], codes[len(history) :]
    # Codes count up in order of first appearance, so each step up marks an id's latest row.
    latest = np.flatnonzero(np.diff(np.maximum.accumulate(old), prepend=-1))
    known = new < len(latest)
    rows = pa.array(latest[np.where(known, new, 0)], mask=~known)
    missing = np.ones(len(latest), dtype=bool)
    missing[new[known]] = False
    return Match(history.take(rows), history.take(latest[missing]))
