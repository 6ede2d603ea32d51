"""What every reader gives: a header, then numbered rows a chunk at a time.

To read named columns from any of them, see `readers.columns`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tirage_pipeline.readers.codebook import Codebook
from tirage_pipeline.readers.places import Places
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding
from tirage_schemas.options import ReadOptions

CHUNK_ROWS = 250_000

# Values as the source holds them. A list may mix types, as a spreadsheet's column does.
Values: TypeAlias = pa.Array | Sequence[Any]


class EmptyError(InputError):
    """A file or a sheet with nothing in it."""


class WantedHeaders(NamedTuple):
    """The headers that a caller is looking for."""

    required: Sequence[str]
    optional: Sequence[str] = ()
    # For a caller that knows no header yet: whether a cell is the kind of name that it expects.
    recognises: Callable[[str], bool] | None = None


class Chunk(NamedTuple):
    columns: list[Values]
    lines: NDArray[np.int64]
    # The whole text of each row whose cells do not line up with the header; null for the others.
    misshapen: pa.Array | None = None
    # One for each column, where the file has them.
    codebooks: Sequence[Codebook] = ()


class RawTable(ABC):
    """A source that is read once: `find_headers`, then `chunks`."""

    # What a message calls a row's number.
    unit = "row"
    delimiter: str | None = None
    has_sheets = False
    # Which of the options that only some formats need this one follows.
    uses: Sequence[str] = ()
    # What a row breaks when it is `misshapen`.
    shape_rule = (
        "a row must have as many cells as the header (put quotes around a cell that holds the "
        "delimiter)"
    )

    def __init__(self, name: str, options: ReadOptions) -> None:
        self.name = name
        self.options = options
        self.notes: list[str] = []
        self.concerns: list[Finding] = []

    @property
    def places(self) -> Places:
        """What words a chunk's `lines` in a message. Ask once the headers are found."""
        return Places(self.unit)

    def codebook(self, position: int) -> Codebook:
        """The value labels and declared missing values of a column. Most formats have none."""
        return Codebook()

    def note_unused_options(self) -> None:
        for option in ("sheet", "all_sheets", "parts", "headers", "widths"):
            if getattr(self.options, option) and option not in self.uses:
                self.notes.append(f"The {option} option was not used: it is not for such a file.")

    @abstractmethod
    def find_headers(self, wanted: WantedHeaders) -> list[str]:
        """The column names. Where a file leaves their place open, `wanted` settles it."""

    @abstractmethod
    def chunks(self, positions: Sequence[int]) -> Iterator[Chunk]:
        """The columns at these distinct positions, without the rows that are wholly empty."""
