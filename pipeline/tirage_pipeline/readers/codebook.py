"""What an SPSS, Stata or SAS file says about the codes of a column."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_schemas.text import mask_of


class Codebook(NamedTuple):
    """Codes are spelt as the cells are read: "1", "-9", and ".a" for a tagged missing value."""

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
