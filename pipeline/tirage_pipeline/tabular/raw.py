"""What every reader gives: a header, then numbered rows a chunk at a time.

To read named columns from any reader, see `tabular.columns`.

Every row carries a `line`, by which messages point to it. In a source of several parts, that one
64-bit number holds the part's number as well, above `LINES_A_PART`. In the first part, and so in a
source of one part, it is the line itself. `Places` puts it into words.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_schemas.design import ReadOptions
from tirage_schemas.errors import InputError
from tirage_schemas.findings import (
    Finding,
    Words,
    note,
)
from tirage_schemas.text import mask_of

LINES_A_PART = 2**40


class PartLabel(NamedTuple):
    name: str
    unit: str
    delimiter: str | None = None


class Places(NamedTuple):
    """Puts the numbers of a source's `line` column into words."""

    unit: str
    parts: Sequence[PartLabel] = ()

    def describe(self, line: int | np.integer) -> str:
        """Return "line 7", or "dep02.csv, line 7" where there are several parts."""
        part, number = divmod(int(line), LINES_A_PART)
        if not self.parts:
            return f"{self.unit} {number:,}"
        return f"{self.parts[part].name}, {self.parts[part].unit} {number:,}"

    def describe_all(self, lines: NDArray[np.int64]) -> pa.Array:
        """As `describe`, without thousands separators."""
        starts = [f"{part.name}, {part.unit} " for part in self.parts] or [f"{self.unit} "]
        numbers = pa.array(lines % LINES_A_PART).cast(pa.string())
        return pc.binary_join_element_wise(
            pa.array(starts).take(lines // LINES_A_PART), numbers, ""
        )

    def part_names(self, lines: NDArray[np.int64]) -> pa.Array:
        """The part of each line; null in a source of one part."""
        if not self.parts:
            return pa.nulls(len(lines), pa.string())
        return pa.array([part.name for part in self.parts]).take(lines // LINES_A_PART)


class Codebook(NamedTuple):
    """What an SPSS, Stata or SAS file says about the codes of a column.

    Codes are spelt as the cells are read: "1", "-9", and ".a" for a tagged missing value.
    """

    labels: Mapping[str, str] = {}
    missing: frozenset[str] = frozenset()
    missing_ranges: Sequence[tuple[float, float]] = ()

    def is_missing(self, text: pa.Array) -> NDArray[np.bool_]:
        """True for the cells that the file declares missing. Empty cells are not among them."""
        if not self.missing and not self.missing_ranges:
            return np.zeros(len(text), bool)
        cells = text.unique().drop_null().to_pylist()
        declared = [cell for cell in cells if self.declares_missing(cell)]
        return mask_of(pc.is_in(text, pa.array(declared, pa.string())))

    def declares_missing(self, cell: str) -> bool:
        if cell in self.missing:
            return True
        try:
            number = float(cell)
        except ValueError:
            return False
        return any(lowest <= number <= highest for lowest, highest in self.missing_ranges)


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
    # The rule that a `misshapen` row breaks.
    shape_rule = (
        "a row must have as many cells as the header (put quotes around a cell that holds the "
        "delimiter)"
    )

    def __init__(self, name: str, options: ReadOptions) -> None:
        self.name = name
        self.options = options
        self.findings: list[Finding] = []

    def note(self, kind: str, text: Words) -> None:
        """Say how something was read."""
        self.findings.append(note(text, kind))

    @property
    def places(self) -> Places:
        """Puts a chunk's `lines` into words. It is complete once the headers are found."""
        return Places(self.unit)

    def codebook(self, position: int) -> Codebook:
        """The value labels and declared missing values of a column. Most formats have none."""
        return Codebook()

    def note_unused_options(self) -> None:
        for name in ("sheet", "all_sheets", "parts", "headers", "widths"):
            if getattr(self.options, name) and name not in self.uses:
                message = f"The {name} option was not used: it is not for such a file."
                self.note("unused_option", message)

    @abstractmethod
    def find_headers(self, wanted: WantedHeaders) -> list[str]:
        """The column names. Where a file leaves their place open, `wanted` settles it."""

    @abstractmethod
    def chunks(self, positions: Sequence[int]) -> Iterator[Chunk]:
        """The columns at these distinct positions, without the rows that are wholly empty."""
