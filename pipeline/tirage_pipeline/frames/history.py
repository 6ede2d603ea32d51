"""Look a register's addresses up among those that the store knows."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.readers.register import id_buckets
from tirage_pipeline.readers.spill import Spill
from tirage_pipeline.readers.threads import in_threads
from tirage_pipeline.store.addresses import KNOWN_SCHEMA, KnownAddresses, known_addresses
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import LastSeen

HISTORY_SCHEMA = pa.schema([*KNOWN_SCHEMA, ("frame_id", pa.int32()), ("departed", pa.bool_())])


class Match(NamedTuple):
    before: pa.Table
    """Row for row with the register: the address as last seen, or nulls for an unknown one."""
    missing: pa.Table
    """Known addresses that the register does not hold."""


def load_history(connection: Connection, seen: Mapping[str, LastSeen], history: Spill) -> None:
    """File the known addresses by id bucket, later frames first."""
    total = sum(last.rows for last in seen.values())
    done = 0

    def file(known: KnownAddresses) -> int:
        rows = known.rows
        rows = rows.append_column("frame_id", pa.repeat(np.int32(known.frame_id), len(rows)))
        rows = rows.append_column("departed", pa.repeat(known.departed, len(rows)))
        history.add(rows, id_buckets(rows["address_id"]))
        return 0 if known.departed else len(rows)

    with in_threads(file, known_addresses(connection, seen), threads=1) as filed:
        for count in filed:
            done += count
            report_progress("Reading known addresses", done, total)


def match(ids: pa.ChunkedArray, history: pa.Table) -> Match:
    """Look up distinct ids in a history that lists later frames first."""
    if not len(history):
        nulls = [pa.nulls(len(ids), field.type) for field in HISTORY_SCHEMA]
        return Match(pa.table(nulls, schema=HISTORY_SCHEMA), history)
    both = pa.concat_arrays([*history["address_id"].chunks, *ids.chunks])
    codes = both.dictionary_encode().indices.to_numpy()
    old = codes[: len(history)]
    new = codes[len(history) :]
    # Codes count up in order of first appearance, so each step up marks an id's latest row.
    latest = np.flatnonzero(np.diff(np.maximum.accumulate(old), prepend=-1))
    known = new < len(latest)
    rows = pa.array(latest[np.where(known, new, 0)], mask=~known)
    missing = np.ones(len(latest), dtype=bool)
    missing[new[known]] = False
    return Match(history.drop_columns("address_id").take(rows), history.take(latest[missing]))
