"""Columns set aside on disk, so that memory holds one of them at a time."""

import tempfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple, Self

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tirage_pipeline.tabular.raw import Codebook
from tirage_schemas.errors import TirageError

_MEMORY_BYTES = 16 * 2**20


class Ticket(NamedTuple):
    start: int
    size: int
    kind: pa.DataType


class Spool:
    """Arrays in a temporary file that has no name, so that a killed process leaves no answers."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_MEMORY_BYTES)  # noqa: SIM115 - see __exit__

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(OSError):  # What a full disk did not take is no longer wanted.
            self._file.close()

    def put(self, values: pa.Array | NDArray[Any]) -> Ticket:
        batch = pa.record_batch({"values": values})
        try:
            start = self._file.seek(0, 2)
            size = self._file.write(memoryview(batch.serialize()))
            self._file.flush()
        except OSError as error:
            raise TirageError(
                f"Cannot write a temporary file: {error.strerror}. "
                "Make room, or set TMPDIR to a folder that has some."
            ) from None
        return Ticket(start, size, batch.schema.types[0])

    def get(self, ticket: Ticket) -> pa.Array:
        self._file.seek(ticket.start)
        message = pa.py_buffer(self._file.read(ticket.size))
        return pa.ipc.read_record_batch(message, pa.schema({"values": ticket.kind})).column(0)

    def get_numpy(self, ticket: Ticket) -> NDArray[Any]:
        return self.get(ticket).to_numpy(zero_copy_only=False)


class Piece(NamedTuple):
    """Some rows of a column of text. Work done on `cells` is done once for each distinct one."""

    number: int
    rows: slice
    cells: pa.Array
    indices: NDArray[np.integer]


class TextColumn:
    """A column of text on a spool, a chunk of rows at a time. An empty cell is null."""

    def __init__(self, spool: Spool, header: str, codebook: Codebook | None = None) -> None:
        self.header = header
        self.codebook = codebook or Codebook()
        self._spool = spool
        self._pieces: list[tuple[slice, Ticket, Ticket]] = []

    def __len__(self) -> int:
        return self._pieces[-1][0].stop if self._pieces else 0

    def append(self, text: pa.Array) -> None:
        encoded = text.dictionary_encode(null_encoding="encode")
        narrow = np.min_scalar_type(len(encoded.dictionary))
        indices = self._spool.put(encoded.indices.to_numpy().astype(narrow))
        rows = slice(len(self), len(self) + len(text))
        self._pieces.append((rows, self._spool.put(encoded.dictionary), indices))

    def spans(self) -> list[slice]:
        return [rows for rows, _, _ in self._pieces]

    def piece(self, number: int) -> Piece:
        rows, cells, indices = self._pieces[number]
        return Piece(number, rows, self._spool.get(cells), self._spool.get_numpy(indices))

    def pieces(self) -> Iterator[Piece]:
        return map(self.piece, range(len(self._pieces)))

    def part(self, rows: NDArray[np.bool_], spool: Spool) -> "TextColumn":
        found = TextColumn(spool, self.header, self.codebook)
        for number, (span, _, _) in enumerate(self._pieces):
            if rows[span].any():
                piece = self.piece(number)
                found.append(piece.cells.take(piece.indices[rows[span]]))
        return found

    def cells_at(self, rows: NDArray[np.integer]) -> pa.Array:
        order = np.argsort(rows, kind="stable")
        ordered = rows[order]
        found = [pa.array([], pa.string())]
        for span, cells, indices in self._pieces:
            first, last = np.searchsorted(ordered, [span.start, span.stop])
            if first < last:
                chosen = self._spool.get_numpy(indices)[ordered[first:last] - span.start]
                found.append(self._spool.get(cells).take(chosen))
        return pa.concat_arrays(found).take(np.argsort(order))
