"""Find the rows that share an address id, and whether they say the same."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.readers.ids import may_repeat
from tirage_schemas.text import mask_of


class Repeats(NamedTuple):
    """For each row, the line of another with its id; 0 where that does not apply."""

    # Later copies of a row. The first copy is not marked, and is kept.
    copy_of: NDArray[np.int64]
    # Every row of an id whose rows differ: nothing says which is right.
    conflicts_with: NDArray[np.int64]


def find_repeats(
    ids: pa.Array, lines: NDArray[np.int64], compared: Iterable[pa.Array | NDArray[np.float64]]
) -> Repeats:
    """Rows that share an id must be in the order of their lines."""
    repeats = Repeats(np.zeros(len(ids), np.int64), np.zeros(len(ids), np.int64))
    rows = np.flatnonzero(may_repeat(ids) & mask_of(ids.is_valid()))
    if not len(rows):
        return repeats
    group = _codes(ids.take(rows))
    leaders = np.unique(group, return_index=True)[1]
    first = leaders[group]
    differs = np.zeros(len(rows), bool)
    for column in compared:
        codes = _codes(pa.array(column, from_pandas=True).take(rows))
        differs |= codes != codes[first]
    # For each id, a line that differs from its first. Written backwards, the earliest stays.
    dissent = np.zeros(len(leaders), np.int64)
    dissent[group[differs][::-1]] = lines[rows[differs][::-1]]
    is_first = first == np.arange(len(rows))
    in_conflict = dissent[group] > 0
    first_line = lines[rows[first]]
    repeats.copy_of[rows] = np.where(in_conflict | is_first, 0, first_line)
    repeats.conflicts_with[rows] = np.where(differs, first_line, dissent[group])
    return repeats


def _codes(values: pa.Array) -> NDArray[np.int32]:
    return pc.dictionary_encode(values, null_encoding="encode").indices.to_numpy()
