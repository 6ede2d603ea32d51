"""A kept column as numbers: one reading for sizes, estimates, precision and comparisons."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.readers.responses import parse_values
from tirage_pipeline.readers.typed_tables import ArrowTable
from tirage_sampling.arrays import Floats
from tirage_schemas.options import ReadOptions
from tirage_schemas.text import mask_of

_PLAIN_NUMBER = r"^\+?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$"


class KeptNumbers(NamedTuple):
    values: Floats
    """NaN where a cell is missing or invalid."""
    invalid: NDArray[np.bool_]
    """Where a cell holds something that is neither a number nor a way to write "missing"."""
    notes: list[str]
    """How a cell such as "1.306" was read."""


def kept_numbers(
    cells: pa.Array, name: str, decimal: str | None = None, *, plain: bool = False
) -> KeptNumbers:
    """Read the cells of the kept column `name` as a file's numbers are read.

    With `plain`, only the form 1306.5 counts. A draw needs that: the meaning of "1,306" is settled
    by the cells beside it, so that a sample would depend on how its batches were cut.
    """
    if plain:
        numbers = pc.if_else(pc.match_substring_regex(cells, _PLAIN_NUMBER), cells, None)
        values = numbers.cast(pa.float64()).to_numpy(zero_copy_only=False)
        finite = np.isfinite(values)
        return KeptNumbers(
            np.where(finite, values, np.nan), mask_of(cells.is_valid()) & ~finite, []
        )
    source = ArrowTable(pa.table({}), ReadOptions.model_validate({"decimal": decimal}))
    source.name = "The frame"
    source.unit = "address"
    values, invalid = parse_values(cells, np.arange(1, len(cells) + 1), source, name)
    return KeptNumbers(values, invalid, source.notes)
