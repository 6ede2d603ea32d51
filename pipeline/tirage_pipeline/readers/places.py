"""Where a row is: its line and, in a source of several parts, its part.

One 64-bit number holds both, so that the rows of any source carry a single `line` column. In the
first part, and so in a source of one part, that number is the line itself.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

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
