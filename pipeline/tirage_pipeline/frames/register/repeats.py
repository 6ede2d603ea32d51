"""The rows that share an address id.

Where each row is an address, `find_repeats` tells plain copies from rows in conflict. Under
`[rows] per = "dwelling"`, `Addresses` makes one address of them. Its result does not depend on the
order of the rows, so any split into files gives the same frame.
"""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.tabular.cells import json_objects
from tirage_pipeline.tabular.ids import may_repeat
from tirage_schemas.design import KEEP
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
    # Among the rows that may repeat: the number of each one's id, and the first row with that id.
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


# They decide where and when an address is surveyed, so no choice is made between two values.
MUST_AGREE = ("municipality", "address_type", "rotation_group")


class Addresses:
    """The addresses of some rows of a batch. `values` are the batch's parsed columns, by role."""

    def __init__(self, values: dict[str, Any], rows: NDArray[np.intp]) -> None:
        self._values = values
        self.rows = rows
        encoded = self._column("address_id").dictionary_encode()
        # For each row, the number of its address.
        self.of_row = encoded.indices.to_numpy()
        self.count = len(encoded.dictionary)
        self._first = self._first_of(np.arange(len(rows)))
        # The addresses whose rows differ in their district or a kept column.
        self.varied = np.zeros(self.count, bool)

    def disagreements(self) -> Iterator[tuple[str, NDArray[np.intp]]]:
        """For each role in dispute: for each row, a row of the batch with another value, or −1."""
        for role in MUST_AGREE:
            if role not in self._values:
                continue
            column = self._column(role)
            first = self._first_of(np.flatnonzero(mask_of(column.is_valid())))[self.of_row]
            differs = mask_of(pc.not_equal(column, column.take(np.maximum(first, 0))))
            if differs.any():
                dissent = self._first_of(np.flatnonzero(differs))[self.of_row]
                other = np.where(differs, first, dissent)
                yield role, np.where(other < 0, -1, self.rows[other])

    def sums(self, role: str) -> NDArray[np.float64]:
        return np.bincount(self.of_row, self._values[role][self.rows], self.count).astype(float)

    def merged(self) -> tuple[dict[str, Any], NDArray[np.intp]]:
        """The values of the addresses by role, and a row of the batch for each."""
        merged = {"dwellings": self.sums("dwellings")}
        if "size" in self._values:
            merged["size"] = self._size_sums()
        kept = [role for role in self._values if role.startswith(KEEP)]
        # The kept columns come from one row: a street and a number from two would be no address.
        if kept:
            chosen = self._least(kept)
            merged |= {role: self._column(role).take(chosen) for role in kept}
        for role in self._values.keys() - merged.keys():
            is_settled = role in ("address_id", "municipality")
            chosen = self._first if is_settled else self._least([role])
            column = self._values[role]
            merged[role] = column.take(self.rows[chosen])
        return merged, self.rows[self._first]

    def _size_sums(self) -> NDArray[np.float64]:
        """Of the rows that have dwellings, from the smallest up: rounding depends on the order."""
        sizes = self._values["size"][self.rows]
        counted = self._values["dwellings"][self.rows] > 0
        in_scope = self.sums("dwellings")[self.of_row] > 0
        used = np.flatnonzero(np.isfinite(sizes) & (counted | ~in_scope))
        used = used[np.argsort(sizes[used])]
        sums = np.bincount(self.of_row[used], sizes[used], self.count)
        # A sum of decimals carries noise in its last digits: 0.1 and 0.2 make 0.3.
        several = np.bincount(self.of_row[used], minlength=self.count) > 1
        sums = np.where(several & (sums >= 1e-3), np.round(sums, 9), sums)
        return np.where(self._first_of(used) < 0, np.nan, sums)

    def _least(self, roles: list[str]) -> NDArray[np.intp]:
        """For each address, the row whose values come first in the alphabet, empty ones last."""
        columns = {role: self._column(role).cast(pa.string()) for role in roles}
        differs = np.zeros(len(self.rows), bool)
        for column in columns.values():
            firsts = column.take(self._first[self.of_row])
            two_values = mask_of(pc.not_equal(column, firsts))
            self.varied[self.of_row[two_values]] = True
            differs |= two_values | mask_of(pc.xor(column.is_null(), firsts.is_null()))
        if not differs.any():
            return self._first
        rivals = np.flatnonzero(np.isin(self.of_row, self.of_row[differs], kind="table"))
        texts = json_objects({role: column.take(rivals) for role, column in columns.items()})
        least = self._first_of(rivals[pc.sort_indices(texts).to_numpy()])
        return np.where(least < 0, self._first, least)

    def _first_of(self, rows: NDArray[np.intp]) -> NDArray[np.intp]:
        """For each address, the first of `rows` that is its own, or −1."""
        first = np.full(self.count, -1)
        backwards = rows[::-1]
        first[self.of_row[backwards]] = backwards
        return first

    def _column(self, role: str) -> pa.Array:
        column = self._values[role]
        array = column if isinstance(column, pa.Array) else pa.array(column, from_pandas=True)
        return array if len(array) == len(self.rows) else array.take(self.rows)
