"""The weighted rows of a table's cells at each address, and their contrasts.

Addresses are taken in slabs of a few whole municipalities, which fit the processor's cache. That
is exact as long as no contrast reaches into two slabs, which is checked.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.compiled import compiled
from tirage_sampling.estimators.contrasts import Contrasts
from tirage_sampling.estimators.dense_rows import DenseRows, Places, Slots
from tirage_sampling.estimators.weighting import Weighting

_SLAB_ADDRESSES = 10_000
# Each slab has a pointer for every crossing.
_MOST_POINTERS = 20_000_000


class CellValues:
    def __init__(
        self, weighting: Weighting, sums: csr_array, crossing: Places, respondent: Places
    ) -> None:
        self._weighting = weighting
        self._sums = sums
        self._slots = Slots()
        self._slab_of_unit = _slab_codes(weighting.municipality, sums.shape[1])
        self._slabs = [
            csr_array(
                (weighting.weights[respondent[rows]], (crossing[rows], respondent[rows])),
                shape=(sums.shape[1], len(weighting.weights)),
            )
            for rows in _members(self._slab_of_unit[respondent], int(self._slab_of_unit.max()) + 1)
        ]
        filled = np.column_stack([np.diff(slab.indptr) > 0 for slab in self._slabs])
        self._slabs_of_crossing = csr_array(filled).astype(np.float64)
        self._contrasts: Contrasts | None = None
        self._in_slabs = True
        self.addresses = np.zeros(sums.shape[0], np.int64)
        """Those that have a row in each cell: known once its contrasts have been taken."""

    @property
    def largest_slab(self) -> int:
        return self._slab_size if self._in_slabs else len(self._slab_of_unit)

    def totals(self) -> Floats:
        return self._sums @ sum(slab.sum(axis=1) for slab in self._slabs)

    def prepare(self, contrasts: Contrasts) -> None:
        """Choose the contrasts that `contrasts_of` takes."""
        self._contrasts = contrasts
        times_reached = np.zeros(contrasts.matrix.shape[1], np.int32)
        for units in _members(self._slab_of_unit, len(self._slabs)):
            every = DenseRows(units, np.ones((len(units), 1)), len(self._slab_of_unit), self._slots)
            times_reached[self._transformed(every).indices] += 1
        self._in_slabs = times_reached.max(initial=0) <= 1

    def contrasts_of(self, cells: Integers) -> Iterator[DenseRows]:
        """The contrasts of a few cells, in pieces that have none in common."""
        chosen = DenseRows(cells, np.eye(len(cells)), len(self.addresses), self._slots)
        crossings = chosen @ self._sums
        if self._in_slabs:
            slabs = [self._slabs[n] for n in np.sort((crossings @ self._slabs_of_crossing).indices)]
        else:
            slabs = [self._whole]
        is_counted = self.addresses[cells].all()
        addresses = np.zeros(len(cells), np.int64)
        for slab in slabs:
            rows = crossings @ slab
            if not is_counted:
                addresses += _count_filled(rows.values)
                self.addresses[cells] = addresses
            yield self._transformed(rows)

    def _transformed(self, rows: DenseRows) -> DenseRows:
        assert self._contrasts is not None
        residuals = self._weighting.residuals
        return self._contrasts.of(residuals.of(rows) if residuals else rows)

    @cached_property
    def _slab_size(self) -> int:
        return int(np.bincount(self._slab_of_unit).max())

    @cached_property
    def _whole(self) -> csr_array:
        parts = self._slabs
        while len(parts) > 1:
            parts = [sum(parts[n + 1 : n + 2], parts[n]) for n in range(0, len(parts), 2)]
        return parts[0]


def _slab_codes(municipality: Integers, crossings: int) -> np.ndarray:
    sizes = np.bincount(municipality)
    slab_size = max(_SLAB_ADDRESSES, len(municipality) * crossings // _MOST_POINTERS)
    _, slab = np.unique((np.cumsum(sizes) - sizes) // slab_size, return_inverse=True)
    return slab.astype(np.min_scalar_type(slab.max()))[municipality]


def _members(codes: np.ndarray, count: int) -> list[Integers]:
    ends = np.cumsum(np.bincount(codes, minlength=count))
    return np.split(np.argsort(codes, kind="stable"), ends[:-1])


@compiled
def _count_filled(values: Floats) -> Integers:
    counts = np.zeros(values.shape[1], np.int64)
    for line in range(values.shape[0]):
        for cell in range(values.shape[1]):
            counts[cell] += values[line, cell] != 0
    return counts
