"""Read a Parquet file."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.parquet

from tirage_pipeline.tabular.files import Allowance, unreadable
from tirage_pipeline.tabular.formats.typed import TypedTable
from tirage_pipeline.tabular.raw import CHUNK_ROWS, Values
from tirage_schemas.design import ReadOptions


class ParquetFile(TypedTable):
    def __init__(
        self, name: str, file: IO[bytes], options: ReadOptions, allowance: Allowance
    ) -> None:
        super().__init__(name, options)
        with self._reading():
            described = pyarrow.parquet.ParquetFile(file)
            schema = described.schema_arrow
            # As dictionaries, a long cell that is repeated a million times is still held once.
            self._file = pyarrow.parquet.ParquetFile(
                file,
                read_dictionary=[field.name for field in schema if _is_text(field.type)],
                pre_buffer=False,
                buffer_size=2**20,
            )
        metadata = self._file.metadata
        size = sum(metadata.row_group(i).total_byte_size for i in range(metadata.num_row_groups))
        allowance.spend(max(size, metadata.num_rows))
        self._ranges = _index_ranges(schema, metadata.num_rows)
        self.headers = [*schema.names, *self._ranges]

    def _batches(self, positions: Sequence[int]) -> Iterator[list[Values]]:
        names = [self.headers[position] for position in positions]
        stored = [name for name in dict.fromkeys(names) if name not in self._ranges]
        start = 0
        with self._reading():
            for batch in self._file.iter_batches(CHUNK_ROWS, columns=stored or self.headers[:1]):
                batch.validate(full=True)
                for name, whole in self._ranges.items():
                    some = whole[start : start + len(batch)]
                    batch = batch.append_column(name, np.arange(some.start, some.stop, some.step))
                start += len(batch)
                yield [batch.column(batch.schema.names.index(name)) for name in names]

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (pa.ArrowException, OSError) as error:
            remedy = "It may have been cut short: export it again."
            raise unreadable(self.name, "a Parquet file", error, remedy) from None


def _is_text(kind: pa.DataType) -> bool:
    return kind in (pa.string(), pa.large_string())


def _index_ranges(schema: pa.Schema, rows: int) -> dict[str, range]:
    """pandas writes an index of evenly spaced numbers into the metadata, and not as a column."""
    ranges = {}
    try:
        for index in (schema.pandas_metadata or {}).get("index_columns", ()):
            if isinstance(index, dict) and index["name"] not in (None, *schema.names):
                ranges[str(index["name"])] = range(index["start"], index["stop"], index["step"])
    except (KeyError, TypeError, ValueError):
        return {}
    # A program that filtered the rows may have copied the metadata as it was.
    return {name: numbers for name, numbers in ranges.items() if len(numbers) == rows}
