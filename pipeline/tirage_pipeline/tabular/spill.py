"""Regroup more rows than fit in memory."""

import tempfile
import threading
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import groupby
from typing import IO, NamedTuple, Self

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tirage_schemas.errors import TirageError

MEMORY_BYTES = 16 * 2**20


def take_rows(table: pa.Table, order: pa.Array) -> pa.Table:
    """Put all the rows in another order. A column that is wholly empty needs no work."""
    columns = [c if c.null_count == len(c) else c.take(order) for c in table.columns]
    return pa.table(columns, schema=table.schema)


class _OnDisk(NamedTuple):
    start: int
    size: int
    schema: pa.Schema


class Spill:
    """Rows filed under small whole-number keys, to be read back key by key.

    Past `MEMORY_BYTES` they go to a temporary file that has no name, so that not even a killed
    process leaves addresses behind.
    """

    def __init__(self, schema: pa.Schema) -> None:
        self.schema = schema
        self.rows: dict[int, int] = defaultdict(int)
        self._pieces: dict[int, list[pa.RecordBatch | _OnDisk]] = defaultdict(list)
        self._held_bytes = 0
        self._file: IO[bytes] | None = None
        # Several threads may read at once, and the file has one position.
        self._reading = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._pieces.clear()
        if self._file:
            with suppress(OSError):  # What a full disk did not take is no longer wanted.
                self._file.close()

    def add(self, table: pa.Table, keys: NDArray[np.integer]) -> None:
        """File each row under its key, from 0 to 65,535. Rows of one key keep their order."""
        if not len(table):
            return
        table = table.select(self.schema.names)
        if np.any(keys[1:] < keys[:-1]):
            order = pa.array(np.argsort(keys.astype(np.uint16), kind="stable"))
            table = take_rows(table, order)
        # Most registers leave several columns empty, which would be a fifth of the bytes written.
        table = table.select(
            [c for c in table.column_names if table[c].null_count < len(table)] or [0]
        )
        (batch,) = table.combine_chunks().to_batches()
        self._held_bytes += batch.nbytes
        counts = np.bincount(keys)
        filled = np.flatnonzero(counts).tolist()
        starts = (np.cumsum(counts) - counts).tolist()
        slices = [batch.slice(starts[key], counts[key]) for key in filled]
        pieces = slices if self._held_bytes <= MEMORY_BYTES else self._write(slices)
        for key, piece in zip(filled, pieces, strict=True):
            self._pieces[key].append(piece)
            self.rows[key] += int(counts[key])

    def read(self, keys: Iterable[int]) -> pa.Table:
        batches = [self._get(piece) for key in keys for piece in self._pieces.get(key, ())]
        # A column that was left out of some pieces comes back as nulls.
        tables = [
            pa.Table.from_batches(list(alike))
            for _, alike in groupby(batches, key=lambda batch: batch.schema)
        ]
        whole = pa.concat_tables([self.schema.empty_table(), *tables], promote_options="default")
        return whole.combine_chunks()

    def key_ranges(self, keys: int, rows: int) -> Iterator[range]:
        """Cut `range(keys)` into consecutive ranges that hold about `rows` rows each."""
        start = held = 0
        for key in range(keys):
            held += self.rows.get(key, 0)
            if held >= rows or key == keys - 1:
                yield range(start, key + 1)
                start = key + 1
                held = 0

    def _write(self, batches: list[pa.RecordBatch]) -> list[_OnDisk]:
        places = []
        try:
            self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115 - see close()
            start = self._file.seek(0, 2)
            for batch in batches:
                size = self._file.write(batch.serialize())
                places.append(_OnDisk(start, size, batch.schema))
                start += size
            self._file.flush()
        except OSError as error:
            raise TirageError(
                f"Cannot write a temporary file: {error.strerror}. "
                "Make room, or set TMPDIR to a folder that has some."
            ) from None
        return places

    def _get(self, piece: pa.RecordBatch | _OnDisk) -> pa.RecordBatch:
        if not isinstance(piece, _OnDisk):
            return piece
        assert self._file is not None
        with self._reading:
            self._file.seek(piece.start)
            content = self._file.read(piece.size)
        return pa.ipc.read_record_batch(pa.py_buffer(content), piece.schema)
