"""Read sources whose columns have names and types, such as Arrow tables and DataFrames."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tirage_pipeline.tabular.cells import as_text
from tirage_pipeline.tabular.raw import CHUNK_ROWS, Chunk, RawTable, Values, WantedHeaders
from tirage_schemas.design import ReadOptions
from tirage_schemas.text import mask_of


class TypedTable(RawTable):
    headers: list[str]

    @abstractmethod
    def _batches(self, positions: Sequence[int]) -> Iterator[list[Values]]: ...

    def find_headers(self, wanted: WantedHeaders) -> list[str]:
        return self.headers

    def chunks(self, positions: Sequence[int]) -> Iterator[Chunk]:
        codebooks = [self.codebook(position) for position in positions]
        start = 0
        for columns in self._batches(positions):
            rows = np.arange(start, start + len(columns[0]))
            start += len(rows)
            if _all_empty(columns).any():
                filled = ~self._empty_rows[rows]
                columns = [_filter(column, filled) for column in columns]
                rows = rows[filled]
            yield Chunk(columns, rows + 1, codebooks=codebooks)

    @cached_property
    def _empty_rows(self) -> NDArray[np.bool_]:
        """This reads every column, so it waits until a row is empty in those that are wanted."""
        return np.concatenate([*map(_all_empty, self._batches(range(len(self.headers))))])


class ArrowTable(TypedTable):
    def __init__(self, table: pa.Table, options: ReadOptions) -> None:
        super().__init__("Arrow table", options)
        self._table = table
        self.headers = table.column_names

    def _batches(self, positions: Sequence[int]) -> Iterator[list[Values]]:
        for start in range(0, len(self._table), CHUNK_ROWS):
            rows = self._table.select(positions).slice(start, CHUNK_ROWS)
            yield [column.combine_chunks() for column in rows.columns]


class DataFrameTable(TypedTable):
    def __init__(self, frame: Any, options: ReadOptions) -> None:
        super().__init__("DataFrame", options)
        levels = [name for name in frame.index.names if name is not None and name not in frame]
        self._frame = frame.reset_index(levels) if levels else frame
        self.headers = [str(name) for name in self._frame.columns]

    def _batches(self, positions: Sequence[int]) -> Iterator[list[Values]]:
        for start in range(0, len(self._frame), CHUNK_ROWS):
            rows = self._frame.iloc[start : start + CHUNK_ROWS]
            yield [_series_values(rows.iloc[:, position]) for position in positions]


def _series_values(series: Any) -> Values:
    if series.dtype != object:
        try:
            array = pa.array(series, from_pandas=True)
            return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
        except (pa.ArrowException, TypeError, OverflowError):
            pass  # Categories of mixed types, for one.
    return series.astype(object).where(series.notna(), None).tolist()


def _all_empty(columns: list[Values]) -> NDArray[np.bool_]:
    empty = np.ones(len(columns[0]), bool)
    # Whole numbers come first: they are the quickest to show that no row is empty.
    for column in sorted(columns, key=lambda column: not _is_integer(column)):
        try:
            candidates = column if empty.all() else _filter(column, empty)
            text: Any = candidates if _is_integer(candidates) else as_text(candidates)
            empty[empty.copy()] = mask_of(text.is_null())
        except (UnicodeError, OverflowError):  # Not empty, and refused later if it is wanted.
            empty[:] = False
        if not empty.any():
            break
    return empty


def _is_integer(column: Values) -> bool:
    return isinstance(column, pa.Array) and pa.types.is_integer(column.type)


def _filter(column: Values, keep: NDArray[np.bool_]) -> Values:
    return column.filter(keep) if isinstance(column, pa.Array) else list(compress(column, keep))
