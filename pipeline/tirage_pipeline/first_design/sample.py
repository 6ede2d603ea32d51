"""The first rows of a register, and what each of its columns looks like."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.readers.cells import as_text
from tirage_pipeline.readers.headers import looks_like_data, positions_of
from tirage_pipeline.readers.ids import join_id
from tirage_pipeline.readers.raw import RawTable, WantedHeaders
from tirage_pipeline.readers.sources import SourceLike, open_source
from tirage_pipeline.readers.vocabulary import is_known
from tirage_schemas.errors import InputError
from tirage_schemas.limits import check_columns
from tirage_schemas.options import ReadOptions
from tirage_schemas.text import DASHES, mask_of

_MOST_ROWS = 100_000
_MOST_CELLS = 3_000_000
_COUNT = r"^(\d{1,9}|\d{1,3}([ ,.'’]\d{3}){1,2})([.,]0{1,2})?$"


class NoHeaderError(Exception):
    def __init__(self, columns: int) -> None:
        self.columns = columns


class Profile:
    def __init__(self, header: str, cells: pa.Array) -> None:
        self.header = header
        self.cells = cells
        self.marks = cells.filter(pc.is_in(cells, pa.array(DASHES)))
        self.filled = cells.filter(pc.invert(pc.is_in(cells, pa.array([*DASHES, None]))))
        self.filled_share = len(self.filled) / len(cells)

    @cached_property
    def distinct(self) -> int:
        return len(self.filled.unique())

    @cached_property
    def counts(self) -> NDArray[np.int64]:
        """The cells that could be a count of something."""
        cells = self.filled.filter(pc.match_substring_regex(self.filled, _COUNT))
        digits = pc.replace_substring_regex(cells, r"[.,]0{1,2}$|\D", "")
        return digits.cast(pa.int64()).to_numpy()

    @property
    def holds_counts(self) -> bool:
        return len(self.counts) > 0.8 * len(self.filled) and bool(self.counts.any())

    @cached_property
    def holds_codes(self) -> bool:
        """Short, of much the same length, with digits, and no measurement."""
        lengths = pc.utf8_length(self.filled).to_numpy()
        is_code = mask_of(pc.match_substring_regex(self.filled, r"^[\w\-/]*\d[\w\-/]*$"))
        return len(lengths) > 0 and bool(is_code.mean() > 0.9) and lengths.max() <= 40

    @property
    def usual_length(self) -> tuple[int, float]:
        """The commonest length of a cell, and the share of the cells that have it."""
        lengths = np.bincount(pc.utf8_length(self.filled).to_numpy(), minlength=1)
        return int(lengths.argmax()), lengths.max() / max(len(self.filled), 1)


class Sample(NamedTuple):
    name: str
    columns: dict[str, Profile]
    rows: int
    is_whole: bool

    def unique_share(self, headers: Sequence[str]) -> float:
        """1 if no two rows have the same id, made of these columns."""
        ids = join_id([self.columns[header].cells for header in headers]).drop_null()
        return len(ids.unique()) / max(len(ids), 1)


def take_sample(source: SourceLike, options: ReadOptions) -> Sample:
    with open_source(source, options) as raw:
        headers = [header.strip() for header in raw.find_headers(WantedHeaders((), (), is_known))]
        check_columns(raw.name, len(headers))
        is_data = looks_like_data(headers) and sum(map(is_known, headers)) < 2
        if is_data and "headers" in raw.uses and not options.headers:
            if len(headers) == 1:
                raise InputError(
                    f"{raw.name} has no header, and no delimiter was found. If its columns have "
                    "fixed widths, give them, as in --widths 12,5,3. If not, give --delimiter."
                )
            raise NoHeaderError(len(headers))
        # A design can only name a column whose header is its own.
        positions = [
            p for p, name in enumerate(headers) if name and positions_of(name, headers) == [p]
        ]
        if not positions:
            raise InputError(f"{raw.name} has no header. Name its columns with --headers.")
        return _first_rows(raw, [headers[position] for position in positions], positions)


def _first_rows(raw: RawTable, headers: list[str], positions: list[int]) -> Sample:
    most = min(_MOST_ROWS, _MOST_CELLS // len(headers))
    pieces: dict[str, list[pa.Array]] = {header: [] for header in headers}
    rows = 0
    for chunk in raw.chunks(positions):
        for header, values in zip(headers, chunk.columns, strict=True):
            # A column of geometries or pictures is no text, and has no role.
            with suppress(UnicodeError, OverflowError):
                pieces[header].append(as_text(values[: most - rows]))
        rows = min(most, rows + len(chunk.lines))
        if rows == most:
            break
    if not rows:
        raise InputError(f"{raw.name} is empty, with a header but no rows.")
    columns = {
        header: Profile(header, pa.concat_arrays(arrays))
        for header, arrays in pieces.items()
        if sum(map(len, arrays)) == rows
    }
    return Sample(raw.name, columns, rows, is_whole=rows < most)
