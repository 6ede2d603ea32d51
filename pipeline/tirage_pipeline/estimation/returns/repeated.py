"""Notice a household's value that is repeated on the row of each of its people.

Added up row by row, it counts once a person. Its sign is that rows of one household always agree,
while rows of different households seldom do.
"""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from tirage_pipeline.estimation.categories import labelled
from tirage_pipeline.estimation.returns.matching import Rows
from tirage_pipeline.estimation.returns.reading import Responses
from tirage_sampling.arrays import Floats, Integers
from tirage_schemas.findings import Finding, Level
from tirage_schemas.words import quoted

_ROWS_LOOKED_AT = 100_000
# Rows of one household may differ this much less often than others do, for the odd slip.
_SLIPS = 0.02
# It is chance if fewer neighbouring rows than this would otherwise be expected to differ.
_EXPECTED_TO_DIFFER = 4


class RepeatedValues:
    """`rows` are those that count, address after address, and `unit` has their addresses."""

    def __init__(self, responses: Responses, rows: Rows, unit: Rows, dwellings: Floats) -> None:
        self._responses = responses
        self._rows = rows[:_ROWS_LOOKED_AT]
        self._unit = unit[:_ROWS_LOOKED_AT].astype(np.int64)
        self._is_house = dwellings[self._unit] == 1

    def check(self, name: str, values: Floats) -> list[Finding]:
        """`values` are those of the rows that count."""
        values = values[:_ROWS_LOOKED_AT]
        for group, where, column in self._groupings():
            known = (group >= 0) & ~np.isnan(values)
            if _is_shared(values[known], group[known]):
                text = (
                    f"{quoted(name)} is the same on every row of {where}. If it is a household's "
                    "value and the rows are people, its total is too high, and large households "
                    f"weigh too much in its mean: pass --once-per {column}."
                )
                return [Finding("repeated_value", text, level=Level.BIAS)]
        return []

    def _groupings(self) -> Iterator[tuple[Integers, str, str]]:
        """Each row's group, or −1; the group in words; and what to give --once-per."""
        yield self._unit, "an address", "address_id"
        keys = {"": pa.array(self._unit)}
        for column in self._responses.row_ids[:-1]:
            keys[column.header] = column.cells_at(self._rows)
            group, _ = labelled(pa.table(keys), *keys)
            yield group, f"one {quoted(column.header)}", column.header
        houses = np.where(self._is_house, self._unit, -1)
        yield houses, "an address of one dwelling", "with the column that names the household"


def _is_shared(values: Floats, group: Integers) -> bool:
    order = np.argsort(group, kind="stable")
    differs = np.diff(values[order]) != 0
    together = np.diff(group[order]) == 0
    if together.all() or not together.any():
        return False
    expected = differs[~together].mean() * together.sum()
    return bool(expected >= _EXPECTED_TO_DIFFER and differs[together].sum() <= _SLIPS * expected)
