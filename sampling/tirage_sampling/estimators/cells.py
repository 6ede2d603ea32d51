"""Counts and shares of every cell of a table, by the weights and contrasts of any other total.

A cell's value at address k is y_k, its rows in the cell. A share p = Ŷ/X̂ is linearised as
(y_k − p·x_k)/X̂, where x counts the rows of the share's base. Contrasts are linear, so those of a
base are taken once and serve all its cells.

A national table has tens of thousands of cells, and two things keep it quick. The cells of one
municipality all reach the same addresses and contrasts, so `DenseRows` takes them together and
follows each index once. And `CellValues` takes addresses in slabs of a few whole municipalities,
which fit the processor's cache. That is exact as long as no contrast reaches into two slabs, which
is checked.
"""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.compiled import compiled
from tirage_sampling.estimators.contrasts import Contrasts
from tirage_sampling.estimators.domains import ROUNDING, degrees_of_freedom
from tirage_sampling.estimators.dwellings import Stage
from tirage_sampling.estimators.intervals import Estimates
from tirage_sampling.estimators.weighting import Weighting

Places = NDArray[np.int32]


_VALUES_AT_ONCE = 8_000_000
_CELLS_AT_ONCE = 64
_THREADS = 2
_SLAB_ADDRESSES = 10_000
# Each slab has a pointer for every crossing.
_MOST_POINTERS = 20_000_000


class Cells(NamedTuple):
    """The cells of a table, margins included."""

    sums: csr_array  # cells × crossings: 1 for each crossing that a cell adds up
    base: Integers  # the cell that each one is a share of
    place: Integers  # one code for the cells that lie in the same municipality, or in all
    addresses: Integers  # by place


class CellEstimates(NamedTuple):
    counts: Estimates
    shares: Estimates
    """NaN where the base is empty. Its respondents are those of the base."""


def cell_estimates(
    weighting: Weighting,
    cells: Cells,
    crossing: Places,
    respondent: Places,
    progress: Callable[[int, int], None],
    dwelling: Places | None = None,
) -> CellEstimates:
    """`crossing`, `respondent` and `dwelling` are those of each row that is counted.

    `dwelling` is a unit of `weighting.within`, or −1 where the whole address answered.
    `progress` is told the cells done and their number, for each source of variance in turn.
    """
    values = CellValues(weighting, cells.sums, crossing, respondent)
    totals = values.totals()
    bases = np.where(totals[cells.base] > 0, totals[cells.base], np.nan)
    addresses = values.addresses
    sums = _PowerSums(values, cells, totals / bases, _VALUES_AT_ONCE)
    for contrasts in weighting.contrasts():
        sums.add(contrasts, progress)
    variances, second, fourth = sums.signed, sums.second, sums.fourth
    if weighting.within and dwelling is not None:
        del values, sums, contrasts  # Those of the dwellings take their place in memory.
        in_part = dwelling >= 0
        values = CellValues(weighting.within, cells.sums, crossing[in_part], dwelling[in_part])
        # A place has no more dwellings than rows. Their contrasts take more room each.
        rows = cells.sums @ np.bincount(crossing[in_part], minlength=cells.sums.shape[1])
        most = np.zeros(len(cells.addresses), np.int64)
        np.maximum.at(most, cells.place, rows.astype(np.int64))
        cells = cells._replace(addresses=most)
        sums = _PowerSums(values, cells, totals / bases, _VALUES_AT_ONCE // 4)
        for contrasts in weighting.within.contrasts():
            sums.add(contrasts, progress)
        variances += sums.signed
    is_rounding = np.abs(variances) < (ROUNDING * totals) ** 2
    variance, share_variance = np.where(is_rounding, 0, variances)
    freedom = degrees_of_freedom(second[0], fourth[0], addresses)
    share_freedom = degrees_of_freedom(second[1], fourth[1], addresses[cells.base])
    return CellEstimates(
        Estimates(totals, variance, freedom, addresses),
        Estimates(totals / bases, share_variance / bases**2, share_freedom, addresses[cells.base]),
    )


class _PowerSums:
    """Σt² and Σt⁴ over the contrasts t of each cell: of y in row 0, and of y − p·x in row 1."""

    def __init__(self, values: "CellValues", cells: Cells, shares: Floats, at_once: int) -> None:
        self._at_once = at_once
        self._values = values
        self._cells = cells
        self._shares = shares
        self.signed, self.second, self.fourth = np.zeros((3, 2, len(shares)))

    def add(self, contrasts: Contrasts, progress: Callable[[int, int], None]) -> None:
        """The cells of each base have sums of their own, so two threads can share out the bases."""
        self._values.prepare(contrasts)
        filled = np.flatnonzero(self._shares > 0)
        # The last base is the whole, whose cells take longest.
        groups = list(_grouped(filled, self._cells.base))[::-1]
        scratch = threading.local()

        def add_group(base: int, members: Integers) -> int:
            if not hasattr(scratch, "of_base"):
                scratch.of_base = np.zeros(contrasts.matrix.shape[1])
            self._add_group(base, members, contrasts.sign, scratch.of_base)
            return len(members)

        pool = ThreadPoolExecutor(_THREADS, "tirage-cells")
        try:
            added = [pool.submit(add_group, *group) for group in groups]
            for done in accumulate(future.result() for future in added):
                progress(done, len(filled))
        finally:
            pool.shutdown(cancel_futures=True)

    def _add_group(self, base: int, members: Integers, sign: int, of_base: Floats) -> None:
        """`of_base` is scratch space for the base's contrasts, which is 0 between uses."""
        pieces = list(self._values.contrasts_of(np.array([base])))
        whole = np.zeros(2)
        for piece in pieces:
            of_base[piece.indices] = piece.values[:, 0]
            squares = piece.values[:, 0] ** 2
            whole += squares.sum(), (squares * squares).sum()
        # A single address would fit its share exactly, so there the base is taken as fixed.
        fits = self._values.addresses[base] > 1
        for block in self._blocks(members):
            self._add_block(block, sign, self._shares[block] * fits, of_base, whole)
        for piece in pieces:
            of_base[piece.indices] = 0

    def _add_block(
        self, block: Integers, sign: int, p: Floats, of_base: Floats, whole: Floats
    ) -> None:
        second, fourth = np.zeros((2, 2, len(block)))
        reached = np.zeros(2)
        for piece in self._values.contrasts_of(block):
            _add_powers(piece.indices, piece.values, of_base, p, second, fourth, reached)
        # Where the cell's own contrasts are 0, those of y − p·x are −p times the base's.
        elsewhere = np.where(whole - reached > 1e-10 * whole, whole - reached, 0)
        second[1] += p**2 * elsewhere[0]
        fourth[1] += p**4 * elsewhere[1]
        self.signed[:, block] += sign * second
        self.second[:, block] += second
        self.fourth[:, block] += fourth

    def _blocks(self, members: Integers) -> Iterator[Integers]:
        for place, neighbours in _grouped(members, self._cells.place):
            addresses = min(self._cells.addresses[place], self._values.largest_slab)
            width = min(max(self._at_once // max(addresses, 1), 1), _CELLS_AT_ONCE)
            for start in range(0, len(neighbours), width):
                yield neighbours[start : start + width]


def _grouped(members: Integers, keys: Integers) -> Iterator[tuple[int, Integers]]:
    ordered = members[np.argsort(keys[members], kind="stable")]
    for group in np.split(ordered, np.flatnonzero(np.diff(keys[ordered])) + 1):
        if len(group):
            yield int(keys[group[0]]), group


@compiled
def _add_powers(
    indices: Places,
    values: Floats,
    of_base: Floats,
    p: Floats,
    second: Floats,
    fourth: Floats,
    reached: Floats,
) -> None:
    """Add the second and fourth powers of the contrasts `indices`; the base's go to `reached`."""
    for line in range(len(indices)):
        base = of_base[indices[line]]
        reached[0] += base**2
        reached[1] += base**4
        for cell in range(len(p)):
            square = values[line, cell] ** 2
            second[0, cell] += square
            fourth[0, cell] += square * square
        for cell in range(len(p)):
            square = (values[line, cell] - p[cell] * base) ** 2
            second[1, cell] += square
            fourth[1, cell] += square * square


class CellValues:
    """The weighted rows of a table's cells at each address, and their contrasts."""

    def __init__(
        self, weighting: Stage, sums: csr_array, crossing: Places, respondent: Places
    ) -> None:
        self._weighting = weighting
        self._sums = sums
        self._slots = Slots()
        self._slab_of_unit = _slab_codes(weighting.municipality, sums.shape[1])
        weights = weighting.row_weights
        self._slabs = [
            csr_array(
                (weights[respondent[rows]], (crossing[rows], respondent[rows])),
                shape=(sums.shape[1], len(weights)),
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

    def contrasts_of(self, cells: Integers) -> Iterator["DenseRows"]:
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
            yield self._transformed(rows)
        if not is_counted:
            self.addresses[cells] = addresses

    def _transformed(self, rows: "DenseRows") -> "DenseRows":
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


class Slots(threading.local):
    """Each thread's scratch space for finding a column among those held. It is −1 between uses."""

    def __init__(self) -> None:
        self._slots = np.empty(0, np.int32)

    def of(self, columns: int) -> Places:
        if len(self._slots) < columns:
            self._slots = np.full(columns, -1, np.int32)
        return self._slots


class DenseRows:
    """A few rows of a sparse matrix that fill the same columns, held densely over those columns.

    It stands in for a `csr_array` in `Residuals.of` and `Contrasts.of`.
    `values` has a line for each of the columns `indices`, and a place in it for each row.
    """

    def __init__(
        self, indices: NDArray[np.integer], values: Floats, columns: int, slots: Slots
    ) -> None:
        self.indices = indices.astype(np.int32, copy=False)
        self.values = values
        self._columns = columns
        self._slots = slots

    @property
    def data(self) -> Floats:
        return self.values.T

    @data.setter
    def data(self, data: Floats) -> None:
        self.values = data.T

    def __matmul__(self, matrix: csr_array) -> "DenseRows":
        matrix = matrix.tocsr()
        columns = matrix.shape[1]
        slots = self._slots.of(columns)
        indices, values = _product(
            self.indices, self.values, matrix.indptr, matrix.indices, matrix.data, slots
        )
        return DenseRows(indices, values, columns, self._slots)

    def __sub__(self, other: "DenseRows") -> "DenseRows":
        slots = self._slots.of(self._columns)
        indices, values = _difference(self.indices, self.values, other.indices, other.values, slots)
        return DenseRows(indices, values, self._columns, self._slots)


@compiled
def _product(
    indices: Places, values: Floats, starts: Places, columns: Places, entries: Floats, slots: Places
) -> tuple[Places, Floats]:
    most = 0
    for index in indices:
        most += starts[index + 1] - starts[index]
    reached = np.empty(min(most, len(slots)), np.int32)
    count = 0
    for index in indices:
        for entry in range(starts[index], starts[index + 1]):
            if slots[columns[entry]] < 0:
                slots[columns[entry]] = count
                reached[count] = columns[entry]
                count += 1
    rows = values.shape[1]
    result = np.zeros((count, rows))
    for line in range(len(indices)):
        for entry in range(starts[indices[line]], starts[indices[line] + 1]):
            target = np.uint64(slots[columns[entry]])
            factor = entries[entry]
            for row in range(rows):
                result[target, row] += factor * values[line, row]
    for line in range(count):
        slots[reached[line]] = -1
    return reached[:count], result


@compiled
def _difference(
    indices: Places, values: Floats, other_indices: Places, other_values: Floats, slots: Places
) -> tuple[Places, Floats]:
    reached = np.empty(len(indices) + len(other_indices), np.int32)
    count = len(indices)
    for line in range(count):
        slots[indices[line]] = line
        reached[line] = indices[line]
    for index in other_indices:
        if slots[index] < 0:
            slots[index] = count
            reached[count] = index
            count += 1
    rows = values.shape[1]
    result = np.empty((count, rows))
    for line in range(count):
        for row in range(rows):
            result[line, row] = values[line, row] if line < len(indices) else 0.0
    for line in range(len(other_indices)):
        target = np.uint64(slots[other_indices[line]])
        for row in range(rows):
            result[target, row] -= other_values[line, row]
    for line in range(count):
        slots[reached[line]] = -1
    return reached[:count], result
